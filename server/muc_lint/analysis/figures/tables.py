"""The arrays that a core lives in, as tables in which its cells are marked."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from functools import cached_property

from muc_engine.session.nearest import Plan
from muc_engine.terms.domain import Domain
from muc_engine.terms.evaluation import Valuation
from muc_engine.terms.terms import Variable
from muc_grammar.model import Model
from muc_grammar.printing import set_text
from muc_lint.analysis.facts import value_namer
from muc_lint.analysis.figures.limits import Limits
from muc_lint.findings import Cell, Core, Member, Note, Table

# The arrays that a core mostly lives in. More would crowd out its text.
_TABLES_PER_CORE = 2
# Such as `shift[Ann, Mon]`, XCSP3's `x[0][1]`, or the same inside the name of a part of it.
_ELEMENT = re.compile(r"([\w']+)\[((?:[^\[\]]|\]\[)+)\]")
Key = tuple[str, ...]


def _element(variable: Variable) -> tuple[str, Key] | None:
    match = _ELEMENT.search(variable.name)
    return (match[1], tuple(match[2].replace("][", ", ").split(", "))) if match else None


class Tables:
    def __init__(self, model: Model) -> None:
        self._model = model
        self._axes: dict[str, list[list[str]]] = {}

    @cached_property
    def _variables(self) -> list[Variable]:
        return self._model.variables()

    def of(self, core: Core, limits: Limits) -> tuple[Table, ...]:
        arrays: dict[str, dict[Key, Variable]] = {}
        sizes = Counter[str]()  # a cell that holds a set or a record has several variables
        for variable in limits:
            if element := _element(variable):
                sizes[element[0]] += 1
                arrays.setdefault(element[0], {}).setdefault(element[1], variable)
        users: dict[str, list[Member]] = {}
        for member in core.members + core.hard:
            for name in member.variables:
                users.setdefault(name, []).append(member)
        tables = []
        for name, cells in sorted(arrays.items(), key=lambda entry: -len(entry[1])):
            # The core lives in an array that holds a fair share of its variables.
            if sizes[name] >= 0.25 * len(limits):
                marked = {k: self._cell(v, limits[v], users[v.name]) for k, v in cells.items()}
                tables.append(_table(name, self._axes_of(name), marked))
        return tuple(filter(None, tables))[:_TABLES_PER_CORE]

    def of_plan(self, plan: Plan, breaks: Sequence[Note]) -> tuple[Table, ...]:
        """The arrays that a plan breaks something in, or else its largest, with their values."""
        arrays: dict[str, dict[Key, Variable]] = {}
        for variable in self._variables:
            if _ELEMENT.fullmatch(variable.name) and (element := _element(variable)):
                arrays.setdefault(element[0], {})[element[1]] = variable
        valuation, tables = Valuation(plan.values), []
        faults = {
            v: note for c, note in zip(plan.broken, breaks, strict=True) for v in c.term.scope
        }
        for name, cells in sorted(
            arrays.items(),
            key=lambda each: (faults.keys().isdisjoint(each[1].values()), -len(each[1])),
        )[:_TABLES_PER_CORE]:
            values = {key: value_namer(self._model, v)(valuation[v]) for key, v in cells.items()}
            marked = {
                key: Cell(values[key], faults[v].span, (faults[v].message,))
                for key, v in cells.items()
                if v in faults
            }
            tables.append(_table(name, self._axes_of(name), marked, values))
        return tuple(filter(None, tables))

    def _axes_of(self, name: str) -> list[list[str]]:
        """The names of the indices along each dimension, in their order."""
        if name not in self._axes:
            elements = (_element(v) for v in self._variables if name in v.name)
            keys = [element[1] for element in elements if element and element[0] == name]
            axes = [list(dict.fromkeys(axis)) for axis in zip(*keys, strict=False)]
            self._axes[name] = [
                sorted(axis, key=int) if all(i.lstrip("-").isdecimal() for i in axis) else axis
                for axis in axes
            ]
        return self._axes[name]

    def _cell(self, variable: Variable, values: Domain, users: list[Member]) -> Cell:
        users = sorted(users, key=lambda member: len(member.variables))
        is_whole = _ELEMENT.fullmatch(variable.name) is not None
        text = self._values(variable, values) if is_whole and values != variable.domain else ""
        return Cell(text, users[0].span, tuple(member.text for member in users[:3]))

    def _values(self, variable: Variable, values: Domain) -> str:
        name, lost = value_namer(self._model, variable), variable.domain - values
        if values.size <= 1:
            return name(values.lo) if values else "none"
        is_ordered = not self._model.declared(variable).value_names
        if is_ordered and lost.lo > values.hi:
            return f"≤ {values.hi}"
        if is_ordered and lost.hi < values.lo:
            return f"≥ {values.lo}"
        if lost.size == 1:
            return f"≠ {name(lost.lo)}"
        text = set_text(values, name) if values.is_finite else ""
        return text if len(text) <= 20 else ""


def _table(
    name: str,
    axes: Sequence[list[str]],
    marked: dict[Key, Cell],
    values: dict[Key, str] | None = None,
) -> Table | None:
    """Of a deeper array, the slice that holds all the marked cells, if there is one."""
    if not axes or any(len(key) != len(axes) for key in marked):
        return None
    used = [set(axis) for axis in zip(*(marked or values or ()), strict=True)]
    if not all(labels.issubset(axis) for labels, axis in zip(used, axes, strict=True)):
        return None  # a local array that shares its name with another
    kept = sorted(sorted(range(len(axes)), key=lambda d: len(used[d]) == 1)[:2])
    if any(len(labels) > 1 for d, labels in enumerate(used) if d not in kept):
        return None
    if len(axes) > 2:
        name += f"[{', '.join('..' if d in kept else min(used[d]) for d in range(len(axes)))}]"
    most = 60 if values else {1: 30, 2: 14}[len(kept)]  # a plan is wanted whole
    sides = [_window(axes[d], used[d], most) for d in kept]
    cells = {
        tuple(key[d] for d in kept): cell
        for key, cell in marked.items()
        if all(key[d] in side for d, side in zip(kept, sides, strict=True))
    }
    shown = {
        tuple(key[d] for d in kept): value
        for key, value in (values or {}).items()
        if all(label in used[d] for d, label in enumerate(key) if d not in kept)
    }
    return Table(name, tuple(sides), cells, len(marked) - len(cells), shown)


def _window(axis: list[str], used: set[str], most: int) -> tuple[str | None, ...]:
    shown = set(range(len(axis)))
    if len(axis) > most:
        places = [place for place, label in enumerate(axis) if label in used]
        if len(places) > most:
            places = places[: most - 3] + places[-3:]
        near = {place + step for place in places for step in (-1, 0, 1)} & shown
        shown = near if len(near) <= most else set(places)
    return tuple(
        label if place in shown else None
        for place, label in enumerate(axis)
        if place in shown or place == 0 or place - 1 in shown
    )
