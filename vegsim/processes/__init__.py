"""Pure science that the cores share. It runs on numpy arrays as it stands, and inside compiled loops."""
