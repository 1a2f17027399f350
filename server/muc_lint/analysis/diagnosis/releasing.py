"""The diagnoses: the places whose release alone gives a solution."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from contextlib import suppress
from functools import cached_property
from typing import TYPE_CHECKING

from muc_engine.deadline import Deadline, OutOfTimeError
from muc_engine.results import Constraint, Verdict
from muc_engine.session.nearest import Plan
from muc_engine.terms import build
from muc_engine.terms.domain import Domain
from muc_engine.terms.terms import Assignment, Term, Variable, variables_of
from muc_grammar.model import Model
from muc_lint import budgets
from muc_lint.analysis.case import Case
from muc_lint.analysis.diagnosis.places import (
    Kind,
    Place,
    Softened,
    bound_places,
    constraint_places,
    place_of,
)

if TYPE_CHECKING:
    from muc_lint.analysis.fixes.trials import Trials


class Diagnosis:
    """`verdicts` has the model's fate without each place, and `solutions` the proof of a good one.

    If no place will do alone, releasing all of the `correction_set` does.
    """

    def __init__(self, case: Case, trials: Trials | None, deadline: Deadline) -> None:
        self._case, self._trials, self._deadline = case, trials, deadline
        # An empty domain stops the grounding, so what is left of the model proves nothing.
        conflicts = () if case.model.has_empty_domain else case.conflicts
        self.places = list(constraint_places(case.model, conflicts))
        self.verdicts: dict[Place, Verdict] = {}
        self.solutions: dict[Place, Assignment] = {}
        self.correction_set: list[Place] = []
        self.plan: Plan | None = None  # that of the cheapest change to the data
        self._correction_values: Assignment = {}
        self._work, self.side = 0, case.settings.blame or "any"

    @property
    def proven(self) -> list[Place]:
        return list(self.solutions) if self._case.model.is_complete else []

    @property
    def is_complete(self) -> bool:
        return self._case.model.is_complete and not any(map(self.is_undecided, self.places))

    def is_undecided(self, place: Place) -> bool:
        return self.verdicts.get(place, Verdict.UNKNOWN) == Verdict.UNKNOWN

    def can_be_broken(self, place: Place) -> bool:
        """By a plan. Data can only be changed, and some ranges cannot be done without."""
        is_range = any(end.is_top_level for end in place.ends)
        return bool(
            place.members
            or place.widened
            or (is_range and self._trials and self._trials.compare(place.edits))
        )

    @cached_property
    def constraints(self) -> list[Constraint]:
        return self._ground(self._case.model)

    def _ground(self, model: Model) -> list[Constraint]:
        """All constraints, and that no solution may rest on how floats are rounded."""
        untied = (Constraint(build.negation(tie), hard=True) for tie in model.ties)
        return [*model.all_constraints(self._deadline), *untied]

    def run(self, allowance: int) -> None:
        """It starts no new question once it has done this much work."""
        case, ways = self._case, [[place] for place in self.places]
        if self._trials:
            from muc_lint.analysis.diagnosis.ranges import initial_values, range_places

            ways += range_places(self._trials.model, case.conflicts, case.bounds)
            ways += ([place] for place in initial_values(self._trials.model, case.conflicts))
        else:
            ways += bound_places(case.model, case.bounds)
        ways.sort(key=lambda each: each[0].kind is Kind.ITEM)
        self.places = [each[-1] for each in ways]
        with suppress(OutOfTimeError):
            for position, releases in enumerate(ways):
                self.places[position] = self._first_solved(releases, allowance)
        # A whole item is worth a mention only if none of its parts will do.
        self.places = [place for place in self.places if not self._is_superfluous(place)]

    def _first_solved(self, releases: Sequence[Place], allowance: int) -> Place:
        for place in releases:
            if len(place.cores) < len(self._case.conflicts):
                self.verdicts[place] = Verdict.UNSAT
            elif self._work < allowance and not self._is_superfluous(place):
                # Later questions get less, so that one hard release does not use it all up.
                self._decide(place, min((allowance - self._work) // 4, budgets.MODEL_CALL))
            if self.verdicts.get(place) != Verdict.UNSAT:
                break
        return place

    def _is_superfluous(self, place: Place) -> bool:
        parts = (
            p for p in self.places if p.members and p is not place and place.holds(p.members[0])
        )
        return place.kind is Kind.ITEM and any(
            part in self.solutions or self._is_all_of(part, place) for part in parts
        )

    def _is_all_of(self, part: Place, item: Place) -> bool:
        own = filter(item.holds, self._case.model.constraints)
        return all(map(part.holds, own))

    def insist(self, ranked: Sequence[Place]) -> None:
        """With no diagnosis so far, the likeliest undecided places get a longer try."""
        undecided = list(filter(self.is_undecided, ranked))
        with suppress(OutOfTimeError):
            for place in undecided[:2]:
                if not self.solutions:
                    self._decide(place, budgets.FAVOURITE_CALL)
            if not self.solutions and not undecided:
                self._find_correction_set()

    def may_give_way(self, place: Place) -> bool:
        is_supplied = place.span.path in self._case.instance.supplied_paths
        own = "data" if place.kind is Kind.VALUE else "model"
        return self.side in ("any", own) and not is_supplied

    def is_refuted(self, owner: Hashable) -> bool:
        """Whether the model has no solution even without what is written here."""
        return any(p.owner is owner and self.verdicts.get(p) == Verdict.UNSAT for p in self.places)

    def add(self, place: Place, solution: Assignment) -> None:
        """One that a fix has proven."""
        self.places += [] if place in self.places else [place]
        self.verdicts[place], self.solutions[place] = Verdict.SAT, solution

    def softened(self, places: Sequence[Place]) -> Softened:
        """A range becomes a constraint on each of its variables, which is its `origin`."""
        model, first = self._case.model, places[0]
        start = self.solutions.get(first, self._correction_values)
        if first.members:
            soft = {c: None for c in self.constraints if any(p.holds(c) for p in places)}
            return Softened(model, [c for c in self.constraints if c not in soft], [*soft], start)
        pairs, others = first.widened, self._released(first)
        if self._trials and (wide := self._trials.load(first.edits)):
            # Each load of the edited text makes variables of its own.
            old = {variable.name: variable for variable in model.variables()}
            pairs = tuple((old[v.name], v) for v in wide.variables() if v.name in old)
            model, others, named = wide, self._ground(wide), {v.name: n for v, n in start.items()}
            variables = variables_of(constraint.term for constraint in others)
            start = {v: start.get(v, named.get(v.name, v.domain.nearest(0))) for v in variables}
        limits = [
            Constraint(_within(new, old.domain), origin=new)
            for old, new in pairs
            if old.domain != new.domain
        ]
        return Softened(model, others, limits, start)

    def _released(self, place: Place) -> list[Constraint]:
        if not place.widened:
            return [] if place.edits else [c for c in self.constraints if not place.holds(c)]
        widened = build.substitution(dict(place.widened))
        return [Constraint(widened(c.term), c.group, c.hard) for c in self.constraints]

    def _decide(self, place: Place, budget: int) -> None:
        if place.edits and (trials := self._trials):
            work = trials.work
            verdict, solution = trials.verdict(place.edits, budget)
            self._work += trials.work - work
        elif self._case.model.size > budgets.MOST_GROUND and not self._case.settings.nearest:
            verdict, solution = Verdict.UNKNOWN, {}  # left to the fixes, which ground it lazily
        else:
            verdict, solution = self._check(self._released(place), budget)
        self.verdicts[place] = verdict
        if verdict == Verdict.SAT:
            self.solutions[place] = solution

    def _check(self, rest: Sequence[Constraint], budget: int) -> tuple[Verdict, Assignment]:
        deadline = self._deadline.portion(budgets.DECISION_SHARE)
        outcome = self._case.session.check(rest, deadline, 0, budget=budget)
        self._work += outcome.statistics.work + budgets.WORK_PER_CONSTRAINT * len(rest)
        is_tied = outcome.verdict == Verdict.UNSAT and self._case.model.ties
        return Verdict.UNKNOWN if is_tied else outcome.verdict, outcome.solution

    def _find_correction_set(self) -> None:
        from muc_engine.cores.enumeration import Enumeration, UndecidedError

        case = self._case
        if (
            not case.model.is_complete
            or case.model.has_empty_domain
            or case.conflicts[0].members[0].hard
        ):
            return
        options, work = case.settings.options, budgets.JOINT_WORK + case.work
        with suppress(UndecidedError):
            enumeration = Enumeration(self.constraints, options, self._deadline, work)
            groups, self._correction_values = enumeration.smallest_correction(case.conflicts)
            members = {c.group: c for c in reversed(self.constraints) if not c.hard}
            known = {place.owner: place for place in self.places}
            places = (known.get(g) or place_of(case.model, g, (members[g],)) for g in groups)
            self.correction_set = sorted(places, key=lambda place: place.span)


def _within(variable: Variable, domain: Domain) -> Term:
    """As comparisons, which have a distance."""
    ends = [build.less_equal(domain.lo, variable)] * (domain.lo > variable.lo)
    ends += [build.less_equal(variable, domain.hi)] * (domain.hi < variable.hi)
    return build.conjunction(
        [*ends, *[build.member(variable, domain)] * bool(domain.intervals[1:])]
    )
