"""Failures, their propagation, spares and repair."""
