# Leaves of the forest red gum at EucFACE, as Yang et al. 2020 print them.
version: 1
parameters:
  leaf:
    kinetics: bernacchi
    vcmax25: 91
    jmax25: 159
    alpha_j: 0.3
    theta_j: 0.48
    c_d: 0.14
    rdark25: 1.3
    k_t: 0.078
    day_resp_fraction: 0.6923  # 0.9 in the light over 1.3 in the dark
  stomata:
    model: medlyn
    g1: 5.0  # in wet soil
