"""Results as UML, in the form that each tool imports."""
