"""A number in the source that can be moved, by as little as works."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from muc_grammar.text.source import Span
from muc_lint.analysis.fixes.candidates import CORRECTION, RELAXATION, Candidate
from muc_lint.analysis.fixes.evidence import Clue, Sign
from muc_lint.findings import Edit


class Tunable(NamedTuple):
    """`write` gives the title and the edits for a new value, which is no less than `least`.

    `hints` speak for a single step only: they say that the number is a slip.
    """

    place: Span
    value: int
    write: Callable[[int], tuple[str, tuple[Edit, ...]]]
    clues: tuple[Clue, ...]
    hints: tuple[Clue, ...] = ()
    least: int | None = None
    drops_members: bool = False
    readers: frozenset[Span] = frozenset()
    name: str = ""  # of a parameter, or an entry of data
    has_gaps: bool = False  # the values that work need not lie in one stretch

    def moved(self, change: int, cores: frozenset[int]) -> Candidate:
        new, is_step = self.value + change, abs(change) == 1
        is_bound = any(clue.sign is Sign.BOUND for clue in self.clues)
        clues = [*self.clues, *(self.hints if is_step else [Sign.BEYOND_ONE_STEP()])]
        clues.append(Sign.SIZE_OF_CHANGE(min(abs(change) / (abs(self.value) + 1), 1)))
        clues += [Sign.VANISHES(min(abs(change), 3))] * (new == 0 and not is_bound)
        clues += [Sign.BECOMES_NEGATIVE(min(-new, 2))] * (new < 0 <= self.value)
        kind = CORRECTION if self.hints and is_step else RELAXATION
        title, edits = self.write(new)
        return Candidate(
            title,
            edits,
            kind,
            tuple(clues),
            self.place,
            cores,
            None,
            self,
            change,
            self.drops_members,
            self.readers,
            subject=self.name,
            summary=self.name and change_of(self.name, self.value, new),
        )


def change_of(name: str, old: int, new: int) -> str:
    return f"Change {name} from {old} to {new}"
