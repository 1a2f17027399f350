"""Enums: numbering their cases, and the constructors that build one enum from another."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from muc_engine.terms import build
from muc_grammar.program.program import enum_parts
from muc_grammar.syntax import nodes
from muc_grammar.text.problems import ModelError
from muc_grammar.values import arithmetic, sets
from muc_grammar.values.comparisons import contains
from muc_grammar.values.values import (
    ABSENT,
    Array,
    Context,
    Enum,
    IntSet,
    Value,
    VariableSet,
    as_array,
    as_int,
    as_set,
    check_size,
    checked,
    maybe,
    opened,
    show,
    truth_of,
)


class Constructor(NamedTuple):
    """Maps `source` onto the cases of `enum` that follow the first `offset`."""

    enum: Enum
    source: IntSet
    offset: int

    def apply(self, context: Context, value: Value, inverse: bool) -> Value:
        if isinstance(value, Array):
            items = [self.apply(context, item, inverse) for item in value.items]
            return Array(items, value.dimensions)
        if value is ABSENT:
            return value
        image = IntSet(((self.offset + 1, self.offset + self.source.size),), self.enum)
        start, end = (image, self.source) if inverse else (self.source, image)
        if isinstance(value, IntSet | VariableSet):
            context.defined_if(sets.is_subset(value, start))
            pairs = zip(start.elements(), end.elements(), strict=True)
            return sets.make_set([maybe(contains(context, a, value), b) for a, b in pairs])
        occurs, value = opened(value)
        context.defined_if(truth_of(build.implication(occurs, contains(context, value, start))))
        if len(self.source.intervals) > 1:
            pairs = zip(start.elements(), end.elements(), strict=True)
            result = checked(build.linear([(b, build.equal(value, a)) for a, b in pairs]))
        else:
            result = arithmetic.add([value, end.lo - start.lo])
        return maybe(occurs, end.element(result) if isinstance(result, int) else result)


def define_enum(
    name: str, definition: nodes.Node, evaluate: Callable[[nodes.Node], Value]
) -> tuple[IntSet, dict[str, Value]]:
    """The enum as a set, and the value of each case and constructor that it introduces.

    A constructor `F` goes by `F⁻¹`, since a value may have its name too.
    """
    cases: list[str] = []
    enum, introduced = Enum(name, cases), dict[str, Value]()
    for part in enum_parts(definition):
        if isinstance(part, nodes.SetLiteral | nodes.ArrayLiteral):
            for case in part.items:
                if not isinstance(case, nodes.Name):
                    message = "the cases of an enum must be names"
                    raise ModelError("type-error", message, case.start, case.end)
                cases.append(case.name)
                introduced[case.name] = enum.value(len(cases))
        elif isinstance(part, nodes.Call) and len(part.arguments) == 1:
            function, argument = part.callee.name, evaluate(part.arguments[0])
            if function in ("anon_enum", "_"):
                count = (
                    as_int(argument) if isinstance(argument, int) else len(as_array(argument).items)
                )
                check_size(count)
                cases += [f"to_enum({name}, {len(cases) + n})" for n in range(1, count + 1)]
            else:
                introduced[f"{function}⁻¹"] = Constructor(enum, as_set(argument), len(cases))
                cases += [f"{function}({show(value)})" for value in as_set(argument).elements()]
        else:
            message = "expected cases such as `{A, B}`, a constructor or `anon_enum(n)`"
            raise ModelError("type-error", message, part.start, part.end)
    return IntSet(IntSet.range(1, len(cases)).intervals, enum), introduced
