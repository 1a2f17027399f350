"""Cycles of differences, such as i < j < k < i, found by Bellman-Ford whatever the domains."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from muc_engine.deadline import Deadline
from muc_engine.reasoning.effort import Effort
from muc_engine.reasoning.kinds import Values
from muc_engine.terms.terms import EQ, LE, Term, conjuncts


class Link(NamedTuple):
    """`constraint` implies `before + gap <= after`."""

    before: Term
    gap: int
    after: Term
    constraint: Term


class Cycle(NamedTuple):
    links: list[Link]

    @property
    def constraints(self) -> list[Term]:
        return list(dict.fromkeys(link.constraint for link in self.links))

    @property
    def terms(self) -> list[Term]:
        return []

    def holds(self, values: Values) -> bool:
        links = self.links
        pairs = zip(links, links[1:] + links[:1], strict=True)
        return sum(link.gap for link in links) > 0 and all(
            link.after is following.before and link in _links(link.constraint)
            for link, following in pairs
        )


def find(constraints: Sequence[Term], values: Values, effort: Effort) -> Cycle | None:
    effort.spend(len(constraints))
    links = find_cycle(constraints, effort.deadline)
    return Cycle(links) if links else None


def _links(constraint: Term) -> Iterator[Link]:
    for part in conjuncts(constraint):
        if part.op in (LE, EQ) and part.coefs in ((1, -1), (-1, 1)):
            before, after = part.args if part.coefs[0] == 1 else part.args[::-1]
            yield Link(before, -part.constant, after, constraint)
            if part.op == EQ:
                yield Link(after, part.constant, before, constraint)


def find_cycle(constraints: Sequence[Term], deadline: Deadline) -> list[Link]:
    """A cycle whose gaps add up to more than zero, or an empty list."""
    outgoing: dict[Term, list[Link]] = {}
    for constraint in constraints:
        for link in _links(constraint):
            outgoing.setdefault(link.before, []).append(link)
    earliest: dict[Term, int] = {}
    incoming: dict[Term, Link] = {}
    queue, queued = deque(outgoing), set(outgoing)
    updates = 0
    # Bellman-Ford is quadratic at worst, so it gives up after this many passes over the links.
    allowance = 200 * sum(map(len, outgoing.values()))
    while queue and allowance > 0:
        node = queue.popleft()
        queued.remove(node)
        allowance -= len(outgoing[node])
        for link in outgoing[node]:
            time = earliest.get(node, 0) + link.gap
            if link.after in outgoing and time > earliest.get(link.after, 0):
                earliest[link.after], incoming[link.after] = time, link
                if link.after not in queued:
                    queue.append(link.after)
                    queued.add(link.after)
                updates += 1
        if updates >= len(outgoing):
            updates = 0
            deadline.check()
            if cycle := _closed_walk(incoming):
                return cycle
    return []


def _closed_walk(incoming: dict[Term, Link]) -> list[Link]:
    walk_of: dict[Term, Term] = {}
    for start in incoming:
        node = start
        while node in incoming and node not in walk_of:
            walk_of[node] = start
            node = incoming[node].before
        if walk_of.get(node) is start:
            cycle = [incoming[node]]
            while cycle[-1].before is not node:
                cycle.append(incoming[cycle[-1].before])
            return cycle[::-1]
    return []
