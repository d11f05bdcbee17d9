"""What a run writes: sums over time, NetCDF, CSV, the summary and the resolved scenario."""
