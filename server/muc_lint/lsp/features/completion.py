"""Completion: the model's names, fields, the library's signatures, and keywords."""

from __future__ import annotations

import re
from functools import cache

from lsprotocol import types

from muc_grammar.library import catalogue
from muc_grammar.symbols import Symbols
from muc_grammar.syntax import nodes
from muc_grammar.syntax.lexer import KEYWORDS
from muc_grammar.text.source import Source
from muc_lint.lsp.features.names import library_overloads
from muc_lint.lsp.state.client import Client

Kind = types.CompletionItemKind

# The item is unfinished, so the way to a field, as in `jobs[i].window.`, is read from its text.
_INDEX = r"\[(?:[^][]|\[[^][]*])*]"
_WAY_TO_FIELD = re.compile(rf"([^\W\d]\w*)((?:{_INDEX}|\.\w+)*)\.\w*$")
_STEP = re.compile(rf"{_INDEX}|\.(\w+)")


@cache
def _standard() -> dict[str, types.CompletionItem]:
    items = {word: types.CompletionItem(word, kind=Kind.Keyword) for word in sorted(KEYWORDS)}
    for name in (*catalogue.public_names("annotation"), *catalogue.public_names()):
        entries = library_overloads(name)
        about = " ".join(dict.fromkeys(entry.description for entry in entries))
        items[name] = types.CompletionItem(
            name, kind=Kind.Function, detail=entries[0].signature, documentation=about
        )
    return items


def fields(symbols: Symbols, source: Source, offset: int) -> list[types.CompletionItem] | None:
    """None unless the offset is after the dot of a field."""
    way = _WAY_TO_FIELD.search(source.text, max(offset - 200, 0), offset)
    if way is None:
        return None
    found = symbols.type_at(source.path, way.start() + 1) or symbols.type_of(way[1])
    for field in _STEP.findall(way[2]):
        found = found and (dict(found.fields).get(field) if field else found.item)
    return [
        types.CompletionItem(name, kind=Kind.Field, detail=part.text)
        for name, part in (found.fields if found else ())
    ]


def completions(
    symbols: Symbols, path: str, offset: int, client: Client
) -> list[types.CompletionItem]:
    program, items = symbols.program, dict(_standard())

    def offer(name: str, kind: types.CompletionItemKind, detail: str | None) -> None:
        label = name if name.isidentifier() and name not in KEYWORDS else f"'{name}'"
        kind = client.kind(kind, Kind.Value)
        items[name] = types.CompletionItem(label, kind=kind, detail=detail, sort_text=f" {name}")

    for name in symbols.local_names(path, offset):
        if name not in items:
            offer(name, Kind.Variable, None)
    for name, overloads in program.functions.items():
        offer(name, Kind.Function, symbols.heading(overloads[0]))
    for name, (_, enum) in program.cases.items():
        offer(name, Kind.EnumMember, enum)
    for name, alias in program.aliases.items():
        offer(name, Kind.Class, symbols.heading(alias))
    for name, item in program.declarations.items():
        is_variable = (found := symbols.type_of(name)) is not None and found.is_var
        kind = Kind.Enum if isinstance(item, nodes.EnumDeclaration) else Kind.Constant
        offer(name, Kind.Variable if is_variable else kind, symbols.heading(item))
    return list(items.values())
