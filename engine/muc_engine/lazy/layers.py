"""A circuit in layers, each of many nodes of one kind, whose values are found all at once."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from muc_engine.terms import operators as opcodes
from muc_engine.terms.terms import Term, Variable

Ints = NDArray[np.int64]
Mask = NDArray[np.bool_]
NOTHING: Ints = np.zeros(0, np.int64)


def starts_of(counts: Ints) -> Ints:
    """Where each of these runs starts, and last where they all end."""
    starts = np.zeros(len(counts) + 1, np.int64)
    np.cumsum(counts, out=starts[1:])
    return starts


def run_sums(values: Ints, starts: Ints) -> Ints:
    """The running total may wrap around, which its differences undo."""
    return np.diff(starts_of(values)[starts])


class Leaves(Protocol):
    """Terms that are inputs of a circuit. If it `is_plain`, they are all variables.

    No value is further from zero than `magnitude`, or else it is not `is_bounded`.
    """

    terms: Sequence[Term]
    is_plain: bool
    is_bounded: bool
    magnitude: int

    @property
    def variables(self) -> dict[Variable, None]: ...

    def __hash__(self) -> int: ...


class Layer(NamedTuple):
    """Node n has the `inputs`, with their `coefs`, from `start[n]` up to `start[n + 1]`.

    For LOOKUP and WITHIN, `constant` is a place in `pool`.
    """

    kind: int
    constant: Ints
    start: Ints
    inputs: Ints
    coefs: Ints
    pool: Ints = NOTHING

    @property
    def size(self) -> int:
        return len(self.constant)

    def compact(self) -> Layer:
        """With narrower integers where nothing is computed in them that could overflow."""
        kind = np.int8 if np.abs(self.coefs).max(initial=0) <= np.iinfo(np.int8).max else np.int64
        narrow: list[Any] = [
            self.start.astype(np.int32),
            self.inputs.astype(np.int32),
            self.coefs.astype(kind),
        ]
        return self._replace(start=narrow[0], inputs=narrow[1], coefs=narrow[2])

    def sums(self, given: Ints) -> Ints:
        """For each node, the sum of what is given for its inputs."""
        is_unary = len(given) == self.size and (np.diff(self.start) == 1).all()
        return given if is_unary else run_sums(given, self.start)

    def evaluate(self, values: Ints) -> Ints | Mask:
        """`values` holds those of the nodes that are inputs."""
        kind, constant, first = self.kind, self.constant, self.start[:-1]
        if kind == opcodes.ELEMENT:
            offsets = np.clip(values[self.inputs[first]] - constant, 0, np.diff(self.start) - 2)
            chosen: Ints = self.inputs[first + 1 + offsets]
            return values[chosen]
        given = values[self.inputs]
        if kind in (opcodes.SUM, opcodes.AT_MOST, opcodes.EQUALS, opcodes.LOOKUP):
            return self._from_total(self.sums(given * self.coefs))
        if kind in (opcodes.MIN, opcodes.MAX):
            return (np.minimum if kind == opcodes.MIN else np.maximum).reduceat(given, first)
        if kind == opcodes.DISTINCT:
            return self._are_distinct(given)
        if kind == opcodes.WITHIN:
            return self._are_within(given)
        if kind == opcodes.ABS:
            return np.abs(given)
        left, right = given[::2], given[1::2]
        if kind == opcodes.MUL:
            return left * right
        divisor = np.where(right == 0, 1, right)
        remainder: Ints = np.fmod(left, divisor)
        return remainder if kind == opcodes.MOD else (left - remainder) // divisor

    def _from_total(self, totals: Ints) -> Ints | Mask:
        if self.kind == opcodes.AT_MOST:
            return totals <= self.constant
        if self.kind == opcodes.EQUALS:
            return np.equal(totals, self.constant)
        return (
            totals + self.constant
            if self.kind == opcodes.SUM
            else self.pool[totals + self.constant]
        )

    def _are_distinct(self, given: Ints) -> Mask:
        owner = np.repeat(np.arange(self.size), np.diff(self.start))
        ordered = given[np.lexsort((given, owner))]
        distinct = np.ones(self.size, np.bool_)
        distinct[owner[1:][(ordered[1:] == ordered[:-1]) & (owner[1:] == owner[:-1])]] = False
        return distinct

    def _are_within(self, given: Ints) -> Mask:
        """A set is its number of intervals, then their bounds. All are bisected side by side."""
        pool, place = self.pool, self.constant
        low, high = np.zeros(self.size, np.int64), pool[place]
        while (is_open := low < high).any():
            middle = (low + high) // 2
            starts_below = pool[np.where(is_open, place + 1 + 2 * middle, 0)] <= given
            low = np.where(is_open & starts_below, middle + 1, low)
            high = np.where(is_open & ~starts_below, middle, high)
        is_within: Mask = (low > 0) & (given <= pool[place + 2 * low])
        return is_within


class LayeredCircuit:
    """`leaves` and `layers` each come with the number of their first node."""

    def __init__(self) -> None:
        self.size = 0
        self.leaves: dict[Leaves, int] = {}
        self.layers: list[tuple[int, Layer]] = []

    def sweep(
        self, given: Callable[[Leaves], Ints | Mask], step: Callable[[Layer, Ints], Ints | Mask]
    ) -> Ints:
        """A number for each node, from those `given` for the leaves."""
        values = np.empty(self.size, np.int64)
        for leaves, first in self.leaves.items():
            values[first : first + len(leaves.terms)] = given(leaves)
        for first, layer in self.layers:
            values[first : first + layer.size] = step(layer, values)
        return values
