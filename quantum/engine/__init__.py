"""From a network or a given tree to numbers and causes. It knows nothing of files or UML."""
