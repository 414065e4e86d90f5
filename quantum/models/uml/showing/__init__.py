"""A UML model as it was read, in words, JSON and pictures."""
