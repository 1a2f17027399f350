"""Terms that must all differ, but share too few values (Hall's condition).

Clause learning takes exponential time on these, and a matching finds them at once.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import combinations
from typing import NamedTuple

from muc_engine.reasoning.effort import Effort
from muc_engine.reasoning.kinds import Values
from muc_engine.terms.domain import Domain
from muc_engine.terms.terms import ALL_DIFFERENT, ELEMENT, EQ, NOT, Term


class Pigeonhole(NamedTuple):
    """`constraints` keep the `pigeons` apart, and there are more of them than `values`."""

    pigeons: list[Term]
    values: Domain
    constraints: list[Term]

    @property
    def terms(self) -> list[Term]:
        return self.pigeons

    def holds(self, values: Values) -> bool:
        return len(self.pigeons) > self.values.size and all(
            values(pigeon) <= self.values for pigeon in self.pigeons
        )


def find(constraints: Sequence[Term], values: Values, effort: Effort) -> Pigeonhole | None:
    # Indices that pick different numbers from one array must differ: that is a channel.
    channels: dict[object, dict[int, Term]] = {}
    for constraint in constraints:
        first = constraint.args[0] if constraint.args else constraint
        if constraint.op == ALL_DIFFERENT:
            if crowd := _crowd(constraint.args, values, effort):
                return Pigeonhole(*crowd, [constraint])
        elif constraint.op == EQ and constraint.coefs == (1,) and first.op == ELEMENT:
            array = first.args[1:], first.constant
            channels.setdefault(array, {})[constraint.constant] = constraint
    for channel in channels.values():
        picks = {each.args[0].args[0]: each for each in channel.values()}
        if crowd := _crowd(list(picks), values, effort):
            return Pigeonhole(*crowd, [picks[pigeon] for pigeon in crowd[0]])
    apart = disequalities(constraints)
    for clique in cliques(apart, effort):
        if crowd := _crowd(clique, values, effort):
            edges = dict.fromkeys(apart[a][b] for a, b in combinations(crowd[0], 2))
            return Pigeonhole(*crowd, list(edges))
    return None


def disequalities(constraints: Sequence[Term]) -> dict[Term, dict[Term, Term]]:
    """For each two terms that have to differ, the constraint that says so."""
    denied = ((each.args[0], each) for each in constraints if each.op == NOT)
    return kept_apart(
        (equation.args, constraint)
        for equation, constraint in denied
        if (equation.op, equation.coefs, equation.constant) == (EQ, (1, -1), 0)
    )


def kept_apart(pairs: Iterable[tuple[Sequence[Term], Term]]) -> dict[Term, dict[Term, Term]]:
    """The constraint that comes with each pair, to be looked up from either of the two."""
    apart: dict[Term, dict[Term, Term]] = {}
    for (left, right), constraint in pairs:
        apart.setdefault(left, {})[right] = apart.setdefault(right, {})[left] = constraint
    return apart


def cliques(
    apart: Mapping[Term, Mapping[Term, object]], effort: Effort, least: int = 3
) -> Iterator[list[Term]]:
    """Greedy cliques of at least that size, until every edge is in one."""
    covered: dict[Term, set[Term]] = {term: set() for term in apart}
    for first, neighbours in apart.items():
        for second in neighbours:
            if second not in covered[first]:
                effort.spend(len(neighbours) // 2)
                clique = [first, second]
                for other in neighbours:
                    if all(member in apart[other] for member in reversed(clique)):
                        clique.append(other)
                for member in clique:
                    covered[member].update(clique)
                if len(clique) >= least:
                    yield clique


def _crowd(
    pigeons: Sequence[Term], values: Values, effort: Effort
) -> tuple[list[Term], Domain] | None:
    effort.spend(len(pigeons))
    options = {pigeon: values(pigeon) for pigeon in pigeons}
    holder: dict[int, Term] = {}
    for pigeon in sorted(pigeons, key=lambda pigeon: options[pigeon].size):
        if options[pigeon].size < len(pigeons) and (
            full := _place(pigeon, options, holder, effort)
        ):
            stuck = {pigeon, *(holder[value] for value in full)}
            return [other for other in pigeons if other in stuck], Domain.of(full)
    return None


def _place(
    pigeon: Term, options: Mapping[Term, Domain], holder: dict[int, Term], effort: Effort
) -> list[int]:
    """Give the pigeon a value, moving others along. If that fails, the values in reach."""
    reached_from: dict[int, int | None] = {}
    waiting: list[int | None] = [None]
    for held in waiting:
        mover = pigeon if held is None else holder[held]
        effort.spend(options[mover].size // 8 + 1)
        for value in options[mover]:
            if value not in holder:
                while held is not None:
                    holder[value] = holder[held]
                    value, held = held, reached_from[held]
                holder[value] = pigeon
                return []
            if value not in reached_from:
                reached_from[value] = held
                waiting.append(value)
    return list(reached_from)
