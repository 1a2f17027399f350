"""Asks the engine for arguments in several ways, and takes the one that reads best."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from muc_engine.deadline import Deadline, OutOfTimeError
from muc_engine.reasoning.arguments import WITH_CASES, Arguer
from muc_engine.reasoning.prover import Way
from muc_engine.reasoning.steps import Argument
from muc_engine.terms.terms import HINTED
from muc_lint import budgets
from muc_lint.analysis.explanations.kinds.undefined import why_undefined
from muc_lint.analysis.explanations.phrasing import Paragraph, Phrasing, Sentence
from muc_lint.analysis.explanations.steps import Brevity
from muc_lint.analysis.explanations.telling import tell
from muc_lint.analysis.explanations.trimming import needed_pieces, solver


class Choice(NamedTuple):
    size: float
    paragraph: Paragraph
    argument: Argument

    @property
    def rank(self) -> tuple[bool, bool, float]:
        return (
            self.paragraph.is_bare,
            len(self.paragraph.after) > budgets.SHORT_ARGUMENT_LINES,
            self.size,
        )


def best_argument(
    phrasing: Phrasing,
    lead: Sequence[Sentence],
    deadline: Deadline,
    budget: budgets.ExplanationBudget,
) -> Choice | None:
    """It is told after the lines of `lead`, which count towards its length."""
    chooser = _Chooser(phrasing, lead, deadline, budget)
    with suppress(OutOfTimeError):
        for way, work in chooser.ways():
            chooser.consider(way, work)
    return chooser.best


class _Chooser:
    def __init__(
        self,
        phrasing: Phrasing,
        lead: Sequence[Sentence],
        deadline: Deadline,
        budget: budgets.ExplanationBudget,
    ) -> None:
        self._phrasing, self._lead, self._budget, self._deadline = phrasing, lead, budget, deadline
        self._arguer = Arguer([constraint.term for constraint in phrasing.constraints], deadline)
        self._assumed = frozenset(filter(phrasing.is_assumed, phrasing.pieces))
        self._found = 0
        self.best: Choice | None = None

    def _has(self, size: float = budgets.LONGEST_ARGUMENT_LINES * 2) -> bool:
        """Whether a real and short argument of at most this size is in hand."""
        return self.best is not None and self.best.rank <= (False, False, size)

    def ways(self) -> Iterator[tuple[Way, int]]:
        """Those that cost more, or read less easily, come only while nothing is good enough."""
        budget, phrasing = self._budget, self._phrasing
        yield Way(givens_only=True), budget.arguing
        if not self._has(2.5):
            found = self._found
            size = self._arguer.size(200_000) if budget.for_an_operand else 0
            yield Way(), max(budget.arguing, budget.for_an_operand * size)
            if self._found > found and not self._has(6.0):
                yield Way(overall_first=True), budget.arguing
        if len({member.span for member in phrasing.members}) > budget.places_for_cases:
            return
        if not self._has() and self._trim():
            yield Way(), budget.arguing
        for choice in range(budget.first_splits):
            for way in WITH_CASES:
                if not self._has() and (self.best or not choice):
                    yield way._replace(choice=choice), budget.cases

    def _trim(self) -> bool:
        """Go on with only the pieces that take part, and say whether those are fewer."""
        pieces = self._arguer.pieces
        optional = {piece for piece in pieces if not self._phrasing.is_whole(piece)}
        if not self._budget.trimming or len(optional) < 8:
            return False
        solve = solver(self._deadline, self._budget.solving)
        needed = needed_pieces(pieces, optional, solve, self._budget.trimming)
        hints = [piece for piece in pieces if piece.op == HINTED]
        self._arguer = Arguer(needed, self._deadline, hints)
        return len(needed) + len(hints) < len(pieces)

    def consider(self, way: Way, work: int) -> None:
        # A question is best answered by ending with what it assumes, if that is no longer.
        for last in dict.fromkeys((self._assumed, frozenset())):
            if argument := self._arguer.argument(way._replace(last=last), work):
                self._found += 1
                argument = self._ending_undefined(argument, way, work)
                choice = _briefest(self._phrasing, self._lead, argument)
                if choice and (self.best is None or choice.rank < self.best.rank):
                    self.best = choice

    def _ending_undefined(self, argument: Argument, way: Way, work: int) -> Argument:
        """If a step only keeps some value defined, the argument should end with its being lost."""
        steps = argument.chain.steps
        used = [
            step.constraint
            for step in steps
            if step.constraint and len(steps) <= budgets.LONGEST_ARGUMENT_LINES
        ]
        phrasing = self._phrasing
        guards = [piece for piece in used if why_undefined(phrasing, piece, piece)]
        # The rest of their members waits too, as it would be reasoning about a missing value.
        owners = phrasing.owners(guards)
        last = frozenset(
            piece for piece in phrasing.pieces if owners and phrasing.member(piece) in owners
        )
        other = self._arguer.argument(way._replace(last=last), work) if guards else None
        is_better = other and getattr(other.chain.ending, "constraint", None) in guards
        return other if other and is_better else argument


def _briefest(phrasing: Phrasing, lead: Sequence[Sentence], argument: Argument) -> Choice | None:
    """Told at full length if that is short, and else as briefly as it takes."""
    steps = [step for chain in argument.chain.chains() for step in chain.steps]
    pieces = (step.constraint for step in steps)
    if len({member.span for member in phrasing.owners(filter(None, pieces))}) > 60:
        return None
    for brevity in Brevity:
        paragraph = tell(phrasing, argument, brevity)
        paragraph = paragraph._replace(after=[*lead, *paragraph.after])
        if len(paragraph.after) <= budgets.SHORT_ARGUMENT_LINES:
            break
    size = len(paragraph.after) + brevity + paragraph.difficulty + len(steps) / 6
    return (
        Choice(size, paragraph, argument)
        if len(paragraph.after) <= budgets.LONGEST_ARGUMENT_LINES
        else None
    )
