"""Two columns of boxes with edges between them. No box can overlap another, or an edge."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations
from statistics import fmean

Edge = tuple[int, int]  # a box on the left, and one on the right


def tops(
    heights: Sequence[Sequence[float]], edges: Sequence[Edge], gap: float
) -> list[list[float]]:
    """For each column, the top of each box. Sugiyama's method, on two layers."""
    near = [
        [[edge[1 - side] for edge in edges if edge[side] == box] for box in range(len(column))]
        for side, column in enumerate(heights)
    ]
    written = [[float(box) for box in range(len(column))] for column in heights]
    candidates = [*_sweeps(written, near), *_sweeps([_walk(near), written[1]], near)]
    best = min(candidates, key=lambda ranks: _crossings(edges, ranks))
    # The taller column is packed, and each box of the other goes beside its neighbours.
    tall = max((0, 1), key=lambda side: sum(heights[side]) + gap * len(heights[side]))
    centres = {tall: _packed(best[tall], [0.0] * len(best[tall]), heights[tall], gap)}
    wishes = _wishes(near[1 - tall], centres[tall], [0.0] * len(near[1 - tall]))
    centres[1 - tall] = _packed(best[1 - tall], wishes, heights[1 - tall], gap)
    found = [[y - h / 2 for y, h in zip(centres[s], heights[s], strict=True)] for s in (0, 1)]
    highest = min(found[0] + found[1])
    return [[top - highest for top in column] for column in found]


def _walk(near: list[list[list[int]]]) -> list[float]:
    """The left boxes as they are met from a loose end, which straightens out a chain."""
    met: list[int] = []
    for start in sorted(range(len(near[0])), key=lambda box: len(near[0][box])):
        reached = [] if start in met else [start]
        for box in reached:
            others = [other for right in near[0][box] for other in near[1][right]]
            reached += [other for other in dict.fromkeys(others) if other not in reached]
        met += reached
    return [float(met.index(box)) for box in range(len(met))]


def _sweeps(ranks: list[list[float]], near: list[list[list[int]]]) -> Iterator[list[list[float]]]:
    """Each column in turn is sorted by where its boxes' neighbours stand."""
    yield ranks
    # The order of so few boxes settles in two or three sweeps.
    for sweep in range(2 * 4):
        side, ranks = 1 - sweep % 2, list(ranks)
        wishes = _wishes(near[side], ranks[1 - side], ranks[side])
        order = sorted(range(len(wishes)), key=lambda box: (wishes[box], ranks[side][box]))
        ranks[side] = [float(order.index(box)) for box in range(len(order))]
        yield ranks


def _wishes(near: list[list[int]], others: list[float], own: list[float]) -> list[float]:
    pairs = zip(near, own, strict=True)
    return [fmean(others[box] for box in boxes) if boxes else stay for boxes, stay in pairs]


def _crossings(edges: Sequence[Edge], ranks: list[list[float]]) -> int:
    ends = [(ranks[0][left], ranks[1][right]) for left, right in edges]
    return sum((a - c) * (b - d) < 0 for (a, b), (c, d) in combinations(ends, 2))


def _packed(
    ranks: list[float], wishes: list[float], heights: Sequence[float], gap: float
) -> list[float]:
    """Centres in the order of the ranks, as near the wishes as can be, by pooling neighbours."""
    order = sorted(range(len(ranks)), key=ranks.__getitem__)
    offsets, pools, bottom = [0.0] * len(order), list[list[int]](), 0.0

    def shift(pool: list[int]) -> float:
        return fmean(wishes[box] - offsets[box] for box in pool)

    for box in order:
        offsets[box], bottom = bottom + heights[box] / 2, bottom + heights[box] + gap
        pools.append([box])
        while len(pools) > 1 and shift(pools[-2]) > shift(pools[-1]):
            pools[-2:] = [pools[-2] + pools[-1]]
    centres = {box: offsets[box] + shift(pool) for pool in pools for box in pool}
    return [centres[box] for box in range(len(order))]
