"""The pieces inside large members that an argument uses."""

from __future__ import annotations

from collections.abc import Iterator

from muc_engine.reasoning.steps import Chain, Contradiction, Overall
from muc_engine.terms.terms import Term
from muc_grammar.syntax import nodes
from muc_grammar.text.source import Span
from muc_lint.analysis.explanations.phrasing import Phrasing
from muc_lint.findings import Note


def parts_in(phrasing: Phrasing, chain: Chain) -> tuple[Note, ...]:
    sites: dict[Span, list[Note | None]] = {}
    for term, piece in _used(phrasing, chain):
        marks = sites.setdefault(member.span, []) if (member := phrasing.member(piece)) else None
        # The instances of a loop have their parts in the same places, so a few are enough.
        if marks is not None and len(marks) < 12 and all(marks):
            marks.append(_mark(phrasing, term, piece))
    notes = {
        mark.span: mark
        for site, marks in sites.items()
        # Or else the member takes part as a whole.
        if all(mark and mark.span != site for mark in marks)
        for mark in filter(None, marks)
    }
    return tuple(notes[span] for span in sorted(notes))


def _used(phrasing: Phrasing, chain: Chain) -> Iterator[tuple[Term, Term]]:
    """Each condition that is used, with the piece that it is in."""
    ending = chain.ending
    yield from ((step.constraint, step.constraint) for step in chain.steps if step.constraint)
    if isinstance(ending, Contradiction):
        yield from ((need, ending.constraint) for need in ending.needs or [ending.constraint])
    elif isinstance(ending, Overall):
        yield from ending.sources.items()
    else:
        for condition, inner in ending.cases:
            with phrasing.assuming(condition, ending.constraint):
                yield from _used(phrasing, inner)


def _mark(phrasing: Phrasing, term: Term, piece: Term) -> Note | None:
    places = None if term is piece and phrasing.is_whole(piece) else phrasing.places(piece)
    if places is None:
        return None
    if expression := places.either_way(term):
        # What a defined variable stands for is written elsewhere, and its name is the part.
        outer = expression
        while outer.parent:
            outer = outer.parent
            expression = outer if isinstance(outer.node, nodes.Name) else expression
        return Note(expression.span, "")
    if expression := places.needing(term):
        return Note(expression.span, f"defined only if {phrasing.text(term)[1:-1]}")
    return None
