"""The wrong loop variable or argument, or another name of the same type."""

from __future__ import annotations

from collections.abc import Iterator
from math import log2

from muc_grammar.syntax import nodes
from muc_grammar.syntax.chunks import common_length
from muc_grammar.syntax.precedence import COMPARISONS
from muc_grammar.values.values import Array
from muc_lint import budgets
from muc_lint.analysis.fixes.candidates import Candidate
from muc_lint.analysis.fixes.corrections.ranges import fit_of_bound
from muc_lint.analysis.fixes.evidence import Clue, Sign, score
from muc_lint.analysis.fixes.reading.accesses import Access, Row, extent_of
from muc_lint.analysis.fixes.reading.code import callee_of, contains, offset_of, put
from muc_lint.analysis.fixes.reading.context import Context
from muc_lint.analysis.fixes.reading.locations import Location


def propose(context: Context, location: Location) -> Iterator[Candidate]:
    node = location.node
    if not (isinstance(node, nodes.Name) and location.scopes):
        return
    binders = location.binders()
    is_loop_variable = isinstance(binders.get(node.name), nodes.Comprehension)
    lacks_variable = _has_no_variable(context, location)
    alike = _of_the_same_type(context, location, node, is_loop_variable, lacks_variable)
    by_use = [(name, list(_use(context, binders, node.name, name))) for name in alike]
    for name, clues in by_use if lacks_variable else ():
        declared = context.program.declarations.get(name)
        if declared and not context.is_fixed(declared.name, {}):
            clues.append(Sign.NO_VARIABLE(reason="this sum has no variable"))
    by_use.sort(key=lambda option: (-score(option[1]), -_shared_letters(node.name, option[0])))
    options = [
        (name, [*fit, *use])
        for name, use in by_use[: 2 * budgets.OTHER_NAMES]
        if score(use) > -Sign.USES_NAME.weight
        and (fit := _fit(context, location, node, name)) is not None
    ]
    crowd = Sign.ONE_OF_MANY(log2(len(options) + len(by_use[2 * budgets.OTHER_NAMES :]) or 1))
    options.sort(key=lambda option: -score(option[1]))
    for name, clues in options[: budgets.OTHER_NAMES]:
        is_local = isinstance(binders.get(name), nodes.Comprehension)
        kind = Sign.LOOP_VARIABLE if is_loop_variable and is_local else Sign.OTHER_NAME
        yield context.propose(
            location, [put(node, name)], [kind(), crowd, *clues], shown=_shown(location)
        )


def _of_the_same_type(
    context: Context, location: Location, node: nodes.Name, only_local: bool, or_variable: bool
) -> list[str]:
    scope, local = location.scopes[0], location.local_names()
    wanted = context.type_of(node, scope)
    if wanted.is_open or wanted.kind in ("string", "ann"):
        return []
    names = [name for name, place in local.items() if context.type_of(place, scope) == wanted]
    if not only_local:
        kinds = [wanted]
        if wanted.element and or_variable:
            kinds.append(wanted._replace(is_var=True, element=wanted.element._replace(is_var=True)))
        declared = (name for kind in kinds for name in context.habits.names_by_type.get(kind, ()))
        names += [name for name in declared if name not in local]
    return [name for name in names[: budgets.NAMES] if name != node.name and name.isidentifier()]


def _has_no_variable(context: Context, location: Location) -> bool:
    """Whether it is in a sum of data alone, as `price[i] * price[i]` is."""
    total = next((s for s in location.outwards() if s.site and callee_of(s.node) == "sum"), None)
    return bool(total and total.scopes and context.is_fixed(total.node, total.scopes[0]))


def _shared_letters(first: str, second: str) -> int:
    """Names are confused with those that start or end alike."""
    return sum(common_length(first, second, from_end) for from_end in (False, True))


def _shown(location: Location) -> nodes.Node:
    for node in (outer.node for outer in location.outwards()):
        is_phrase = isinstance(node, nodes.Index | nodes.Range | nodes.Call)
        if is_phrase or getattr(node, "op", "") in COMPARISONS:
            return node
    return location.node


def _use(context: Context, binders: dict[str, nodes.Node], old: str, new: str) -> Iterator[Clue]:
    if old in binders and context.uses(old, binders[old]) == 1:
        yield Sign.USES_NAME(-1)
    if new in binders:
        if not context.uses(new, binders[new]):
            yield Sign.USES_NAME(reason=f"`{new}` is never used here")
    elif context.habits.users[new] == 0 and new in context.program.declarations:
        # Spare parameters and sets are common, and spare variables are not.
        is_fixed = context.is_fixed(context.program.declarations[new].name, {})
        reason = f"`{new}` is declared, but no constraint uses it"
        yield Sign.USES_DECLARATION(0.4 if is_fixed else 1, reason)
    if old not in binders and context.habits.users[old] == 1:
        yield Sign.USES_DECLARATION(-0.5)


def _fit(context: Context, location: Location, node: nodes.Name, name: str) -> list[Clue] | None:
    """How the indices that the name decides would fit their arrays."""
    nearest = next(filter(None, map(context.accesses.at.get, location.outwards())), None)
    if nearest and nearest.node.array is node:
        arrays = [context.named(name, row.scope) for row in nearest.rows]
        pairs = zip(nearest.rows, arrays, strict=True)
        rows = [
            row._replace(dimensions=array.dimensions)
            for row, array in pairs
            if isinstance(array, Array)
        ]
        return context.accesses.judge({nearest: rows}, alone=True)
    for axis, index in enumerate(nearest.node.indices if nearest else ()):
        if nearest and contains(index, node):
            return _fit_of_index(context, nearest, axis, node, name)
    return fit_of_bound(context, location, name)


def _fit_of_index(
    context: Context, access: Access, axis: int, node: nodes.Name, name: str
) -> list[Clue] | None:
    index = access.node.indices[axis]

    def renamed(row: Row) -> Row:
        if (value := context.named(name, row.scope)) is None:
            return row.with_index(axis, None)
        if (index.start, offset_of(index)[0]) == (node.start, node.end):
            return row.with_index(axis, extent_of(value)).shifted(axis, offset_of(index)[1])
        return row.with_index(axis, extent_of(context.value(index, row.scope | {node.name: value})))

    fit = context.accesses.judge({access: list(map(renamed, access.rows))}, alone=True)
    others = [context.text(other) for other in access.node.indices if other is not index]
    if fit is not None and index is node and (change := (node.name in others) - (name in others)):
        reason = f"{context.quoted(access.node)} has the same index twice"
        fit.append(Sign.REPEATED_INDEX(change, reason))
    return fit
