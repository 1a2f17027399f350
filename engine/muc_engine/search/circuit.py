"""Constraints as flat arrays of 64-bit integers, for the kernels to run on.

Nodes are numbered with the variables first, and every other node after its inputs.
"""

from __future__ import annotations

from array import array
from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import accumulate, chain
from math import prod
from operator import mul
from typing import NamedTuple

from muc_engine import budgets
from muc_engine.deadline import Deadline
from muc_engine.search.buffers import integers, ragged, zeros
from muc_engine.terms import terms
from muc_engine.terms.domain import Domain
from muc_engine.terms.operators import DISTINCT, ELEMENT, INPUT, LOOKUP, MUL, OPERATORS, ROWS
from muc_engine.terms.terms import Assignment, Relation, Term, Variable

_LARGEST = 1 << 61
_WILDCARD = 1 << 62
_UNBOUNDED_RANGE = Domain.between(-budgets.SEARCH_RADIUS, budgets.SEARCH_RADIUS)


class Wiring(NamedTuple):
    """Any buffers of 64-bit integers, each with a spare element. The roots must be distinct."""

    variable_count: int
    kind: array[int]
    constant: array[int]
    input_start: array[int]
    input: array[int]
    coef: array[int]
    pool: array[int]
    root: array[int]
    interval_start: array[int]
    interval: array[int]


class Circuit:
    """Raises OverflowError if a value might not fit. The terms in `also` get nodes too."""

    def __init__(
        self,
        constraints: Sequence[Term],
        also: Sequence[Term] = (),
        deadline: Deadline | None = None,
    ) -> None:
        self.constraints = list(constraints)
        ordered = terms.subterms([*constraints, *also])
        self.variables = [term for term in ordered if isinstance(term, Variable)]
        self.domains = [
            v.domain if v.domain.is_finite else v.domain & _UNBOUNDED_RANGE for v in self.variables
        ]
        if not all(self.domains):
            raise OverflowError
        self.node_of: dict[Term, int] = {v: node for node, v in enumerate(self.variables)}
        self.kinds = [INPUT] * len(self.variables)
        self.constants = [0] * len(self.variables)
        self.inputs: list[Sequence[int]] = [()] * len(self.variables)
        self.coefs: list[Sequence[int]] = [()] * len(self.variables)
        self.pool = array("q")
        self._magnitudes = [max(-domain.lo, domain.hi) for domain in self.domains]
        self._lookups: dict[tuple[Relation, tuple[range, ...]], int] = {}
        for term in ordered:
            if not isinstance(term, Variable):
                if deadline:
                    deadline.check()
                self._add(term)
        if max(self._magnitudes, default=0) > _LARGEST:
            raise OverflowError
        self.roots = [self.node_of[constraint] for constraint in constraints]

    @property
    def wiring(self) -> Wiring:
        bounds = [list(chain.from_iterable(domain.intervals)) for domain in self.domains]
        return Wiring(
            len(self.variables),
            integers(self.kinds),
            integers(self.constants),
            *ragged(self.inputs),
            integers(chain.from_iterable(self.coefs)),
            self.pool + zeros(0),
            integers(self.roots),
            *ragged(bounds),
        )

    def values_in(self, assignment: Assignment) -> array[int]:
        pairs = zip(self.variables, self.domains, strict=True)
        return integers(
            [
                assignment[v] if v in assignment and v.domain is domain
                else domain.nearest(assignment.get(v, 0))
                for v, domain in pairs
            ]
        )  # fmt: skip

    def _add(self, term: Term) -> None:
        op, count = term.op, len(term.args)
        inputs = [self.node_of[arg] for arg in term.args]
        coefs: Sequence[int] = term.coefs or (1,) * count
        kind, constant = OPERATORS[op].opcode, term.constant
        if op in (terms.AND, terms.OR, terms.HINTED):
            coefs, constant = (-1,) * count, -1 if op == terms.OR else -count
        elif op == terms.IN:
            intervals = (term.data & Domain.between(-_LARGEST, _LARGEST)).intervals
            constant = self._store([len(intervals), *chain.from_iterable(intervals)])
        elif op == terms.TABLE:
            kind, coefs, constant = self._table(term)
        sizes = [self._magnitudes[node] for node in inputs]
        if kind <= LOOKUP:
            magnitude = abs(constant) + sum([abs(c) * s for c, s in zip(coefs, sizes, strict=True)])
        else:
            magnitude = (
                prod(sizes) if kind == MUL else max(sizes) + abs(constant) * (kind == ELEMENT)
            )
        # Counting the clashes of an all_different takes quadratic time, and cannot be interrupted.
        if magnitude > _LARGEST or (kind == DISTINCT and count > 20_000):
            raise OverflowError
        self.node_of[term] = len(self.kinds)
        self._magnitudes.append(min(max(-term.lo, term.hi), magnitude + term.is_bool))
        self.kinds.append(kind)
        self.constants.append(constant)
        self.inputs.append(inputs)
        self.coefs.append(coefs)

    def _store(self, values: Iterable[int]) -> int:
        start = len(self.pool)
        self.pool.extend(values)
        return start

    def _table(self, term: Term) -> tuple[int, Sequence[int], int]:
        """A small table becomes one bit for each tuple, found by a weighted sum of its inputs."""
        relation: Relation = term.data
        # A table of up to this many tuples is looked up directly. A larger one is scanned.
        if relation.starred or prod(arg.hi - arg.lo + 1 for arg in term.args) > (1 << 16):
            if (relation, ()) not in self._lookups:
                cells = [_WILDCARD if c is None else c for row in relation.rows for c in row]
                self._lookups[relation, ()] = self._store([len(relation.rows), *cells])
            return ROWS, (1,) * len(term.args), self._lookups[relation, ()]
        ranges = tuple([range(arg.lo, arg.hi + 1) for arg in term.args])
        strides = list(accumulate(map(len, ranges[:-1]), mul, initial=1))
        if (relation, ranges) not in self._lookups:
            origin = self._store(_truth_table(relation, ranges))
            origin -= sum(stride * span.start for stride, span in zip(strides, ranges, strict=True))
            self._lookups[relation, ranges] = origin
        return LOOKUP, strides, self._lookups[relation, ranges]


@lru_cache(maxsize=budgets.CACHED_TABLES)
def _truth_table(relation: Relation, ranges: tuple[range, ...]) -> array[int]:
    """Whether each tuple is allowed, with the first column changing fastest."""
    *strides, size = accumulate(map(len, ranges), mul, initial=1)
    origin = sum(stride * span.start for stride, span in zip(strides, ranges, strict=True))
    table = array("q", bytes(8 * size))
    for row in relation.rows:
        if all(map(range.__contains__, ranges, row)):
            table[sum(map(mul, strides, row)) - origin] = 1
    return table
