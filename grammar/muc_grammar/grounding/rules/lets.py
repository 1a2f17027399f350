"""`let`, and the ranges on local names, parameters and results, outside which all is undefined."""

from __future__ import annotations

from typing import TYPE_CHECKING

from muc_engine.terms.domain import Domain
from muc_engine.terms.terms import Term, values_of
from muc_grammar.grounding.members import RangeUse
from muc_grammar.grounding.shapes import FREE, Leaf, Shape, conform
from muc_grammar.grounding.variables import Maker, Marker, admits
from muc_grammar.syntax import nodes
from muc_grammar.typing.types import Type
from muc_grammar.values.values import ANONYMOUS, IntSet, Scope, UndefinedError, Value, show

if TYPE_CHECKING:
    from muc_grammar.grounding.evaluator import Evaluator


def let(evaluator: Evaluator, node: nodes.Let, scope: Scope) -> Value:
    return evaluator.value(node.body, enter(evaluator, node, scope))


def anonymous(evaluator: Evaluator, node: nodes.Anonymous, scope: Scope) -> Value:
    kind = evaluator.table_of(scope).conversions.get(node)
    if kind is None:
        return ANONYMOUS
    maker = Maker(evaluator, nodes.implied_declaration(node, "_"))
    value = maker.make(Leaf(FREE, kind.as_var(), "_"))
    _mark_as_local(evaluator)
    return value


def _mark_as_local(evaluator: Evaluator) -> None:
    evaluator.has_markers = True
    evaluator.conditions.append(Marker("let"))


def enter(evaluator: Evaluator, node: nodes.Let, scope: Scope) -> Scope:
    """The scope of the body. What the items require joins the conditions."""
    for item in node.items:
        if isinstance(item, nodes.Declaration):
            scope = declare(evaluator, item, scope, is_root=False)
        elif (holds := evaluator.truth(item.condition, scope)) is False:
            raise UndefinedError("a constraint of this `let` is false")
        else:
            evaluator.defined_if(holds)
    return scope


def declare(evaluator: Evaluator, item: nodes.Declaration, scope: Scope, is_root: bool) -> Scope:
    """The scope with a local declaration added. At the root, nothing negates it."""
    shape, name = Shape.of(evaluator, item.type, scope), item.name.name
    value = evaluator.converted(item.value, scope) if item.value else ANONYMOUS
    is_open = item.value is None or bool(nodes.blanks_in(item.value))
    if is_open or not shape.is_free:
        maker = Maker(evaluator, item) if is_open else None
        kind = evaluator.table_of(scope).types[item.name]
        value = limited(evaluator, shape, kind, name, value, scope, is_root, maker)
        if maker and maker.count and not is_root:
            _mark_as_local(evaluator)
    return {**scope, name: value}


def limited(
    evaluator: Evaluator,
    shape: Shape,
    kind: Type,
    name: str,
    value: Value,
    scope: Scope,
    is_root: bool = False,
    maker: Maker | None = None,
) -> Value:
    """The value in the given shape, and defined only within its domains."""

    def settle(leaf: Leaf, part: Value) -> Value:
        if part is ANONYMOUS and maker:
            if leaf.has_no_values:
                raise UndefinedError(f"the domain of `{leaf.name}` is empty")
            part = maker.make(leaf)
            evaluator.defined_if(admits(evaluator, maker.unmet(leaf), part))
            return part
        holds, domain = admits(evaluator, leaf.shape, part), leaf.shape.domain
        is_implied = (
            isinstance(part, Term) and isinstance(domain, IntSet) and values_of(part) <= domain
        )
        if holds is True or (is_implied and leaf.kind.enum and leaf.shape.is_whole_enum):
            return part
        if leaf.shape.place and not is_implied and not evaluator.table_of(scope).is_library:
            evaluator.ranges.append(RangeUse(leaf.name, leaf.shape.place, scope, domain, holds))
        if holds is False:
            raise UndefinedError(f"`{leaf.name}` is {show(part)}, outside {show(domain)}")
        evaluator.defined_if(holds)
        if is_root and isinstance(part, Term) and isinstance(domain, IntSet):
            evaluator.known[part] = evaluator.known.get(part, domain) & Domain(domain.intervals)
        return part

    return conform(shape, kind, name, value, settle, fills=maker is not None)
