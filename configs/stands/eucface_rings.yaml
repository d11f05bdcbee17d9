# The six rings of EucFACE, for the tree_array core. Rings 1, 4 and 5 are those that were given CO2.
# By default trees are drawn from each ring's census, and series repeat the monthly means of 2013-2016.
version: 1
forcing:
  surround_lai:  # the mean of the rings
    monthly: [0.89, 1.00, 1.08, 1.12, 1.12, 1.08, 0.99, 0.87, 0.77, 0.73, 0.73, 0.80]
parameters:
  surround:  # 80 copies of the mean tree, placed as in the input files of Yang et al. 2020
    circles: [19, 21]
    centre: [0, 0]
    trees_per_circle: 40
    quadrant_step: 0.16686
    diameter: 22.4
    height: 16.569
    ground_per_tree: 18.408

members:
  ring1:
    stand:
      trees:
        census: {stems: 25, diameter: 23.5, diameter_sd: 7.2, height: 18.0, height_sd: 3.9, correlation: 0.74, seed: 1}
    forcing:
      lai: {monthly: [0.75, 0.87, 0.96, 1.00, 1.01, 0.96, 0.87, 0.74, 0.62, 0.57, 0.56, 0.62]}
      soil_water: {monthly: [0.169, 0.179, 0.176, 0.172, 0.173, 0.183, 0.186, 0.184, 0.180, 0.171, 0.174, 0.180]}
  ring2:
    stand:
      trees:
        census: {stems: 28, diameter: 20.7, diameter_sd: 9.1, height: 14.9, height_sd: 4.5, correlation: 0.75, seed: 2}
    forcing:
      lai: {monthly: [0.83, 0.95, 1.03, 1.09, 1.10, 1.06, 0.98, 0.87, 0.79, 0.76, 0.78, 0.83]}
      soil_water: {monthly: [0.159, 0.169, 0.168, 0.165, 0.164, 0.171, 0.176, 0.178, 0.178, 0.166, 0.169, 0.173]}
  ring3:
    stand:
      trees:
        census: {stems: 26, diameter: 22.8, diameter_sd: 5.5, height: 16.6, height_sd: 3.5, correlation: 0.78, seed: 3}
    forcing:
      lai: {monthly: [0.80, 0.89, 0.97, 1.01, 1.02, 0.99, 0.92, 0.81, 0.71, 0.64, 0.63, 0.67]}
      soil_water: {monthly: [0.153, 0.164, 0.167, 0.163, 0.162, 0.172, 0.181, 0.176, 0.171, 0.161, 0.162, 0.171]}
  ring4:
    stand:
      trees:
        census: {stems: 27, diameter: 19.3, diameter_sd: 3.8, height: 15.5, height_sd: 2.2, correlation: 0.80, seed: 4}
    forcing:
      lai: {monthly: [0.79, 0.88, 0.94, 0.96, 0.95, 0.90, 0.82, 0.70, 0.62, 0.60, 0.62, 0.69]}
      soil_water: {monthly: [0.167, 0.183, 0.188, 0.185, 0.184, 0.191, 0.199, 0.196, 0.193, 0.183, 0.183, 0.183]}
  ring5:
    stand:
      trees:
        census: {stems: 33, diameter: 24.2, diameter_sd: 6.7, height: 18.9, height_sd: 3.4, correlation: 0.61, seed: 5}
    forcing:
      lai: {monthly: [1.16, 1.27, 1.34, 1.36, 1.34, 1.28, 1.18, 1.05, 0.96, 0.94, 0.98, 1.06]}
      soil_water: {monthly: [0.150, 0.165, 0.172, 0.172, 0.178, 0.179, 0.186, 0.182, 0.175, 0.163, 0.160, 0.156]}
  ring6:
    stand:
      trees:
        census: {stems: 21, diameter: 24.1, diameter_sd: 10.5, height: 14.8, height_sd: 5.3, correlation: 0.00, seed: 6}
    forcing:
      lai: {monthly: [1.01, 1.15, 1.25, 1.31, 1.31, 1.27, 1.18, 1.04, 0.90, 0.84, 0.84, 0.91]}
      soil_water: {monthly: [0.202, 0.211, 0.211, 0.208, 0.213, 0.220, 0.226, 0.223, 0.219, 0.209, 0.211, 0.210]}

profiles:
  measured:  # sites/eucface.yaml says how the two series are read
    forcing:
      surround_lai: {dataset: eucface/canopy, wood_area_index: 0.8, repeated: mean, mean_over: Ring}
    members:
      ring1:
        stand:
          trees: &census
            dataset: eucface/trees
            columns: {x: Coord2-E, y: Coord1-N}
            drop_missing: [height]  # trees 527 and 599
            where: {Ring: 1}
        forcing:
          lai: {dataset: eucface/canopy, where: {Ring: R1}}
          soil_water: {dataset: eucface/soil, where: {Ring: R1}}
      ring2:
        stand: {trees: {<<: *census, where: {Ring: 2}}}
        forcing:
          lai: {dataset: eucface/canopy, where: {Ring: R2}}
          soil_water: {dataset: eucface/soil, where: {Ring: R2}}
      ring3:
        stand: {trees: {<<: *census, where: {Ring: 3}}}
        forcing:
          lai: {dataset: eucface/canopy, where: {Ring: R3}}
          soil_water: {dataset: eucface/soil, where: {Ring: R3}}
      ring4:
        stand: {trees: {<<: *census, where: {Ring: 4}}}
        forcing:
          lai: {dataset: eucface/canopy, where: {Ring: R4}}
          soil_water: {dataset: eucface/soil, where: {Ring: R4}}
      ring5:
        stand: {trees: {<<: *census, where: {Ring: 5}}}
        forcing:
          lai: {dataset: eucface/canopy, where: {Ring: R5}}
          soil_water: {dataset: eucface/soil, where: {Ring: R5}}
      ring6:
        stand: {trees: {<<: *census, where: {Ring: 6}}}
        forcing:
          lai: {dataset: eucface/canopy, where: {Ring: R6}}
          soil_water: {dataset: eucface/soil, where: {Ring: R6}}
