"""One expression tree, its grammar and its units."""
