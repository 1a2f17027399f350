"""Every kind of fix, and all that they propose for a scene."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import islice

from muc_grammar.syntax.nodes import Node
from muc_grammar.text.source import Span
from muc_lint import budgets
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
    numbering,
    ranges,
    repeats,
    selections,
)
from muc_lint.analysis.fixes.evidence import Sign
from muc_lint.analysis.fixes.reading.scene import Scene
from muc_lint.analysis.fixes.relaxations import (
    domains,
    exemptions,
    numbers,
    relatives,
    removal,
    rows,
)
from muc_lint.findings import Edit

# Each has `propose(scene, spot)`.
_OF_A_SPOT = (
    *(indices, names, ranges, guards, logic, relatives),
    *(arithmetic, comparisons, choices, constants, lists, selections, assignments, bounds),
)
# Each has `propose(scene)`.
_OF_THE_WHOLE = (numbers, rows, domains, exemptions, removal, numbering)


def candidates(scene: Scene, changed: Sequence[Span], last: Span | None) -> list[Candidate]:
    """One for each edit. A slip is likeliest on the `changed` lines, or the one edited `last`.

    A relaxation there would only go back on the change, which is not what it is offered for.
    """
    merged: dict[tuple[Edit, ...], Candidate] = {}
    for candidate in _proposed(scene):
        if not all(may_edit(scene, edit, bool(candidate.subject)) for edit in candidate.edits):
            continue
        if other := merged.get(candidate.edits):
            best = max(other, candidate, key=_precedence)
            candidate = best._replace(
                cores=other.cores | candidate.cores, readers=other.readers | candidate.readers
            )
        merged[candidate.edits] = candidate
    merged |= {each.edits: each for each in repeats.propose(scene, list(merged.values()))}
    recent = [last] if last else []
    found = (
        _in_context(scene, each, [*changed, *recent] if each.is_correction or not changed else [])
        for each in merged.values()
    )
    # A trial may still show a tight fit.
    return [each for each in found if each.given(Sign.TIGHT_FIT()).is_founded]


def _precedence(candidate: Candidate) -> tuple[bool, bool, float]:
    """A knob can be turned further, but a slip that is seen says more."""
    return candidate.shows(Sign.REPEATED_ENTRY), candidate.knob is not None, candidate.score


def _proposed(scene: Scene) -> Iterator[Candidate]:
    for kind in _OF_THE_WHOLE:
        yield from kind.propose(scene)
    # An access that fails comes first, in case the model has more spots than can be looked at.
    blamed = {s for a in scene.accesses.at.values() if a.is_blamed for s in a.spot.outwards()}
    spots = [spot for spot in scene.spots if not _is_generated(spot.site or spot.node)]
    spots.sort(key=lambda spot: spot not in blamed)
    found = (c for spot in spots for kind in _OF_A_SPOT for c in kind.propose(scene, spot))
    for candidate in islice(found, budgets.CANDIDATES):
        scene.deadline.check()
        yield candidate


def _is_generated(node: Node) -> bool:
    return node.end - node.start > budgets.CORRECTED_CHARACTERS


def may_edit(scene: Scene, edit: Edit, is_of_data: bool) -> bool:
    """Hard constraints and supplied values stay as they are, and JSON stays JSON."""
    program, path = scene.program, edit.span.path
    if path in program.instance.supplied_paths:
        return False
    if program.hard:
        found = program.item_at(path, scene.model.sources[path].offsets(edit.span)[0])
        if found and found[0] in program.hard:
            return False
    return is_of_data or edit.new_text in ("true", "false") or not path.lower().endswith(".json")


def _in_context(scene: Scene, candidate: Candidate, changed: Sequence[Span]) -> Candidate:
    place = candidate.edits[0].span
    lines = len(scene.model.sources[place.path].line_starts)
    clues = [Sign.LATER_LINE((place.line + place.column / (place.column + 100)) / (lines + 1))]
    if any(span.shares_a_line(line) for span, _ in candidate.edits for line in changed):
        clues.append(Sign.ON_CHANGED_LINE(reason="this line was changed last"))
    if knob := candidate.knob:
        candidate = candidate._replace(knob=knob._replace(clues=(*knob.clues, *clues)))
    return candidate.given(*clues)
