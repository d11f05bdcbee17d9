"""Everything that drives a run: weather, series and trees, read or generated, checked, in one form."""
