"""The builtins that do not evaluate all of their arguments."""

from __future__ import annotations

from typing import TYPE_CHECKING

from muc_engine.terms.domain import INTEGERS
from muc_engine.terms.terms import Term
from muc_grammar.library.builtins.strings import as_text
from muc_grammar.syntax.nodes import Node
from muc_grammar.text.problems import ModelError, UnsupportedError
from muc_grammar.typing.tables import Callee
from muc_grammar.values.values import IntSet, Scope, Value

if TYPE_CHECKING:
    from muc_grammar.grounding.evaluator import Evaluator

_FLAGS = {
    "redundant_constraint": "mzn_ignore_redundant_constraints",
    "symmetry_breaking_constraint": "mzn_ignore_symmetry_breaking_constraints",
}
# Each gives its last argument, or else true.
WRAPPERS = frozenset(("assert", "trace", "trace_exp", *_FLAGS))
FORMS = WRAPPERS | {"enum_of"}


def wrapped(evaluator: Evaluator, callee: Callee, scope: Scope) -> Node | None:
    """What a call of one of the WRAPPERS stands for, or None for true."""
    name, arguments = callee.builtin, list(filter(None, callee.arguments))
    if name in _FLAGS:
        return None if evaluator.lookup(_FLAGS[name]) is True else arguments[0]
    if name == "assert":
        before = evaluator.reflection_count
        holds = evaluator.truth(arguments[0], scope)
        if holds is False and evaluator.reflection_count > before:
            raise UnsupportedError("an assertion on bounds that MiniZinc may derive as it compiles")
        if isinstance(holds, Term):
            raise UnsupportedError("an assertion about variables")
        if not holds:
            raise ModelError("assertion-failed", as_text(evaluator.value(arguments[1], scope)))
    return arguments[-1] if len(arguments) > {"assert": 2, "trace": 1}.get(name or "", 0) else None


def evaluate(evaluator: Evaluator, callee: Callee, scope: Scope) -> Value:
    if callee.builtin == "enum_of":
        enum = callee.target.result.item.enum
        return evaluator.lookup(enum) if enum else IntSet(INTEGERS.intervals)
    inner = wrapped(evaluator, callee, scope)
    return evaluator.converted(inner, scope) if inner else True
