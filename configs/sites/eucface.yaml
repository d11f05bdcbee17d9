# EucFACE: a mature eucalypt woodland near Richmond, New South Wales.
version: 1
site: {name: EucFACE, latitude: -33.617, longitude: 150.741, elevation: 20, utc_offset: 10}
period: {start: 2013-01-01, end: 2016-12-31}

forcing:
  weather:
    generate:  # monthly normals of the Cumberland Plain tower (AU-Cum), 1.8 km west, 2013-2018
      seed: 1
      tmin: [19.1, 18.8, 17.6, 14.2, 9.7, 8.4, 6.1, 7.3, 10.4, 13.4, 15.7, 17.9]
      tmax: [30.7, 29.1, 27.3, 24.5, 21.4, 17.7, 18.3, 19.4, 22.8, 26.0, 27.3, 30.0]
      precipitation: [121, 94, 105, 80, 20, 92, 21, 36, 22, 60, 96, 81]
      wet_days: [7.7, 8.3, 8.3, 6.5, 3.7, 7.0, 3.0, 4.3, 4.3, 5.5, 8.2, 8.0]
      shortwave: [21.5, 19.8, 16.7, 13.9, 11.6, 8.8, 11.1, 13.9, 18.2, 20.0, 22.4, 23.3]
      vpd: [1.21, 1.00, 0.81, 0.71, 0.64, 0.44, 0.58, 0.70, 0.93, 1.08, 1.09, 1.24]
      wind_speed: [1.67, 1.58, 1.49, 1.39, 1.36, 1.46, 1.50, 1.62, 1.68, 1.72, 1.71, 1.61]
  # Fitted: turns the tower's shortwave into the four-year PAR that Yang et al. 2020 used.
  par_per_shortwave: 1.95

  # What follows is the mean of the six rings. With stands/eucface_rings.yaml each ring has its own.
  lai:
    monthly: [0.89, 1.00, 1.08, 1.12, 1.12, 1.08, 0.99, 0.87, 0.77, 0.73, 0.73, 0.80]
  soil_water:
    monthly: [0.167, 0.179, 0.180, 0.178, 0.179, 0.186, 0.192, 0.190, 0.186, 0.176, 0.177, 0.179]
stand:
  radius: 12.5
  trees:
    census: {stems: 27, diameter: 22.4, diameter_sd: 7.4, height: 16.6, height_sd: 4.1, correlation: 0.6}

profiles:
  measured:
    forcing:
      weather:
        dataset: eucface/met
        columns:
          vpd: {unit: kPa}  # the file's label says hPa, but its humidity shows kPa
      lai:
        dataset: eucface/canopy
        wood_area_index: 0.8  # the column called LAI is plant area
        repeated: mean  # rings 5 and 6 have some dates twice
        mean_over: Ring
      soil_water:
        dataset: eucface/soil
        unit: percent
        where: {Ring: [R1, R2, R3, R4, R5, R6], Depth: <= 150}
        repeated: mean  # of six depths and two probes
        between: hold  # it was measured about every three weeks
        mean_over: Ring
