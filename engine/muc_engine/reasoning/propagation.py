"""Narrowing by every constraint in turn, with a record of what was learnt from which."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Container, Iterable, Sequence
from operator import attrgetter
from typing import NamedTuple

from muc_engine import budgets
from muc_engine.deadline import Deadline
from muc_engine.reasoning.narrowing import DomainOf, Narrowed, narrow
from muc_engine.terms.domain import BOOLEAN, INTEGERS, Domain
from muc_engine.terms.terms import Term, Variable


class Change(NamedTuple):
    """`constraint` shrank the values of `subject` in revision number `time`."""

    time: int
    subject: Term
    before: Domain
    after: Domain
    constraint: Term


def all_values(term: Term) -> Domain:
    """What a term can be, going by its type alone."""
    return BOOLEAN if term.is_bool else INTEGERS


def size_of(term: Term, closed: Container[Term] = ()) -> int:
    """The operands in it, apart from those within the `closed` parts."""
    if term.depth <= 2:
        return len(term.args)
    waiting, seen, size = [term], set[Term](), 0
    while waiting:
        if (part := waiting.pop()) not in seen and part not in closed:
            seen.add(part)
            size += len(part.args)
            waiting += part.args
    return size


class Propagation:
    """`subjects_of` gives the terms in a constraint that `narrower` keeps domains for."""

    def __init__(
        self,
        constraints: Sequence[Term],
        narrower: Callable[[Term, DomainOf], Narrowed] = narrow,
        subjects_of: Callable[[Term], Sequence[Term]] = attrgetter("scope"),
    ) -> None:
        self._narrow = narrower
        self._subjects_of = subjects_of
        self._watchers: dict[Term, list[Term]] = {}
        self._pending: list[Term] = []
        self._sizes: dict[Term, int] = {}
        self.constraints: list[Term] = []
        self.settled: set[Term] = set()  # those that others imply, and that need no revising
        self.history: dict[Term, list[Change]] = {}
        self.trail: list[Change] = []
        self.time = 0
        self.add(list(dict.fromkeys(constraints)))
        # People start from what is given, but along a short chain they count upwards.
        # With this few constraints, each change is followed through, so that a chain runs one way.
        self._is_depth_first = len(self.constraints) <= 10 and all(
            len(constraint.scope) <= 1 or constraint.coefs in ((1, -1), (-1, 1))
            for constraint in self.constraints
        )
        if self._is_depth_first:
            self._pending.sort(key=lambda constraint: constraint.coefs != (-1,))
        else:
            self._pending.sort(key=lambda constraint: len(constraint.scope) > 1)

    @property
    def variables(self) -> list[Variable]:
        return [subject for subject in self._watchers if isinstance(subject, Variable)]

    def domain(self, subject: Term) -> Domain:
        if changes := self.history.get(subject):
            return changes[-1].after
        return subject.domain if isinstance(subject, Variable) else all_values(subject)

    def add(self, constraints: Sequence[Term]) -> None:
        for constraint in constraints:
            for subject in self._subjects_of(constraint):
                self._watchers.setdefault(subject, []).append(constraint)
        self.constraints += constraints
        self._pending += constraints

    def mark(self) -> tuple[int, int]:
        return len(self.trail), len(self.constraints)

    def undo_to(self, mark: tuple[int, int]) -> None:
        """Take back the changes, and the constraints, that came after the mark."""
        while len(self.trail) > mark[0]:
            self.history[self.trail.pop().subject].pop()
        while len(self.constraints) > mark[1]:
            for subject in self._subjects_of(self.constraints.pop()):
                self._watchers[subject].pop()

    def run(self, deadline: Deadline) -> Term | None:
        """Returns the constraint that cannot hold, if one is found."""
        queue, queued = deque(dict.fromkeys(self._pending)), set(self._pending)
        is_depth_first, self._is_depth_first, self._pending = self._is_depth_first, False, []
        visited: set[Term] = set()
        allowance = budgets.REVISIT_WORK + budgets.REVISIT_WORK_PER_CONSTRAINT * len(
            self.constraints
        )
        for _ in range(
            budgets.REVISIONS + budgets.REVISIONS_PER_CONSTRAINT * len(self.constraints)
        ):
            if not queue:
                break
            deadline.check()
            constraint = queue.popleft()
            queued.remove(constraint)
            if constraint in visited:
                allowance -= self._size(constraint)
                if allowance < 0:
                    continue
            visited.add(constraint)
            self.time += 1
            narrowed = self._narrow(constraint, self.domain)
            if narrowed is None:
                return constraint
            for subject, domain in narrowed.items():
                change = Change(self.time, subject, self.domain(subject), domain, constraint)
                self.history.setdefault(subject, []).append(change)
                self.trail.append(change)
                for other in self._watchers[subject]:
                    if other in self.settled:
                        continue
                    if other not in queued:
                        queue.append(other)
                        queued.add(other)
                    if is_depth_first and other is not constraint:
                        queue.remove(other)
                        queue.appendleft(other)
        self.time += 1
        return None

    def _size(self, constraint: Term) -> int:
        if constraint not in self._sizes:
            self._sizes[constraint] = size_of(constraint)
        return self._sizes[constraint]

    def reasons(self, variables: Iterable[Term]) -> list[Term]:
        """Constraints that are enough to imply the variables' present domains."""
        needed = set(variables)
        reasons: dict[Term, None] = {}
        for change in reversed(self.trail):
            constraint = change.constraint
            if change.subject in needed and constraint not in reasons:
                reasons[constraint] = None
                needed.update(constraint.scope)
        return list(reasons)
