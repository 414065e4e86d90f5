"""IBM Rhapsody."""

from __future__ import annotations

from quantum.models.uml.xmi.nodes import LIBRARY, Tree


def normalise(tree: Tree) -> None:
    for model in tree.root.iterchildren("{*}Model"):
        if model.get("name") == "RhapsodyStandardModel":
            model.set(LIBRARY, "true")
