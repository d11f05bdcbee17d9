# Measured files, by the name that a scenario gives as `dataset`. Paths are below $VEGSIM_DATA.
eucface/met:
  path: eucface/met/AU-Cum_2013-2018_OzFlux_Met.nc
  source: TERN-OzFlux, Cumberland Plain tower (E. Pendall; Renchon et al. 2018), in PLUMBER2 (Ukkola 2020)
eucface/canopy:
  path: eucface/canopy/smooth_PAI_drift_corrected.derived.csv
  source: EucFACE facility, as published with Sabot et al. 2022 (ManonSabot/Competing_Optimal_Adjustments)
eucface/soil:
  path: eucface/soil/EucFACE_sm_neutron.derived.csv
  source: EucFACE facility, as published with Sabot et al. 2022 (ManonSabot/Competing_Optimal_Adjustments)
eucface/trees:
  path: eucface/trees/FACE_AUX_RA_TREE-DESCRIPTIONS_R_20130201.csv
  source: EucFACE census of 2013 (kashifmahmud/Lidar_EucFace)
