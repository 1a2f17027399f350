"""Every kind of fix, and all that they propose for a context."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import islice

from muc_grammar.syntax.nodes import Node
from muc_grammar.text.source import Span
from muc_lint.analysis.fixes.candidates import Candidate
from muc_lint.analysis.fixes.corrections import (
    arithmetic,
    assignments,
    bounds,
    choices,
    comparisons,
    constants,
    guards,
    indices,
    lists,
    logic,
    names,
    ranges,
    repeats,
    selections,
)
from muc_lint.analysis.fixes.evidence import Sign
from muc_lint.analysis.fixes.reading.context import Context
from muc_lint.analysis.fixes.relaxations import (
    domains,
    exemptions,
    numbers,
    relatives,
    removal,
    rows,
)
from muc_lint.findings import Edit

# Each has `propose(context, location)`.
_OF_A_LOCATION = (
    *(indices, names, ranges, guards, logic, relatives),
    *(arithmetic, comparisons, choices, constants, lists, selections, assignments, bounds),
)
# Each has `propose(context)`.
_OF_THE_WHOLE = (numbers, rows, domains, exemptions, removal)


def candidates(context: Context, changed: Sequence[Span], last: Span | None) -> list[Candidate]:
    """One for each edit. A slip is likeliest on the `changed` lines, or the one edited `last`.

    A relaxation there would only go back on the change, which is not what it is offered for.
    """
    merged: dict[tuple[Edit, ...], Candidate] = {}
    for candidate in _proposed(context):
        if not all(may_edit(context, edit, bool(candidate.subject)) for edit in candidate.edits):
            continue
        if other := merged.get(candidate.edits):
            best = max(other, candidate, key=_precedence)
            candidate = best._replace(
                cores=other.cores | candidate.cores, readers=other.readers | candidate.readers
            )
        merged[candidate.edits] = candidate
    merged |= {each.edits: each for each in repeats.propose(context, list(merged.values()))}
    recent = [last] if last else []
    found = (
        _in_context(context, each, [*changed, *recent] if each.is_correction or not changed else [])
        for each in merged.values()
    )
    # A trial may still show a tight fit.
    return [each for each in found if each.given(Sign.TIGHT_FIT()).is_founded]


def _precedence(candidate: Candidate) -> tuple[bool, bool, float]:
    """A tunable can be moved further, but a slip that is seen says more."""
    return candidate.shows(Sign.REPEATED_ENTRY), candidate.tunable is not None, candidate.score


def _proposed(context: Context) -> Iterator[Candidate]:
    for kind in _OF_THE_WHOLE:
        yield from kind.propose(context)
    # An access that fails comes first, in case the model has more locations than can be looked at.
    blamed = {s for a in context.accesses.at.values() if a.is_blamed for s in a.location.outwards()}
    locations = [
        location
        for location in context.locations
        if not _is_generated(location.site or location.node)
    ]
    locations.sort(key=lambda location: location not in blamed)
    found = (
        c
        for location in locations
        for kind in _OF_A_LOCATION
        for c in kind.propose(context, location)
    )
    for candidate in islice(found, 1_500):
        context.deadline.check()
        yield candidate


def _is_generated(node: Node) -> bool:
    # So long an expression was not typed, and each edit of it is costly.
    return node.end - node.start > 10_000


def may_edit(context: Context, edit: Edit, is_of_data: bool) -> bool:
    """Hard constraints and supplied values stay as they are, and JSON stays JSON."""
    program, path = context.program, edit.span.path
    if path in program.instance.supplied_paths:
        return False
    if program.hard:
        found = program.item_at(path, context.model.sources[path].offsets(edit.span)[0])
        if found and found[0] in program.hard:
            return False
    return is_of_data or edit.new_text in ("true", "false") or not path.lower().endswith(".json")


def _in_context(context: Context, candidate: Candidate, changed: Sequence[Span]) -> Candidate:
    place = candidate.edits[0].span
    lines = len(context.model.sources[place.path].line_starts)
    clues = [Sign.LATER_LINE((place.line + place.column / (place.column + 100)) / (lines + 1))]
    if any(span.shares_a_line(line) for span, _ in candidate.edits for line in changed):
        clues.append(Sign.ON_CHANGED_LINE(reason="this line was changed last"))
    if tunable := candidate.tunable:
        candidate = candidate._replace(tunable=tunable._replace(clues=(*tunable.clues, *clues)))
    return candidate.given(*clues)
