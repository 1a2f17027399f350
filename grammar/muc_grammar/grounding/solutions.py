"""A solution as a data file, with sets, absent values and fields as the model declares them."""

from __future__ import annotations

from collections.abc import Iterator

from muc_engine.terms.evaluation import Valuation
from muc_engine.terms.terms import Term
from muc_grammar.grounding.shapes import item_names
from muc_grammar.grounding.top_level import TopLevel
from muc_grammar.values.values import (
    ABSENT,
    Array,
    IntSet,
    Maybe,
    Ratio,
    Structure,
    Value,
    VariableSet,
    enum_of,
    show,
)


def solved(value: Value, valuation: Valuation) -> Value:
    """The fixed value that `value` has in a solution."""

    def number(term: int | Term) -> int:
        return valuation[term] if isinstance(term, Term) else term

    def leaf(part: Value) -> Value:
        if isinstance(part, Term):
            enum = enum_of(part)
            return (
                bool(number(part))
                if part.is_bool
                else enum.value(number(part))
                if enum
                else number(part)
            )
        if isinstance(part, VariableSet):
            present = [each for each in part.candidates.elements() if number(part.contains(each))]
            return IntSet.holding(present)
        return number(part.top) / number(part.bottom) if isinstance(part, Ratio) else part

    if isinstance(value, Maybe):
        return solved(value.value, valuation) if number(value.occurs) else ABSENT
    if isinstance(value, Array):
        return Array([solved(item, valuation) for item in value.items], value.dimensions)
    if isinstance(value, Structure):
        return Structure({name: solved(part, valuation) for name, part in value.fields.items()})
    return leaf(value)


def assignments(top_level: TopLevel, valuation: Valuation, by_cell: bool) -> Iterator[str]:
    """Such as `shift[Ann, Mon] = Day;`, or else whole arrays, which MiniZinc reads as data."""
    for name in top_level.program.declarations:
        definition = top_level.definition(name)
        if not definition.variables or isinstance(definition.value, Exception):
            continue
        value = solved(definition.value, valuation)
        if by_cell and isinstance(value, Array):
            cells = zip(item_names(name, value.dimensions), value.items, strict=True)
            yield from (f"{cell} = {show(item)};\n" for cell, item in cells)
        else:
            # MiniZinc refuses a second value for what the model itself defines.
            is_defined = not by_cell and top_level.program.value_of(name) is not None
            yield f"{'% ' * is_defined}{name} = {_literal(value)};\n"


def _literal(value: Value) -> str:
    if not isinstance(value, Array):
        return show(value)
    first, *others = value.dimensions
    if not value.items or (not others and first.lo == 1 and not first.enum):
        return show(value)
    ends = [(each.element(each.lo), each.element(each.hi)) for each in value.dimensions]
    index_sets = "".join(f"{show(low)}..{show(high)}, " for low, high in ends)
    return f"array{len(ends)}d({index_sets}{show(value)})"
