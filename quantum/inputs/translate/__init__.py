"""Turns an annotated UML model into a network."""
