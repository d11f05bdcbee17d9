"""Many members: checked together, run in local processes, and gathered into one folder."""
