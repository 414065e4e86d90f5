"""XMI to the UML model."""
