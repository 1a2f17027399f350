"""Short arguments for a conflict, found in several ways, so that the caller can take the best."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress

from muc_engine import budgets
from muc_engine.deadline import Deadline
from muc_engine.reasoning.checking import is_sound
from muc_engine.reasoning.effort import Effort, OutOfWorkError
from muc_engine.reasoning.formulas import pieces_of
from muc_engine.reasoning.prover import Prover, Way
from muc_engine.reasoning.rules import Rules
from muc_engine.reasoning.sharing import Sharing
from muc_engine.reasoning.steps import Argument, Chain
from muc_engine.terms.terms import Term

WITHOUT_CASES = (Way(givens_only=True), Way())
WITH_CASES = (
    Way(splits=budgets.ARGUMENT_MAX_SPLITS),
    Way(splits=budgets.ARGUMENT_MAX_SPLITS, bold=True),
)
_last: dict[tuple[tuple[Term, ...], bool], Chain | None] = {}


class Arguer:
    """Says why the constraints cannot hold together."""

    def __init__(
        self, constraints: Sequence[Term], deadline: Deadline, hints: Sequence[Term] = ()
    ) -> None:
        """`hints` are globals that count only as such, without their definitions."""
        self._deadline = deadline
        self.pieces = list({piece: None for each in constraints for piece in pieces_of(each)})
        self.pieces += hints
        self._sharing: Sharing | None = None

    def argument(self, way: Way, work: int) -> Argument | None:
        """Every step of it has been checked. Finding it and checking it each get `work`."""
        # No argument is found without looking at each operand this often.
        if self.size(limit := work // 3) > limit:
            return None
        self._sharing = self._sharing or Sharing(self.pieces)
        rules = Rules(self._sharing, Effort(self._deadline, work), way.bold)
        with suppress(OutOfWorkError):
            if argument := Prover(self.pieces, rules, way).argument():
                rules.effort.left = work
                return argument if is_sound(argument, self.pieces) else None
        return None

    def size(self, limit: int) -> int:
        """The operands of the pieces. It stops counting when there are more than `limit`."""
        waiting, seen, size = list(self.pieces), set(self.pieces), 0
        while waiting and size <= limit:
            args = waiting.pop().args
            size += len(args)
            waiting += [arg for arg in args if arg not in seen]
            seen.update(args)
        return size


def find_argument(
    constraints: Sequence[Term], deadline: Deadline, by_cases: bool = True
) -> Chain | None:
    """The last answer is kept, since confirming a core and naming its bounds both ask for it."""
    if (key := (tuple(constraints), by_cases)) not in _last:
        arguer, ways = Arguer(constraints, deadline), WITHOUT_CASES + WITH_CASES * by_cases
        found = (arguer.argument(way, budgets.ARGUMENT_WORK) for way in ways)
        chain = next((argument.chain for argument in found if argument), None)
        _last.clear()
        _last[key] = chain
    return _last[key]
