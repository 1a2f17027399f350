"""The constraints of a `CpModelProto` as a reader of Python would write them."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence

from muc_engine.terms.domain import INFINITY
from muc_grammar.cpsat.meaning import Message, domain_of
from muc_grammar.printing import set_text

_OPERATORS = {"int_div": " / ", "int_mod": " % ", "int_prod": " * "}
_CONNECTIVES = {"bool_or": (" or ", "false"), "bool_and": (" and ", "true")}


class Wording:
    """`names` are those of the variables, and a constant's is its value."""

    def __init__(self, proto: Message, names: Sequence[str]) -> None:
        self._proto, self._names = proto, names

    def constraint(self, constraint: Message) -> str:
        kind = constraint.WhichOneof("constraint")
        text = self._body(kind, getattr(constraint, kind)) if kind else "true"
        open_ones = [each for each in constraint.enforcement_literal if self.literal(each) != "1"]
        condition = _joined(self.literal, open_ones, " and ")
        return f"{text} if {condition}" if condition else text

    def literal(self, reference: int) -> str:
        return self._names[reference] if reference >= 0 else f"not {self._names[~reference]}"

    def linear(self, message: Message) -> str:
        """With no negative factors, as in `end <= start + 3`."""
        allowed, parts = domain_of(message.domain), self._parts(message)
        if allowed.size == 1:
            sign, bound = "==", allowed.lo
        elif allowed.complement().size == 1:
            sign, bound = "!=", allowed.complement().lo
        elif len(allowed.intervals) == 1 and (allowed.lo > -INFINITY) != (allowed.hi < INFINITY):
            sign, bound = ("<=", allowed.hi) if allowed.hi < INFINITY else (">=", allowed.lo)
        else:
            return f"{_sum(parts)} in {set_text(allowed)}"
        left = [(factor, name) for factor, name in parts if factor > 0]
        right = [(-factor, name) for factor, name in parts if factor < 0]
        if not left and right:
            return f"{_sum(right)} {sign.translate(str.maketrans('<>', '><'))} {-bound}"
        if right and bound < 0:
            return f"{_sum(left, -bound)} {sign} {_sum(right)}"
        return f"{_sum(left)} {sign} {_sum(right, bound)}"

    def _parts(self, message: Message, sign: int = 1) -> list[tuple[int, str]]:
        return [
            (factor * (sign if index >= 0 else -sign), self._names[max(index, ~index)])
            for index, factor in zip(message.vars, message.coeffs, strict=True)
        ]

    def _expression(self, message: Message, sign: int = 1) -> str:
        return _sum(self._parts(message, sign), sign * message.offset)

    def _operand(self, message: Message) -> str:
        text = self._expression(message)
        return f"({text})" if len(message.vars) + bool(message.offset) > 1 else text

    def _variable(self, reference: int) -> str:
        return self._names[reference] if reference >= 0 else f"-{self._names[~reference]}"

    def _operands(self, message: Message) -> str:
        older = getattr(message, "vars", ())
        return f"[{_joined(self._expression, message.exprs) or _joined(self._variable, older)}]"

    def _intervals(self, references: Sequence[int]) -> str:
        def name(reference: int) -> str:
            each = self._proto.constraints[reference]
            return each.name or self._expression(each.interval.start)

        return f"[{_joined(name, references)}]"

    def _body(self, kind: str, message: Message) -> str:
        expression = self._expression
        match kind:
            case "linear":
                return self.linear(message)
            case "bool_or" | "bool_and":
                word, if_empty = _CONNECTIVES[kind]
                return _joined(self.literal, message.literals, word) or if_empty
            case "int_div" | "int_mod" | "int_prod":
                operation = _joined(self._operand, message.exprs, _OPERATORS[kind]) or "1"
                return f"{expression(message.target)} == {operation}"
            case "lin_max":
                sign = -1 if max(message.target.coeffs, default=0) < 0 else 1
                operands = _joined(lambda each: expression(each, sign), message.exprs)
                extreme = "min" if sign < 0 else "max"
                return f"{expression(message.target, sign)} == {extreme}({operands})"
            case "element" if message.exprs:
                index, target = map(expression, (message.linear_index, message.linear_target))
                return f"{target} == {self._operands(message)}[{index}]"
            case "element":
                index, target = map(self._variable, (message.index, message.target))
                return f"{target} == {self._operands(message)}[{index}]"
            case "interval":
                start, size, end = map(expression, (message.start, message.size, message.end))
                return f"{start} + {size} == {end}"
        name = {"all_diff": "all_different", "routes": "multiple_circuit"}.get(kind, kind)
        if kind == "table":
            name = "forbidden_assignments" if message.negated else "allowed_assignments"
        return f"{name}({', '.join(self._arguments(kind, message))})"

    def _arguments(self, kind: str, message: Message) -> list[str]:
        match kind:
            case "at_most_one" | "exactly_one" | "bool_xor":
                return [_joined(self.literal, message.literals)]
            case "circuit" | "routes":
                return [f"[{_joined(self.literal, message.literals)}]"]
            case "inverse":
                return [
                    f"[{_joined(self._variable, f)}]" for f in (message.f_direct, message.f_inverse)
                ]
            case "reservoir":
                lists = (message.time_exprs, message.level_changes)
                texts = [f"[{_joined(self._expression, each)}]" for each in lists]
                return [*texts, str(message.min_level), str(message.max_level)]
            case "no_overlap":
                return [self._intervals(message.intervals)]
            case "no_overlap_2d":
                return [self._intervals(message.x_intervals), self._intervals(message.y_intervals)]
            case "cumulative":
                demands = f"[{_joined(self._expression, message.demands)}]"
                return [
                    self._intervals(message.intervals),
                    demands,
                    self._expression(message.capacity),
                ]
        return [self._operands(message)] if hasattr(message, "exprs") else []


def _joined(text: Callable[[Message], str], items: Sequence[Message], word: str = ", ") -> str:
    """Of a long list, the start and the end."""
    if len(items) <= 12:
        return word.join(map(text, items))
    return word.join([*map(text, items[:4]), "...", text(items[-1])])


def _sum(parts: Iterable[tuple[int, str]], constant: int = 0) -> str:
    def signed(part: tuple[int, str]) -> str:
        factor, name = part
        return name if factor == 1 else f"-{name}" if factor == -1 else f"{factor} * {name}"

    text = " + ".join(filter(None, (_joined(signed, list(parts), " + "), str(constant or ""))))
    return text.replace(" + -", " - ") or "0"
