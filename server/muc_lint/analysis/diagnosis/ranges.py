"""The ranges and the values in declarations that the cores rely on, as places to release."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from muc_engine.cores.bounds import Bound
from muc_engine.results import Conflict
from muc_grammar.csp_model import CspModel
from muc_grammar.queries import Member
from muc_grammar.syntax import nodes
from muc_grammar.syntax.nodes import Node
from muc_grammar.values.values import IntSet, is_fixed
from muc_lint.analysis.diagnosis.places import Kind, Place
from muc_lint.analysis.fixes.reading.code import names_in
from muc_lint.analysis.fixes.reading.domains import Relied, relied_domains
from muc_lint.findings import Edit


def range_places(
    model: CspModel, conflicts: Sequence[Conflict], bounds: Sequence[Sequence[Bound]]
) -> Iterator[list[Place]]:
    """For each range, its release at the upper end, at the lower end, and as a whole."""
    ranges: dict[Node, list[Relied]] = {}
    for end in relied_domains(model, conflicts, bounds):
        ranges.setdefault(end.node, []).append(end)
    for node, ends in ranges.items():
        name, span = ends[0].name, model.program.span(node)
        values = model.walker(1_000).value(node, ends[0].scope)
        if getattr(values, "enum", None):
            continue  # a type, and no bound
        releases: list[tuple[str, str, tuple[Relied, ...]]] = []
        if isinstance(values, IntSet) and len(values.intervals) == 1 and not ends[0].scope:
            low, high = (f"{values.lo}", f"{values.hi}") if values.is_finite else ("", "")
            for end in sorted(ends, key=lambda end: -end.way) if low else ():
                side = f"above {high}" if end.way > 0 else f"below {low}"
                text = f"{low}..infinity" if end.way > 0 else f"-infinity..{high}"
                releases.append((f"with {name} allowed {side}", text, (end,)))
        releases.append((f"without the range of {name}", "int", tuple(ends)))
        cores = frozenset().union(*(end.cores for end in ends))
        yield [
            Place(span, Kind.RANGE, words, cores, edits=(Edit(span, text),), ends=own)
            for words, text, own in releases
        ]


def initial_values(model: CspModel, conflicts: Sequence[Conflict]) -> Iterator[Place]:
    """A variable that is given a fixed value has nothing left to choose, and leaves no member."""
    program, found = model.program, dict[str, set[int]]()
    for number, conflict in enumerate(conflicts):
        for site in {
            member.node: None for member in conflict.members if isinstance(member, Member)
        }:
            for name in names_in(site):
                found.setdefault(name, set()).add(number)
    for name, cores in found.items():
        item = program.declarations.get(name)
        if not (isinstance(item, nodes.Declaration) and item.type.is_var and item.value):
            continue
        if is_fixed(model.walker(1_000).named(name, {})):
            whole = program.span(Node(item.name.end, item.value.end))
            words, edits = f"without the value that fixes {name}", (Edit(whole, ""),)
            yield Place(
                program.span(item.value), Kind.DEFINITION, words, frozenset(cores), edits=edits
            )
