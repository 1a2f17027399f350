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
from muc_lint.analysis.fixes.trials import REFUTED, UNDECIDED, Edits, Trials
from muc_lint.analysis.fixes.tuning import least_passing
from muc_lint.findings import Note


def scanned(
    context: Context, trials: Trials, slices: Sequence[Sequence[Note]], known: Collection[Edits]
) -> Iterator[Candidate]:
    """Each is the least change of its number that gives a solution, or else ends its core."""
    limit, tried = trials.work + 2 * budgets.LAST_RESORT_WORK, {e[0].span for e in known if e}

    def works(tunable: Tunable, core: int, way: int, is_whole: bool, distance: int) -> bool | None:
        edits = tunable.moved(way * distance, frozenset()).edits
        if trials.work > limit or not (resolves := trials.resolves(edits, [core], True)):
            return None if trials.work > limit else resolves
        return (
            {REFUTED: False, UNDECIDED: None}.get(trials.decide(edits), True) if is_whole else True
        )

    for core, notes in enumerate(slices):
        for tunable in filter(
            None, (_tunable(context, note) for note in notes if note.span not in tried)
        ):
            tried.add(tunable.place)
            for way, most in (
                (1, 10 * tunable.value + 20),
                (-1, tunable.value - (tunable.least or 0)),
            ):
                near = most > 0 and least_passing(
                    partial(works, tunable, core, way, False), 0, most, 9
                )
                if near:
                    far = least_passing(partial(works, tunable, core, way, True), near - 1, most, 9)
                    yield tunable.moved(way * (far or near), frozenset([core]))


def _tunable(context: Context, note: Note) -> Tunable | None:
    text, (span, name) = context.text_at(note.span), note
    offset = context.model.sources[span.path].offsets(span)[0]
    if not (text.isdecimal() and (found := context.program.item_at(span.path, offset))):
        return None
    literal = nodes.Literal(found[1], found[1] + len(text), int(text))
    tunable = tunable_of(context, Datum(name, literal, literal.value))
    return tunable and tunable._replace(drops_members=True)
