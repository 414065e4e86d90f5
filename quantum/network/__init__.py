"""What the front ends hand to the engine: guarded commands over bounded variables, formulas, or a given tree."""
