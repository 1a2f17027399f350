"""From the record of a propagation to steps, each of which cites only what it needs."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from muc_engine import budgets
from muc_engine.reasoning.narrowing import DomainOf
from muc_engine.reasoning.propagation import Change, Propagation, all_values
from muc_engine.reasoning.rules import Rules
from muc_engine.reasoning.steps import Chain, Ending, Split, Step, domains_from
from muc_engine.terms import terms
from muc_engine.terms.domain import INFINITY, Domain
from muc_engine.terms.terms import Term, Variable


class _Fact(NamedTuple):
    """One `side` of a change, or of the declared domain if there is no `change`."""

    subject: Term
    domain: Domain
    side: str
    change: Change | None


class Citations:
    def __init__(self, propagation: Propagation, rules: Rules) -> None:
        self._propagation = propagation
        self._rules = rules
        self._steps: dict[Change | Term, Step] = {}
        self.case_starts: list[int] = []  # the time at which each open case began

    def cite(
        self, about: Iterable[Term], suffices: Callable[[DomainOf], bool], time: int = INFINITY
    ) -> list[Step]:
        """Steps from before `time`, on the subjects within these terms, that are just enough."""
        subjects = {each: None for term in about for each in self._rules.sharing.within(term)}
        facts = [fact for subject in subjects for fact in self._facts(subject, time)]
        cited: dict[Step, None] = {}
        for subject, domain, _, change in self._needed(facts, suffices):
            if (change or subject) not in self._steps:
                self._steps[change or subject] = self._step(subject, change)
            step = self._steps[change or subject]
            step.domain &= domain
            cited[step] = None
        return list(cited)

    def _step(self, subject: Term, change: Change | None) -> Step:
        if change is None:
            return Step(subject)
        depth = sum(start < change.time for start in self.case_starts)
        return Step(subject, change.constraint, change.time, depth)

    def justify(self, changes: Sequence[Change]) -> None:
        """Latest first, so that all that is needed of a step is known before it is justified."""
        for change in reversed(changes):
            if step := self._steps.get(change):
                step.cites = self.cite(
                    [change.constraint],
                    lambda domain_of, step=step: follows(step, domain_of, self._rules),  # type: ignore[misc]
                    change.time,
                )

    def _facts(self, subject: Term, time: int) -> list[_Fact]:
        """What was known about the subject before `time`, oldest first."""
        facts: list[_Fact] = []
        if isinstance(subject, Variable):
            facts += _sides(subject, all_values(subject), subject.domain, None)
        derived: dict[str, list[_Fact]] = {"lower": [], "upper": [], "holes": [], "value": []}
        for change in self._propagation.history.get(subject, ()):
            if change.time < time:
                for fact in _sides(subject, change.before, change.after, change):
                    derived[fact.side].append(fact)
        for side in ("lower", "upper"):
            # Of a bound that crept, only the last few values are worth trying in its place.
            del derived[side][:-3]
        return facts + [fact for side in derived.values() for fact in side]

    def _needed(self, facts: list[_Fact], suffices: Callable[[DomainOf], bool]) -> list[_Fact]:
        """What was learnt last is dropped first, and what is declared last."""
        kept = dict.fromkeys(facts)

        def drop(batch: Sequence[_Fact]) -> bool:
            left_out = set(batch)
            self._rules.effort.spend(len(kept) // 4)
            if not suffices(domains_from(fact[:2] for fact in kept if fact not in left_out)):
                return False
            for fact in batch:
                del kept[fact]
            return True

        derived = [fact for fact in facts if fact.change]
        derived.sort(key=lambda fact: -fact.change.time if fact.change else 0)
        size = len(derived) // budgets.CITATION_MAX_TRIALS + 1
        for start in range(0, len(derived), size):
            drop(derived[start : start + size])
        known = domains_from(fact[:2] for fact in kept if fact.change)
        declared: dict[object, list[_Fact]] = {}
        for fact in facts:
            if isinstance(fact.subject, Variable) and not fact.change:
                if known(fact.subject) <= fact.domain:
                    del kept[fact]
                else:
                    declared.setdefault((id(fact.subject.origin), fact.side), []).append(fact)
        groups = list(declared.values())
        if len(groups) > budgets.CITATION_MAX_TRIALS:
            groups = [[f for g in groups for f in g if f.side == s] for s in ("lower", "upper")]
        remaining = [group for group in groups if not drop(group) and len(group) > 1]
        if sum(map(len, remaining)) <= budgets.CITATION_MAX_TRIALS:
            for group in remaining:
                for fact in group:
                    drop([fact])
        return list(kept)


def _sides(subject: Term, before: Domain, after: Domain, change: Change | None) -> list[_Fact]:
    if change and after.size == 1 and (subject.is_bool or change.constraint.op != terms.LE):
        return [_Fact(subject, after, "value", change)]
    # A few values that are left are easier to read than the many gaps between them.
    is_scattered = len(after.intervals) > max(2, len(before.intervals) + 1)
    if change and is_scattered and after.size <= budgets.SPLIT_MAX_VALUES:
        return [_Fact(subject, after, "value", change)]
    facts = []
    if after.lo > before.lo:
        facts.append(_Fact(subject, Domain.between(after.lo, INFINITY), "lower", change))
    if after.hi < before.hi:
        facts.append(_Fact(subject, Domain.between(-INFINITY, after.hi), "upper", change))
    if len(after.intervals) > 1 and (holes := before & Domain.between(after.lo, after.hi) - after):
        facts.append(_Fact(subject, holes.complement(), "holes", change))
    return facts


def follows(step: Step, domain_of: DomainOf, rules: Rules) -> bool:
    assert step.constraint
    narrowed = rules.narrow(step.constraint, domain_of)
    return narrowed is None or narrowed.get(step.subject, domain_of(step.subject)) <= step.domain


def laid_out(ending: Ending, enclosing: Sequence[list[Step]] = ()) -> Chain:
    """Put each step before its first use, and outside every case that it does not depend on."""
    levels: list[list[Step]] = [*enclosing, []]
    placed = {step for level in enclosing for step in level}
    waiting = [(step, False) for step in reversed(ending.cites)]
    while waiting:
        step, is_ready = waiting.pop()
        if is_ready:
            levels[step.depth].append(step)
        elif step not in placed:
            placed.add(step)
            waiting += [(step, True), *((cited, False) for cited in reversed(step.cites))]
    if isinstance(ending, Split):
        cases = [(condition, laid_out(chain.ending, levels)) for condition, chain in ending.cases]
        ending = ending._replace(cases=cases)
    return Chain(levels[-1], ending)
