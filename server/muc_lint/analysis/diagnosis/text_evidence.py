"""The evidence that lies in how a constraint or a range is written."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from math import log2

from muc_engine.results import Conflict
from muc_grammar.csp_model import CspModel
from muc_grammar.queries import Member
from muc_grammar.syntax import nodes
from muc_grammar.values.values import IntSet
from muc_lint.analysis.diagnosis.evidence import Feature
from muc_lint.analysis.diagnosis.places import Kind, Place
from muc_lint.analysis.fixes.reading.code import callee_of, names_in, operator_of, whole_number

_OPTIONAL = re.compile(r"symmetr|redundant|implied|lex[_2]|_precede", re.IGNORECASE)


def of_text(model: CspModel, conflicts: Sequence[Conflict], place: Place) -> Iterator[Feature]:
    if place.kind is Kind.DEFINITION and not place.members:
        yield Feature(
            "derived", 1, "this value is not a start: it fixes the variable for good", True
        )
    elif place.ends:
        yield from _of_range(model, conflicts, place)
    elif place.members and isinstance(member := place.members[0], Member):
        assert isinstance(place.owner, nodes.Node)
        yield from _of_constraint(model, member, nodes.unwrapped(place.owner))


def _of_constraint(model: CspModel, member: Member, node: nodes.Node) -> Iterator[Feature]:
    program, parts = model.program, list(node.walk()) if node.end - node.start < 2_000 else []
    words = f"{model.describe(member).label} {program.text(member.item)[:200]}"
    if _OPTIONAL.search(words):
        yield Feature("optional", reason="this only breaks symmetry, or should be redundant")
    callee = callee_of(node)
    yield Feature("global", callee not in ("", "forall", "exists", *program.functions))
    yield Feature("length", log2(len(parts) + 1) / 4)
    yield Feature("equation", operator_of(node) == "=")
    yield Feature("defining", _defined_by(node) != "")
    indices = [i for part in parts if isinstance(part, nodes.Index) for i in part.indices]
    yield Feature("computed_index", any(isinstance(i, nodes.Operation) for i in indices))
    # Data that picks the variables of a rule is easily wrong itself, and is no suspect.
    loops = (g for step in member.steps() for g in getattr(step.node, "generators", ()))
    picking = [*indices, *loops, *(part for part in parts if isinstance(part, nodes.Generator))]
    tables = (p.array for each in picking for p in each.walk() if isinstance(p, nodes.Index))
    kinds = (
        getattr(program.declarations.get(getattr(t, "name", "")), "type", None) for t in tables
    )
    yield Feature("picked_by_data", any(kind and not kind.is_var for kind in kinds))


def _defined_by(node: nodes.Node) -> str:
    """The variable that an equation sets to a total, or the like."""
    if isinstance(node, nodes.Operation) and node.op == "=":
        for side, other in (node.operands, node.operands[::-1]):
            name = side.array if isinstance(side, nodes.Index) else side
            if isinstance(name, nodes.Name) and isinstance(other, nodes.Call | nodes.Operation):
                return name.name
    return ""


def _of_range(model: CspModel, conflicts: Sequence[Conflict], place: Place) -> Iterator[Feature]:
    name, node, scope, way, *_ = place.ends[0]
    values = model.walker(1_000).value(node, scope)
    members = [m for conflict in conflicts for m in conflict.members if isinstance(m, Member)]
    sites = {member.node: member for member in members}.values()
    goals = (item.objective for item in model.program.items if isinstance(item, nodes.Solve))
    is_goal = any(goal and name in names_in(goal) for goal in goals)
    is_upper = [end.way for end in place.ends] == [1]
    if any(name in (_defined_by(m.node), (m.defines or "").partition("[")[0]) for m in sites):
        reason = f"an equation gives `{name}` a value outside its domain"
        yield Feature("derived", is_upper or 0.5, reason, True)
    yield Feature("objective", is_goal and is_upper, f"this bound on `{name}` is only a guess")
    if not isinstance(values, IntSet) or not values:
        return
    yield Feature("below_zero", way < 0 and values.lo == 0)
    yield Feature("binary", (values.lo, values.hi) == (0, 1))
    tests = (p for m in sites for p in m.node.walk() if operator_of(p) in ("=", "!=", ">"))
    for test in tests if way < 0 and values.lo == 1 else ():
        if name in names_in(test) and 0 in map(whole_number, test.children()):
            reason = f"`{model.program.text(test)}` expects a 0, which `{name}` cannot take"
            yield Feature("lacks_zero", 1, reason, True)
            break
