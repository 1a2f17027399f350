"""What a name stands for: its type or signatures, on hover and while a call is being typed."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from lsprotocol import types

from muc_grammar.library import catalogue
from muc_grammar.symbols import Symbols
from muc_grammar.syntax.nodes import Function
from muc_grammar.text.source import Source
from muc_lint.lsp.state.documents import Documents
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


_PIECE = re.compile(
    r"""(?:"(?:[^"\\\r\n]|\\.)*"?|%[^\r\n]*|/\*(?s:.*?)(?:\*/|\Z))
        | (?:(?P<name>\w+|'[^'\r\n]+')\s*)?(?P<open>[(\[{])
        | \w+ | (?P<close>[)\]}]) | (?P<mark>[,;])""",
    re.VERBOSE,
)


@dataclass
class _Bracket:
    name: str
    sign: str
    commas: int = 0


def _open_brackets(text: str) -> list[_Bracket]:
    """The call being typed does not parse, so they are read from the text."""
    stack: list[_Bracket] = []
    for piece in _PIECE.finditer(text):
        if piece["open"]:
            stack.append(_Bracket((piece["name"] or "").strip("'"), piece["open"]))
        elif piece["close"]:
            del stack[-1:]
        elif piece["mark"] == "," and stack:
            stack[-1].commas += 1
        elif piece["mark"] == ";" and stack and stack[-1].name != "let":
            stack.clear()  # an earlier item was left unfinished
    return stack


def _parameters(signature: str) -> Iterator[tuple[int, int]]:
    """Where each starts and ends."""
    depth, start = 0, -1
    for piece in _PIECE.finditer(signature):
        is_list = piece["open"] == "(" and piece["name"] not in (None, "tuple", "record")
        if start < 0 and depth == 0 and is_list:
            start = piece.end()
        depth += bool(piece["open"]) - bool(piece["close"])
        if start >= 0 and (depth == 0 or (depth == 1 and piece["mark"] == ",")):
            if text := signature[start : piece.start()].lstrip():
                yield piece.start() - len(text), piece.start()
            start = piece.end()
            if depth == 0:
                return


def signature_help(
    source: Source, offset: int, symbols: Symbols, documents: Documents
) -> types.SignatureHelp | None:
    # No call starts further back, and data files can be long.
    first_line = max(source.position(offset)[0] - 500, 1)
    for bracket in reversed(_open_brackets(source.text[source.offset(first_line, 1) : offset])):
        if bracket.sign == "(" and (found := overloads(bracket.name, symbols)):
            signatures = [_information(overload, bracket.commas, documents) for overload in found]
            fitting = (
                rank
                for rank, signature in enumerate(signatures)
                if len(signature.parameters or ()) > bracket.commas
            )
            return types.SignatureHelp(signatures, next(fitting, 0), bracket.commas)
    return None


def _information(
    overload: Overload, active: int, documents: Documents
) -> types.SignatureInformation:
    text = overload.signature
    parameters = [
        types.ParameterInformation(
            (documents.units(text[:start]), documents.units(text[:end]))
            if documents.client.takes_label_offsets
            else text[start:end]
        )
        for start, end in _parameters(text)
    ]
    # Left unset, `active` would be sent as null, which means that no parameter is.
    return types.SignatureInformation(text, overload.description or None, parameters, active)
