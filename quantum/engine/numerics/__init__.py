"""Sparse matrices of rates, and the methods that solve them. None lets a small value drown in a large one."""
