"""Given fault trees as decision diagrams, and as pages."""
