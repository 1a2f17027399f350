"""Terms that are numbers, to views."""

from __future__ import annotations

from collections.abc import Callable
from itertools import product
from math import prod

from muc_engine import budgets
from muc_engine.oracles.lcg import functions
from muc_engine.oracles.lcg.formula import Formula, negative
from muc_engine.oracles.lcg.layout import LARGEST, SPAN
from muc_engine.oracles.sat.cnf import FALSE, TRUE
from muc_engine.oracles.sat.logic import Logic
from muc_engine.oracles.unfolding import with_positive_divisor
from muc_engine.terms import build, terms
from muc_engine.terms.operators import quotient, remainder
from muc_engine.terms.terms import Term, Variable


class Numbers:
    """`tabulated` holds the terms whose single values matter more than their bounds."""

    def __init__(self, formula: Formula, logic: Logic) -> None:
        self._formula = formula
        self._logic = logic
        self.views: dict[Term, int] = {}
        self.variables: dict[Variable, int] = {}
        self.tabulated: set[Term] = set()
        self._cases: dict[tuple[Term, int, int], list[tuple[int, int]]] = {}
        self._matrices: dict[tuple[object, ...], tuple[tuple[int, ...], ...]] = {}

    def view(self, term: Term) -> int:
        view = self.views.get(term)
        if view is None:
            if term.lo < -LARGEST or term.hi > LARGEST:
                raise OverflowError
            self._formula.deadline.check()
            view = self.views[term] = self._define(term)
        return view

    def _define(self, term: Term) -> int:
        op, formula = term.op, self._formula
        if isinstance(term, Variable):
            view = self.variables[term] = formula.new_view_within(term.domain)
            return view
        if op == terms.CONST:
            return term.constant * SPAN
        if op == terms.ELEMENT:
            return self._element(term)
        if term.is_bool:
            self._logic.implying(term, False)
            return formula.indicator(self._logic.implying(term, True))
        if op in (terms.DIV, terms.MOD):
            return self._divided(term)
        if op == terms.MUL and term.args[0] is term.args[1] and term.args[0].lo < 0:
            size = self.view(build.absolute(term.args[0]))
            return functions.product(formula, size, size, term.lo, term.hi)
        views = [self.view(arg) for arg in term.args]
        if op == terms.MUL:
            return functions.product(formula, views[0], views[1], term.lo, term.hi)
        if op == terms.MAX:
            return functions.maximum(formula, views)
        if op == terms.MIN:
            return negative(functions.maximum(formula, list(map(negative, views))))
        if op == terms.ABS:
            return functions.maximum(formula, [views[0], negative(views[0]), 0])
        if term.coefs in ((1,), (-1,)):
            return (views[0] if term.coefs[0] > 0 else negative(views[0])) + term.constant * SPAN
        result = formula.new_view(term.lo, term.hi)
        functions.require_sum(formula, TRUE, (*term.coefs, -1), (*views, result), -term.constant)
        return result

    def _divided(self, term: Term) -> int:
        formula, (dividend, divisor) = self._formula, term.args
        whole = self.view(dividend)
        if divisor.op == terms.CONST and formula.count(whole) <= budgets.LCG_SMALL_DOMAIN:
            function: Callable[[int, int], int] = quotient if term.op == terms.DIV else remainder
            cases = [(x, function(v, divisor.constant)) for v, x in formula.column(whole).items()]
            self.tabulated.add(term)
            return functions.mapping(formula, cases)
        if divisor.lo < 1:
            return self.view(with_positive_divisor(term))
        parts = build.division(dividend, divisor), build.modulo(dividend, divisor)
        size = self.view(divisor)
        times, rest = (formula.new_view(part.lo, part.hi) for part in parts)
        if divisor.op == terms.CONST:
            coef, multiple = divisor.constant, times
        else:
            bounds = build.product(parts[0], divisor)
            coef, multiple = 1, functions.product(formula, times, size, bounds.lo, bounds.hi)
        functions.require_sum(formula, TRUE, (coef, 1, -1), (multiple, rest, whole), 0)
        for sign in (1, -1):
            formula.post_sum(TRUE, (sign, -1), (rest, size), -1)
        formula.clauses.append((formula.at_most(whole, -1), formula.at_least(rest, 0)))
        formula.clauses.append((formula.at_least(whole, 1), formula.at_most(rest, 0)))
        self.views.update(zip(parts, (times, rest), strict=True))
        return times if term.op == terms.DIV else rest

    def _element(self, term: Term) -> int:
        formula, index, items = self._formula, term.args[0], term.args
        if any(item.op != terms.CONST for item in items[1:]):
            cases = self.cases(term)
            views = [self.view(items[place]) for _, place in cases]
            return functions.choice(formula, [condition for condition, _ in cases], views)
        self.tabulated.add(term)
        if len(axes := self._axes(term)) != 2:
            return functions.mapping(formula, [(x, items[i].constant) for x, i in self.cases(term)])
        rows, columns = (tuple(formula.column(axis)) for axis in axes)
        key = (items[1:], rows, columns, index.coefs, index.constant - term.constant)
        if key not in self._matrices:
            a, b = index.coefs
            self._matrices[key] = tuple(
                tuple([items[_place(term, a * row + b * column)].constant for column in columns])
                for row in rows
            )
        return functions.lookup(formula, axes[0], axes[1], self._matrices[key])

    def _axes(self, element: Term) -> list[int]:
        """The indices of a matrix. Going through their sum would lose their holes."""
        index = element.args[0]
        if index.op != terms.SUM or index.coefs in ((1,), (-1,)):
            return []
        axes = [self.view(arg) for arg in index.args]
        return axes if prod(map(self._formula.count, axes)) <= 2 * len(element.args) else []

    def cases(self, element: Term) -> list[tuple[int, int]]:
        """Conditions of which exactly one holds, each with the argument that it picks."""
        formula, index, last = self._formula, element.args[0], len(element.args) - 1
        key = (index, element.constant, last)
        if key in self._cases:
            return self._cases[key]
        cases = []
        if axes := self._axes(element):
            for cell in product(*[formula.column(axis).items() for axis in axes]):
                values, literals = zip(*cell, strict=True)
                place = _place(element, sum(map(int.__mul__, index.coefs, values)))
                cases.append((formula.all_of(literals), place))
        else:
            view, before = self.view(index), element.constant - 1
            inner = range(max(index.lo - before, 2), min(index.hi - before + 1, last))
            cases.append((formula.at_most(view, before + 1), 1))
            cases += [(formula.is_value(view, before + place), place) for place in inner]
            cases.append((formula.at_least(view, before + last), last))
        self._cases[key] = [case for case in cases if case[0] != FALSE]
        return self._cases[key]


def _place(element: Term, offset: int) -> int:
    """The argument that is picked when the variable part of the index comes to `offset`."""
    place = offset + element.args[0].constant - element.constant + 1
    return min(max(place, 1), len(element.args) - 1)
