"""All the constraints of a model that has templates, and questions about all of them at once."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Collection, Hashable, Iterable, Mapping, Sequence
from functools import cache, cached_property
from typing import Any, NamedTuple, Protocol

import numpy as np

from muc_engine.deadline import Deadline
from muc_engine.lazy.layers import Ints, Layer, LayeredCircuit, Leaves, Mask
from muc_engine.results import Constraint
from muc_engine.terms import operators as opcodes
from muc_engine.terms.evaluation import Valuation
from muc_engine.terms.terms import Assignment, Term, Variable, variables_of


class Template:
    """A loop whose instances are rows of a circuit. An instance is one or more constraints.

    The node `roots[i]` is a constraint of instance `instances[i]`, and the `impossible` instances
    have one that is plainly false. `counts` has the number of constraints in each group. Whoever
    grounds an instance notes that in `is_ground`, and in `offsets` the places of its constraints.
    """

    def __init__(
        self,
        net: LayeredCircuit,
        roots: Ints,
        instances: Ints,
        impossible: Ints,
        counts: Counter[Hashable],
        instance_count: int,
    ) -> None:
        self.net, self.roots, self.instances, self.impossible = net, roots, instances, impossible
        self.counts, self.size, self.instance_count = counts, counts.total(), instance_count
        self.is_ground = np.zeros(instance_count, np.bool_)
        self.offsets: dict[Constraint, int] = {}

    @cached_property
    def widths(self) -> Ints:
        """For each instance, how often it mentions any variable."""
        return self.count(_ones)

    @cached_property
    def costs(self) -> Ints:
        """For each instance, about how many mentions of variables grounding it makes."""
        layers = [layer for _, layer in self.net.layers]
        counts, edges = self.widths, sum(len(layer.inputs) for layer in layers)
        if looked_up := sum(layer.size * _table_cost(layer) for layer in layers):
            counts = self.count(_ones, _table_cost)
        # A part that is used many times over is ground only once.
        share = min((edges + looked_up + len(self.roots)) / max(int(counts.sum()), 1), 1.0)
        costs: Ints = np.maximum(counts * share, 1).astype(np.int64)
        return costs

    def count(
        self, given: Callable[[Leaves], Ints | Mask], extra: Callable[[Layer], int] = lambda _: 0
    ) -> Ints:
        """For each instance, the sum of what is `given` for the leaves under it."""

        def step(layer: Layer, below: Ints) -> Ints:
            # Counts stop short of overflow, since a shared node is counted at each use.
            return np.minimum(layer.sums(below[layer.inputs]), 1 << 30) + extra(layer)

        counts = self.net.sweep(given, step)[self.roots]
        return np.bincount(self.instances, counts, self.instance_count).astype(np.int64)


def _ones(leaves: Leaves) -> Ints:
    return np.ones(len(leaves.terms), np.int64)


def _table_cost(layer: Layer) -> int:
    """Putting ten constants into a term takes as long as a variable does."""
    return len(layer.pool) // 10 if layer.kind == opcodes.LOOKUP else 0


def mentions(
    templates: Iterable[Template], variables: Collection[Variable]
) -> dict[Template, Ints]:
    """For each instance, how often it mentions these variables."""

    def touches(term: Term) -> bool:
        return any(map(variables.__contains__, term.scope))

    @cache
    def given(leaves: Leaves) -> Mask:
        test: Callable[[Term], bool] = variables.__contains__ if leaves.is_plain else touches
        return np.fromiter(map(test, leaves.terms), np.bool_, len(leaves.terms))

    return {template: template.count(given) for template in templates}


class Grounder(Protocol):
    """The front end's part. What it gives is trusted, and a template's circuit is not."""

    def instance(self, template: Template, number: int) -> Sequence[Constraint]:
        """The same constraints each time."""

    def sample(self, template: Template) -> Sequence[Constraint]:
        """Some of the loop's constraints, found without the template."""


class Failures(NamedTuple):
    """The constraints and the instances that an assignment violates."""

    ordinary: list[Constraint]
    instances: dict[Template, Ints]

    @property
    def number(self) -> int:
        return len(self.ordinary) + sum(map(len, self.instances.values()))


class Instances:
    """`parts` are in source order. `ordinary` are the constraints outside templates."""

    def __init__(self, parts: Iterable[Constraint | Template], grounder: Grounder) -> None:
        self._grounder = grounder
        self._starts: dict[Template, int] = {}
        self._positions: dict[Constraint, int] = {}
        self._origins: dict[Constraint, tuple[Template, int]] = {}
        self.size = 0
        for part in parts:
            if isinstance(part, Template):
                self._starts[part], self.size = self.size, self.size + part.size
            else:
                self._positions[part], self.size = self.size, self.size + 1
        self.ordinary, self.templates = list(self._positions), list(self._starts)

    def variables(self) -> dict[Variable, None]:
        """All that any constraint may have, ground or not."""
        found: dict[Variable, None] = {}
        for leaves in dict.fromkeys(each for t in self.templates for each in t.net.leaves):
            found.update(leaves.variables)
        return found | dict.fromkeys(variables_of(c.term for c in self.ordinary))

    def ground(self, template: Template, instance: int, deadline: Deadline) -> Sequence[Constraint]:
        deadline.check()
        members = self._grounder.instance(template, instance)
        self._origins.update(dict.fromkeys(members, (template, instance)))
        return members

    def sample(self) -> list[Constraint]:
        return [member for each in self.templates for member in self._grounder.sample(each)]

    def everything(self, deadline: Deadline) -> list[Constraint]:
        found = list(self.ordinary)
        for template in self.templates:
            for instance in range(template.instance_count):
                found += self.ground(template, instance, deadline)
        return sorted(found, key=self.position)

    def instances_of(self, constraints: Iterable[Constraint]) -> dict[Template, list[int]]:
        """Of those that `ground` has given."""
        found: dict[Template, list[int]] = {}
        for template, instance in filter(None, map(self._origins.get, constraints)):
            found.setdefault(template, []).append(instance)
        return found

    def position(self, constraint: Constraint) -> int:
        """Its place among all constraints, ground or not."""
        if constraint in self._positions:
            return self._positions[constraint]
        return next(
            start + template.offsets[constraint]
            for template, start in self._starts.items()
            if constraint in template.offsets
        )

    def failures(self, assignment: Assignment, excused: Collection[Constraint] = ()) -> Failures:
        """Plainly false instances come first. The assignment must have all `variables`.

        Raises OverflowError if a value is too large to compute with.
        """
        valuation, skipped, found = Valuation(assignment), self.instances_of(excused), {}

        @cache
        def given(leaves: Leaves) -> Ints:
            known: Mapping[Any, int] = assignment if leaves.is_plain else valuation
            values = list(map(known.__getitem__, leaves.terms))
            if not leaves.is_bounded and max(map(abs, values)) > leaves.magnitude:
                raise OverflowError
            return np.array(values, np.int64)

        for template in self.templates:
            failing = np.zeros(template.instance_count, np.bool_)
            values = template.net.sweep(given, Layer.evaluate)
            failing[template.instances[values[template.roots] == 0]] = True
            failing[template.impossible] = False
            numbers = np.concatenate((template.impossible, np.flatnonzero(failing)))
            found[template] = numbers[~np.isin(numbers, skipped.get(template, ()))]
        ordinary = [c for c in self.ordinary if c not in excused and not valuation[c.term]]
        return Failures(ordinary, found)
