"""Terms as MiniZinc expressions, for people and for other solvers."""

from __future__ import annotations

from collections.abc import Callable, Iterable

from muc_engine.terms import build, terms
from muc_engine.terms.domain import INFINITY, Domain
from muc_engine.terms.operators import OPERATORS
from muc_engine.terms.terms import Term, Variable

_SELF_DELIMITING = (
    *(terms.VAR, terms.CONST, terms.ABS, terms.MIN, terms.MAX, terms.ELEMENT),
    *(terms.ALL_DIFFERENT, terms.TABLE),
)


def set_text(domain: Domain, name: Callable[[int], str] = str) -> str:
    def bound(value: int) -> str:
        return name(value) if abs(value) < INFINITY else "infinity" if value > 0 else "-infinity"

    if len(domain.intervals) == 1 and domain.size > (1 if name(domain.lo) == str(domain.lo) else 2):
        return f"{bound(domain.lo)}..{bound(domain.hi)}"
    if domain.size <= 2 * len(domain.intervals) + 6:
        return f"{{{', '.join(map(name, domain))}}}"
    return " union ".join(f"({bound(lo)}..{bound(hi)})" for lo, hi in domain.intervals)


class Printer:
    """`names` stand in for terms. If `exact`, the text is total, as the engine's operators are."""

    def __init__(self, names: dict[Term, str] | None = None, exact: bool = False) -> None:
        self.names = {} if names is None else names
        self._exact = exact

    def text(self, term: Term) -> str:
        return self.names.get(term) or self.definition(term)

    def _operand(self, term: Term) -> str:
        is_delimited = term.op in _SELF_DELIMITING or term in self.names
        return self.text(term) if is_delimited else f"({self.text(term)})"

    def _list(self, items: Iterable[Term]) -> str:
        return f"[{', '.join(map(self.text, items))}]"

    def definition(self, term: Term) -> str:
        op, args = term.op, term.args
        if isinstance(term, Variable):
            return term.name
        symbol = OPERATORS[op].symbol
        if op == terms.CONST:
            return str(bool(term.constant)).lower() if term.is_bool else str(term.constant)
        if op == terms.SUM:
            return self._sum(terms.weighted(term), term.constant)
        if op in (terms.LE, terms.EQ):
            return self._comparison(term, symbol)
        if op == terms.NOT:
            is_equation = args[0].op == terms.EQ and args[0] not in self.names
            return (
                self._comparison(args[0], "!=") if is_equation else f"not {self._operand(args[0])}"
            )
        if op in (terms.AND, terms.OR, terms.HINTED):
            return f" {symbol} ".join(map(self._conjunct, args))
        if symbol:
            left, right = map(self._operand, args)
            if op != terms.MUL and self._exact and 0 in terms.values_of(args[1]):
                right = f"(if {right} = 0 then 1 else {right} endif)"
            return f"{left} {symbol} {right}"
        if op == terms.IN:
            return f"{self._operand(args[0])} in {set_text(term.data)}"
        if op == terms.ABS:
            return f"abs({self.text(args[0])})"
        if op == terms.ELEMENT:
            return self._element(term)
        if op == terms.TABLE:
            return self._table(term)
        return f"{op}({self._list(args)})"

    def _conjunct(self, term: Term) -> str:
        is_tighter = term.op not in (terms.AND, terms.OR, terms.HINTED)
        return self.text(term) if is_tighter else self._operand(term)

    def _sum(self, parts: Iterable[tuple[int, Term]], constant: int) -> str:
        pieces = []
        for coef, arg in parts:
            text = f"bool2int({self.text(arg)})" if arg.is_bool else self._operand(arg)
            pieces += [
                "-" if coef < 0 else "+",
                text if abs(coef) == 1 else f"{abs(coef)} * {text}",
            ]
        if constant or not pieces:
            pieces += ["-" if constant < 0 else "+", str(abs(constant))]
        return ("-" if pieces[0] == "-" else "") + " ".join(pieces[1:])

    def _comparison(self, term: Term, op: str) -> str:
        left = [(coef, arg) for coef, arg in terms.weighted(term) if coef > 0]
        right = [(-coef, arg) for coef, arg in terms.weighted(term) if coef < 0]
        constant = term.constant
        if not left:
            return f"{self._sum(right, 0)} {op.replace('<', '>')} {-constant}"
        if right and constant == -1 and op == "<=":
            op, constant = "<", 0
        if right and constant < 0:
            return f"{self._sum(left, -constant)} {op} {self._sum(right, 0)}"
        return f"{self._sum(left, 0)} {op} {self._sum(right, constant)}"

    def _element(self, term: Term) -> str:
        index, *items = term.args
        if index.is_bool and len(items) == 2 and term.constant == 0:
            then, otherwise = self.text(items[1]), self.text(items[0])
            return f"if {self.text(index)} then {then} else {otherwise} endif"
        position = build.total((index, 1 - term.constant))
        if self._exact and not 1 <= position.lo <= position.hi <= len(items):
            position = build.maximum((1, build.minimum((position, len(items)))))
        return f"{self._list(items)}[{self.text(position)}]"

    def _table(self, term: Term) -> str:
        if not self._exact:
            return f"table({self._list(term.args)}, {len(term.data.rows)} rows)"
        # Spelt out, since solvers differ on tables under negation and with repeated variables.
        return self._operand(build.spelt_out(term))
