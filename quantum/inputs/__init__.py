"""The front ends: each kind of file to a network, or to a given fault tree."""
