"""A condition on variables that can never hold, so that its branch or conclusion is dead."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import partial

from muc_engine.terms import build, terms
from muc_engine.terms.terms import Term
from muc_grammar.lints.probing import Iteration, Path, Probe, can_hold, conclusion_of, premise_of
from muc_grammar.syntax import nodes
from muc_grammar.syntax.nodes import Node
from muc_grammar.text import limits
from muc_grammar.text.problems import ModelError
from muc_grammar.values.values import IntSet, enum_of, show

_HINT = re.compile(r"->|<-|\bif\b")
_LOOSER = {"<": "<=", ">": ">=", "/\\": "\\/"}
Mend = tuple[str, int, int, str]


def check(probe: Probe) -> Iterator[ModelError]:
    for path in probe.paths(_HINT):
        node = path[-1]
        if isinstance(node, nodes.If):
            conditions, effect = node.conditions, "its branch is never taken"
        elif isinstance(node, nodes.Operation) and conclusion_of(node):
            conditions, effect = [premise_of(node)], "this implication requires nothing"
        else:
            continue
        for condition in filter(probe.has_variables, conditions[: limits.LINT_OPERANDS]):
            here = (*path, condition)
            if probe.always(here, limits.LINT_STEPS, partial(_is_dead, probe, condition)):
                cause, mends = (
                    _cause(probe, here),
                    (*_loosened(probe, here), *_removal(probe, here)),
                )
                message = f"this can never hold{cause}, so {effect}"
                yield ModelError("never-true", message, condition.start, condition.end, mends=mends)


def _is_dead(probe: Probe, condition: Node, iteration: Iteration) -> bool | None:
    """None where data decides, or where the condition is not reached."""
    term = probe.condition(condition, iteration.scope)
    if term is None or term is build.FALSE:
        return False if term is None else None
    premise = probe.premise(iteration)
    if premise is None or can_hold(premise, term):
        return False
    return can_hold(premise) or None


def _first_dead(probe: Probe, path: Path) -> Iteration:
    return next(
        t for t in probe.iterations(path, limits.LINT_STEPS) if t and _is_dead(probe, path[-1], t)
    )


def _cause(probe: Probe, path: Path) -> str:
    term = probe.condition(path[-1], _first_dead(probe, path).scope)
    if term is None or can_hold(term):
        return " after the conditions before it"
    if len(term.scope) != 1 or term.op == terms.AND:
        return ""
    (variable,) = term.scope
    return f" for `{variable.name}` in {show(IntSet(variable.domain.intervals, enum_of(variable)))}"


def _loosened(probe: Probe, path: Path) -> Iterator[Mend]:
    """`>` for `>=`, and `/\\` for `\\/`, are the usual slips."""
    node, iteration = nodes.unwrapped(path[-1]), _first_dead(probe, path)
    if not (isinstance(node, nodes.Operation) and node.op in _LOOSER and len(node.operands) == 2):
        return
    left, right = (probe.value(operand, iteration.scope) for operand in node.operands)
    if isinstance(left, int | Term) and isinstance(right, int | Term):
        new = _LOOSER[node.op]
        compare = build.COMPARISONS.get(new)
        term = compare(left, right) if compare else build.disjunction((left, right))
        if can_hold(probe.premise(iteration) or build.TRUE, term):
            yield f"Change `{node.op}` to `{new}`", node.op_start, node.op_end, new


def _removal(probe: Probe, path: Path) -> Iterator[Mend]:
    *_, node, condition = path
    if not isinstance(node, nodes.If):
        yield "Replace the implication by `true`, which it is", node.start, node.end, "true"
        return
    title, rank = "Remove the branch", node.conditions.index(condition)
    if rank + 1 < len(node.conditions):
        yield title, condition.start, node.conditions[rank + 1].start, ""
    elif rank:
        yield title, node.values[rank - 1].end, node.values[rank].end, ""
    elif len(node.values) > 1:
        other = node.values[1]
        yield title, node.start, node.end, f"({probe.text(other.start, other.end)})"
