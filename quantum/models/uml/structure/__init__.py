"""Instances, their attributes and ports, and what a name refers to."""
