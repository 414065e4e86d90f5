"""The values of CSL and PCTL formulas in the states of a model."""
