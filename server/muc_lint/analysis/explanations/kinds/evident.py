"""Why one comparison or test is false before any variable has a value."""

from __future__ import annotations

from itertools import islice
from math import gcd

from muc_engine.terms import build, terms
from muc_engine.terms.terms import Term
from muc_grammar.queries import Expression
from muc_grammar.syntax import nodes
from muc_grammar.values.values import Array, IntSet, Value, VariableSet, is_fixed, show
from muc_lint import budgets
from muc_lint.analysis.explanations.phrasing import code
from muc_lint.analysis.explanations.source.places import is_comparison
from muc_lint.text.phrases import listed, shortened


def evident_fault(expression: Expression, op: str) -> str:
    """Empty if there is nothing to say beyond that it is false. `op` is its operator."""
    parts = list(expression.parts())
    if len(parts) == 2 and (claim := _stray_element(parts[0], op, parts[1])):
        return claim
    if len(parts) == 2 and is_comparison(expression):
        return _comparison(parts[0], op, parts[1])
    return _in_values(expression, parts)


def empty_range(domain: Expression) -> str:
    """Where its ends come from. Empty if the domain has values."""
    if not isinstance(domain.value, IntSet) or domain.value.size:
        return ""
    is_written_out = isinstance(domain.node, nodes.Range)
    if facts := list(filter(None, map(_value, domain.parts() if is_written_out else ()))):
        return f"{listed(facts)}, so {code(domain.source)} is empty"
    return f"{code(domain.source)} is empty"


def _stray_element(left: Expression, op: str, right: Expression) -> str:
    """An element that the one side has, and that a set variable on the other cannot."""
    forwards, backwards = op in ("in", "subset", "=", "=="), op in ("superset", "=", "==")
    for source, target in [(left, right)] * forwards + [(right, left)] * backwards:
        value = source.value
        fixed = IntSet.range(value, value) if op == "in" and isinstance(value, int) else value
        if isinstance(fixed, IntSet) and fixed.is_finite and isinstance(target.value, VariableSet):
            room = target.value.candidates
            for element in islice(fixed, budgets.EVIDENT_MAX_ELEMENTS):
                if element not in room:
                    stray = show(fixed.element(element))
                    return f"{code(target.text)} can only hold {briefly(room)}, and so not {stray}"
    return ""


def for_loop(*expressions: Expression) -> str:
    """The values of the loop variables in what is quoted as it is written."""
    values = dict.fromkeys(part for each in expressions for part in each.loop_values.split(", "))
    return f"for {text}, " if (text := ", ".join(filter(None, values))) else ""


def _comparison(left: Expression, op: str, right: Expression) -> str:
    sides = [side for side in (left, right) if side.value is not None]
    if len(sides) < 2:
        return ""
    if all(is_fixed(side.value) for side in sides):
        reads = code(f"{briefly(left.value)} {op} {briefly(right.value)}")
        facts = listed(list(dict.fromkeys(filter(None, map(_value, sides)))))
        if left.source == right.source:
            return f"{for_loop(left)}both sides of {code(op)} are {code(left.source)}"
        claim = f"{facts}, and {reads} is false" if facts else f"this says {reads}, which is false"
        return for_loop(*sides) + claim
    for side, other in (sides, sides[::-1]):
        if isinstance(side.value, float) and not side.value.is_integer():
            return (
                f"{code(side.source)} is {side.value:g}, but {code(other.text)} is a whole number"
            )
    if not all(isinstance(side.value, int | Term) for side in sides):
        return ""
    if left.value is right.value:
        return f"both sides of {code(op)} are {code(left.text)}"
    difference = build.linear([(1, left.value), (-1, right.value)])
    offsets = [_offset(side.value) for side in sides]
    if difference.op == terms.CONST:
        shared = build.total((left.value, -offsets[0]))
        name = code(getattr(shared, "name", "")) if not shared.args else "all that varies"
        return f"{name} is on both sides, which leaves {code(f'{offsets[0]} {op} {offsets[1]}')}"
    if (factor := gcd(*difference.coefs)) > 1:
        return ", but ".join(_residue(*pair, factor) for pair in zip(sides, offsets, strict=True))
    return ""


def _offset(value: int | Term) -> int:
    term = build.as_term(value)
    return term.constant if term.op in (terms.SUM, terms.CONST) else 0


def _residue(side: Expression, offset: int, factor: int) -> str:
    rest, text = offset % factor, code(side.text) if isinstance(side.value, Term) else side.text
    if factor == 2:
        return f"{text} is {'odd' if rest else 'even'}"
    if rest and not isinstance(side.value, Term):
        return f"{text} is not a multiple of {factor}"
    return f"{text} is {f'{rest} more than ' if rest else ''}a multiple of {factor}"


def briefly(value: Value) -> str:
    return shortened(show(value), 30)


def _value(side: Expression) -> str:
    """What a fixed expression comes to, unless that is plain to see."""
    is_loop_variable = isinstance(side.node, nodes.Name) and side.node.name in side.scope
    if side.source == show(side.value) or (is_loop_variable and isinstance(side.value, int)):
        return ""
    arguments = list(side.parts()) if isinstance(side.node, nodes.Call) else []
    if (
        len(arguments) == 1
        and isinstance(arguments[0].value, Array)
        and not arguments[0].value.items
    ):
        return f"{code(side.source, budgets.EVIDENT_SOURCE_WIDTH)} is over nothing"
    return f"{code(side.source, budgets.EVIDENT_SOURCE_WIDTH)} is {briefly(side.value)}"


def _in_values(expression: Expression, parts: list[Expression]) -> str:
    """A test of fixed values, or a fixed Boolean."""
    if isinstance(expression.node, nodes.Index | nodes.Name | nodes.Literal):
        return f"{for_loop(expression)}{code(expression.source)} is false" * (
            expression.value is False
        )
    if not parts or not all(part.is_fixed for part in parts):
        return ""
    if not (facts := [text for part in parts if (text := _value(part))]):
        return f"{for_loop(expression)}this says {code(expression.text)}, which is false"
    source = code(expression.source, budgets.EVIDENT_SOURCE_WIDTH)
    return f"{for_loop(expression)}{listed(facts)}, so {source} is false"
