"""Guarded commands over bounded variables: what every input becomes."""
