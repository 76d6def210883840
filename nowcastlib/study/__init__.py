"""A study file to objects."""
