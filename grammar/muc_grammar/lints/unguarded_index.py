"""A variable index that can leave its array. MiniZinc rules out those values without a word."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

from muc_engine.reasoning.narrowing import narrow, possible_values
from muc_engine.terms import build
from muc_engine.terms.domain import Domain
from muc_engine.terms.terms import Term, Variable
from muc_grammar.grounding.members import Grounded, Member
from muc_grammar.lints.probing import Iteration, Path, Probe, conclusion_of
from muc_grammar.syntax import nodes
from muc_grammar.syntax.nodes import Node
from muc_grammar.text import limits
from muc_grammar.text.problems import ModelError
from muc_grammar.values.values import Array, IntSet, enum_of, show

_HINT = re.compile(r"[\w)\]']\s*\[[^\]]*[A-Za-z']")  # a name in an index


class _LossError(ModelError):
    """If `premise` holds, the values `lost` of `index` are ruled out."""

    index: Term
    premise: Term
    lost: Domain
    subject: object


def check(probe: Probe) -> Iterator[ModelError]:
    for path in probe.paths(_HINT):
        access = path[-1]
        if isinstance(access, nodes.Index) and isinstance(access.array, nodes.Name | nodes.Field):
            axes = [i for i, index in enumerate(access.indices) if probe.has_variables(index)]
            if axes and (depth := demanded(probe, path)):
                iterations = filter(None, probe.iterations(path, limits.LINT_STEPS // 25))
                losses = (_loss(probe, path, depth, axis, t) for t in iterations for axis in axes)
                yield from filter(None, [next(filter(None, losses), None)])


def demanded(probe: Probe, path: Path) -> int | None:
    """The depth of the condition or definition that must hold, and fails with the access.

    Under `\\/`, `not` or a sum of conditions, running off the array is a usual way to say "false".
    """
    depth = 0
    if isinstance(path[0], nodes.ConstraintItem):
        while depth + 1 < len(path) and _passes_on(path[depth], path[depth + 1]):
            depth += 1
    for parent, node in pairwise(path[depth:]):
        is_caught = probe.type_of(node).kind == "bool" or getattr(node, "op", "") == "default"
        if is_caught or (isinstance(parent, nodes.Comprehension) and node is not parent.body):
            return None
    return depth or len(path)


def _passes_on(node: Node, child: Node) -> bool:
    """Whether the child has to hold if the node does, at least under some condition."""
    if isinstance(node, nodes.Operation):
        return node.op == "/\\" or child is conclusion_of(node)
    if isinstance(node, nodes.Call):
        return node.callee.name == "forall"
    if isinstance(node, nodes.If):
        return child in node.values
    if isinstance(node, nodes.Let | nodes.Comprehension):
        return child is node.body
    return isinstance(node, nodes.ConstraintItem | nodes.Group | nodes.Annotated)


def _values(index: Term, premise: Term) -> Domain:
    narrowed = narrow(premise, lambda variable: variable.domain)
    if narrowed is None:
        return Domain(())
    return possible_values(index, lambda variable: narrowed.get(variable, variable.domain))


def _loss(
    probe: Probe, path: Path, depth: int, axis: int, iteration: Iteration
) -> _LossError | None:
    access = path[-1]
    assert isinstance(access, nodes.Index)
    node = access.indices[axis]
    array, index = probe.value(access.array, iteration.scope), probe.value(node, iteration.scope)
    if not (isinstance(array, Array) and array.items and isinstance(index, Term)):
        return None
    if len(index.scope) != 1 or index.depth > 2 or not index.scope[0].domain.is_finite:
        return None
    inside = array.dimensions[axis]
    if _values(index, build.TRUE) <= inside:
        return None
    premise = probe.premise(iteration)
    if premise is None or not (lost := _values(index, premise) - inside):
        return None
    name, where = probe.quote(node), " where this applies" if premise is not build.TRUE else ""
    values = show(IntSet(lost.intervals, enum_of(index))).strip("{}" * (lost.size == 1))
    message = (
        f"{name} can be {values}, but {probe.quote(access.array)} has only {show(inside)}, "
        f"so {'that value is' if lost.size == 1 else 'those values are'} silently ruled out{where}"
    )
    mends = tuple(_guards(probe, path, depth, axis, array))
    loss = _LossError("unguarded-index", message, access.start, access.end, mends=mends)
    loss.index, loss.premise, loss.lost = index, premise, lost
    loss.subject = index.scope[0].origin, inside
    return loss


def _guards(
    probe: Probe, path: Path, depth: int, axis: int, array: Array
) -> Iterator[tuple[str, int, int, str]]:
    access, kind, count = path[-1], probe.type_of(path[-1]), len(array.dimensions)
    assert isinstance(access, nodes.Index)

    def written(node: Node) -> str:
        return probe.text(node.start, node.end)

    index_set = "index_set" + (f"_{axis + 1}of{count}" if count > 1 else "")
    test = f"{written(access.indices[axis])} in {index_set}({written(access.array)})"
    is_number = kind.kind == "int" and not kind.enum
    if is_number and not any(isinstance(node, nodes.Index) for node in path[:-1]):
        guarded = f"if {test} then {written(access)} else 0 endif"
        yield "Guard the access, with 0 outside the array", access.start, access.end, guarded
    below = path[depth:]
    if below and not any(isinstance(node, nodes.Comprehension | nodes.Let) for node in below):
        guarded = f"({test} -> {written(below[0])})"
        yield "Require this only inside the array", below[0].start, below[0].end, guarded


def confirmed(found: Sequence[ModelError], items: Sequence[Grounded]) -> list[ModelError]:
    """Drops the losses of values that could not be chosen anyway, and those told before."""
    losses = [error for error in found if isinstance(error, _LossError)]
    if not losses:
        return list(found)
    others: dict[Variable, list[Member]] = {loss.index.scope[0]: [] for loss in losses}
    for member in (member for item in items for member in item.members):
        variables, node = others.keys() & member.term.scope, member.node
        if variables and not any(node.start <= loss.start < node.end for loss in losses):
            for variable in variables:
                others[variable].append(member)
    told: dict[object, ModelError] = {}
    for loss in sorted(losses, key=lambda loss: loss.start):
        (variable,) = loss.index.scope
        known = build.conjunction([loss.premise, *(member.term for member in others[variable])])
        is_free = not any(_defines(member, variable) for member in others[variable])
        if is_free and _values(loss.index, known) & loss.lost:
            told.setdefault(loss.subject, loss)
    return [error for error in found if not isinstance(error, _LossError)] + list(told.values())


def _defines(member: Member, variable: Variable) -> bool:
    """The domain of a variable that an equation gives is only a rough bound."""
    node = member.node
    if not (isinstance(node, nodes.Operation) and node.op == "="):
        return member.defines == variable.name
    left = node.operands[0]
    name = getattr(left.array if isinstance(left, nodes.Index) else left, "name", None)
    return name == variable.name.partition("[")[0] and variable in member.term.args
