"""Terms to clauses, with every integer in the order encoding."""

from __future__ import annotations

from collections.abc import Sequence
from operator import mul

from muc_engine import budgets
from muc_engine.oracles.sat import cnf_integers
from muc_engine.oracles.sat.cnf import (
    FALSE,
    TRUE,
    Cnf,
    Integer,
    require_all_different,
    require_table,
)
from muc_engine.oracles.sat.cnf_integers import Digits
from muc_engine.oracles.sat.logic import Logic
from muc_engine.terms import terms
from muc_engine.terms.domain import Domain
from muc_engine.terms.operators import quotient, remainder
from muc_engine.terms.terms import Term, Variable


class Encoder(Logic):
    def __init__(self) -> None:
        super().__init__(Cnf())
        self.variables: dict[Variable, Integer | Digits] = {}
        self._digits: dict[Term, Digits] = {}
        self._integers: dict[Term, Integer] = {}
        self._views: dict[tuple[Term, int], Integer] = {}
        self._sums: dict[tuple[Integer, Integer, int, int, bool], Integer] = {}

    def _atom(self, term: Term) -> int | None:
        if term.op in (terms.VAR, terms.CONST, terms.ELEMENT):
            return -self.integer(term).at_most(0)
        if len(term.coefs) == 1:
            view = self._view(term.args[0], term.coefs[0])
            if term.op == terms.LE:
                return view.at_most(term.constant)
            return self.cnf.equals(view, term.constant)
        return None

    def _columns(self, term: Term) -> list[dict[int, int]]:
        return [self.cnf.direct(self.integer(arg)) for arg in term.args]

    def _require_table(self, term: Term, guard: int, positive: bool) -> None:
        require_table(self.cnf, self._columns(term), term.data, positive, guard)

    def _require_all_different(self, term: Term, guard: int) -> None:
        require_all_different(self.cnf, self._columns(term), guard)

    def _require_within(self, term: Term, domain: Domain, guard: int) -> None:
        integer = self.integer(term)
        for lo, hi in domain.complement().intervals:
            self.cnf.clauses.append((-guard, integer.at_most(lo - 1), -integer.at_most(hi)))

    def _require_at_most(self, term: Term, guard: int, positive: bool) -> None:
        sign, bound = (1, term.constant) if positive else (-1, -term.constant - 1)
        parts = [self._view(arg, sign * coef) for coef, arg in terms.weighted(term)]
        lo, hi = _range_of(parts)
        if bound < lo:
            self.cnf.clauses.append((-guard,))
        elif bound < hi:
            left, right = self._halves(parts, hi - bound, bound + 1 - lo, exact=False)
            cnf_integers.require_at_most(self.cnf, left, right, bound, guard)

    def _require_equal(self, term: Term, guard: int, positive: bool) -> None:
        target = term.constant
        if term.coefs == (1, -1):
            first, second = map(self._digits.get, term.args)
            if first and second and first.base == second.base and not (positive or target):
                first.require_different(self.cnf, second, guard)
                return
            left, right = self.integer(term.args[0]), self.integer(term.args[1])
        else:
            parts = [self._view(arg, coef) for coef, arg in terms.weighted(term)]
            lo, hi = _range_of(parts)
            if not lo <= target <= hi:
                self.cnf.clauses.append((-guard, FALSE if positive else TRUE))
                return
            left, rest = self._halves(parts, hi - target + 1, target + 1 - lo, exact=True)
            right = rest.scaled(-1)
        if positive:
            shifted = right.scaled(1, target) if target else right
            cnf_integers.require_equal(self.cnf, left, shifted, guard)
        else:
            cnf_integers.require_different(self.cnf, left, right, target, guard)

    def _halves(
        self, parts: Sequence[Integer], drop: int, rise: int, exact: bool
    ) -> tuple[Integer, Integer]:
        middle = len(parts) // 2
        return (
            self._sum(parts[:middle], drop, rise, exact),
            self._sum(parts[middle:], drop, rise, exact),
        )

    def _sum(self, parts: Sequence[Integer], drop: int, rise: int, exact: bool) -> Integer:
        """A partial sum, clipped at `drop` under its greatest value and `rise` over its least.

        Beyond those, the comparison is settled whatever the other parts are.
        """
        if len(parts) == 1:
            return parts[0]
        lo, hi = _range_of(parts)
        left, right = self._halves(parts, drop, rise, exact)
        key = (left, right, max(lo, hi - drop), min(hi, lo + rise), exact)
        if key not in self._sums:
            self.cnf.deadline.check()
            self._sums[key] = cnf_integers.add(self.cnf, *key)
        return self._sums[key]

    def _view(self, term: Term, factor: int) -> Integer:
        if factor == 1:
            return self.integer(term)
        view = self._views.get((term, factor))
        if view is None:
            view = self._views[term, factor] = self.integer(term).scaled(factor)
        return view

    def integer(self, term: Term) -> Integer:
        integer = self._integers.get(term)
        if integer is None:
            integer = self._integers[term] = self._encode_integer(term)
        return integer

    def _encode_integer(self, term: Term) -> Integer:
        op, cnf = term.op, self.cnf
        if op == terms.CONST:
            return Integer.constant(term.constant)
        self.cnf.deadline.check()
        if isinstance(term, Variable):
            if term in self._digits:
                return self._digits[term].whole(cnf, term.domain)
            integer = self.variables[term] = cnf.new_integer(term.domain)
            return integer
        if op == terms.ELEMENT:
            return self._element(term)
        if term.is_bool:
            self.implying(term, False)
            return Integer.indicator(self.implying(term, True))
        if op == terms.SUM:
            parts = [self._view(arg, coef) for coef, arg in terms.weighted(term)]
            width = term.hi - term.lo
            return self._sum(parts, width, width, exact=True).scaled(1, term.constant)
        if op in (terms.MIN, terms.MAX):
            sign = 1 if op == terms.MAX else -1
            largest = cnf_integers.maximum(cnf, [self._view(arg, sign) for arg in term.args])
            return largest.scaled(sign)
        if op == terms.ABS:
            return self._absolute(term.args[0])
        if op != terms.MUL and (digits := self._digits_of(*term.args)):
            return digits.high if op == terms.DIV else digits.low
        return self._binary(op, self.integer(term.args[0]), self.integer(term.args[1]))

    def _digits_of(self, dividend: Term, divisor: Term) -> Digits | None:
        """Only a variable that is first met as a dividend is split, and by one base."""
        if divisor.op != terms.CONST or not isinstance(dividend, Variable):
            return None
        if dividend not in self.variables and Digits.suit(dividend.domain, divisor.constant):
            digits = Digits.of(self.cnf, dividend.domain, divisor.constant)
            self.variables[dividend] = self._digits[dividend] = digits
        known = self._digits.get(dividend)
        return known if known and known.base == divisor.constant else None

    def _absolute(self, operand: Term) -> Integer:
        if len(operand.coefs) == 2:
            a, b = (self._view(arg, coef) for coef, arg in terms.weighted(operand))
            if max(len(a.values), len(b.values)) <= budgets.SAT_SMALL_DOMAIN:
                offset = operand.constant
                return cnf_integers.binary_function(
                    self.cnf, lambda u, v: abs(u + v + offset), a, b
                )
        inner = self.integer(operand)
        values = sorted({abs(value) for value in inner.values})
        order = [self.cnf.all_of((inner.at_most(v), -inner.at_most(-v - 1))) for v in values]
        return Integer(values, order)

    def _binary(self, op: str, a: Integer, b: Integer) -> Integer:
        function = {terms.MUL: mul, terms.DIV: quotient, terms.MOD: remainder}[op]
        if op == terms.MUL:
            few, many = sorted((a, b), key=lambda factor: len(factor.values))
            if len(few.values) <= 2:
                options = [
                    (literal, many.scaled(value) if value else Integer.constant(0))
                    for value, literal in self.cnf.direct(few).items()
                ]
                return cnf_integers.selection(self.cnf, options)
        elif len(b.values) == 1:
            divisor = b.values[0]
            if op == terms.DIV and divisor >= 0:
                return a.mapped(lambda value: quotient(value, divisor))
            return cnf_integers.unary_function(self.cnf, lambda value: function(value, divisor), a)
        return cnf_integers.binary_function(self.cnf, function, a, b)

    def _element(self, term: Term) -> Integer:
        cnf, index, last = self.cnf, term.args[0], len(term.args) - 1

        def position(value: int) -> int:
            return min(max(value - term.constant + 1, 1), last)

        if index.op == terms.SUM and len(index.args) == 2 and index.hi - index.lo < 2 * last:
            # A row and a column: going through their sum would lose the holes in their domains.
            rows, columns = (
                cnf.direct(self._view(arg, coef)) for coef, arg in terms.weighted(index)
            )
            cases = [
                (position(row + column + index.constant), cnf.all_of((in_row, in_column)))
                for row, in_row in rows.items()
                for column, in_column in columns.items()
            ]
        else:
            cases = list(cnf.direct(self.integer(index).mapped(position)).items())
        options = [(literal, self.integer(term.args[item])) for item, literal in cases]
        return cnf_integers.selection(cnf, options)


def _range_of(parts: Sequence[Integer]) -> tuple[int, int]:
    lo = hi = 0
    for part in parts:
        lo += part.values[0]
        hi += part.values[-1]
    return lo, hi
