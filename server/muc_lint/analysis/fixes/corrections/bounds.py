"""An upper bound of the wrong order: a side for an area, or the largest amount for their total."""

from __future__ import annotations

from collections.abc import Iterator

from muc_engine.terms import terms
from muc_grammar.syntax import nodes
from muc_grammar.syntax.nodes import Node
from muc_lint.analysis.fixes.candidates import Candidate
from muc_lint.analysis.fixes.evidence import Sign
from muc_lint.analysis.fixes.reading.code import callee_of, names_in, operator_of, put, whole_number
from muc_lint.analysis.fixes.reading.context import Context
from muc_lint.analysis.fixes.reading.domains import Relied
from muc_lint.analysis.fixes.reading.locations import Location
from muc_lint.analysis.fixes.relaxations.numbers import editable_definition


def propose(context: Context, location: Location) -> Iterator[Candidate]:
    node = location.node
    for domain in context.domains:
        ends = _resolved(context, domain.node)
        end = ends.hi if isinstance(ends, nodes.Range) and domain.way > 0 else None
        if end is node:
            sides = _sides(context, domain.name)
            if sides[1:] and context.text(node) in sides and _are_about_difference(context, domain):
                reason = f"`{domain.name}` has {' × '.join(sides)} cells, but far fewer values"
                clues = [Sign.OPERATOR(), Sign.FITS_THE_ARRAY(reason=reason)]
                splices = [put(node, " * ".join(sides))]
                yield context.propose(location, splices, clues, shown=location.outer)
        elif end and _resolved(context, end) is node and callee_of(node) == "max":
            assert isinstance(node, nodes.Call)
            amounts = set(names_in(node)).intersection(context.program.declarations)
            if any(amounts.intersection(names_in(site)) for site in context.sites):
                reason = f"{context.quoted(node)} leaves `{domain.name}` room for only one of these"
                clues = [Sign.OPERATOR(), Sign.FITS_THE_ARRAY(reason=reason)]
                yield context.propose(location, [put(node.callee, "sum")], clues)


def _are_about_difference(context: Context, domain: Relied) -> bool:
    """Whether the cores that rely on a domain only ask for different values."""
    return all(
        term.op == terms.ALL_DIFFERENT or (term.op == terms.NOT and term.args[0].op == terms.EQ)
        for number in domain.cores
        for term in context.conflicts[number].terms
    )


def _resolved(context: Context, node: Node) -> Node:
    node = nodes.unwrapped(node)
    definition = isinstance(node, nodes.Name) and editable_definition(context, node.name)
    return _resolved(context, definition) if definition else node


def _sides(context: Context, name: str) -> list[str]:
    """The sizes of an array, if each of its index sets runs from 1 to a name or a number."""
    declaration = context.program.declarations.get(name)
    axes = declaration.type.dimensions if isinstance(declaration, nodes.Declaration) else []
    ranges = [axis and _resolved(context, axis) for axis in axes]
    sides = [
        context.text(axis.hi)
        for axis in ranges
        if isinstance(axis, nodes.Range) and whole_number(axis.lo) == 1
        if axis.hi and not operator_of(axis.hi)
    ]
    return sides if len(sides) == len(axes) else []
