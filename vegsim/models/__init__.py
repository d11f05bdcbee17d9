"""The model contract, the registry, and one package for each core."""
