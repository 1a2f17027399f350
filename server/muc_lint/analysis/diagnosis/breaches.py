"""What it costs a plan to break a constraint, by how much it misses, and how to say so."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

from muc_engine.oracles import UNLIMITED
from muc_engine.results import Constraint
from muc_engine.session.nearest import Plan, distance
from muc_engine.terms import build, terms
from muc_engine.terms.evaluation import Valuation
from muc_engine.terms.terms import Term, Variable
from muc_grammar.model import Model
from muc_grammar.text.source import Span
from muc_lint.analysis.facts import has_syntax, value_namer
from muc_lint.findings import Note
from muc_lint.text.phrases import listed, shortened

if TYPE_CHECKING:
    from muc_lint.analysis.diagnosis.comparisons import Comparison

_NEEDS = {"=": "", "<=": "at most ", "<": "less than ", ">=": "at least ", ">": "more than "}


class CostError(Exception):
    """The expression of a `cost` directive, at this span, gives no cost."""


class Breaches:
    """`place` is the range that gives way, if a constraint stands for one."""

    def __init__(self, model: Model, place: Span) -> None:
        self._model, self._place = model, place
        self._walker = model.walker(UNLIMITED) if has_syntax(model) else None

    def costs(self, constraints: Iterable[Constraint]) -> dict[Constraint, int]:
        """What the `cost` directives say, or else 1. A cost is a whole number, and at least 1."""
        written, costs = self._walker.program.costs if self._walker else {}, {}
        for constraint in constraints:
            node, cost = written.get(getattr(constraint, "item", None)), 1  # type: ignore[arg-type]
            if self._walker and node:
                value = self._walker.value_beside(node, constraint)  # type: ignore[arg-type]
                if type(value) is not int or value < 1:
                    raise CostError(self._walker.program.span(node))
                cost = value
            costs[constraint] = cost
        return costs

    def amount(self, constraint: Constraint) -> Term:
        if not (comparison := self.comparison(constraint)):
            return distance(constraint.term)
        # It may also fail for want of a value, or be excused by a condition.
        return build.choice(constraint.term, 0, build.maximum([1, comparison.amount]))

    def comparison(self, constraint: Constraint) -> Comparison | None:
        if self._walker is None:
            return None
        from muc_lint.analysis.diagnosis.comparisons import comparison_of

        return comparison_of(self._walker, constraint)

    def told(self, plan: Plan) -> tuple[tuple[Note, ...], tuple[str, ...]]:
        """What it breaks: for the model's author, and without code."""
        valuation = Valuation(plan.values)
        pairs = [self._told(constraint, valuation) for constraint in plan.broken]
        return tuple(note for note, _ in pairs), tuple(plain for _, plain in pairs)

    def _told(self, constraint: Constraint, valuation: Valuation) -> tuple[Note, str]:
        if isinstance(variable := constraint.origin, Variable):
            amount = valuation[self.amount(constraint)]
            value = valuation[variable]
            text = (
                f"{variable.name} is {amount} outside its range: the bound would need to be {value}"
            )
            return Note(self._place, text), text
        text, label, bindings, calls, undefined, about = self._model.describe(constraint)
        span = calls[0][1] if calls else self._model.span(constraint)
        comparison, plainly = self.comparison(constraint), "is not met"
        if undefined and not constraint.term.scope:
            what = undefined
        elif comparison and (amount := valuation[comparison.amount]):
            left, right = (valuation[side] for side in comparison.terms)
            need = f"should be {_NEEDS[comparison.op]}{right}"
            what = f"`{shortened(comparison.subject, 60)}` is {left}, but {need}"
            side = "short" if left < right + (comparison.op == ">") else "over"
            plainly = f"is {amount} {side}: it comes to {left}, and {need}"
        else:
            what = f"`{shortened(text)}` does not hold{self._how(constraint.term, valuation)}"
        values = ", ".join(f"{name} = {value}" for name, value in bindings.items())
        lead = " ".join(filter(None, (label and f'"{label}"', values and f"for {values}")))
        rule = f'"{label}"' if label else f"the rule on line {span.line}"
        plainly = f"{rule}, for {about}, {plainly}" if about else f"{rule} {plainly}"
        return Note(span, f"{lead}: {what}" if lead else what), plainly

    def _how(self, term: Term, valuation: Valuation) -> str:
        if 0 < len(term.scope) <= 4:
            values = [f"{v.name} = {value_namer(self._model, v)(valuation[v])}" for v in term.scope]
            return f", with {listed(values)}"
        return f", by {valuation[distance(term)]}" if term.op in (terms.LE, terms.EQ) else ""
