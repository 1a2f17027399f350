"""The declared ranges that the cores rely on: of variables, parameters, results and local names."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from muc_engine.cores.bounds import Bound
from muc_engine.results import Conflict
from muc_engine.terms.terms import variables_of
from muc_grammar.csp_model import CspModel
from muc_grammar.queries import EMPTY_DOMAIN, Member
from muc_grammar.syntax import nodes
from muc_grammar.values.values import Scope
from muc_lint import budgets
from muc_lint.analysis.fixes.reading.code import names_in

_WAYS = {"lower": (-1,), "upper": (1,), "holes": ()}
_BOTH = (1, -1)


class Relied(NamedTuple):
    """The upper end of the range `node` if `way` is 1, and else the lower."""

    name: str
    node: nodes.Node
    scope: Scope
    way: int
    cores: frozenset[int]
    is_top_level: bool


def relied_domains(
    model: CspModel, conflicts: Sequence[Conflict], bounds: Sequence[Sequence[Bound]]
) -> list[Relied]:
    found: dict[tuple[nodes.Node, int], Relied] = {}
    for number, (conflict, cited) in enumerate(zip(conflicts, bounds, strict=True)):
        for name, node, scope, ways in _of_core(model, conflict, cited):
            for way in ways if node and model.program.locate(node.start) else ():
                assert node
                declared = getattr(model.program.declarations.get(name), "type", None)
                is_top_level = getattr(declared, "domain", None) is node
                new = Relied(name, node, scope, way, frozenset(), is_top_level)
                old = found.get((node, way), new)
                found[node, way] = old._replace(cores=old.cores | {number})
    return list(found.values())


def _of_core(
    model: CspModel, conflict: Conflict, cited: Sequence[Bound]
) -> Iterator[tuple[str, nodes.Node | None, Scope, Sequence[int]]]:
    # A set's candidates are no bounds of a variable, so no argument cites them.
    elements = (v for v in variables_of(conflict.terms) if v.origin.role == "element")
    sides = {(variable.origin, side): variable for variable, side in cited}
    sides |= {(v.origin, side): v for v in elements for side in ("lower", "upper")}
    for (_, side), variable in sides.items():
        name = model.declaration_of(variable).name.name
        yield name, model.domain_of(variable), {}, _WAYS[side]
    for member in conflict.members[: budgets.LOCATIONS]:
        assert isinstance(member, Member)
        for use in member.ranges:  # the range of one entry is that of its whole array
            yield re.sub(r"\[[^][]*\]$", "", use.name), use.place, use.scope, _BOTH
        if isinstance(member.node, nodes.Declaration) and member.defines == EMPTY_DOMAIN:
            yield member.node.name.name, member.node.type.domain, {}, _BOTH
        elif not member.term.scope:
            # An element that a set cannot hold leaves no variable behind.
            for name in names_in(member.node):
                declared = model.program.declarations.get(name)
                if isinstance(declared, nodes.Declaration) and declared.type.is_set:
                    yield name, declared.type.domain if declared.type.is_var else None, {}, _BOTH
