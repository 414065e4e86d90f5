"""Which definition a name in an Open-PSA file stands for. Private names can repeat in different containers."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from lxml import etree

from quantum.errors import ModelError, suggestion

_SCOPES = ("define-fault-tree", "define-component")
_KINDS = {
    "define-gate": "gate",
    "define-basic-event": "basic-event",
    "define-house-event": "house-event",
    "define-parameter": "parameter",
    "define-CCF-group": "basic-event",
}


@dataclass(frozen=True)
class _Declared:
    node: etree._Element
    kind: str
    path: str
    is_public: bool

    def is_a(self, kind: str) -> bool:
        return self.kind == kind or (kind == "event" and self.kind != "parameter")


def _scope(node: etree._Element) -> list[str]:
    return [container.get("name", "") for container in node.iterancestors(*_SCOPES)][::-1]


def _declarations(root: etree._Element) -> Iterator[_Declared]:
    for definition in root.iter(*_KINDS):
        roles = (node.get("role") for node in (definition, *definition.iterancestors()))
        is_public = next(filter(None, roles), "public") != "private"
        for node in (definition, *definition.iterfind("members/basic-event")):
            path = ".".join([*_scope(node), node.get("name", "")])
            yield _Declared(node, _KINDS[str(definition.tag)], path, is_public)


def _last(name: str) -> str:
    return name.rpartition(".")[2]


def _groups_named_like_events(declarations: list[_Declared]) -> set[etree._Element]:
    """A group may share its name with an event. Its common cause, which is an event here, then needs another."""
    groups = [declared for declared in declarations if declared.node.tag == "define-CCF-group"]
    events = [
        declared for declared in declarations if declared.node.tag not in ("define-CCF-group", "define-parameter")
    ]
    paths, public = {event.path for event in events}, {_last(event.path) for event in events if event.is_public}
    return {group.node for group in groups if group.path in paths or (group.is_public and _last(group.path) in public)}


class Names:
    """A definition goes by its name. A private one whose name is repeated goes by its path."""

    def __init__(self, root: etree._Element) -> None:
        self._by_path: defaultdict[str, list[_Declared]] = defaultdict(list)
        self._by_name: defaultdict[str, list[_Declared]] = defaultdict(list)
        self._unique: dict[etree._Element, str] = {}
        declarations = list(_declarations(root))
        self._renamed = _groups_named_like_events(declarations)
        for declared in declarations:
            if declared.node in self._renamed:
                self._unique[declared.node] = f"{declared.path}_common_cause"
                continue
            self._by_path[declared.path].append(declared)
            self._by_name[_last(declared.path)].append(declared)
        for name, alike in self._by_name.items():
            parameters = sum(declared.kind == "parameter" for declared in alike)
            for declared in alike:
                count = parameters if declared.kind == "parameter" else len(alike) - parameters
                self._unique[declared.node] = name if declared.is_public or count == 1 else declared.path

    def of(self, definition: etree._Element) -> str:
        return self._unique[definition]

    def is_repeated(self, definition: etree._Element) -> bool:
        """Whether the definition's container has another definition of the same name."""
        kind = "parameter" if definition.tag == "define-parameter" else "event"
        path = ".".join([*_scope(definition), definition.get("name", "")])
        first = self._at(path, kind)
        return bool(first) and first[0].node is not definition and definition not in self._renamed

    def has_parameter(self, name: str) -> bool:
        return any(declared.kind == "parameter" for declared in self._by_name.get(_last(name), ()))

    def _at(self, path: str, kind: str) -> list[_Declared]:
        return [declared for declared in self._by_path.get(path, ()) if declared.is_a(kind)]

    def resolved(self, name: str, kind: str, user: etree._Element) -> tuple[str, str]:
        """The definition that `user` means, and a warning if other tools may not find it."""
        scope = _scope(user)
        if local := self._at(".".join([*scope, name]), kind):
            return self.of(local[0].node), ""
        alike = [declared for declared in self._by_name.get(_last(name), ()) if declared.is_a(kind)]
        visible = self._at(name, kind) if "." in name else [declared for declared in alike if declared.is_public]
        outer = [
            declared
            for end in range(len(scope) - 1, 0, -1)
            for declared in self._at(".".join([*scope[:end], name]), kind)
        ]
        if visible and outer and outer[0] is not visible[0]:
            return self.of(visible[0].node), f"'{name}' is read as {visible[0].path}, and not as {outer[0].path}"
        if visible or outer:
            return self.of((visible or outer)[0].node), ""
        ending = [declared for declared in alike if declared.path.endswith(f".{name}")]
        if len(ending) == 1:
            warning = f"'{name}' is not visible here, and is read as {ending[0].path}; write that path"
            return self.of(ending[0].node), "" if ending[0].is_public else warning
        if ending:
            paths = " or ".join(declared.path for declared in ending[:4])
            raise ModelError(f"'{name}' can be {paths}; write its whole path")
        known = (self.of(other.node) for others in self._by_name.values() for other in others if other.is_a(kind))
        raise ModelError(f"the {kind} '{name}' is not defined{suggestion(name, known)}")
