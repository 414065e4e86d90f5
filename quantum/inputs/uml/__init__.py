"""The UML subset that QuantUM reads, and its profile."""
