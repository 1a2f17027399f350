"""Move a number by the least that works, once a single step has not."""

from __future__ import annotations

from collections.abc import Callable
from math import isqrt

from muc_engine.terms import build, terms
from muc_engine.terms.domain import INFINITY, Domain
from muc_engine.terms.terms import Term, Variable
from muc_lint.analysis.fixes.candidates import Candidate
from muc_lint.analysis.fixes.comparison import renaming
from muc_lint.analysis.fixes.trials import REFUTED, UNDECIDED, Trials

# True, False, or None if a trial was undecided.
Test = Callable[[int], bool | None]


def least_passing(test: Test, failing: int, limit: int, one_by_one: int = 2) -> int | None:
    """A distance past `failing` that passes, where one less is proven not to if it was decided.

    It is the least if passing is monotone, as it is for limits and bounds.
    """
    start = failing
    # Small steps come first: they are the likeliest, and `!=` is not monotone.
    for distance in (
        *range(failing + 1, min(failing + one_by_one + 1, limit)),
        limit,
    ):
        if distance <= failing or (passed := test(distance)) is None:
            return None
        if passed:
            break
        failing = distance
    passing = distance
    while passing - failing > 1:
        # While the two are far apart, halve their ratio and not their difference.
        low, high = failing - start, passing - start
        middle = start + (isqrt(low * high) if high > 4 * low else (low + high) // 2)
        if (passed := test(middle)) is None:
            break
        failing, passing = (failing, middle) if passed else (middle, passing)
    return passing if passing > failing else None


class Tuning:
    """One tunable, in the direction of its first `step`. Past `cutoff` in work, it gives up."""

    def __init__(self, trials: Trials, step: Candidate, cutoff: int) -> None:
        assert step.tunable
        self._trials, self._step, self._tunable, self._cutoff = trials, step, step.tunable, cutoff
        self._old = [term for core in sorted(step.cores) for term in trials.conflicts[core].terms]
        self._shifts_equation = False
        sizes = [abs(n) for t in terms.subterms(self._old) for n in (t.constant, t.lo, t.hi)]
        largest = max((size for size in sizes if size < INFINITY), default=0)
        self._limit = 2 * largest + 2 * abs(step.tunable.value) + 8
        if not any(term.scope for term in self._old):
            # Folding has left no number to judge the scale by.
            self._limit += 1000
        if step.change < 0 and step.tunable.least is not None:
            self._limit = min(self._limit, step.tunable.value - step.tunable.least)

    def _at(self, distance: int) -> Candidate:
        return self._tunable.moved(self._step.change * distance, self._step.cores)

    def _members_at(self, distance: int) -> list[Term] | None:
        """None unless every member survives."""
        comparison = self._trials.compare(self._at(distance).edits)
        cores = [comparison.counterparts[n] for n in sorted(self._step.cores)] if comparison else []
        found = [new for core in cores for new in core]
        return [new[0] for new in found] if found and all(found) else None

    def _resolves(self, distance: int) -> bool | None:
        if self._trials.work > self._cutoff:
            return None
        step = self._step
        return self._trials.resolves(self._at(distance).edits, step.cores, step.drops_members)

    def resolving(self) -> Candidate | None:
        """The least move at which the cores' members can hold together."""
        if self._step.drops_members:
            distance = least_passing(self._resolves, 0, self._limit)
            return self._at(distance) if distance else None
        old, new = self._old, self._members_at(1)
        if self._tunable.has_gaps and build.FALSE in (*old, *(new or ())):
            # A value that is no multiple of the step leaves nothing to solve for.
            for step in range(1, min(self._limit, 100) + 1):
                if self._resolves(step):
                    return self._at(step)
        if new is None or not (_may_be_looser(old, new) or (new == old and self._matters_later())):
            return None
        distance = self._solve_for_distance(old, new)
        self._shifts_equation = distance is not None
        if distance is None or (
            distance and not (self._resolves(distance) and self._fails_before(distance))
        ):
            distance = least_passing(self._resolves, 0, self._limit)
        return self._at(distance) if distance else None

    def _fails_before(self, distance: int) -> bool:
        return distance == 1 or self._resolves(distance - 1) is False

    def _matters_later(self) -> bool:
        """Division and folding can hide a step of one."""
        new = self._members_at(self._limit)
        return new is not None and _may_be_looser(self._old, new)

    def _solve_for_distance(self, old: list[Term], new: list[Term]) -> int | None:
        """If a step only shifts constants, the distance can be a variable. Zero if none works.

        This finds the one value that an equation needs, which a search would step over.
        """
        slopes = _slopes(old, new)
        if not any(slope and term.op == terms.EQ for term, slope in slopes):
            return None
        distance = Variable("distance", Domain.between(1, self._limit))
        shifted = [
            build.compare(term.op, [*terms.weighted(term), (-slope, distance)], term.constant)
            if slope
            else term
            for term, slope in slopes
        ]

        def is_enough(most: int) -> bool | None:
            return self._trials.is_satisfiable([*shifted, build.less_equal(distance, most)])

        return least_passing(is_enough, 0, distance.hi) or 0

    def satisfying(self, start: Candidate, whole: list[Term]) -> Candidate | None:
        """The least move past `start` that gives a solution. `whole` is the model as it was."""
        trials, near = self._trials, abs(start.change)

        def satisfies(distance: int) -> bool | None:
            if trials.work > self._cutoff:
                return None
            decision = trials.decide(self._at(distance).edits)
            if decision in (REFUTED, UNDECIDED):
                return False if decision == REFUTED else None
            return self._step.drops_members or self._members_at(distance) is not None

        distance = None
        if self._shifts_equation:
            model = trials.load(self._step.edits)
            solved = self._solve_for_distance(
                whole, [c.term for c in model.constraints] if model else []
            )
            if solved and satisfies(solved) and satisfies(solved - 1) is False:
                distance = solved
        elif (limit := min(self._limit, 4 * near + 8)) > near:
            is_enough = satisfies(near + 1) or satisfies(limit)
            distance = least_passing(satisfies, near, limit) if is_enough else None
        return self._at(distance) if distance else None


def _slopes(old: list[Term], new: list[Term]) -> list[tuple[Term, int]]:
    """How far each term's constant has moved. Empty if anything else has changed."""
    pairs = list(zip(old, new, strict=False))
    if len(old) == len(new) and all(a is b or _differ_in_constant(a, b) for a, b in pairs):
        return [(a, b.constant - a.constant) for a, b in pairs]
    return []


def _differ_in_constant(a: Term, b: Term) -> bool:
    return a.op in (terms.LE, terms.EQ) and (a.op, a.args, a.coefs) == (b.op, b.args, b.coefs)


def _may_be_looser(old: list[Term], new: list[Term]) -> bool:
    renamed = renaming(old, new)
    if any(not variable.domain <= original.domain for variable, original in renamed.items()):
        return True
    return any(
        a is not b
        and not (a.op == terms.LE and _differ_in_constant(a, b) and b.constant < a.constant)
        for a, b in zip(old, map(build.substitution(renamed), new), strict=True)
    )
