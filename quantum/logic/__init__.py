"""CSL and PCTL: formulas, and their values in the states of a model."""
