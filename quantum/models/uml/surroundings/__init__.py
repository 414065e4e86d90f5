"""Open designs: what a design leaves to its surroundings stays free, until a safety file binds it."""
