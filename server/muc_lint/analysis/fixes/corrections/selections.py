"""A sum over every item, where only those that a variable selects were meant."""

from __future__ import annotations

from collections.abc import Iterator

from muc_engine.terms.terms import Term
from muc_grammar.syntax import nodes
from muc_grammar.values.values import Array
from muc_lint.analysis.fixes.candidates import Candidate
from muc_lint.analysis.fixes.corrections.guards import entries_in_step, with_condition
from muc_lint.analysis.fixes.evidence import Sign
from muc_lint.analysis.fixes.reading.accesses import extent_of
from muc_lint.analysis.fixes.reading.code import Splice, callee_of, operator_of, wrap
from muc_lint.analysis.fixes.reading.context import Context
from muc_lint.analysis.fixes.reading.locations import Location


def propose(context: Context, location: Location) -> Iterator[Candidate]:
    loop = location.node
    if not (isinstance(loop, nodes.Comprehension) and callee_of(location.outer) == "sum"):
        return
    if not (location.site and (inside := context.inside(location))):
        return
    names, own = inside.loop_names(), {n.name for g in loop.generators for n in g.names}
    idle = [
        name
        for name in names
        if name not in own and not context.uses(name, location.binders()[name])
    ]
    is_constant = context.is_fixed(location.site, location.scopes[0])
    if not (idle or is_constant):
        return
    clues = [Sign.GUARD()]
    clues += [
        Sign.NO_VARIABLE(reason=f"{context.quoted(location.site)} has no variable")
    ] * is_constant
    for _, entry, array, indices in entries_in_step(
        context, inside, context.program.declarations, own
    ):
        factors = _times(loop.body, entry) if isinstance(array.items[0], Term) else []
        for group in idle:
            used = Sign.USES_NAME(reason=f"`{group}` is never used here")
            values = {scope[group] for scope in inside.scopes}
            if group in indices and factors:
                yield context.propose(location, factors, [*clues, used], shown=loop.body)
            elif group not in indices and _ends(array) == (min(values), max(values)):
                splices = with_condition(loop, f"{entry} = {group}")
                yield context.propose(location, splices, [*clues, used], shown=loop.generators[-1])
        if factors and not idle:
            yield context.propose(location, factors, clues, shown=loop.body)


def _times(term: nodes.Node, factor: str) -> list[Splice]:
    if operator_of(term) in ("", "*"):
        return [Splice(term.end, term.end, f" * {factor}")]
    return wrap(term, term, "(", f") * {factor}")


def _ends(array: Array) -> tuple[int, int] | None:
    extents = [extent for item in array.items if (extent := extent_of(item))]
    return (min(lo for lo, _ in extents), max(hi for _, hi in extents)) if extents else None
