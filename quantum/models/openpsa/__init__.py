"""Fault trees that are given, in the Open-PSA Model Exchange Format."""
