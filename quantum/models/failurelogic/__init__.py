"""Failure-logic tables and Simulink diagrams, as a network."""
