"""Try each number of a core's slice, for data whose effect the other kinds cannot foresee."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from functools import partial

from muc_grammar.syntax import nodes
from muc_lint import budgets
from muc_lint.analysis.data import Datum
from muc_lint.analysis.fixes.candidates import Candidate
from muc_lint.analysis.fixes.reading.context import Context
from muc_lint.analysis.fixes.relaxations.numbers import tunable_of
from muc_lint.analysis.fixes.relaxations.tunables import Tunable
from muc_lint.analysis.fixes.trials import PROMISING, SOLVED, Trials
from muc_lint.analysis.fixes.tuning import least_passing
from muc_lint.analysis.fixes.verifying import Verified
from muc_lint.findings import Note


def scanned(
    context: Context, trials: Trials, slices: Sequence[Sequence[Note]], known: Collection[Verified]
) -> Iterator[Candidate]:
    """Each is the least change of its number that gives a solution, or else ends its core."""
    limit = trials.work + 3 * budgets.LAST_RESORT_WORK
    hopeful = {fix.candidate.place for fix in known if fix.candidate.tunable}
    done = {fix.candidate.place for fix in known if fix.is_success or not fix.candidate.tunable}

    def works(tunable: Tunable, core: int, way: int, is_whole: bool, distance: int) -> bool | None:
        if trials.work > limit:
            return None
        edits = tunable.moved(way * distance, frozenset()).edits
        if not ((resolves := trials.resolves(edits, [core], True)) and is_whole):
            return resolves
        return trials.decide(edits) in (SOLVED, PROMISING)

    notes = [(core, note) for core, own in enumerate(slices) for note in own]
    for core, note in sorted(notes, key=lambda each: each[1].span not in hopeful):
        if note.span in done or not (tunable := _tunable(context, note)):
            continue
        done.add(note.span)
        for way, most in ((1, 10 * tunable.value + 20), (-1, tunable.value - (tunable.least or 0))):
            if near := most and least_passing(partial(works, tunable, core, way, False), 0, most):
                far = least_passing(partial(works, tunable, core, way, True), near - 1, most, 6)
                yield tunable.moved(way * (far or near), frozenset([core]))


def _tunable(context: Context, note: Note) -> Tunable | None:
    text, (span, name) = context.text_at(note.span), note
    offset = context.model.sources[span.path].offsets(span)[0]
    if not (text.isdecimal() and (found := context.program.item_at(span.path, offset))):
        return None
    literal = nodes.Literal(found[1], found[1] + len(text), int(text))
    tunable = tunable_of(context, Datum(name, literal, literal.value))
    return tunable and tunable._replace(drops_members=True)
