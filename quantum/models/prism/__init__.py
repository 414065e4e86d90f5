"""Models and properties in PRISM's language, as a network and formulas."""
