"""Starts a model from the solution and the core that it last had, or from supplied values.

All of it is checked before use, so a stale or damaged entry of the cache costs only time.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from typing import NamedTuple

from muc_engine.results import Constraint, Outcome, Verdict
from muc_engine.terms import terms
from muc_engine.terms.evaluation import Valuation
from muc_engine.terms.terms import Assignment, Variable, variables_of
from muc_grammar.model import Model
from muc_grammar.program.instance import Instance
from muc_lint import budgets
from muc_lint.analysis.deciding.decider import Decider
from muc_lint.project import cache


class _Notes(NamedTuple):
    values: dict[str, int]
    core: list[Hashable]
    is_hard: bool


_NO_NOTES = _Notes({}, [], False)


class WarmStart:
    """Only an analyser's first run needs it: after that, the decider itself is warm."""

    def __init__(self, instance: Instance, decider: Decider, uses_cache: bool) -> None:
        self._instance, self._decider, self._uses_cache = instance, decider, uses_cache
        self._notes = _NO_NOTES
        self._runs = 0

    def apply(self, model: Model) -> None:
        self._runs += 1
        if self._runs > 1:
            return
        if self._uses_cache and isinstance(notes := cache.load_warm_start(self._instance), _Notes):
            self._notes = notes
            values = {v: notes.values[name] for name, v in _named(model) if name in notes.values}
            if values and (notes.is_hard or _is_solution(values, model)):
                self._decider.suggest(model, values)
            if notes.is_hard and notes.core:
                self._decider.suspects = model.at_landmarks(notes.core)
        if model.suggested:
            self._decider.suggest(model, model.suggested)
        if self._instance.solution:
            self._decider.suggest(model, dict(_fixed_values(model.constraints)))

    def keep(self, model: Model, outcome: Outcome) -> None:
        """The first run is kept, and after that only what was hard to find."""
        old, was_hard = self._notes, outcome.statistics.work >= budgets.WARM_START_LEAST_WORK
        if not self._uses_cache or not (was_hard or self._runs == 1):
            return
        new = old._replace(is_hard=old.is_hard or was_hard, core=[])
        if outcome.verdict == Verdict.SAT or model.is_lazy:
            valuation = Valuation(self._decider.values(model))
            new = new._replace(values={name: valuation[v] for name, v in _named(model)})
        # A core under supplied values says little about the model without them.
        if new.is_hard and outcome.conflicts and not self._instance.supplied_paths:
            members = outcome.conflicts[0].members
            # Finding a larger core again by its landmarks is no quicker than finding it anew.
            new = new._replace(core=model.landmarks(members) if len(members) <= 2_000 else [])
        if new != old:
            self._notes = new
            cache.store_warm_start(self._instance, new)


def _named(model: Model) -> Iterator[tuple[str, Variable]]:
    """Local variables may share a name, so those are numbered in order of appearance."""
    declared, seen = dict.fromkeys(model.variables()), Counter[str]()
    yield from ((variable.name, variable) for variable in declared)
    used = variables_of(constraint.term for constraint in model.constraints)
    for variable in model.instances.variables() if model.instances else used:
        if variable not in declared:
            seen[variable.name] += 1
            yield f"{variable.name} {seen[variable.name]}", variable


def _is_solution(values: Assignment, model: Model) -> bool:
    if model.is_lazy:
        return True  # testing that is the first thing that its rounds do
    valuation = Valuation(values)
    is_in_range = all(value in variable.domain for variable, value in values.items())
    return is_in_range and all(valuation[constraint.term] for constraint in model.constraints)


def _fixed_values(constraints: Sequence[Constraint]) -> Iterator[tuple[Variable, int]]:
    """What the hard constraints say outright, as those of a supplied solution do."""
    for constraint in constraints:
        for term in terms.conjuncts(constraint.term) if constraint.hard else ():
            subject = term.args[0] if len(term.args) == 1 else term
            if isinstance(subject, Variable) and term.op in (terms.VAR, terms.NOT, terms.EQ):
                yield subject, term.constant if term.op == terms.EQ else int(term.op == terms.VAR)
