"""A file of JSON as one chunk for each key, so that an edit reads only that key again."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import partial
from itertools import pairwise
from typing import NamedTuple

from muc_engine.deadline import Deadline
from muc_grammar.syntax import nodes
from muc_grammar.syntax.chunks import Chunk, ParsedFile
from muc_grammar.syntax.json.meaning import Kind, Kinds, Meaning
from muc_grammar.syntax.json.values import STRING, JsonReader
from muc_grammar.text.problems import ModelError
from muc_grammar.text.source import Source

_LANDMARK = re.compile(rf"({STRING})(\s*:)?|[{{}}]")


class _Entry(NamedTuple):
    """All that the reading of a chunk depends on."""

    text: str
    kind: Kind | None
    is_first: bool
    is_last: bool
    is_solution: bool


class JsonFile(ParsedFile):
    """Data may have keys that the model does not declare. In a solution, those are slips."""

    def __init__(
        self,
        source: Source,
        previous: ParsedFile | None,
        deadline: Deadline,
        kinds: Kinds,
        is_solution: bool = False,
    ) -> None:
        text = source.text
        keys = list(_keys(text)) or [(0, "")]
        starts = pairwise([0, *(start for start, _ in keys[1:]), len(text)])
        spare = dict(previous._by_entry) if isinstance(previous, JsonFile) else {}
        self._by_entry: dict[_Entry, Chunk] = {}
        self.source, self.chunks = source, []
        for (start, end), (_, name) in zip(starts, keys, strict=True):
            deadline.check()
            entry = _Entry(
                text[start:end], kinds.of(name), not start, end == len(text), is_solution
            )
            chunk = spare.pop(entry, None) or Chunk(entry.text, partial(_Parser, entry, deadline))
            self._by_entry[entry] = chunk
            self.chunks.append(chunk)
        self._gather()


def _keys(text: str) -> Iterator[tuple[int, str]]:
    """Those of the outermost object, each with its offset."""
    depth = 0
    for match in _LANDMARK.finditer(text):
        if not match[1]:
            depth += 1 if match[0] == "{" else -1
        elif match[2] and depth == 1:
            yield match.start(), JsonReader(f"{match[1]}:", 0, Deadline()).key().name


class _Parser:
    def __init__(self, entry: _Entry, deadline: Deadline, text: str, base: int) -> None:
        self.items: list[nodes.Item] = []
        self.errors: list[ModelError] = []
        self._entry, self._reader = entry, JsonReader(text, base, deadline)
        self._name: nodes.Name | None = None
        try:
            self._read()
        except ModelError as error:
            self.errors.append(error.with_traceback(None))
            names = frozenset[str]([self._name.name] if self._name else [])
            self.items = [nodes.Broken(base, base + len(text), True, names=names)]

    def _read(self) -> None:
        reader, entry = self._reader, self._entry
        if entry.is_first:
            reader.expect("{", 'an object, such as `{"n": 3}`')
        if not (entry.is_first and reader.accept("}")):
            self._assignment()
            if reader.is_at_end and not entry.is_last:
                error = reader.unexpected("`,`")
                error.replacement = ","
                raise error
            has_comma = reader.accept(",")
            if entry.is_last or not has_comma:
                reader.expect("}", "a name in double quotes" if has_comma else "`,` or `}`")
        if not reader.is_at_end:
            raise reader.unexpected("the end of the file" if entry.is_last else "a name and `:`")

    def _assignment(self) -> None:
        reader, kind, start = self._reader, self._entry.kind, self._reader.start
        name = self._name = reader.key()
        reader.is_ignored = not self._entry.is_solution and (not kind or name.name.startswith("_"))
        value = reader.value(may_pack=kind is None or _holds_integers(kind))
        if reader.is_ignored:
            return
        if kind:
            meaning = Meaning(self._entry.is_solution)
            value = meaning.of(value, kind, name.name)
            if meaning.errors:
                self.errors += meaning.errors[:-1]
                raise meaning.errors[-1]
        names = {node.name for node in value.walk() if isinstance(node, nodes.Name)} | {name.name}
        self.items.append(nodes.Assignment(start, value.end, name, value, names=frozenset(names)))


def _holds_integers(kind: Kind) -> bool:
    return (
        kind.base == "array"
        and kind.element is not None
        and kind.element.base in ("", "int", "float", "number")
    )
