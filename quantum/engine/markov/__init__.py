"""The explorer, the sparse chain and its solvers."""
