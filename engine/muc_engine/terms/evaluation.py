"""The value of a term under an assignment: the reference that every solver is checked against."""

from __future__ import annotations

from collections.abc import Iterable

from muc_engine.terms.operators import OPERATORS
from muc_engine.terms.terms import Assignment, Term, Variable


class Valuation(dict[Term, int]):
    """`valuation[term]` is the term's value. An unassigned variable is as near zero as can be."""

    def __init__(self, assignment: Assignment) -> None:
        super().__init__()
        self._assignment = assignment

    def __missing__(self, term: Term) -> int:
        return self._compute(term)

    def _compute(self, term: Term) -> int:
        # Recurses directly: going through __missing__ would use up the C stack on deep terms.
        if isinstance(term, Variable):
            value = self._assignment.get(term)
            if value is None:
                value = term.domain.nearest(0)
        else:
            values = [self[arg] if arg in self else self._compute(arg) for arg in term.args]
            value = OPERATORS[term.op].meaning(term, values)
        self[term] = value
        return value


def violated(constraints: Iterable[Term], assignment: Assignment) -> list[Term]:
    valuation = Valuation(assignment)
    return [constraint for constraint in constraints if not valuation[constraint]]
