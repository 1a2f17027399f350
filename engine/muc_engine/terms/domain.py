"""Sets of integers, stored as intervals so that their size does not matter."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterable, Iterator

# An absent bound is a huge integer, so that interval arithmetic needs no special cases.
# `clamp_low` and `clamp_high` snap anything derived from it back to it.
INFINITY = 1 << 400
_LARGEST_FINITE = 1 << 200

Interval = tuple[int, int]


def clamp_low(bound: int) -> int:
    return -INFINITY if bound < -_LARGEST_FINITE else min(bound, _LARGEST_FINITE)


def clamp_high(bound: int) -> int:
    return INFINITY if bound > _LARGEST_FINITE else max(bound, -_LARGEST_FINITE)


class Domain:
    """An immutable set of integers. Its intervals are sorted and never touch."""

    __slots__ = ("hi", "intervals", "lo", "size")

    def __init__(self, intervals: tuple[Interval, ...]) -> None:
        self.intervals = intervals
        self.lo = intervals[0][0] if intervals else 1
        self.hi = intervals[-1][1] if intervals else 0
        self.size = self.hi - self.lo + 1
        if len(intervals) > 1:
            self.size = sum(hi - lo + 1 for lo, hi in intervals)

    @staticmethod
    def between(lo: int, hi: int) -> Domain:
        return Domain(((clamp_low(lo), clamp_high(hi)),) if lo <= hi else ())

    @staticmethod
    def of(values: Iterable[int]) -> Domain:
        return Domain.covering((int(value), int(value)) for value in values)

    @staticmethod
    def covering(intervals: Iterable[Interval]) -> Domain:
        merged: list[Interval] = []
        for lo, hi in sorted(intervals):
            if lo > hi:
                continue
            if merged and lo <= merged[-1][1] + 1:
                merged[-1] = (merged[-1][0], max(hi, merged[-1][1]))
            else:
                merged.append((lo, hi))
        return Domain(tuple(merged))

    @property
    def is_finite(self) -> bool:
        return self.lo > -INFINITY and self.hi < INFINITY

    def nearest(self, target: int) -> int:
        if len(self.intervals) == 1:
            return min(max(target, self.lo), self.hi)
        closest = (min(max(target, lo), hi) for lo, hi in self.intervals)
        return min(closest, key=lambda value: abs(value - target))

    def complement(self) -> Domain:
        starts = [-INFINITY, *(hi + 1 for _, hi in self.intervals)]
        ends = [*(lo - 1 for lo, _ in self.intervals), INFINITY]
        return Domain(tuple((lo, hi) for lo, hi in zip(starts, ends, strict=True) if lo <= hi))

    def shifted(self, offset: int) -> Domain:
        return Domain(
            tuple((clamp_low(lo + offset), clamp_high(hi + offset)) for lo, hi in self.intervals)
        )

    def negated(self) -> Domain:
        return Domain(tuple((-hi, -lo) for lo, hi in reversed(self.intervals)))

    def __and__(self, other: Domain) -> Domain:
        mine, theirs = self.intervals, other.intervals
        common = []
        i = j = 0
        while i < len(mine) and j < len(theirs):
            lo, hi = max(mine[i][0], theirs[j][0]), min(mine[i][1], theirs[j][1])
            if lo <= hi:
                common.append((lo, hi))
            if mine[i][1] < theirs[j][1]:
                i += 1
            else:
                j += 1
        return Domain(tuple(common))

    def __or__(self, other: Domain) -> Domain:
        return Domain.covering(self.intervals + other.intervals)

    def __sub__(self, other: Domain) -> Domain:
        return self & other.complement()

    def __le__(self, other: Domain) -> bool:
        return (self & other).intervals == self.intervals

    def __contains__(self, value: int) -> bool:
        position = bisect_right(self.intervals, (value, INFINITY)) - 1
        return position >= 0 and value <= self.intervals[position][1]

    def __iter__(self) -> Iterator[int]:
        for lo, hi in self.intervals:
            yield from range(lo, hi + 1)

    def __bool__(self) -> bool:
        return bool(self.intervals)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Domain) and self.intervals == other.intervals

    def __hash__(self) -> int:
        return hash(self.intervals)

    def __repr__(self) -> str:
        return f"Domain({self.intervals})"


BOOLEAN = Domain(((0, 1),))
INTEGERS = Domain(((-INFINITY, INFINITY),))
