"""One leaf at air temperature, as in the leaf scenario of Yang et al. (2020)."""
