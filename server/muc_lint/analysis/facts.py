"""Statements about a variable's values, in the model's own names."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import TYPE_CHECKING, TypeGuard

from muc_engine.terms.domain import INFINITY, Domain
from muc_engine.terms.evaluation import Valuation
from muc_engine.terms.terms import Assignment, Variable
from muc_grammar.model import Model
from muc_grammar.printing import set_text

if TYPE_CHECKING:
    from muc_grammar.csp_model import CspModel


def role_of(variable: Variable) -> str:
    """`occurs` or `element` for the Booleans that an optional or a set variable is made of."""
    return getattr(variable.origin, "role", "value")


def owner_of(variable: Variable) -> str:
    """The name of the set or the optional variable that this is a part of, or else its own."""
    if role_of(variable) == "occurs":
        return variable.name.removeprefix("occurs(")[:-1]
    return variable.name.partition(" in ")[2] if role_of(variable) == "element" else variable.name


def general_name(variable: Variable) -> str:
    """For it and its like: `task[...].start` for `task[3].start`."""
    return re.sub(r"(?:\[[^\[\]]*\])+", "[...]", variable.name)


def value_namer(model: Model, variable: Variable) -> Callable[[int], str]:
    if variable.is_bool:
        return lambda value: "true" if value else "false"
    names = model.declared(variable).value_names
    return lambda value: names[value - 1] if 1 <= value <= len(names) else str(value)


def values_text(model: Model, values: Assignment, by_cell: bool = False) -> str:
    """As a data file."""
    valuation = Valuation(values)
    lines = (f"{v.name} = {value_namer(model, v)(valuation[v])};\n" for v in model.variables())
    return "".join(model.assignments(valuation, by_cell) or lines)


def _all_cases(model: Model, variable: Variable) -> Domain:
    return Domain.between(1, len(model.declared(variable).value_names))


def goes_without_saying(model: Model, variable: Variable, values: Domain) -> bool:
    """That an enum variable is one of its cases is its type, not a bound."""
    cases = _all_cases(model, variable)
    return bool(cases) and cases <= values


def fact(model: Model, variable: Variable, values: Domain, subject: str | None = None) -> str:
    """Such as `x >= 3`, `shift != Night`, `not open`, `3 not in s` or `absent(x)`."""
    name, subject = value_namer(model, variable), subject or variable.name
    if variable.is_bool and (0 in values) != (1 in values):
        return subject if 1 in values else _denied(variable, subject)
    if (cases := _all_cases(model, variable)) and values & cases:
        values &= cases
        if (cases - values).size == 1 < values.size:
            return f"{subject} != {name((cases - values).lo)}"
    if len(values.intervals) > 1 and values.complement().size > 1:
        values = min(
            values, values & variable.domain or values, key=lambda d: len(statement("", d))
        )
    return statement(subject, values, name)


def _denied(variable: Variable, subject: str) -> str:
    if role_of(variable) == "occurs":
        return subject.replace("occurs(", "absent(", 1)
    if role_of(variable) == "element":
        return subject.replace(" in ", " not in ", 1)
    return f"not {subject}"


def statement(subject: str, values: Domain, name: Callable[[int], str] = str) -> str:
    if values.size == 1:
        return f"{subject} = {name(values.lo)}"
    if values.is_finite:
        return f"{subject} in {set_text(values, name)}"
    parts = [f"{subject} >= {name(values.lo)}"] if values.lo > -INFINITY else []
    parts += [f"{subject} <= {name(values.hi)}"] if values.hi < INFINITY else []
    holes = Domain.between(values.lo, values.hi) - values
    if holes.size == 1:
        parts.append(f"{subject} != {name(holes.lo)}")
    elif holes:
        parts.append(f"{subject} not in {set_text(holes, name)}")
    return " and ".join(parts) or f"{subject} in int"


def has_syntax(model: Model) -> TypeGuard[CspModel]:
    """`isinstance` would make an XCSP3 instance wait for the whole front end to be imported."""
    return hasattr(model, "program")
