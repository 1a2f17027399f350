"""Refuting constraints without search."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from contextlib import suppress

from muc_engine import budgets
from muc_engine.deadline import Deadline
from muc_engine.reasoning.effort import Effort, OutOfWorkError
from muc_engine.reasoning.formulas import pieces_of
from muc_engine.reasoning.kinds.catalogue import KINDS, finding_of, operators_in
from muc_engine.reasoning.narrowing import Narrowing
from muc_engine.reasoning.propagation import Propagation
from muc_engine.terms.terms import HINTED, Term, table_cells, variables_of


def refute(constraints: Sequence[Term], deadline: Deadline, propagate: bool = True) -> list[Term]:
    """An unsatisfiable subset, in the given order, or an empty list if none is evident.

    Without `propagate`, only constraints on a single variable narrow any values.
    """
    owners: dict[Term, Term] = {}
    for constraint in reversed(constraints):
        deadline.check()
        owners |= dict.fromkeys(reversed(list(pieces_of(constraint))), constraint)
    found = {owners[piece] for piece in _evident_conflict(list(owners)[::-1], deadline, propagate)}
    return [constraint for constraint in constraints if constraint in found]


def _evident_conflict(
    pieces: Sequence[Term], deadline: Deadline, propagate: bool
) -> Iterable[Term]:
    """First from what is said of single variables, which gives the smaller core."""
    propagation = Propagation([piece for piece in pieces if len(piece.scope) <= 1])
    rest = (piece for piece in pieces if len(piece.scope) > 1 and piece.op != HINTED)
    operators = operators_in(pieces)
    kinds = [kind for kind, needed in KINDS.items() if needed & operators]
    for is_first in (True, False) if propagate else (True,):
        learnt = len(propagation.trail)
        if not is_first:
            # Narrowing by more would take longer than the search that a refutation is meant to
            # save.
            propagation.add([piece for piece in rest if table_cells([piece]) <= 2_000])
        if (failed := propagation.run(deadline)) is not None:
            return [failed, *propagation.reasons(failed.scope)]
        values = Narrowing(propagation.domain).values
        for kind in kinds if is_first or len(propagation.trail) > learnt else ():
            effort = Effort(
                deadline, budgets.REFUTATION_WORK + budgets.REFUTATION_WORK_PER_PIECE * len(pieces)
            )
            with suppress(OutOfWorkError):
                if (finding := finding_of(kind, pieces, values, effort)) and finding.holds(values):
                    return [*finding.constraints, *propagation.reasons(variables_of(finding.terms))]
    return []
