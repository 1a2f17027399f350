"""Terms as the model writes them, and else as briefly as they can be written."""

from __future__ import annotations

import re
from collections.abc import Iterable

from muc_engine.reasoning.formulas import tested_in
from muc_engine.terms import build, terms
from muc_engine.terms.domain import Domain
from muc_engine.terms.terms import Term, Variable
from muc_grammar.model import Model
from muc_grammar.printing import Printer
from muc_lint.analysis.explanations.source.nouns import family_of
from muc_lint.analysis.explanations.source.places import Places
from muc_lint.analysis.facts import fact, owner_of, role_of, statement

# Longer lists and sums show their first two items and their last.
_TERM_MAX_ITEMS = 5


class Writer(Printer):
    def __init__(self, model: Model, places: Places | None) -> None:
        super().__init__()
        self._model = model
        self._places = places
        self._nesting = 0

    def text(self, term: Term) -> str:
        if not term.args:
            return self.definition(term)
        if (test := tested_in(term)) and isinstance(test[0], Variable):
            return self._strict(term) or fact(self._model, test[0], test[1])
        if written := self._as_written(term):
            return written
        self._nesting += 1
        try:
            return self.definition(term) if self._nesting <= 4 else "..."
        finally:
            self._nesting -= 1

    def _strict(self, test: Term) -> str | None:
        """A test that is written `x > 900` should not come back as `x >= 901`."""
        written = self._places.comparison(test) if self._places and test.op == terms.LE else None
        if written and isinstance(written.left.value, Variable) and written.right.is_fixed:
            return f"{written.left.text} {written.op} {written.right.text}"
        return None

    def _as_written(self, term: Term) -> str | None:
        if self._places is None:
            return None
        if term.is_bool and (comparison := self._places.comparison(term)):
            return f"{comparison.left.text} {comparison.op} {comparison.right.text}"
        expression = self._places.of(term)
        return expression.text if expression else None

    def fact(self, subject: Term, values: Domain) -> str:
        if isinstance(subject, Variable):
            return fact(self._model, subject, values)
        if subject.is_bool:
            return self.text(subject if 1 in values else build.negation(subject))
        if subject.op == terms.SUM and min(subject.coefs) < 0:
            if values.complement().size == 1:
                return self.text(build.not_equal(subject, values.complement().lo))
            if (condition := build.member(subject, values)).op != terms.IN:
                return self.text(condition)
        return statement(self.text(subject), values)

    def _operand(self, term: Term) -> str:
        text = self.text(term)
        outline = text
        while (shorter := re.sub(r"\([^()]*\)|\[[^\[\]]*\]", "", outline)) != outline:
            outline = shorter
        return text if re.fullmatch(r"[\w.]*", outline.strip()) else f"({text})"

    def _list(self, items: Iterable[Term]) -> str:
        items = list(items)
        if len(items) <= _TERM_MAX_ITEMS:
            return super()._list(items)
        return f"[{self.text(items[0])}, {self.text(items[1])}, ..., {self.text(items[-1])}]"

    def _sum(self, parts: Iterable[tuple[int, Term]], constant: int) -> str:
        parts = list(parts)
        parts.sort(key=lambda part: part[0] < 0)
        if count := self._count(parts):
            return f"{count} {'-' if constant < 0 else '+'} {abs(constant)}" if constant else count
        shown = parts if len(parts) <= _TERM_MAX_ITEMS else [*parts[:2], parts[-1]]
        texts = [self._addend(*part) for part in shown] + [str(constant)] * bool(
            constant or not parts
        )
        texts[2:2] = ["..."] * (len(shown) < len(parts))
        return " + ".join(texts).replace("+ -", "- ")

    def _addend(self, coef: int, term: Term) -> str:
        text = self.text(term) if term.op == terms.MUL else self._operand(term)
        return {1: "", -1: "-"}.get(coef, f"{coef} * ") + text

    def _count(self, parts: list[tuple[int, Term]]) -> str | None:
        """A sum of tests for one value, or of the elements of one set."""
        flags = [arg for coef, arg in parts if coef == 1 and isinstance(arg, Variable)]
        sets = {owner_of(flag) if role_of(flag) == "element" else None for flag in flags}
        if 1 < len(flags) == len(parts) and len(sets) == 1 and (name := sets.pop()):
            values = ", ".join(flag.name.partition(" in ")[0] for flag in flags)
            return f"card({name} intersect {{{values}}})"
        tests = [
            test
            for coef, arg in parts
            if coef == 1 and arg.op == terms.EQ and (test := tested_in(arg))
        ]
        if not 1 < len(tests) == len(parts) or len({values for _, values in tests}) > 1:
            return None
        value = self.fact(*tests[0]).rpartition(" = ")[2]
        return f"count({self._list(subject for subject, _ in tests)}, {value})"

    def _element(self, term: Term) -> str:
        if isinstance(index := term.args[0], Variable) and role_of(index) == "occurs":
            absent, value = map(self.text, term.args[1:])
            return f"deopt({value})" if absent == "0" else f"({value} default {absent})"
        family = family_of(self._model, term.args[1:])
        if family and family.indices[0] == str(term.constant):
            return family.slice.replace("..", self.text(term.args[0]))
        return super()._element(term)

    def _table(self, term: Term) -> str:
        return f"table({self._list(term.args)}, ...)"
