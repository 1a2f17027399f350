"""Signature help. The call being typed does not parse, so its brackets are read from the text."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass

from lsprotocol import types

from muc_grammar.symbols import Symbols
from muc_grammar.text.source import Source
from muc_lint.lsp.features.names import Overload, overloads
from muc_lint.lsp.state.documents import Documents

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
