"""What goes into the engine, and what comes out."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from enum import StrEnum
from typing import Any, NamedTuple

from muc_engine.terms.terms import Assignment, Term


class Verdict(StrEnum):
    SAT = "sat"
    UNSAT = "unsat"
    UNKNOWN = "unknown"


class Constraint:
    """A term that must hold.

    Constraints of one `group` come from one line, so cores use as few groups as they can.
    A hard constraint is blamed only if the hard ones fail alone. `origin` is the caller's.
    """

    __slots__ = ("group", "hard", "origin", "term")

    def __init__(
        self, term: Term, group: Hashable = None, hard: bool = False, origin: Any = None
    ) -> None:
        self.term = term
        self.group = self if group is None else group
        self.hard = hard
        self.origin = origin


class Branching(NamedTuple):
    """An order in which to try values, with MiniZinc's names for the two choices."""

    terms: Sequence[Term]
    variable_choice: str = "input_order"
    value_choice: str = "indomain_min"


Guide = Callable[[], Sequence[Branching]]


class Conflict(NamedTuple):
    """`members` cannot hold together with `background`, the hard constraints involved.

    If `minimal`, it is proven that they can without any one member, and if `minimal_by_line`,
    without those of any one group. `prover` found the clash, and the first proof took `work`.
    """

    members: tuple[Constraint, ...]
    minimal: bool
    background: tuple[Constraint, ...] = ()
    minimal_by_line: bool = False
    prover: str = ""
    work: int = 0

    @property
    def terms(self) -> list[Term]:
        return [constraint.term for constraint in self.members + self.background]


class Statistics:
    """`oracle_calls` counts the calls that decide and shrink, not those that confirm a core.

    `seconds` says where the time under the check's deadline has gone, by activity.
    """

    def __init__(self) -> None:
        self.oracle = "sat"
        self.oracle_calls = 0
        self.by_booster = 0
        self.work = 0
        self.seconds: dict[str, float] = {}


class Outcome(NamedTuple):
    """`reason` says why the verdict is unknown, or why the search for more conflicts ended."""

    verdict: Verdict
    conflicts: list[Conflict]
    solution: Assignment
    reason: str
    statistics: Statistics


class SelfCheckError(Exception):
    """Two solvers disagree. That is a bug, and better reported than believed."""
