"""MagicDraw and Cameo. Copies of used projects lie in extensions, which no reader enters."""

from __future__ import annotations

from quantum.models.uml.xmi.nodes import Tree, children


def normalise(tree: Tree) -> None:
    for extension in list(tree.root.iter("{*}Extension")):
        owner = extension.getparent()
        assert owner is not None
        # A bound that equals UML's default is kept here.
        for holder in children(extension, "modelExtension"):
            owner.extend(children(holder, "lowerValue", "upperValue"))
        # The ids of library elements say nothing, but the name comes with each reference.
        for hint in children(extension, "referenceExtension"):
            if owner.tag == "type" and "?" not in (href := owner.get("href", "?")):
                owner.set("href", f"{href}?{hint.get('referentPath', '').rpartition('::')[2]}?")
