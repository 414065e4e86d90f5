"""A model in PRISM's language."""
