"""The standard library: `globals/` and `standard/`, in which a text is parsed only when it is used.

In those files:
- A definition starts a line, and ends at the first semicolon that ends a line.
- The comment that opens a paragraph describes each definition in it.
- `% alias name: others` gives further names. Names that start with `muc_` are private.
- Parameters have MiniZinc's names, since a call may name its arguments.
- A local variable has a value wherever possible, so that the definition is right under negation.
- Recursion halves its range, so that long arrays stay within the limit on nested calls.
"""

from __future__ import annotations

import os
import re
from functools import cache
from typing import NamedTuple

from muc_grammar.syntax.nodes import Declaration, Function, Item

_HERE = os.path.dirname(__file__)
_HEAD = re.compile(r"\n(?:(predicate|test|function [^:]*:|annotation)|\w[a-z ]*:) (\w+)")
_ALIASES = re.compile(r"\n% alias (\w+): (.*)")
_REIFICATIONS = {"reif": "<->", "imp": "->"}
_ITEM_TYPES = ("int", "bool", "set", "float")


class _Entry(NamedTuple):
    """`kind` is `function`, `annotation` or `declaration`."""

    kind: str
    folder: str
    text: str
    start: int

    @property
    def source(self) -> str:
        return self.text[self.start : self.text.index(";\n", self.start) + 1]

    @property
    def signature(self) -> str:
        head = re.split(r" =\s|;$", self.source, maxsplit=1)[0]
        return " ".join(head.split()).replace("( ", "(").replace(" )", ")")

    @property
    def description(self) -> str:
        paragraph = self.text[self.text.rindex("\n\n", 0, self.start) : self.start]
        return " ".join(re.findall(r"\n% (?!alias )(.*)", paragraph))


def _read(*path: str) -> str:
    with open(os.path.join(_HERE, *path), encoding="utf-8") as file:
        return file.read()


@cache
def _index() -> dict[str, list[_Entry]]:
    found: dict[str, list[_Entry]] = {}
    aliases = []
    kinds = {None: "declaration", "annotation": "annotation"}
    for folder in ("standard", "globals"):
        for file in sorted(os.listdir(os.path.join(_HERE, folder))):
            text = _read(folder, file) if file.endswith(".mzn") else ""
            aliases += _ALIASES.findall(text)
            for head in _HEAD.finditer(text):
                entry = _Entry(kinds.get(head[1], "function"), folder, text, head.start() + 1)
                found.setdefault(head[2], []).append(entry)
    for name, others in aliases:
        found.update(dict.fromkeys(others.split(), found[name]))
    return found


@cache
def _names(section: str) -> frozenset[str]:
    listed = re.search(rf"\[{section}]([^[]*)", re.sub(r"#.*", "", _read("names.txt")))
    assert listed, section
    return frozenset(listed[1].split())


def _entries(name: str) -> list[_Entry]:
    stem, _, suffix = name.rpartition("_")
    if name in _index() or stem not in _index():
        return _index().get(name, [])
    if suffix in _REIFICATIONS:
        predicates = [entry for entry in _index()[stem] if entry.source.startswith("predicate")]
        return [_reified(entry, stem, suffix) for entry in predicates]
    return _index()[stem] if suffix in _ITEM_TYPES and stem in _names("typed") else []


def _reified(entry: _Entry, stem: str, suffix: str) -> _Entry:
    """`p_reif(x, holds)` means `holds <-> p(x)`, and `p_imp(x, holds)` means `holds -> p(x)`."""
    parameters = entry.signature.partition("(")[2].removesuffix(")")
    arguments = ", ".join(re.findall(r": (\w+)", parameters))
    meaning = f"holds {_REIFICATIONS[suffix]} {stem}({arguments})"
    comment = f"\n\n% {meaning}\n"
    text = f"{comment}predicate {stem}_{suffix}({parameters}, var bool: holds) = {meaning};\n"
    return entry._replace(text=text, start=len(comment))


_GLOBALS: set[int] = set()


@cache
def _parsed(entry: _Entry) -> Item:
    from muc_grammar.syntax.chunks import Chunk

    chunk = Chunk(entry.source)
    assert not chunk.errors, (chunk.errors, chunk.text)
    if entry.folder == "globals":
        _GLOBALS.add(id(chunk.items[0]))
    return chunk.items[0]


@cache
def functions(name: str) -> list[Function]:
    items = [_parsed(entry) for entry in _entries(name) if entry.kind == "function"]
    return [item for item in items if isinstance(item, Function)]


def is_global(function: Function) -> bool:
    """MiniZinc knows a global only once it is included, so a model may define its own."""
    return id(function) in _GLOBALS


def declaration(name: str) -> Declaration | None:
    """One of the compiler's options, which a model or its data may assign."""
    items = (_parsed(entry) for entry in _index().get(name, ()) if entry.kind == "declaration")
    return next((item for item in items if isinstance(item, Declaration)), None)


def is_annotation(name: str) -> bool:
    is_described = any(entry.kind == "annotation" for entry in _index().get(name, ()))
    return is_described or name in _names("annotations") or name.startswith("vis_")


def public_names(kind: str = "function") -> list[str]:
    """Those of each `function`, `annotation` or `declaration`."""
    return [
        name
        for name, entries in _index().items()
        if entries[0].kind == kind and not name.startswith("muc_")
    ]


def documentation(name: str) -> list[tuple[str, str]]:
    """The signature and the description of each overload."""
    return [(entry.signature, entry.description) for entry in _entries(name)]


def is_known_but_unsupported(name: str) -> bool:
    is_listed = name in _names("functions") or name.startswith(tuple(_names("prefixes")))
    return is_listed and not functions(name)


def has_unsupported_forms(name: str) -> bool:
    return name in _names("partly")


def is_extension(file: str) -> bool:
    """Whether it is a file of a solver's, or an experimental one, whose names we may not know."""
    return re.split("[./]", file)[0] in _names("extensions")


def hides_own_file(file: str) -> bool:
    """Whether every MiniZinc surely has this file, and so never looks for it beside a model."""
    name = file.removesuffix(".mzn")
    is_global = any(entry.folder == "globals" for entry in _index().get(name, ()))
    has_file = name in _names("files") or (is_global and name not in _names("fileless"))
    return name != file and has_file and not name.startswith("muc_")


def is_standard_file(file: str) -> bool:
    """Whether MiniZinc ships this file, so that including it needs no file of the user's."""
    name = re.sub(r"((\.mzn)?\.deprecated)?\.mzn$", "", file)
    stem = re.sub(r"(_(int|bool|set|float|fn|opt))+$", "", name)
    return name != file and (
        re.split("[-/]", name)[0] in _names("files") | _names("extensions")
        or any(form in _index() or is_known_but_unsupported(form) for form in (name, stem))
    )
