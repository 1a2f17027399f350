"""Equations that have a solution in fractions but none in integers, as when even must equal odd."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from math import gcd, lcm

from muc_engine.reasoning.effort import Effort
from muc_engine.reasoning.formulas import without_fixed
from muc_engine.reasoning.kinds import Values
from muc_engine.reasoning.kinds.rows import (
    Combination,
    Row,
    Rows,
    added_up,
    can_be_added,
)
from muc_engine.terms import build, terms
from muc_engine.terms.terms import Term


class Remainder(Combination):
    """The equations, times their weights, make a multiple of some number equal what is not one."""

    def equation(self, values: Values) -> tuple[dict[Term, int], int]:
        """The sum, with the atoms that are fixed, and have to be, moved to the right."""
        return without_fixed(*added_up(self.weighted), values)

    def holds(self, values: Values) -> bool:
        coefs, total = self.equation(values)
        return (
            bool(coefs)
            and total % gcd(*coefs.values()) != 0
            and can_be_added(self.weighted, values, as_equations=True)
        )


def find(constraints: Sequence[Term], values: Values, effort: Effort) -> Remainder | None:
    maker = Rows(values)
    rows = [row for row in maker.stated(constraints) if row.is_equation]
    rows = [
        row
        for row in rows
        if any(values(atom).size > 1 or atom.op == terms.MOD for atom in row.coefs)
    ]
    atoms = dict.fromkeys(atom for row in rows for atom in row.coefs)
    rows += [_definition(atom, maker) for atom in atoms if atom.op == terms.MOD and _divisor(atom)]
    # Elimination is cubic, so it is tried on up to this many equations.
    if len(rows) > 60:
        return None
    if (weights := _refuting_weights(rows, values, effort)) is None:
        return None
    scale = lcm(*(weight.denominator for weight in weights.values()))
    exact = [(int(weight * scale), rows[n]) for n, weight in sorted(weights.items()) if weight]
    # Whole multiples of a row change nothing, so the weights can be made small.
    reduced = [(w - scale * round(Fraction(w, scale)), row) for w, row in exact]
    options = [Remainder([pair for pair in each if pair[0]]) for each in (reduced, exact)]
    options = [option for option in options if option.holds(values)]
    return min(options, key=lambda option: len(option.equation(values)[0]), default=None)


def _divisor(remainder: Term) -> int:
    return remainder.args[1].constant if remainder.args[1].op == terms.CONST else 0


def _definition(remainder: Term, maker: Rows) -> Row:
    """What `mod` means, which needs no constraint."""
    dividend, divisor = remainder.args[0], _divisor(remainder)
    parts = [(1, dividend), (-divisor, build.division(dividend, divisor)), (-1, remainder)]
    return maker.row(parts, 0, True)


def _refuting_weights(
    rows: Sequence[Row], values: Values, effort: Effort
) -> dict[int, Fraction] | None:
    """Weights that give whole coefficients and a fractional total, by Hermite's elimination."""
    system = [without_fixed(row.coefs, row.bound, values) for row in rows]
    matrix = [coefs for coefs, _ in system]
    # For each column that is settled: its value, and the weights of the rows that say so.
    settled: dict[Term, tuple[int, dict[int, Fraction]]] = {}
    for number, (row, total) in enumerate(system):
        weights = {number: Fraction(1)}
        for column in [column for column in row if column in settled]:
            coef, (value, others) = row.pop(column), settled[column]
            effort.spend(len(others))
            total -= coef * value
            for other, weight in others.items():
                weights[other] = weights.get(other, 0) - coef * weight
        while len(row) > 1:  # Euclid's algorithm, as a change of variables in all the later rows
            pivot = min(row, key=lambda column: abs(row[column]))
            quotients = {column: row[column] // row[pivot] for column in row if column is not pivot}
            for later in matrix[number:]:
                if factor := later.get(pivot):
                    effort.spend(len(quotients) // 4 + 1)
                    for column, quotient in quotients.items():
                        later[column] = later.get(column, 0) - quotient * factor
                        if not later[column]:
                            del later[column]
        for column, coef in row.items():
            weights = {other: weight / coef for other, weight in weights.items()}
            if total % coef:
                return weights
            settled[column] = total // coef, weights
    return None
