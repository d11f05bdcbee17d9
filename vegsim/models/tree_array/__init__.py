"""Individual crowns that shade one another: MAESPA as Yang et al. (2020) used it."""
