"""Stands from a tree table, a list, a grid or census statistics."""
