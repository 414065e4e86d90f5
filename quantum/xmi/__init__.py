"""XMI to the UML model, and results back into a copy of it."""
