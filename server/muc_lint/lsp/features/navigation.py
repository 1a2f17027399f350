"""Definitions, references and renaming."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from lsprotocol import types
from pygls.exceptions import JsonRpcException

from muc_grammar.program.instance import is_assumption
from muc_grammar.symbols import Symbols
from muc_grammar.syntax import nodes
from muc_grammar.syntax.lexer import KEYWORDS
from muc_grammar.text.source import Span
from muc_grammar.typing.tables import Reference
from muc_lint.findings import Edit
from muc_lint.lsp.state.models import TrackedModel
from muc_lint.lsp.state.workspace import Workspace
from muc_lint.text.phrases import place, short_path


class _Sighting(NamedTuple):
    symbols: Symbols
    item: nodes.Item
    reference: Reference


def _refusal(message: str) -> JsonRpcException:
    return JsonRpcException(message, types.LSPErrorCodes.RequestFailed.value)


class NameAt:
    """The name at a place, as each of the models that read the file sees it."""

    def __init__(self, path: str, offset: int, models: Sequence[TrackedModel]) -> None:
        self._place = path, offset
        self._sightings = [each for model in models if (each := _sighting(model, path, offset))]

    def own_span(self) -> Span | None:
        """None unless the model declares the name."""
        if not self.definitions():
            return None
        symbols, _, reference = self._sightings[0]
        return symbols.program.span(reference.name)

    def definitions(self) -> list[Span]:
        return sorted(
            {s.program.span(name) for s, _, ref in self._sightings for name in s.declarations(ref)}
        )

    def uses(self, workspace: Workspace, new: str | None = None) -> dict[Span, str]:
        """Each with its text, in all that a change of any of them would break.

        That is every model, with each data file that fits it, that reads a file with a use.
        """
        uses: dict[Span, str] = {}
        places, seen, readers = dict([self._place]), set(), workspace.readers()

        def add(sighting: _Sighting) -> None:
            symbols, item, reference = sighting
            if new is not None:
                _check_renaming(sighting, new)
            for span in map(symbols.program.span, symbols.uses(item, reference)):
                source = symbols.model.sources[span.path]
                start, end = source.offsets(span)
                uses[span] = source.text[start:end]
                if not (reference.local or is_assumption(span.path) or span.path in places):
                    places[span.path] = start
                    queue.append(span.path)

        queue = [self._place[0]] if self.definitions() else []
        for sighting in self._sightings:
            add(sighting)
        for path in queue:
            for check in readers(path):
                if check.instance not in seen:
                    seen.add(check.instance)
                    if other := _sighting(workspace.model_of(check), path, places[path]):
                        add(other)
        return dict(sorted(uses.items()))

    def renamed(self, workspace: Workspace, new: str) -> list[Edit]:
        if not self.definitions():
            raise _refusal("only a name that the model declares can be renamed")
        if not (new.isidentifier() and new.strip("_")) or new in KEYWORDS:
            raise _refusal(f"`{new}` cannot be a name")
        return [
            Edit(span, new + next((mark for mark in ("⁻¹", "^-1") if old.endswith(mark)), ""))
            for span, old in self.uses(workspace, new).items()
        ]


def _sighting(model: TrackedModel, path: str, offset: int) -> _Sighting | None:
    symbols = model.symbols()
    found = symbols.at(path, offset) if symbols else None
    return _Sighting(symbols, *found) if symbols and found else None


def _check_renaming(sighting: _Sighting, new: str) -> None:
    symbols, item, reference = sighting
    program = symbols.program
    affected = [item] if reference.local else symbols.items_naming(reference.name.name)
    for other in affected:
        if isinstance(other, nodes.Broken):
            where = place(program.span(other), "")
            raise _refusal(f"mend the syntax error on {where} first, since it uses this name")
    is_declared = symbols.declares(new) and not reference.local
    if new != reference.name.name and (is_declared or any(new in i.names for i in affected)):
        raise _refusal(f"`{new}` is already in use in {short_path(program.path)}")
