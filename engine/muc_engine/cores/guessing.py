"""Guesses at a core: small subsets that local search cannot solve.

They are only likely to be unsatisfiable. But one proof of that can replace the dozens that
shrinking a large core takes.
"""

from __future__ import annotations

from collections.abc import Sequence

from muc_engine import budgets
from muc_engine.deadline import Deadline
from muc_engine.results import Constraint
from muc_engine.search.circuit import Circuit
from muc_engine.search.walk import TermWalk
from muc_engine.terms.evaluation import violated
from muc_engine.terms.terms import Assignment, Term


def smaller_guesses(
    core: list[Term],
    soft: dict[Term, Constraint],
    background: list[Term],
    proof_work: int,
    seed: int,
    deadline: Deadline,
) -> list[list[Term]]:
    """Subsets of `soft` that are smaller than the core and add no group to it, smallest first."""
    used = {soft[term].group for term in core}
    pool = [term for term, constraint in soft.items() if constraint.group in used]
    if len(pool) == len(used):  # no group has two members, so there are no lines to count
        pool = list(soft)
    if len(pool) + len(background) > budgets.GUESS_MAX_CONSTRAINTS:
        pool = core
    if len(pool) + len(background) > budgets.GUESS_MAX_CONSTRAINTS:
        return []
    work = min(max(proof_work, budgets.GUESS_LEAST_WORK), budgets.GUESS_MOST_WORK)
    try:
        subsets = _unsolved_subsets(pool, background, work, seed, deadline)
    except OverflowError:
        return []
    return [subset for subset in reversed(subsets) if len(subset) < len(core)]


def _unsolved_subsets(
    constraints: Sequence[Term], background: list[Term], work: int, seed: int, deadline: Deadline
) -> list[list[Term]]:
    """Each smaller than the one before, and heaviest first.

    When search is stuck, the constraints that it was least stuck on go. When it finds a solution,
    one that this violates comes back.
    """
    score = dict.fromkeys(constraints, 0.0)
    subset, subsets, start = list(constraints), list[list[Term]](), Assignment()
    for round_ in range(budgets.GUESS_ROUNDS):
        left, is_solved = work // budgets.GUESS_ROUNDS, True
        while left > 0 and is_solved:
            circuit = Circuit(subset + background, deadline=deadline)
            walk = TermWalk(circuit, start, seed + round_)
            is_solved = walk.run(left)
            start |= walk.assignment
            # Wiring up a circuit, which local search must do before its first step.
            left -= walk.work + 3 * len(circuit.kinds)
            for constraint, weight in zip(subset, walk.weights, strict=False):
                score[constraint] += weight - 1
            if is_solved:
                broken = violated(constraints, start)
                subset.append(max(broken, key=score.__getitem__))
                for constraint in broken:
                    # The constraints that a subset's solution violates share this much weight.
                    score[constraint] += 10 / len(broken)
        subset.sort(key=lambda constraint: -score[constraint])
        if not is_solved:
            if not subsets or len(subset) < len(subsets[-1]):
                subsets.append(subset)
            subset = subset[: int(len(subset) * budgets.GUESS_KEPT_SHARE)]
    return subsets
