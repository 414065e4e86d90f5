"""Generates the shipped profile, pattern library and samples. Not part of the wheel."""
