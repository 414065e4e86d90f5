"""PRISM's expressions and properties, as text and as trees. Properties of every kind of model are written in it."""
