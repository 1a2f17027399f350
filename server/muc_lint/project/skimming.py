"""What a file includes, declares and assigns, and so which data fits a model.

Parsing a whole tree would be too slow. Skimming only chooses what to check, so a mistake here can
never give a wrong verdict.
"""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import cache, cached_property, lru_cache
from itertools import product
from typing import NamedTuple

from muc_grammar.text.source import UnreadableError, read_source
from muc_lint.project.file_kinds import is_self_contained, stamp
from muc_lint.text.phrases import listed

_STRING = r'"(?:[^"\\\r\n]|\\.)*+"'
_COMMENT = r"%[^\r\n]*|/\*(?s:.*?)(?:\*/|\Z)"
_NAME = r"(?:[^\W\d]\w*+|'[^'\r\n]+')"
# The patterns are compiled on first use, since most runs need only the first.
_LINK = rf'\binclude\s*"([^"\r\n]*)"|{_STRING}|({_COMMENT})'
_ITEM = rf"""(?sx)\s*+(?: (?:constraint|solve|output|include|predicate|function|test|annotation)\b
    | enum\s+(?P<enum>{_NAME}) | type\s+(?P<alias>{_NAME}) | (?P<assigned>{_NAME})\s*=
    | (?P<type>.*?[^:]):\s*(?P<name>{_NAME})\s*(?=\Z|::|=) )"""


class Declared(NamedTuple):
    """What the directives of one comment name."""

    data_sets: list[tuple[str, ...]]
    solutions: list[str]


class Names(NamedTuple):
    """`open` names may be given a value, and the `required` among them must be."""

    open: frozenset[str] = frozenset()
    required: frozenset[str] = frozenset()
    assigned: frozenset[str] = frozenset()


class SkimmedFile:
    def __init__(self, path: str, text: str) -> None:
        self._path, self.text = path, text

    @cached_property
    def _links(self) -> list[tuple[str, str]]:
        has_any = "include" in self.text or "muc-lint" in self.text
        return re.findall(_LINK, self.text) if has_any else []

    @property
    def includes(self) -> list[str]:
        return [name for name, _ in self._links if name]

    @property
    def has_solve(self) -> bool:
        return any(re.match(r"\s*solve\b", item) for item in _items(self.text))

    @cached_property
    def declared(self) -> list[Declared]:
        return [self._declared_in(comment) for _, comment in self._links if "muc-lint" in comment]

    def _declared_in(self, comment: str) -> Declared:
        from muc_grammar.syntax.directives import read_directives

        directives = read_directives(comment, 0)[0]
        return Declared(
            [d.paths(self._path) for d in directives if d.kind == "data"],
            [d.paths(self._path)[0] for d in directives if d.kind == "solution"],
        )

    @cached_property
    def names(self) -> Names:
        if self._path.lower().endswith(".json"):
            return Names(assigned=frozenset(_keys(self.text)))
        types, aliases, assigned = {}, {}, set()
        for item in filter(None, map(re.compile(_ITEM).match, _items(self.text))):
            name = item["name"] or item["enum"]
            if item["assigned"]:
                assigned.add(item["assigned"].strip("'"))
            elif item["alias"]:
                aliases[item["alias"]] = item.string[item.end() :]
            elif name and "=" not in item.string[item.end() :]:
                types[name.strip("'")] = item["type"] or ""
        required = [name for name, kind in types.items() if not _may_stay_open(kind, aliases)]
        return Names(frozenset(types), frozenset(required), frozenset(assigned))


def _items(text: str) -> list[str]:
    """Without comments, strings, and the braces that hold the semicolons of a `let`."""
    kept, depth = [], 0
    for piece in re.split(r"([{}])", re.sub(f"{_STRING}|{_COMMENT}", " ", text)):
        if piece in ("{", "}"):
            depth = max(depth + (1 if piece == "{" else -1), 0)
        kept.append(" " if depth else piece)
    return "".join(kept).split(";")


def _may_stay_open(kind: str, aliases: dict[str, str]) -> bool:
    words = re.findall(r"\w+", kind)
    others = {name: meaning for name, meaning in aliases.items() if name not in words}
    if "var" in words or words in (["ann"], ["opt", *words[1:]]):
        return True
    return any(_may_stay_open(aliases[word], others) for word in aliases.keys() & words)


def _keys(text: str) -> Iterator[str]:
    """Those of the outermost object, even if the JSON has a slip."""
    depth = 0
    for string, colon, brace in re.findall(rf"({_STRING})(\s*:)?|([{{}}])", text):
        depth += (brace == "{") - (brace == "}")
        if colon and depth == 1:
            yield string[1:-1]


class SkimmedFiles(dict[str, SkimmedFile]):
    """Reads each file once. `overlays` hold the text of files that are not saved."""

    def __init__(self, overlays: Mapping[str, str]) -> None:
        super().__init__()
        self._overlays = overlays
        self.names = cache(self._names)

    def __missing__(self, path: str) -> SkimmedFile:
        text = self._overlays.get(path)
        if text is None and os.path.isfile(path) and not is_self_contained(path):
            with suppress(UnreadableError):
                text = read_source(path).text
        return self.setdefault(path, SkimmedFile(path, text or ""))

    def _names(self, path: str) -> Names:
        if path in self._overlays or path in self:
            return self[path].names
        return _saved_names(path, stamp(path))


@lru_cache(4096)
def _saved_names(path: str, _: object) -> Names:
    """The editor plans again at each save, and the data near a model may be large."""
    return SkimmedFiles({})[path].names


class MissingParameters:
    """What a model, which is these files, leaves to its data."""

    def __init__(self, files: Iterable[str], skimmed: SkimmedFiles) -> None:
        self._names = skimmed.names
        names = list(map(skimmed.names, files))
        assigned = {name for each in names for name in each.assigned}
        self._open = {name for each in names for name in each.open} - assigned
        self.required = {name for each in names for name in each.required} - assigned

    def _supplied(self, path: str) -> frozenset[str]:
        return self._names(path).assigned & self.required

    def _strays(self, path: str) -> set[str]:
        """MiniZinc passes over the unknown keys of JSON, and refuses them in a .dzn file."""
        names = () if path.lower().endswith(".json") else self._names(path).assigned
        return {name for name in names if name not in self._open and not name.startswith("mzn_")}

    def contributes(self, path: str) -> bool:
        return bool(self._supplied(path)) and not self._strays(path)

    def fits(self, path: str) -> bool:
        return self.contributes(path) and self._supplied(path) == self.required

    def nearness(self, path: str) -> float:
        """1 for a file that fits, and 0 for one that has nothing to do with the model."""
        supplied = len(self._supplied(path))
        return supplied / max(len(self.required), supplied + len(self._strays(path)))

    def misfit(self, path: str) -> str:
        lacking = self.required - self._supplied(path)
        names = listed([f"`{n}`" for n in sorted(lacking or self._strays(path))], 4)
        return f"it gives no value to {names}" if lacking else f"it also assigns {names}"

    def alternatives(self, paths: Sequence[str]) -> list[tuple[str, ...]]:
        """Files that assign the same parameters take turns, each with all of the others."""
        groups: dict[object, list[str]] = {}
        for path in paths:
            names = self._supplied(path) or self._names(path).assigned
            groups.setdefault(names or path, []).append(path)
        return list(product(*groups.values()))
