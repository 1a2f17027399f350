"""An edit that might end a conflict, with the evidence for it."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

from muc_grammar.text.source import Span
from muc_lint.analysis.fixes.evidence import Clue, Sign, score
from muc_lint.findings import Edit

if TYPE_CHECKING:
    from muc_lint.analysis.fixes.reading.locations import Location
    from muc_lint.analysis.fixes.relaxations.tunables import Tunable

CORRECTION, RELAXATION = "correction", "relaxation"


class Candidate(NamedTuple):
    """`place` is the suspect if this is the mend, and `cores` are those that it may bear on.

    It edits the text at a `location`, or moves a `tunable` by `change`. One that `drops_members`
    may end a conflict by taking some of it away. `readers` are the sites that read what it edits.
    One that `is_joint` is made of the fixes of several problems. A change to the data names
    its `subject`, and has a `summary` without code.
    """

    title: str
    edits: tuple[Edit, ...]
    kind: str
    clues: tuple[Clue, ...]
    place: Span
    cores: frozenset[int]
    location: Location | None = None
    tunable: Tunable | None = None
    change: int = 0
    drops_members: bool = False
    readers: frozenset[Span] = frozenset()
    is_joint: bool = False
    subject: str = ""
    summary: str = ""
    remark: str = ""  # what else is claimed for it

    @property
    def is_correction(self) -> bool:
        return self.kind == CORRECTION

    @property
    def is_founded(self) -> bool:
        """A correction needs evidence that makes it about as likely as a plain relaxation."""
        return not self.is_correction or self.score >= -1

    @property
    def reason(self) -> str:
        """The best of what speaks for it, in words."""
        told = [clue for clue in self.clues if clue.reason and clue.weight > 0]
        return max(told, key=lambda clue: clue.weight).reason if told else ""

    @property
    def score(self) -> float:
        return score(self.clues)

    @property
    def is_removal(self) -> bool:
        return self.shows(Sign.REMOVAL)

    @property
    def if_partial(self) -> Clue:
        """What it costs if the model still has no solution."""
        # A clue of this weight shows a slip, even if its mend is not enough.
        is_plain = any(clue.reason and clue.weight >= 3.0 for clue in self.clues)
        return Sign.ANOTHER_SLIP() if is_plain and self.kind == CORRECTION else Sign.OTHERS_REMAIN()

    def shows(self, sign: Sign) -> bool:
        return any(clue.sign is sign for clue in self.clues)

    def given(self, *clues: Clue) -> Candidate:
        return self._replace(clues=self.clues + clues)
