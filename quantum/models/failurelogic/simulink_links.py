"""Links between blocks that are no lines. Those of data stores are followed, and the others are reported."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping

from quantum.models.failurelogic.simulink_files import Section, type_of

_UNFOLLOWED = {
    "FunctionCaller": "the function that it calls",
    "StateReader": "the block whose state it reads",
    "StateWriter": "the block whose state it writes",
    "ParameterReader": "the block whose parameter it reads",
    "ParameterWriter": "the block whose parameter it writes",
    "ConnectionLabel": "the other labels of its name",
}
# A reader's type, with its writer's type and the parameter that names what they share.
_EXCHANGES = {"FromWorkspace": ("ToWorkspace", "VariableName"), "FromFile": ("ToFile", "FileName")}
_OPAQUE = ("S-Function", "M-S-Function", "MATLABSystem", "ModelReference")

Parents = Mapping[Section, Section | None]


class DataStores:
    """A store leads from its Write blocks, through its Memory block if it has one, to its Read blocks."""

    def __init__(self, parents: Parents) -> None:
        self._parents = parents
        self._memories = {
            (parent, _store_name(block)): block
            for block, parent in parents.items()
            if type_of(block) == "DataStoreMemory"
        }
        self._writers: defaultdict[Section | str, list[Section]] = defaultdict(list)
        self._readers: defaultdict[Section | str, list[Section]] = defaultdict(list)
        for block in parents:
            if type_of(block) == "DataStoreWrite":
                self._writers[self._store(block)].append(block)
            elif type_of(block) == "DataStoreRead":
                self._readers[self._store(block)].append(block)

    def _store(self, block: Section) -> Section | str:
        """The nearest Memory block above that holds the block's store, or else the name of a global store."""
        name = _store_name(block)
        level: Section | None = block
        while level is not None:
            level = self._parents[level]
            if (level, name) in self._memories:
                return self._memories[level, name]
        return name

    def links(self) -> Iterator[tuple[Section, Section]]:
        """Each pair of a source block and a target block that a data store links."""
        for store in {**self._writers, **self._readers}:
            writers, readers = self._writers.get(store, []), self._readers.get(store, [])
            if isinstance(store, Section):
                yield from ((writer, store) for writer in writers)
                yield from ((store, reader) for reader in readers)
            else:
                yield from ((writer, reader) for writer in writers for reader in readers)

    def warnings(self) -> Iterator[tuple[str, Section]]:
        for store, readers in self._readers.items():
            if store not in self._writers:
                yield f"no Data Store Write block writes '{_store_name(readers[0])}', so nothing arrives", readers[0]
        if self._memories or self._readers or self._writers:
            for block in filter(_is_opaque, self._parents):
                yield "this block is not opened; if it reads or writes a data store, that link is missing", block


def _store_name(block: Section) -> str:
    return block.values.get("DataStoreName", "A").strip()


def _is_opaque(block: Section) -> bool:
    """Whether the block holds code, a chart or a diagram that is kept elsewhere."""
    is_custom_link = type_of(block) == "Reference" and not block.values.get("SourceBlock", "").startswith("simulink/")
    return type_of(block) in _OPAQUE or is_custom_link or bool(block.values.get("ReferencedSubsystem"))


def unfollowed(parents: Parents) -> Iterator[tuple[str, Section]]:
    """A warning for each block with a link that the topology lacks."""
    written = {
        (reader, _parameter(block, key))
        for reader, (writer, key) in _EXCHANGES.items()
        for block in parents
        if type_of(block) == writer
    }
    for block in parents:
        kind = type_of(block)
        other = _UNFOLLOWED.get(kind)
        if kind in _EXCHANGES and (kind, _parameter(block, _EXCHANGES[kind][1])) in written:
            other = f"the {_EXCHANGES[kind][0]} block that writes what it reads"
        if type_of(block) == "TriggerPort" and block.values.get("IsSimulinkFunction") == "on":
            other = "the callers of this function"
        if other:
            advice = "to add it, let inspect write the topology as a table"
            yield f"the link to {other} is not followed, so no deviation passes along it; {advice}", block


def _parameter(block: Section, key: str) -> str:
    return next((value for name, value in block.values.items() if name.lower() == key.lower()), "")
