"""Oracles answer one question: can these constraints hold together?"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

from muc_engine import budgets
from muc_engine.deadline import Deadline
from muc_engine.results import Guide, Verdict
from muc_engine.terms.terms import Assignment, Term

UNLIMITED = 1 << 60
REASONING = "reasoning"
NO_OR_TOOLS = "it needs CP-SAT, and OR-Tools is not installed"
TOO_LARGE = "its numbers are too large for 64-bit arithmetic"


class Answer(NamedTuple):
    """A solution, an unsatisfiable subset, or neither.

    An unknown answer has a `reason` if a larger budget would not help. `prover` names the
    solver that found it unsatisfiable.
    """

    verdict: Verdict
    work: int = 0
    solution: Assignment = {}  # noqa: RUF012
    core: Sequence[Term] = ()
    reason: str = ""
    prover: str = ""


class Advice(NamedTuple):
    """Where to look for a solution: near `start`, or as the model's own `guide` says.

    If `any_will_do`, no core will rest on the solution, so which one is found may depend on timing.
    """

    start: Assignment
    guide: Guide
    seed: int
    any_will_do: bool = False


class Question(NamedTuple):
    """The arguments of `Oracle.solve`."""

    constraints: Sequence[Term]
    deadline: Deadline
    budget: int
    want_core: bool
    advice: Advice | None


class Oracle:
    name = ""

    def solve(
        self,
        constraints: Sequence[Term],
        deadline: Deadline,
        budget: int = UNLIMITED,
        want_core: bool = True,
        advice: Advice | None = None,
    ) -> Answer:
        """Decide within about `budget` units of work, or raise OutOfTimeError.

        Without `want_core`, the oracle spends nothing extra on making its core small.
        """
        raise NotImplementedError

    def settle(self, kept: Sequence[Term], dropped: Sequence[Term]) -> None:
        """Promise that every later question includes `kept`, and none includes `dropped`."""

    def weights(self) -> dict[Term, float]:
        """How much each constraint has taken part in conflicts, as far as known."""
        return {}

    def fresh(self) -> Oracle:
        """An oracle of the same kind that shares no solver state with this one."""
        return type(self)()


@cache
def has_or_tools() -> bool:
    """It has no build for the newest Python. Asking does not import it."""
    from importlib.util import find_spec

    return find_spec("ortools") is not None


def overhead(items: int) -> int:
    """The work of handing this many constraints or values to or from a solver."""
    return budgets.WORK_PER_CALL + items // budgets.ITEMS_PER_WORK
