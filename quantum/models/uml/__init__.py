"""UML models: what is read, and what it means as a network."""
