"""Accounts for all that a class or a machine holds. What is neither read nor known to be harmless is reported.

A reader that learns a feature adds it to `_KINDS`.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from quantum.errors import Location, Problem
from quantum.models.uml.xmi.document import Target, is_relative
from quantum.models.uml.xmi.elements import XmiElement
from quantum.models.uml.xmi.nodes import CLASSES, MACHINES, NOT_MODEL, children, line_of, name_of


@dataclass(frozen=True)
class _Kind:
    known: frozenset[str]
    parts: tuple[tuple[str, str], ...]
    """The features whose elements are looked into as well, each with the kind of those elements."""


# Documentation, visibility, the places of templates, and what only repeats the other end of a reference.
_ALWAYS_KNOWN = """name visibility ownedComment eAnnotations clientDependency supplierDependency namespace owner
    qualifiedName nameExpression isLeaf templateParameter owningTemplateParameter elementImport packageImport
    redefinitionContext href"""


def _kind(read: str, harmless: str = "", **parts: str) -> _Kind:
    return _Kind(frozenset((*f"{_ALWAYS_KNOWN} {read} {harmless}".split(), *parts)), tuple(parts.items()))


_CLASS_READ = "isAbstract classifierBehavior ownedBehavior nestedClassifier packagedElement ownedMember ownedRule"
_CLASS_HARMLESS = """isActive isFinalSpecialization isIndirectlyInstantiated indirectlyInstantiated ownedReception
    interfaceRealization realization substitution useCase ownedUseCase collaborationUse collaborationOccurrence
    representation ownedTemplateSignature powertypeExtent deployment provided required package ownedTrigger"""
_CLASS_PARTS = {
    "ownedAttribute": "property", "ownedPort": "property", "ownedOperation": "operation",
    "ownedConnector": "connector", "generalization": "generalization",
}  # fmt: skip
_VERTEX_HARMLESS = "incoming outgoing container state stateMachine"
_COLLECTION = "isOrdered isUnique"

_KINDS = {
    "class": _kind(_CLASS_READ, _CLASS_HARMLESS, **_CLASS_PARTS),
    "machine": _kind(
        f"{_CLASS_READ} extendedStateMachine redefinedBehavior",
        f"{_CLASS_HARMLESS} isReentrant submachineState context observation diagramId incoming outgoing",
        region="region", connectionPoint="pseudostate", **_CLASS_PARTS,
    ),
    "generalization": _kind("general", "specific isSubstitutable generalizationSet"),
    "property": _kind(
        """type association aggregation default lower upper isStatic isNavigable isBehavior isConjugated
        redefinedProperty redefinedPort isDerived qualifier subsettedProperty""",
        f"{_COLLECTION} isReadOnly isID isDerivedUnion isService class interface end opposite provided required",
        defaultValue="value", lowerValue="value", upperValue="value",
    ),
    "operation": _kind(
        "ownedParameter redefinedOperation",
        f"""{_COLLECTION} concurrency isAbstract isQuery isStatic raisedException class interface type lower upper
        ownedRule postcondition ownedTemplateSignature""",
        method="behaviour",
    ),
    "connector": _kind("redefinedConnector", "kind type isStatic", end="end"),
    "end": _kind("role partWithPort", f"{_COLLECTION} definingEnd lowerValue upperValue"),
    "region": _kind("extendedRegion", "state stateMachine ownedRule", subvertex="vertex", transition="transition"),
    "state": _kind(
        "submachine redefinedState redefinedVertex",
        f"""{_VERTEX_HARMLESS} isSubmachineState isComposite isOrthogonal isSimple stateInvariant ownedRule
        ownedBehavior kind""",
        region="region", connectionPoint="pseudostate", connection="pseudostate", deferrableTrigger="trigger",
        entry="behaviour", exit="behaviour", doActivity="behaviour",
    ),
    "pseudostate": _kind("kind redefinedVertex redefinedState", _VERTEX_HARMLESS),
    "connection": _kind("entry exit redefinedVertex", _VERTEX_HARMLESS),
    "transition": _kind(
        "source target kind redefinedTransition ownedRule", "container ownedMember",
        guard="constraint", preCondition="constraint", effect="behaviour", trigger="trigger",
    ),
    "constraint": _kind("body", "constrainedElement context language", specification="value"),
    "trigger": _kind("port", event="event"),
    "event": _kind("signal operation isRelative port", when="value", changeExpression="value"),
    "behaviour": _kind(
        "body node ownedNode structuredNode group ownedGroup edge region lifeline",
        """language specification isReentrant isActive isAbstract isReadOnly isSingleExecution context ownedParameter
        ownedRule postcondition partition variable redefinedBehavior nestedClassifier ownedBehavior ownedOperation""",
    ),
    "value": _kind("body value symbol operand instance", "language type observation", expr="value"),
}  # fmt: skip

_PSEUDOSTATES = {"ConnectionPointReference": "connection", "State": "state", "FinalState": "state"}
# These have a whole class of their own, or are refused with a message of their own.
_READ_ELSEWHERE = (*MACHINES, "Interaction")
_REDEFINITIONS = {"redefinedProperty", "redefinedPort", "redefinedOperation", "redefinedConnector"}
_ASSOCIATION_ENDS = ("memberEnd", "ownedEnd", "navigableOwnedEnd", "isDerived")


def unread_in(element: XmiElement) -> tuple[Problem, ...]:
    """The warnings for a class or a machine, which are given if the analysis uses it."""
    return tuple(_unread(element, "machine" if element.metaclass in MACHINES else "class"))


def _unread(start: XmiElement, start_kind: str) -> Iterator[Problem]:
    pending, seen = [(start, start_kind)], {start.node}
    while pending:
        element, kind = pending.pop()
        kind = _refined(element, kind)
        for feature in sorted(map(str, element.features - _KINDS[kind].known)):
            if _says_something(element, feature):
                advice = "the analysis goes on without it, so check that it changes no behaviour"
                yield _problem(element, feature, f"its '{feature}' is not read; {advice}")
        for feature, message in _passed_over(element, kind):
            yield _problem(element, feature, message)
        for feature, inner_kind in _KINDS[kind].parts:
            # A value that is written as an attribute is text, and no reference.
            if inner_kind == "value" and feature in element.attributes:
                continue
            for target in reversed(element.references(feature)):
                if target.node is not None and target.node not in seen:
                    seen.add(target.node)
                    part = XmiElement(element.reading, target.document, target.node)
                    if part.metaclass not in _READ_ELSEWHERE:
                        pending.append((part, inner_kind))


def _refined(element: XmiElement, kind: str) -> str:
    if kind in ("vertex", "pseudostate"):
        return _PSEUDOSTATES.get(element.metaclass, "pseudostate")
    return "event" if kind == "trigger" and element.metaclass.endswith("Event") else kind


def _says_something(element: XmiElement, feature: str) -> bool:
    """Whether the feature says something.

    XMI's own attributes, a dialect's marks, XML comments and empty values do not.
    """
    if element.metaclass == "AssociationClass" and feature in _ASSOCIATION_ENDS:
        return False
    if feature in element.attributes:
        return not feature.startswith(("{", "__")) and bool(element.attributes[feature].strip())
    return not feature.endswith(NOT_MODEL) and bool(children(element.node, feature))


def _passed_over(element: XmiElement, kind: str) -> Iterator[tuple[str, str]]:
    """Features that are harmless or read as a rule, but not in this element."""
    for feature in sorted(map(str, element.features & _REDEFINITIONS)):
        for target in element.references(feature):
            if target.node is None:
                yield feature, f"it replaces nothing: its {feature} {target.missing}"
            elif feature in ("redefinedOperation", "redefinedPort") and element.name not in ("", target.name):
                where = "in deferred triggers, other classes' triggers and the safety file"
                yield feature, f"it renames '{target.name}', which is not followed {where}; give both one name"
    if kind == "class":
        yield from _class_passed_over(element)
    elif kind == "machine":
        yield from _machine_passed_over(element)
    elif kind == "property":
        yield from _property_passed_over(element)
    elif kind == "transition" and len({guard.key for guard in element.references("guard")}) > 1:
        yield "guard", "only the first of its guards is read; join them with &&"
    elif kind == "transition" and element.features.isdisjoint(("guard", "preCondition")):
        for rule in element.parts("ownedRule"):
            if not element.reading.annotations.is_applied(rule.document.key(rule.node)):
                yield "ownedRule", "it owns a constraint that is not its guard, so that does not hold it back"
    elif kind == "behaviour":
        for feature in ("node", "ownedNode", "structuredNode", "edge"):
            if any(part.get("href") for part in children(element.node, feature)):
                yield feature, f"a {feature} in another file is not read; keep the activity in one file"


def _machine_passed_over(element: XmiElement) -> Iterator[tuple[str, str]]:
    if element.features.isdisjoint(("extendedStateMachine", "redefinedBehavior")):
        for general in (general for link in element.parts("generalization") for general in link.references("general")):
            if general.node is None or general.document.metaclass(general.node) in MACHINES:
                yield "generalization", "its generalization hands down no states; set extendedStateMachine to extend it"
    outer = element.document.container(element.node)
    attributes = {attribute.name for attribute in element.parts("ownedAttribute")}
    if outer and attributes and not element.reading.annotations.is_applied(element.document.key(element.node)):
        for namesake in XmiElement(element.reading, *outer).parts("ownedAttribute"):
            if namesake.name in attributes:
                yield (
                    "ownedAttribute",
                    f"its attribute '{namesake.name}' is not read, and the class's is used; rename it",
                )


def _is_method_of(behaviour: XmiElement, operation: Target) -> bool:
    assert operation.node is not None
    methods = XmiElement(behaviour.reading, operation.document, operation.node).references("method")
    return any(method.node is behaviour.node for method in methods)


def _class_passed_over(element: XmiElement) -> Iterator[tuple[str, str]]:
    for member in element.parts("ownedMember"):
        if member.metaclass in ("Property", "Port", "Operation", "Connector"):
            yield "ownedMember", f"the {member.metaclass} '{member.name}' is not read, as it is only an ownedMember"
    for method in element.parts("ownedBehavior"):
        for operation in method.references("specification") if method.metaclass not in MACHINES else ():
            if operation.node is not None and not _is_method_of(method, operation):
                yield "ownedBehavior", f"a behaviour specifies '{operation.name}' but is not run; make it its method"
    for target in element.references("classifierBehavior"):
        if target.node is None:
            yield "classifierBehavior", f"its classifierBehavior {target.missing}"
        elif (metaclass := target.document.metaclass(target.node)) not in MACHINES:
            drawn = f"{metaclass} '{name_of(target.node)}'"
            yield "classifierBehavior", f"its classifierBehavior, {drawn}, is not run; draw it as a state machine"


def _property_passed_over(element: XmiElement) -> Iterator[tuple[str, str]]:
    if element.is_set("isDerived") and element.value("defaultValue"):
        yield "isDerived", "its 'isDerived' is not read, so its default is only its first value; assign it in actions"
    if element.attributes.get("aggregation") != "composite" or element.metaclass == "Port":
        return
    for target in filter(_is_in_a_lost_file, element.references("type")):
        yield "type", f"the part is left out: its type {target.missing}"
    if any(_is_class(target) for target in element.references("type")):
        for feature in sorted(map(str, element.features & {"qualifier", "subsettedProperty"})):
            yield feature, f"its '{feature}' is not read, so its multiplicity alone says how many parts it adds"


def _is_in_a_lost_file(target: Target) -> bool:
    """Whether the target lies in a missing file of the user's.

    Tools' libraries are never there, and hold no components.
    """
    is_in_workspace = is_relative(target.written) or target.written.startswith("platform:/resource")
    return target.node is None and target.is_external and is_in_workspace and "?" not in target.written


def _is_class(target: Target) -> bool:
    return target.node is not None and target.document.metaclass(target.node) in CLASSES


def _problem(element: XmiElement, feature: str, message: str) -> Problem:
    written = next(iter(children(element.node, feature)), element.node)
    return Problem(
        message, Location(element.document.file, line_of(written), element.document.location(element.node).element)
    )
