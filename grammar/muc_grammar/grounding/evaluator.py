"""Evaluates expressions: to values where they are fixed, and to terms where they have variables.

A partial operation on variables adds to `conditions`, and one on fixed values raises
UndefinedError. The nearest Boolean expression takes in either, as MiniZinc's semantics has it.
This is the state of that work. The rule for each kind of node is in `rules/`.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence, Sized
from contextlib import contextmanager
from typing import Protocol

from muc_engine.deadline import Deadline
from muc_engine.terms import build
from muc_engine.terms.domain import Domain
from muc_engine.terms.terms import Term, Variable
from muc_grammar.grounding.conversion import converted
from muc_grammar.grounding.members import TYPES, Grounded, RangeUse, Trail
from muc_grammar.grounding.rules import RULES, calls, loops
from muc_grammar.syntax import nodes
from muc_grammar.syntax.nodes import Node
from muc_grammar.text import limits
from muc_grammar.text.problems import ModelError, UnsupportedError
from muc_grammar.typing.tables import Callee, Table
from muc_grammar.typing.types import Type
from muc_grammar.values.choices import defaulted
from muc_grammar.values.values import (
    Scope,
    Truth,
    UndefinedError,
    Value,
    VariableOrigin,
    as_truth,
    truth_of,
)

FAILURES = (ModelError, UndefinedError, UnsupportedError)
# May take over a loop at the top of a constraint, and says whether it has.
Defer = Callable[[nodes.Comprehension, Scope, Trail | None, Grounded], bool]


class Names(Protocol):
    """The top level of a model."""

    def lookup(self, name: str) -> Value: ...

    def alias(self, name: str) -> nodes.TypeInst | None: ...

    def defined_as(self, variable: Variable) -> Value: ...


class _NoNames:
    def lookup(self, name: str) -> Value:
        raise UnsupportedError(f"`{name}`")

    def alias(self, name: str) -> None:
        return None

    def defined_as(self, variable: Variable) -> None:
        return None


class Evaluator:
    def __init__(self, names: Names | None = None) -> None:
        self.names = names or _NoNames()
        self.lookup: Callable[[str], Value] = self.names.lookup
        self.table = Table()
        self.deadline = Deadline()
        self.defer: Defer | None = None
        self.steps = 0  # iterations and calls: a measure of work that does not read the clock
        self.depth = self.variable_count = self.reflection_count = 0
        self.has_markers = False
        self.has_operators = self.has_reflection = False  # in the model's own text
        self.active_annotations = frozenset[str]()  # which may constrain what they stand on
        self.results: dict[tuple[object, ...], float] = {}  # of calls, until the next load
        self._begin(Grounded(nodes.Item(0, 0)))

    def effects(self) -> tuple[int, ...]:
        """It changes if evaluating does more than give a value."""
        gathered: list[Sized] = [self.conditions, self.promised, self.undefined, self.ranges]
        return (
            self.variable_count,
            self.reflection_count,
            len(self.result.ties),
            *map(len, gathered),
        )

    def _begin(self, result: Grounded) -> None:
        self.result = result
        self.conditions: list[Term] = []
        self.promised: list[Term] = []  # by `promise_total` functions, for the whole constraint
        self.undefined: list[UndefinedError] = []
        self.ranges: list[RangeUse] = []
        self.known: dict[Term, Domain] = {}  # from ranges that hold wherever the item does

    @contextmanager
    def apart(self, result: Grounded | None = None) -> Iterator[None]:
        """Evaluate for another item, or for none, and leave what has gathered here as it is."""
        saved = self.result, self.conditions, self.promised, self.undefined, self.ranges
        known, depth = self.known, self.depth
        self._begin(result or Grounded(self.result.item))
        try:
            yield
        finally:
            self.result, self.conditions, self.promised, self.undefined, self.ranges = saved
            self.known, self.depth = known, depth

    @property
    def types(self) -> dict[Node, Type]:
        """Of every expression of the model. In a function, those that hold for any call."""
        return self.table.types

    def table_of(self, scope: Scope) -> Table:
        table: Table = scope.get(TYPES) or self.table
        return table

    def callee(self, node: Node, scope: Scope) -> Callee | None:
        return self.table_of(scope).callees.get(node)

    def value(self, node: Node, scope: Scope) -> Value:
        kind = type(node)
        if kind is nodes.Name:
            if (name := node.name) in scope:  # type: ignore[attr-defined]
                return scope[name]
        elif kind is nodes.Literal:
            return node.value  # type: ignore[attr-defined]
        try:
            return RULES[kind](self, node, scope)
        except (ModelError, UndefinedError) as error:
            self.place(error, node, scope)
            raise

    def place(self, error: ModelError | UndefinedError, node: Node, scope: Scope) -> None:
        """An error belongs to the innermost expression of the model's own text."""
        if error.start < 0 and not self.table_of(scope).is_library:
            error.start, error.end = node.start, node.end

    def converted(self, node: Node, scope: Scope) -> Value:
        """The value, in the type that its place asks for."""
        value = self.value(node, scope)
        kind = (scope.get(TYPES) or self.table).conversions.get(node)
        return converted(value, kind) if kind else value

    def try_value(self, node: Node, scope: Scope) -> Value:
        """None if there is none. Whatever it needs in order to be defined is ignored."""
        with self.apart():
            try:
                return self.value(node, scope)
            except FAILURES:
                return None

    def try_fixed(self, node: Node, scope: Scope) -> Value:
        """None unless there is a value whatever the variables are."""
        with self.apart():
            try:
                value = self.value(node, scope)
            except FAILURES:
                return None
            return None if self.conditions or self.promised else value

    def truth(self, node: Node, scope: Scope, if_absent: bool = True) -> Truth:
        mark = len(self.conditions)
        try:
            value = self.value(node, scope)
        except UndefinedError as error:
            return self.falsified(error, mark)
        if type(value) is not bool and not getattr(value, "is_bool", False):
            try:
                value = as_truth(defaulted(value, if_absent))
            except ModelError as error:
                self.place(error, node, scope)
                raise
        return value if len(self.conditions) == mark else self.absorb(value, mark)

    def defined_if(self, condition: Truth) -> None:
        if isinstance(condition, Term):
            self.conditions.append(condition)
        elif not condition:
            raise UndefinedError("a value is outside the set that it must be in")

    def absorb(self, value: Truth, mark: int) -> Truth:
        """The value, together with the conditions from `mark` on."""
        whole = build.conjunction([*self.conditions[mark:], value])
        del self.conditions[mark:]
        return truth_of(whole)

    def falsified(self, error: UndefinedError, mark: int) -> bool:
        del self.conditions[mark:]
        if error.escapes:
            raise error
        self.undefined.append(error.with_traceback(None))
        return False

    def value_if(self, guard: Truth, node: Node, scope: Scope) -> Value:
        """A value that needs to be defined only if `guard` holds. None if it never is."""
        value, needed = self.value_and_need(node, scope)
        if (condition := truth_of(build.implication(guard, needed))) is not True:
            self.defined_if(condition)
        return value

    def value_and_need(self, node: Node, scope: Scope) -> tuple[Value, Truth]:
        """The value, or None, and the condition under which it is defined."""
        mark = len(self.conditions)
        try:
            return self.converted(node, scope), self.absorb(True, mark)
        except UndefinedError as error:
            del self.conditions[mark:]
            if error.escapes:
                raise
            return None, False

    def iterate(
        self, generators: Sequence[nodes.Generator], scope: Scope
    ) -> Iterator[tuple[Scope, Truth]]:
        """Each combination of loop values, with the condition on variables that it counts under."""
        return loops.iterate(self, generators, scope, True)

    def bind(self, callee: Callee, arguments: Sequence[Value], is_root: bool = False) -> Scope:
        """The scope of a function's body. An argument of None takes its parameter's default."""
        return calls.bind(self, callee.target, arguments, is_root)

    def call_library(self, name: str, arguments: list[Value]) -> Value:
        return calls.call_on_values(self, name, arguments)

    def enter(self) -> None:
        self.deadline.check()
        self.steps += 1
        self.depth += 1
        if self.depth > limits.RECURSION:
            message = f"calls are nested more deeply than the limit of {limits.RECURSION:,}"
            raise ModelError("limit-exceeded", message)

    def count_variables(self, count: int) -> None:
        self.deadline.check()
        self.variable_count += count
        if self.variable_count > limits.VARIABLES:
            raise ModelError("limit-exceeded", limits.TOO_MANY_VARIABLES)

    def rounding_at(self, tie: Term) -> Term:
        """A free Boolean, for the outcome of a float comparison at a tie."""
        declaration = nodes.implied_declaration(self.result.item, "rounding")
        self.result.ties.append(tie)
        self.count_variables(1)
        return Variable("rounding", None, VariableOrigin(declaration, None, "rounding"))
