"""Local search on a whole model, templates and all, with no term made for any instance."""

from __future__ import annotations

from array import array
from collections.abc import Collection, Sequence
from random import Random
from typing import NamedTuple

import numpy as np

from muc_engine import budgets
from muc_engine.deadline import Deadline
from muc_engine.lazy.instances import Instances, Template
from muc_engine.lazy.layers import Ints, starts_of
from muc_engine.results import Constraint
from muc_engine.search.circuit import Circuit, Wiring
from muc_engine.search.walk import Walk
from muc_engine.terms import operators as opcodes
from muc_engine.terms.terms import Assignment


class WalkBudget(NamedTuple):
    """A walk ends after `patience` work that brings it no nearer, or after `limit` work in all."""

    patience: int
    limit: int
    deadline: Deadline


class LocalSearch:
    """`first_work` is the part of its `work` that the first walk took."""

    def __init__(self, instances: Instances, seed: int) -> None:
        self._instances, self._seed = instances, seed
        self._whole: WholeCircuit | None = None
        self.work = self.first_work = 0

    def mend(
        self,
        assignment: Assignment,
        excused: Collection[Constraint],
        may_restart: bool,
        budget: WalkBudget,
    ) -> None:
        """Change the assignment towards one that satisfies all but the `excused`."""
        try:
            whole = self._whole = self._whole or WholeCircuit(self._instances, budget.deadline)
        except OverflowError:
            return
        base = whole.base
        if may_restart:
            # Equal values suit sparse choices, and random ones nearly all else. Moves are cheap
            # without the templates, so the ordinary members are mended first.
            start = _random_values(base, self._seed)
            values = self._walk(whole.ordinary, start, budget._replace(patience=0))
            other = assignment | dict(zip(base.variables, values, strict=False))
            counts = [self._instances.failures(a, excused).number for a in (other, assignment)]
            assignment.update(other if counts[0] < counts[1] else {})
        values = self._walk(self._without(whole, excused), base.values_in(assignment), budget)
        assignment.update(zip(base.variables, values, strict=False))
        self.first_work = self.first_work or self.work

    def _without(self, whole: WholeCircuit, excused: Collection[Constraint]) -> Wiring:
        is_root, skipped = (
            np.zeros(len(whole.wiring.kind), np.bool_),
            self._instances.instances_of(excused),
        )
        wanted = [c.term for c in self._instances.ordinary if c.term.scope and c not in excused]
        is_root[list(map(whole.base.node_of.__getitem__, wanted))] = True
        for template, roots in whole.roots.items():
            is_root[roots[~np.isin(template.instances, skipped.get(template, ()))]] = True
        return whole.wiring._replace(root=buffer(np.flatnonzero(is_root)))

    def _walk(self, wiring: Wiring, start: array[int], budget: WalkBudget) -> Sequence[int]:
        budget.deadline.check()
        self._seed += 1
        walk = Walk(wiring, start, self._seed, is_hasty=True)
        spent = len(wiring.kind) // 5  # for setting it up
        roots = np.frombuffer(wiring.root, np.int64)[:-1]
        starts = np.frombuffer(wiring.input_start, np.int64)
        fewest, until = len(roots) + 1, 0
        while walk.violated_count and spent < budget.limit and not budget.deadline.expired:
            if walk.violated_count < fewest:
                fewest, failing = walk.violated_count, roots[walk.violated]
                inputs = int((starts[failing + 1] - starts[failing]).sum())
                # A wide sum takes many moves before it holds, so each input earns more patience.
                until = spent + budget.patience + 20 * inputs
            elif spent >= until:
                break
            # Circuits this large miss the processor's caches, so the kernel counts half its work.
            walk.run(budgets.KERNEL_SLICE // 2)
            spent += budgets.KERNEL_SLICE
        self.work += spent
        return walk.values


def _random_values(base: Circuit, seed: int) -> array[int]:
    """A domain with gaps or without bounds gets the value nearest to zero."""
    ends = [
        (domain.lo, domain.hi)
        if domain is variable.domain and len(domain.intervals) == 1
        else (domain.nearest(0),) * 2
        for variable, domain in zip(base.variables, base.domains, strict=True)
    ]
    lo, hi = np.array(ends, np.int64).reshape(-1, 2).T
    return buffer(lo + np.frombuffer(Random(seed).randbytes(4 * len(lo)), "<u4") % (hi - lo + 1))


class WholeCircuit:
    """The templates' layers follow the nodes of the ordinary members, which are those of `base`.

    `roots` has a node for each of a template's own. Raises OverflowError as `Circuit` does.
    """

    def __init__(self, instances: Instances, deadline: Deadline) -> None:
        tables = {table: None for template in instances.templates for table in template.net.leaves}
        terms = list(dict.fromkeys(c.term for c in instances.ordinary if c.term.scope))
        base = self.base = Circuit(terms, [term for t in tables for term in t.terms], deadline)
        nodes = {t: np.array(list(map(base.node_of.__getitem__, t.terms))) for t in tables}
        self.ordinary = own = base.wiring
        kind, constant, inputs, coef, pool = (
            part[:-1] for part in (own.kind, own.constant, own.input, own.coef, own.pool)
        )
        widths = [np.diff(np.array(own.input_start, np.int64)[:-1])]
        self.roots: dict[Template, Ints] = {}
        for template in instances.templates:
            place = np.empty(template.net.size, np.int64)
            for table, first in template.net.leaves.items():
                place[first : first + len(table.terms)] = nodes[table]
            for first, layer in template.net.layers:
                deadline.check()
                place[first : first + layer.size] = np.arange(len(kind), len(kind) + layer.size)
                is_pooled = layer.kind in (opcodes.LOOKUP, opcodes.WITHIN)
                _extend(kind, np.full(layer.size, layer.kind))
                _extend(constant, layer.constant + len(pool) * is_pooled)
                _extend(inputs, place[layer.inputs])
                _extend(coef, layer.coefs)
                _extend(pool, layer.pool)
                widths.append(np.diff(layer.start))
            self.roots[template] = place[template.roots]
        for part in (kind, constant, inputs, coef, pool):
            part.append(0)
        starts = buffer(starts_of(np.concatenate(widths)))
        self.wiring = own._replace(
            kind=kind, constant=constant, input_start=starts, input=inputs, coef=coef, pool=pool
        )


def _extend(target: array[int], values: Ints) -> None:
    target.frombytes(np.ascontiguousarray(values, np.int64).view(np.uint8).data)


def buffer(values: Ints) -> array[int]:
    """With the spare element that the kernels expect."""
    result = array("q")
    _extend(result, values)
    result.append(0)
    return result
