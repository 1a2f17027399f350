"""Wcore (Hemery et al.): solve the core again, heaviest constraints first, while it shrinks."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from muc_engine.deadline import Deadline
from muc_engine.oracles import Oracle
from muc_engine.results import Statistics, Verdict
from muc_engine.terms import Term


def by_weight(constraints: Sequence[Term], oracle: Oracle) -> list[Term]:
    weights = oracle.weights()
    return sorted(constraints, key=lambda constraint: -weights.get(constraint, 0))


def wcore(
    core: Sequence[Term],
    background: Sequence[Term],
    oracle: Oracle,
    deadline: Deadline,
    budget: int,
    statistics: Statistics,
) -> Iterator[list[Term]]:
    """Yields ever smaller unsatisfiable subsets of `core`, up to a fixed point."""
    while len(core) > 3:
        statistics.oracle_calls += 1
        answer = oracle.solve([*background, *core], deadline, budget)
        used = set(answer.core)
        smaller = [constraint for constraint in core if constraint in used]
        if answer.verdict != Verdict.UNSAT or len(smaller) == len(core):
            return
        core = by_weight(smaller, oracle)
        yield core
