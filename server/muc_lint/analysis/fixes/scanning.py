"""Try each number of a core's slice, for data whose effect the other kinds cannot foresee."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from functools import partial

from muc_grammar.syntax import nodes
from muc_lint import budgets
from muc_lint.analysis.data import Datum
from muc_lint.analysis.fixes.candidates import Candidate
from muc_lint.analysis.fixes.reading.scene import Scene
from muc_lint.analysis.fixes.relaxations.knobs import Knob
from muc_lint.analysis.fixes.relaxations.numbers import knob_of
from muc_lint.analysis.fixes.trials import REFUTED, UNDECIDED, Edits, Trials
from muc_lint.analysis.fixes.turning import least_passing
from muc_lint.findings import Note


def scanned(
    scene: Scene, trials: Trials, slices: Sequence[Sequence[Note]], known: Collection[Edits]
) -> Iterator[Candidate]:
    """Each is the least change of its number that gives a solution, or else ends its core."""
    limit, tried = trials.work + 2 * budgets.LAST_RESORT_WORK, {e[0].span for e in known if e}

    def works(knob: Knob, core: int, way: int, is_whole: bool, distance: int) -> bool | None:
        edits = knob.turned(way * distance, frozenset()).edits
        if trials.work > limit or not (resolves := trials.resolves(edits, [core], True)):
            return None if trials.work > limit else resolves
        return (
            {REFUTED: False, UNDECIDED: None}.get(trials.decide(edits), True) if is_whole else True
        )

    for core, notes in enumerate(slices):
        for knob in filter(None, (_knob(scene, note) for note in notes if note.span not in tried)):
            tried.add(knob.place)
            for way, most in ((1, 10 * knob.value + 20), (-1, knob.value - (knob.least or 0))):
                near = most > 0 and least_passing(
                    partial(works, knob, core, way, False), 0, most, 9
                )
                if near:
                    far = least_passing(partial(works, knob, core, way, True), near - 1, most, 9)
                    yield knob.turned(way * (far or near), frozenset([core]))


def _knob(scene: Scene, note: Note) -> Knob | None:
    text, (span, name) = scene.text_at(note.span), note
    offset = scene.model.sources[span.path].offsets(span)[0]
    if not (text.isdecimal() and (found := scene.program.item_at(span.path, offset))):
        return None
    literal = nodes.Literal(found[1], found[1] + len(text), int(text))
    knob = knob_of(scene, Datum(name, literal, literal.value))
    return knob and knob._replace(drops_members=True)
