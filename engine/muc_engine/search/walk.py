"""Local search for a solution: LSTC with nothing to find, which is the breakout method."""

from __future__ import annotations

from array import array
from collections.abc import Sequence

from muc_engine import budgets
from muc_engine.deadline import Deadline
from muc_engine.search import effort_per_work
from muc_engine.search.buffers import filled
from muc_engine.search.circuit import Circuit, Wiring
from muc_engine.search.lstc import Lstc
from muc_engine.search.state import State
from muc_engine.terms.terms import Assignment, Term


class Walk:
    """`weights` say how often search got stuck on each constraint. `values` are by node."""

    def __init__(
        self, wiring: Wiring, start: array[int], seed: int, is_hasty: bool = False
    ) -> None:
        self._state = State(wiring, seed)
        self._search = Lstc(self._state, is_hasty)
        self._known = filled(len(wiring.root), 1)
        self.weights = filled(len(wiring.root), 1)
        self._state.reset(start, self.weights)
        self.values = self._state.value

    def run(self, work: int, effort: int = 0) -> bool:
        """Search on for about this much work, plus `effort`. True at a solution."""
        effort += work * effort_per_work()
        self._search.search(self._known, effort, 0, effort)
        return not self._state.violated_count

    @property
    def violated(self) -> list[int]:
        return list(self._state.violated[: self._state.violated_count])

    @property
    def violated_count(self) -> int:
        return self._state.violated_count

    @property
    def work(self) -> int:
        return self._state.effort // effort_per_work()


class TermWalk(Walk):
    """Raises OverflowError if a value might not fit."""

    def __init__(
        self, circuit: Circuit, start: Assignment, seed: int, is_hasty: bool = False
    ) -> None:
        super().__init__(circuit.wiring, circuit.values_in(start), seed, is_hasty)
        self._variables = circuit.variables

    @property
    def assignment(self) -> Assignment:
        return dict(zip(self._variables, self.values, strict=False))


def _walked(
    constraints: Sequence[Term],
    start: Assignment,
    seed: int,
    deadline: Deadline,
    work: int,
    effort: int = 0,
) -> TermWalk | None:
    try:
        walk = TermWalk(Circuit(constraints, deadline=deadline), start, seed)
    except OverflowError:
        return None
    walk.run(work, effort)
    return walk


def breakout_weights(
    constraints: Sequence[Term], work: int, seed: int, deadline: Deadline
) -> dict[Term, float]:
    """How often local search gets stuck on each constraint. Like dom/wdeg, it marks tight ones."""
    walk = _walked(constraints, {}, seed, deadline, work)
    return dict(zip(constraints, walk.weights, strict=False)) if walk else {}


def repair(
    constraints: Sequence[Term], start: Assignment, seed: int, deadline: Deadline
) -> Assignment | None:
    """A solution near `start`, if a short local search finds one."""
    # Mending an assignment after an edit should cost less than encoding the same constraints.
    work = 10 * len(constraints)
    walk = _walked(constraints, start, seed, deadline, work, budgets.LEAST_SEARCH_EFFORT)
    return walk.assignment if walk and not walk.violated_count else None
