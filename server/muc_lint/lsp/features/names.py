"""What a name stands for: the signatures and descriptions of functions, and types."""

from __future__ import annotations

import re
from typing import NamedTuple

from muc_grammar.library import catalogue
from muc_grammar.symbols import Symbols
from muc_grammar.syntax.nodes import Function
from muc_lint.text.phrases import counted

_FIELD = re.compile(r"(?<=[\w\])]\.)\w+")


class Overload(NamedTuple):
    signature: str
    description: str


def library_overloads(name: str) -> list[Overload]:
    return [Overload(*entry) for entry in catalogue.documentation(name)]


def overloads(name: str, symbols: Symbols) -> list[Overload]:
    declared = symbols.program.functions.get(name, ())
    return [Overload(symbols.heading(each), "") for each in declared] + library_overloads(name)


def meaning(symbols: Symbols, path: str, offset: int) -> list[tuple[list[str], str]]:
    """Lines of code, each lot with its description. Of a call, the overload that it resolves to."""
    found, kind = symbols.at(path, offset), symbols.type_at(path, offset)
    if found is None:
        text, start = symbols.model.sources[path].text, max(offset - 100, 0)
        near = _FIELD.finditer(text, start, offset + 100)
        field = next((match[0] for match in near if match.start() <= offset < match.end()), None)
        return [([f"{kind.text}: {field}"], "")] if field and kind else []
    item, reference = found
    name = reference.name.name
    if reference.is_call and (chosen := _chosen(name, symbols.overload_at(path, offset), symbols)):
        others = len(overloads(name, symbols)) - 1
        note = f" ({counted(others, 'other form')})" if others else ""
        return [([chosen.signature], chosen.description + note)]
    if lines := symbols.summary(item, reference):
        # A domain says more than its type does. A loop, an alias or `any` says less.
        is_unsaid = ":" not in lines[0] or lines[0].startswith("any")
        if kind and (kind.fields or kind.item.fields or is_unsaid) and kind.text not in lines[0]:
            is_set_of_cases = lines[0].startswith("enum")
            lines += [] if is_set_of_cases else [f"% its type is {kind.text}"]
        return [(lines, "")]
    described: dict[str, list[str]] = {}
    for signature, description in library_overloads(name):
        described.setdefault(description, []).append(signature)
    return [(signatures, description) for description, signatures in described.items()]


def _chosen(name: str, function: Function | None, symbols: Symbols) -> Overload | None:
    if function and function in symbols.program.functions.get(name, ()):
        return Overload(symbols.heading(function), "")
    documented = [o for o in library_overloads(name) if not o.signature.startswith("annotation")]
    pairs = zip(catalogue.functions(name), documented, strict=False)
    return next((overload for each, overload in pairs if each is function), None)
