"""Constraints to clauses and rules."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from muc_engine import budgets
from muc_engine.oracles.lcg import functions, layout
from muc_engine.oracles.lcg.formula import Formula
from muc_engine.oracles.lcg.layout import SPAN
from muc_engine.oracles.lcg.numbers import Numbers
from muc_engine.oracles.sat.cnf import FALSE, require_table
from muc_engine.oracles.sat.logic import Logic
from muc_engine.terms import build, terms
from muc_engine.terms.domain import Domain
from muc_engine.terms.terms import Term


class Encoder(Logic):
    def __init__(self) -> None:
        self.formula = Formula()
        super().__init__(self.formula)
        self.numbers = Numbers(self.formula, self)
        self._selector = 0
        self._spelt_out = Counter[Term]()

    def selector(self, constraint: Term) -> int:
        """A new literal that forces the constraint."""
        self._selector = self.formula.new_literal()
        self.require(constraint, self._selector)
        return self._selector

    def _atom(self, term: Term) -> int | None:
        formula = self.formula
        if term.op in (terms.VAR, terms.CONST, terms.ELEMENT):
            return formula.at_least(self.numbers.view(term), 1)
        if len(term.coefs) != 1:
            return None
        # Comparisons are in lowest terms, so the coefficient is 1, or for LE perhaps -1.
        if term.op == terms.EQ and self._goes_by_item(term.args[0]):
            return None
        view = self.numbers.view(term.args[0])
        if term.op == terms.EQ:
            return formula.is_value(view, term.constant)
        if term.coefs[0] > 0:
            return formula.at_most(view, term.constant)
        return formula.at_least(view, -term.constant)

    def _goes_by_item(self, term: Term) -> bool:
        """`x[i] = 3` is about the items' values, which a view for `x[i]` would not see."""
        # `x[i] = 3` costs a clause for each item, so only this many numbers are compared in that
        # way.
        return (
            term.op == terms.ELEMENT
            and term not in self.numbers.views
            and self._spelt_out[term] < 4
            and any(item.op != terms.CONST for item in term.args[1:])
        )

    def _require_at_most(self, term: Term, guard: int, positive: bool) -> None:
        coefs = term.coefs if positive else [-coef for coef in term.coefs]
        bound = term.constant if positive else -term.constant - 1
        views = [
            self._at_worst(arg, coef) if arg.is_bool else self.numbers.view(arg)
            for coef, arg in zip(coefs, term.args, strict=True)
        ]
        self.formula.post_sum(guard, coefs, views, bound)

    def _at_worst(self, condition: Term, coef: int) -> int:
        """A view that never makes a sum smaller than the condition itself does."""
        literal = self.implying(condition, coef < 0)
        return self.formula.indicator(literal if coef < 0 else -literal)

    def _require_equal(self, term: Term, guard: int, positive: bool) -> None:
        formula, numbers, target = self.formula, self.numbers, term.constant
        if len(term.args) == 1:
            element = term.args[0]
            self._spelt_out[element] += 1
            for condition, place in numbers.cases(element):
                literal = formula.is_value(numbers.view(element.args[place]), target)
                formula.clauses.append((-guard, -condition, literal if positive else -literal))
        elif term.coefs == (1, -1):
            self._require_pair(term, guard, positive)
        elif positive:
            views = [numbers.view(arg) for arg in term.args]
            functions.require_sum(formula, guard, term.coefs, views, target)
        else:
            total = numbers.view(build.left_side(term))
            formula.clauses.append((-guard, -formula.is_value(total, target)))

    def _require_pair(self, term: Term, guard: int, positive: bool) -> None:
        formula, (first, second) = self.formula, term.args
        if first.is_bool and second.is_bool and not term.constant:
            for side in (True, False):
                opposite = self.implying(second, side != positive)
                formula.clauses.append((-guard, self.implying(first, side), opposite))
            return
        if not first.lo - second.hi <= term.constant <= first.hi - second.lo:
            formula.clauses += [(-guard,)] if positive else []
            return
        views = self.numbers.view(first), self.numbers.view(second) + term.constant * SPAN
        size = max(map(formula.count, views))
        if not positive:
            self._require_different(views, guard, size <= budgets.LCG_SMALL_DOMAIN)
            return
        functions.require_sum(formula, guard, (1, -1), views, 0)
        is_tabulated = not self.numbers.tabulated.isdisjoint(term.args)
        if is_tabulated and guard == self._selector and size <= budgets.LCG_LARGEST_COLUMN:
            for source, image in (views, views[::-1]):
                images = formula.column(image)
                formula.clauses += [
                    (-guard, -literal, images.get(value, FALSE))
                    for value, literal in formula.column(source).items()
                ]

    def _require_within(self, term: Term, domain: Domain, guard: int) -> None:
        formula, view = self.formula, self.numbers.view(term)
        for lo, hi in (Domain.between(term.lo, term.hi) - domain).intervals:
            if lo == hi:
                formula.clauses.append((-guard, -formula.is_value(view, lo)))
            else:
                outside = formula.at_most(view, lo - 1), formula.at_least(view, hi + 1)
                formula.clauses.append((-guard, *outside))

    def _require_table(self, term: Term, guard: int, positive: bool) -> None:
        views = [self.numbers.view(arg) for arg in term.args]
        if max(map(self.formula.count, views)) > budgets.LCG_LARGEST_COLUMN:
            self.require(build.spelt_out(term), guard, positive)
        else:
            columns = list(map(self.formula.column, views))
            require_table(self.formula, columns, term.data, positive, guard)

    def _require_all_different(self, term: Term, guard: int) -> None:
        self._require_all_apart([self.numbers.view(arg) for arg in term.args], guard)

    def _require_all_apart(self, views: Sequence[int], guard: int) -> None:
        formula = self.formula
        # An all_different with more values than this in all takes too long to load value by value.
        by_value = sum(map(formula.count, views)) <= 300_000
        by_value &= max(map(formula.count, views)) <= budgets.LCG_LARGEST_COLUMN
        self._require_different(views, guard, by_value)
        takers: dict[int, list[int]] = {}
        for view in views if by_value else ():
            for value, literal in formula.column(view).items():
                takers.setdefault(value, []).append(literal)
        if 0 < len(takers) < len(views):
            formula.clauses.append((-guard,))
        elif len(takers) == len(views):  # a permutation uses every value
            formula.clauses += [[-guard, *literals] for literals in takers.values()]

    def _require_different(self, views: Sequence[int], guard: int, by_value: bool) -> None:
        for view in views if by_value else ():
            self.cnf.deadline.check()
            self.formula.column(view)
        self.formula.post(layout.DIFFERENT, guard, 0, views)

    def _require_hinted(self, term: Term, guard: int) -> None:
        if term.data.kind != "circuit":
            self.require(term.args[0], guard)
            return
        (successors,) = term.data.operands
        nodes = Domain.between(0, len(successors) - 1)
        for node, successor in enumerate(successors):
            self._require_within(successor, nodes - Domain.between(node, node), guard)
        views = [self.numbers.view(successor) for successor in successors]
        self._require_all_apart(views, guard)
        self.formula.post(layout.CIRCUIT, guard, 0, views)
