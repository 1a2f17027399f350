"""The one walker of scopes: under which values each part of an item is read, and what it gives."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import chain
from typing import NamedTuple, TypeVar

from muc_engine.deadline import Deadline, OutOfTimeError
from muc_engine.terms.terms import Term
from muc_grammar.grounding.evaluator import FAILURES
from muc_grammar.grounding.members import TYPES, Member
from muc_grammar.grounding.rules import lets
from muc_grammar.grounding.top_level import TopLevel
from muc_grammar.grounding.wording import Wording
from muc_grammar.syntax import nodes
from muc_grammar.syntax.nodes import Node
from muc_grammar.typing.tables import Callee
from muc_grammar.typing.typer import Local
from muc_grammar.typing.types import UNKNOWN, Type
from muc_grammar.values.values import Array, IntSet, Scope, UndefinedError, Value, VariableSet

_Result = TypeVar("_Result")
# Which of so many iterations of a loop to visit, in order.
Order = Callable[[int], Iterable[int]]


def last_first(count: int) -> Iterable[int]:
    return chain(range(count)[-1:], range(count - 1))


def ends(count: int) -> Iterable[int]:
    """A short loop whole, and two iterations at each end of a longer one, where slips show."""
    return range(count) if count <= 5 else (0, 1, count - 2, count - 1)


class Evaluation(NamedTuple):
    """`value` is None if there is none. It exists only under the `conditions`.

    `undefined` is a value that was missing on the way, even if a Boolean has taken that in.
    """

    value: Value = None
    conditions: Sequence[Term] = ()
    undefined: UndefinedError | None = None


class Walker:
    """Evaluates parts of a model once more, until its `work` is spent.

    `has_gaps` says that some loop or local name could not be followed exactly.
    """

    def __init__(
        self, top_level: TopLevel, work: int, deadline: Deadline | None = None, order: Order = range
    ) -> None:
        self.program, self.wording = top_level.program, Wording(top_level)
        self.work, self.has_gaps, self._environment = work, False, top_level.environment
        self._evaluator, self._order = top_level.evaluator, order
        self._deadline, self._allowance, self._started = deadline or Deadline(), work, 0
        self._limit = Deadline(cancelled=self._is_overdrawn)
        # A scope is kept with its result, so that no other scope takes its `id`.
        self._evaluations: dict[tuple[Node, int], tuple[Scope, Evaluation]] = {}
        self._declared: dict[tuple[Node, int], tuple[Scope, Scope | None]] = {}

    @property
    def is_spent(self) -> bool:
        return self.work <= 0 or self._deadline.expired

    def _is_overdrawn(self) -> bool:
        return self._evaluator.steps - self._started > 2 * self._allowance or self._deadline.expired

    def _attempt(self, compute: Callable[[], _Result]) -> _Result | None:
        """None if it fails, or takes far more work than was allowed for all."""
        evaluator = self._evaluator
        outer, self._started = evaluator.deadline, evaluator.steps
        evaluator.deadline = self._limit
        try:
            with evaluator.apart(), suppress(OutOfTimeError, *FAILURES):
                return compute()
            return None
        finally:
            evaluator.deadline = outer
            self.work -= 1 + evaluator.steps - self._started

    def evaluate(self, node: Node, scope: Scope) -> Evaluation:
        evaluator, key = self._evaluator, (node, id(scope))

        def compute() -> Evaluation:
            try:
                value = evaluator.value(node, scope)
            except UndefinedError as error:
                return Evaluation(undefined=error)
            return Evaluation(value, evaluator.conditions, next(iter(evaluator.undefined), None))

        if key not in self._evaluations:
            found = None if isinstance(node, nodes.Item) else self._attempt(compute)
            self._evaluations[key] = scope, found or Evaluation()
        return self._evaluations[key][1]

    def value(self, node: Node, scope: Scope) -> Value:
        """None if there is none. Whatever it needs in order to be defined is ignored."""
        return self.evaluate(node, scope).value

    def value_beside(self, node: Node, member: Member) -> Value:
        """That of an expression which is no part of the model, under a member's loop values."""
        typer, names = self._environment.typer(), dict[str, Local]()
        for _, loop, scope in member.steps():
            for name in (n for each in getattr(loop, "generators", ()) for n in each.names):
                names = typer.bind(name, self.type_of(name, scope), names)
        typer.type(node, names)
        values = dict(member.loop_values())
        return None if typer.errors else self.value(node, {**values, TYPES: typer.table})

    def named(self, name: str, scope: Scope) -> Value:
        try:
            return scope[name] if name in scope else self._evaluator.lookup(name)
        except FAILURES:
            return None

    def type_of(self, node: Node, scope: Scope) -> Type:
        evaluator = self._evaluator
        return evaluator.table_of(scope).types.get(node) or evaluator.types.get(node, UNKNOWN)

    def is_fixed(self, node: Node, scope: Scope) -> bool:
        return not self.type_of(node, scope).is_var

    def callee(self, call: nodes.Call, scope: Scope) -> Callee | None:
        return self._evaluator.callee(call, scope)

    def called(self, call: nodes.Call, scope: Scope) -> tuple[nodes.Function, Scope] | None:
        """The model's own function, if that is what is called, and the scope of its body."""
        evaluator, callee = self._evaluator, self.callee(call, scope)
        if not callee or callee.is_library or not callee.function.body:
            return None
        values = (node and evaluator.converted(node, scope) for node in callee.arguments)
        inner = self._attempt(lambda: evaluator.bind(callee, list(values)))
        return None if inner is None else (callee.function, inner)

    def scopes(self, parent: Node, child: Node, scope: Scope) -> Iterable[Scope]:
        """Those in which one of the `operands` is read, when its parent is read in `scope`."""
        if isinstance(parent, nodes.Comprehension):
            return self._iterations(parent.generators, child, scope)
        if isinstance(parent, nodes.Let):
            return self._locals(parent.items, child, scope)
        is_skipped = isinstance(parent, nodes.If) and self.is_ruled_out(parent, child, scope)
        return () if is_skipped else (scope,)

    def is_ruled_out(self, parent: Node, child: Node, scope: Scope) -> bool:
        """Whether parameters alone make one of the `guards` fail."""
        return any(
            self.is_fixed(guard, scope) and self.value(guard, scope) is (not truth)
            for guard, truth in guards(parent, child)
        )

    def _locals(self, items: Sequence[nodes.Item], child: Node, scope: Scope) -> Iterable[Scope]:
        for item in items:
            if item is child:
                break
            if isinstance(item, nodes.Declaration):
                if (inner := self._declare(item, scope)) is None:
                    self.has_gaps = True
                    return ()
                scope = inner
        return (scope,)

    def _declare(self, item: nodes.Declaration, scope: Scope) -> Scope | None:
        if (key := (item, id(scope))) not in self._declared:
            inner = self._attempt(lambda: lets.declare(self._evaluator, item, scope, is_root=True))
            self._declared[key] = scope, inner
        return self._declared[key][1]

    def _iterations(
        self, generators: Sequence[nodes.Generator], child: Node, scope: Scope
    ) -> Iterator[Scope]:
        if not generators or child is generators[0].source:
            yield scope
            return
        generator, where = generators[0], generators[0].where
        source = self.value(generator.source, scope)
        if generator.assigns and source is not None:
            source = Array([source])
        for inner in self._bindings(generator.names, source, scope):
            if child is where:
                yield inner
            elif not where or self.value(where, inner) is not False:
                yield from self._iterations(generators[1:], child, inner)

    def _bindings(
        self, names: Sequence[nodes.Name], source: Value, scope: Scope
    ) -> Iterator[Scope]:
        if not names:
            yield scope
            return
        for value in self._elements(source):
            self.work -= 1
            if self.is_spent:
                self.has_gaps = True
                return
            yield from self._bindings(names[1:], source, {**scope, names[0].name: value})

    def _elements(self, source: Value) -> Iterable[Value]:
        if isinstance(source, Array):
            return map(source.items.__getitem__, self._order(len(source.items)))
        values = source.candidates if isinstance(source, VariableSet) else source
        if not isinstance(values, IntSet) or (values and not values.is_finite):
            self.has_gaps = True
            return ()
        self.has_gaps |= values is not source
        numbers = list(values) if values.intervals[1:] else range(values.lo, values.hi + 1)
        return (values.element(numbers[position]) for position in self._order(values.size))


def operands(node: Node) -> list[Node]:
    """The parts of a node that are expressions or local items, in the order of evaluation."""
    if isinstance(node, nodes.Comprehension):
        heads = [part for each in node.generators for part in (each.source, each.where) if part]
        return [*heads, node.body]
    if isinstance(node, nodes.If):
        pairs = zip(node.conditions, node.values, strict=False)
        return [*chain.from_iterable(pairs), *node.values[len(node.conditions) :]]
    if isinstance(node, nodes.Call):
        return node.arguments
    if isinstance(node, nodes.Declaration):
        return [part for part in (node.type.domain, node.value) if part]
    if isinstance(node, nodes.Function):
        return [node.body] if node.body else []
    if isinstance(node, nodes.ConstraintItem):
        return [node.condition]
    return [node.inner] if isinstance(node, nodes.Annotated) else list(node.children())


def guards(parent: Node, child: Node) -> list[tuple[Node, bool]]:
    """An operand counts only if each of these conditions has the truth that goes with it."""
    if isinstance(parent, nodes.If):
        is_branch = child in parent.values
        rank = (parent.values if is_branch else parent.conditions).index(child)
        own = [(condition, True) for condition in parent.conditions[rank : rank + is_branch]]
        return [(condition, False) for condition in parent.conditions[:rank]] + own
    if isinstance(parent, nodes.Comprehension) and child is parent.body:
        return [(each.where, True) for each in parent.generators if each.where]
    if isinstance(parent, nodes.Operation) and parent.op in ("->", "<-", "\\/"):
        parts = parent.operands[:: -1 if parent.op == "<-" else 1]
        return [(earlier, parent.op != "\\/") for earlier in parts[: parts.index(child)]]
    return []
