"""A top-level declaration: its value, its variables, and the members that tie the two."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from muc_engine.terms import build
from muc_engine.terms.terms import Variable
from muc_grammar.grounding.enums import define_enum
from muc_grammar.grounding.evaluator import Evaluator
from muc_grammar.grounding.grounder import Grounder
from muc_grammar.grounding.members import EMPTY_DOMAIN, Grounded
from muc_grammar.grounding.shapes import (
    Leaf,
    Shape,
    blank_array,
    conform,
    item_names,
)
from muc_grammar.grounding.variables import FloatVariableError, Maker, admits
from muc_grammar.syntax import nodes
from muc_grammar.syntax.nodes import Node
from muc_grammar.text import limits
from muc_grammar.text.problems import BrokenDefinitionError, ModelError, UnsupportedError
from muc_grammar.typing.types import Type
from muc_grammar.values.values import (
    ANONYMOUS,
    Array,
    EmptyExtremumError,
    IntSet,
    UndefinedError,
    Value,
    show,
)


class Definition(Grounded):
    """Its `value` is an exception if it has none. `tied` has the variables that it defines."""

    __slots__ = ("introduced", "places", "tied", "value", "variables")

    def __init__(self, item: nodes.Item) -> None:
        super().__init__(item)
        self.value: Value = ModelError("invalid-value", "this is defined in terms of itself")
        self.variables: dict[str, Variable] = {}
        self.places: dict[str, Node | None] = {}
        self.tied: dict[Variable, Value] = {}
        self.introduced: dict[str, Value] = {}


def define(
    evaluator: Evaluator,
    grounder: Grounder,
    result: Definition,
    node: Node | None,
    retired: Sequence[Mapping[str, Variable]],
) -> None:
    """`node` is the value, wherever it is assigned. `retired` are variables to reuse."""
    item = result.item
    assert isinstance(item, nodes.Declaration | nodes.EnumDeclaration)
    try:
        if isinstance(item, nodes.Declaration):
            result.value = _Definer(evaluator, grounder, result, item, node, retired).value()
        elif node:
            evaluate = evaluator.value
            result.value, result.introduced = define_enum(
                item.name.name, node, lambda n: evaluate(n, {})
            )
        else:
            raise UnsupportedError(f"`{item.name.name}`, an enum without a value")
    except UnsupportedError as error:
        result.value = error.with_traceback(None)
        if isinstance(item, nodes.Declaration) and _may_constrain(evaluator, item, node, error):
            result.skip(item, error)


def _may_constrain(
    evaluator: Evaluator, item: nodes.Declaration, node: Node | None, error: UnsupportedError
) -> bool:
    """A parameter or a free float that we cannot read matters only where it is used."""
    kind = evaluator.types[item.name]
    if nodes.is_annotated(item.annotations, "output_only"):
        return False
    if node is None:
        return kind.is_var and not isinstance(error, FloatVariableError)
    return kind.is_var or kind.kind == "unknown"


class _Definer:
    def __init__(
        self,
        evaluator: Evaluator,
        grounder: Grounder,
        result: Definition,
        item: nodes.Declaration,
        node: Node | None,
        retired: Sequence[Mapping[str, Variable]],
    ) -> None:
        self._evaluator, self._grounder, self._result = evaluator, grounder, result
        self._item, self._node = item, node
        self._kind = evaluator.types[item.name]
        self._maker = Maker(evaluator, item, retired)
        result.variables, result.places = self._maker.variables, self._maker.places
        self._entries: list[Node] = []
        self._size = 0

    def value(self) -> Value:
        item, kind, node = self._item, self._kind, self._node
        if nodes.is_annotated(item.annotations, "output_only"):
            raise UnsupportedError("a value that is for output only")
        if node is None and kind.has_parameters:
            raise UnsupportedError(f"`{item.name.name}`, a parameter without a value")
        shape = Shape.of(self._evaluator, item.type, {})
        value = self._given(node) if node else ANONYMOUS
        if isinstance(value, Array):
            self._size = len(value.items)
            self._emit_conditions()
        try:
            if value is ANONYMOUS and kind.kind == "array" and _is_uniform(shape, kind.item):
                value = self._array_of_variables(shape)
            else:
                fills = value is ANONYMOUS or bool(node and nodes.blanks_in(node))
                value = conform(shape, kind, item.name.name, value, self._settle, fills)
        except ModelError as error:
            if node and error.start < 0:
                error.start, error.end = node.start, node.end
            raise
        self._emit_conditions()
        self._result.value = value
        for annotation in item.annotations:
            self._grounder.require_defined(annotation)
        return value

    def _emit_conditions(self) -> None:
        self._grounder.emit_conditions(self._item, {}, None)

    def _given(self, node: Node) -> Value:
        """A variable whose definition fails is free, so that the rest can still be checked."""
        try:
            return self._evaluator.converted(node, {})
        except (UndefinedError, UnsupportedError) as error:
            is_inferred = self._item.type.base == "any" or None in self._item.type.dimensions
            if isinstance(error, EmptyExtremumError) and not self._kind.is_var:
                feature = UnsupportedError("the infinite `min` or `max` of an empty set")
                self._result.skip(self._item, feature)
                raise feature from None
            if not self._kind.is_var or self._kind.has_parameters:
                if not getattr(error, "is_of_variable", False):
                    raise
                is_inferred = True
            self._evaluator.conditions.clear()
            if isinstance(error, UndefinedError):
                self._evaluator.undefined[:] = [error]
                self._grounder.emit(False, self._item, {}, None)
                if is_inferred:
                    raise BrokenDefinitionError(f"`{self._item.name.name}`") from None
            if is_inferred:
                raise
            if isinstance(error, UnsupportedError):
                self._result.skip(self._item, error)
            return ANONYMOUS

    def _array_of_variables(self, shape: Shape) -> Array:
        name, array = self._item.name.name, blank_array(shape, self._item.name.name)
        assert isinstance(shape.items, Shape)
        if array.items:
            leaf = Leaf(shape.items, self._kind.item, name)
            self._note_if_empty(leaf)
            array.items = list(self._maker.scalars(leaf, item_names(name, array.dimensions)))
            self._evaluator.steps += len(array.items)
        return array

    def _note_if_empty(self, leaf: Leaf) -> None:
        if leaf.has_no_values and not any(m.defines == EMPTY_DOMAIN for m in self._result.members):
            self._grounder.emit(False, self._item, {}, None).defines = EMPTY_DOMAIN

    def _place(self, leaf: Leaf) -> Node:
        if leaf.position is None or self._node is None or not self._size:
            return self._item if leaf.kind.is_var else self._node or self._item
        self._entries = self._entries or entry_nodes(self._node, self._size)
        return self._entries[leaf.position]

    def _settle(self, leaf: Leaf, value: Value) -> Value:
        evaluator, shape, kind = self._evaluator, leaf.shape, leaf.kind
        if not kind.is_var:
            return self._parameter(leaf, value)
        evaluator.steps += 1
        self._note_if_empty(leaf)
        if value is ANONYMOUS:
            value, shape = self._maker.make(leaf), Maker.unmet(leaf)
        elif shape.domain is not None and kind.kind == "int" and not kind.is_optional:
            return self._tie(leaf, value)
        if (holds := admits(evaluator, shape, value)) is not True:
            self._grounder.emit(holds, self._item, {}, None)
        return value

    def _tie(self, leaf: Leaf, value: Value) -> Value:
        """With a declared range, a definition is a constraint between a variable and its value."""
        domain = leaf.shape.domain
        if isinstance(value, Variable) and isinstance(domain, IntSet) and value.domain <= domain:
            return value
        variable = self._maker.make(leaf)
        self._result.tied[variable] = value
        member = self._grounder.emit(build.equal(variable, value), self._place(leaf), {}, None)
        member.defines = variable.name
        return variable

    def _parameter(self, leaf: Leaf, value: Value) -> Value:
        domain = leaf.shape.domain
        if value is ANONYMOUS and not leaf.kind.has_parameters:
            return self._maker.make(leaf)
        if value is ANONYMOUS or admits(self._evaluator, leaf.shape, value) is False:
            place = self._place(leaf)
            message = f"`{leaf.name}` is {show(value)}, which is outside {show(domain)}"
            if value is ANONYMOUS:
                message = f"`{leaf.name}` is a parameter, so it cannot be left open with `_`"
            error = ModelError("invalid-value", message, place.start, place.end)
            if value is ANONYMOUS or len(self._result.remarks) >= limits.REPEATED_PROBLEMS:
                raise error
            self._result.fail(error)  # and on to the other entries
            return value
        if not (isinstance(domain, IntSet) and domain.enum):
            return value
        if isinstance(value, IntSet):
            return IntSet(value.intervals, domain.enum)
        return domain.element(value) if isinstance(value, int) else value


def _is_uniform(shape: Shape, item: Type) -> bool:
    if not isinstance(shape.items, Shape) or not item.is_var or item.is_optional:
        return False
    return item.kind == "int" or (item.kind == "bool" and shape.items.is_free)


def entry_nodes(node: Node, count: int) -> list[Node]:
    """Where each entry of an array is written: in a literal, or else all in the one expression."""
    literal = nodes.unwrapped(node)
    if isinstance(literal, nodes.Call) and literal.callee.name.startswith("array"):
        literal = nodes.unwrapped(literal.arguments[-1]) if literal.arguments else literal
    if isinstance(literal, nodes.ArrayLiteral) and literal.keys:
        return [node] * count
    if isinstance(literal, nodes.ArrayLiteral | nodes.IntegerArray):
        items = literal.items
        return items if len(items) == count else [node] * count
    return [node] * count
