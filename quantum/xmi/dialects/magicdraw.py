"""MagicDraw and Cameo. Copies of used projects lie in extensions, which no reader enters."""

from __future__ import annotations

from quantum.xmi.nodes import Tree


def normalise(tree: Tree) -> None:
    namespaces = {"xmi": tree.xmi.strip("{}")}
    # A bound that equals UML's default is kept in an extension.
    for bound in tree.root.xpath(
        "//xmi:Extension/modelExtension/*[self::lowerValue or self::upperValue]", namespaces=namespaces
    ):
        bound.getparent().getparent().getparent().append(bound)
    # The ids of library elements say nothing, but the name comes with each reference.
    for hint in tree.root.xpath("//*[@href]/xmi:Extension/referenceExtension[@referentPath]", namespaces=namespaces):
        reference = hint.getparent().getparent()
        if reference.tag == "type" and "?" not in reference.get("href"):
            reference.set("href", f"{reference.get('href')}?{hint.get('referentPath').rpartition('::')[2]}?")
