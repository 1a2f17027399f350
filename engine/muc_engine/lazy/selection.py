"""The instances that the oracle is to see, chosen a few at a time."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

import numpy as np

from muc_engine.deadline import Deadline
from muc_engine.lazy.instances import Instances, Template, mentions
from muc_engine.lazy.layers import Ints
from muc_engine.results import Constraint
from muc_engine.terms.terms import Variable


class Selection:
    """`cost` is that of the chosen instances, and `new_cost` of those that had to be ground.

    `whole_cost` is that of all instances, and `unground_cost` of those not ground at the start.
    """

    def __init__(self, instances: Instances) -> None:
        self._instances = instances
        self._chosen = {t: np.zeros(t.instance_count, np.bool_) for t in instances.templates}
        self._members = dict.fromkeys(instances.ordinary)
        self.cost = self.new_cost = 0
        self.whole_cost = sum(int(t.costs.sum()) for t in self._chosen)
        self.unground_cost = sum(int(t.costs[~t.is_ground].sum()) for t in self._chosen)

    def constraints(self) -> list[Constraint]:
        """With the ordinary members, in source order."""
        return sorted(self._members, key=self._instances.position)

    def add_all(self, deadline: Deadline) -> None:
        for template, chosen in self._chosen.items():
            self._add([(template, n) for n in np.flatnonzero(~chosen).tolist()], deadline)

    def add_some(
        self, candidates: Mapping[Template, Ints], allowance: int, deadline: Deadline
    ) -> set[Variable]:
        """The first few of each template, and at least one. Returns their variables."""
        present = {template: found for template, found in candidates.items() if len(found)}
        picks = []
        for template, found in present.items():
            spent = np.cumsum(template.costs[found])
            count = max(int(np.searchsorted(spent, allowance // len(present), "right")), 1)
            picks += [(template, instance) for instance in found[:count].tolist()]
        return self._add(picks, deadline)

    def add_neighbours(self, variables: set[Variable], allowance: int, deadline: Deadline) -> None:
        """Those that bring in the fewest new variables come first, as they tighten the most."""
        templates, limit = list(self._chosen), self.cost + allowance
        for steps_left in (3, 2, 1):  # outwards
            columns = []
            for rank, (template, known) in enumerate(mentions(templates, variables).items()):
                costs = template.costs
                is_near = (known > 0) & ~self._chosen[template] & (costs <= limit - self.cost)
                near = np.flatnonzero(is_near)
                new = template.widths[near] - known[near]
                columns.append(np.stack([costs[near], new, np.full(len(near), rank), near]))
            table = np.concatenate(columns, axis=1)
            if not table.size:
                return
            costs, _, ranks, near = table[:, np.lexsort(table[:2])]
            share = (limit - self.cost) // steps_left
            count = max(int(np.searchsorted(np.cumsum(costs), share, "right")), 1)
            picks = zip(
                map(templates.__getitem__, ranks[:count]), near[:count].tolist(), strict=True
            )
            variables = variables | self._add(picks, deadline)

    def _add(self, picks: Iterable[tuple[Template, int]], deadline: Deadline) -> set[Variable]:
        variables: set[Variable] = set()
        for template, instance in picks:
            cost = int(template.costs[instance])
            self.new_cost += 0 if template.is_ground[instance] else cost
            for member in self._instances.ground(template, instance, deadline):
                self._members[member] = None
                variables.update(member.term.scope)
            if not self._chosen[template][instance]:
                self._chosen[template][instance] = True
                self.cost += cost
        return variables
