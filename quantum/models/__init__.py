"""A package for each kind of model."""
