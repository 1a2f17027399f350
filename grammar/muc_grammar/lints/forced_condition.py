"""A loop's index leaves its array in a branch of a variable `if`, which then cannot be taken."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import pairwise

from muc_engine.terms import build
from muc_grammar.lints.probing import Iteration, Path, Probe, can_hold
from muc_grammar.lints.unguarded_index import demanded
from muc_grammar.syntax import nodes
from muc_grammar.text import limits
from muc_grammar.text.problems import ModelError
from muc_grammar.values.values import show

_HINT = re.compile(r"\bthen\b")


def check(probe: Probe) -> Iterator[ModelError]:
    told: set[nodes.Node] = set()
    for path in probe.paths(_HINT):
        choice = isinstance(path[-1], nodes.Index) and _variable_choice(probe, path)
        if choice and choice not in told and demanded(probe, path):
            iterations = filter(None, probe.iterations(path, limits.LINT_STEPS // 25))
            for fault in filter(None, (_fault(probe, path[-1], each) for each in iterations)):
                told.add(choice)
                message = f"{fault}, so this branch is silently ruled out there"
                yield ModelError("forced-condition", message, path[-1].start, path[-1].end)
                break


def _variable_choice(probe: Probe, path: Path) -> nodes.If | None:
    for node, child in pairwise(path):
        if (
            isinstance(node, nodes.If)
            and child in node.values
            and any(map(probe.has_variables, node.conditions))
        ):
            return node
    return None


def _fault(probe: Probe, access: nodes.Node, iteration: Iteration) -> str:
    assert isinstance(access, nodes.Index)
    array = probe.value(access.array, iteration.scope)
    for node, inside in zip(access.indices, getattr(array, "dimensions", ()), strict=False):
        index = probe.value(node, iteration.scope)
        if isinstance(index, int) and index not in inside and not isinstance(node, nodes.Literal):
            premise = probe.premise(iteration)
            if premise is not None and premise is not build.TRUE and can_hold(premise):
                name = probe.quote(access.array)
                return (
                    f"{probe.quote(node)} reaches {show(index)}, but {name} has only {show(inside)}"
                )
    return ""
