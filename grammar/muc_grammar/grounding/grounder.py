"""Turns items into members: one for each ground instance of a top-level conjunct."""

from __future__ import annotations

from muc_engine.terms import build
from muc_engine.terms.terms import Term
from muc_grammar.grounding.evaluator import Evaluator
from muc_grammar.grounding.members import Grounded, Member, Trail
from muc_grammar.grounding.rules import calls, lets
from muc_grammar.grounding.variables import without_markers
from muc_grammar.syntax import nodes
from muc_grammar.syntax.nodes import Node
from muc_grammar.text import limits
from muc_grammar.text.problems import ModelError, UnsupportedError
from muc_grammar.typing.tables import Callee
from muc_grammar.values.values import Scope, Truth, UndefinedError

_PARTIAL = ("div", "mod", "/", "^", "~div", "~/")
_TOTAL = ("sum", "count", "abs", "array1d", "bool2int", "int2float", "index_set", "card", "reverse")


class Grounder:
    """`room` is how many more members the model may have."""

    def __init__(self, evaluator: Evaluator, result: Grounded, room: int) -> None:
        self._evaluator = evaluator
        self._result = result
        self._room = room

    def ground(self, item: nodes.ConstraintItem, scope: Scope, trail: Trail | None = None) -> None:
        self.require(
            item.condition, scope, Trail(trail, item.label, scope) if item.label else trail
        )

    def emit(self, holds: Truth, node: Node, scope: Scope, trail: Trail | None) -> Member:
        """Make a member, with whatever conditions have gathered since the last one."""
        evaluator = self._evaluator
        term: Term = build.as_term(holds)
        if evaluator.conditions or evaluator.promised:
            term = build.conjunction([*evaluator.conditions, *evaluator.promised, term])
            evaluator.conditions.clear()
            evaluator.promised.clear()
        if evaluator.has_markers:
            term = without_markers(term)
        member = Member(term, self._result.item, node, scope, trail)
        if evaluator.undefined:
            member.undefined = evaluator.undefined[0]
            evaluator.undefined.clear()
        if evaluator.ranges:
            member.ranges = tuple(evaluator.ranges)
            evaluator.ranges.clear()
        self._result.members.append(member)
        if len(self._result.members) > self._room:
            raise ModelError("limit-exceeded", limits.TOO_MANY_CONSTRAINTS, node.start, node.end)
        return member

    def emit_conditions(self, node: Node, scope: Scope, trail: Trail | None) -> None:
        if self._evaluator.conditions or self._evaluator.promised:
            self.emit(True, node, scope, trail)

    def require_defined(self, node: Node) -> None:
        """An objective or an annotation constrains nothing, except that it must have a value."""
        evaluator = self._evaluator
        try:
            calls.require_inert(evaluator, node, {})
            if _may_be_undefined(evaluator, node):
                evaluator.undefined.clear()
                evaluator.value(node, {})
                self.emit_conditions(node, {}, None)
        except UndefinedError as error:
            evaluator.undefined[:] = [error.with_traceback(None)]
            self.emit(False, node, {}, None)
        except ModelError as error:
            self._skip(node, UnsupportedError(f"an expression that fails ({error.message})"))
        except UnsupportedError as error:
            self._skip(node, error)

    def _skip(self, node: Node, error: UnsupportedError) -> None:
        self._forget()
        self._result.skip(node, error)

    def _forget(self) -> None:
        evaluator = self._evaluator
        for gathered in (evaluator.conditions, evaluator.promised, evaluator.ranges):
            gathered.clear()

    def require(self, node: Node, scope: Scope, trail: Trail | None) -> None:
        evaluator, depth = self._evaluator, self._evaluator.depth
        try:
            evaluator.undefined.clear()
            if not self._descend(node, scope, trail):
                self.emit(evaluator.truth(node, scope), node, scope, trail)
        except UndefinedError as error:
            evaluator.undefined[:] = [error.with_traceback(None)]
            self.emit(False, node, scope, trail)
        except UnsupportedError as error:
            self._skip(node, error)
        except ModelError as error:
            if error.start < 0:
                error.start, error.end = node.start, node.end
            raise
        finally:
            evaluator.depth = depth

    def require_if(self, guard: Truth, node: Node, scope: Scope, trail: Trail | None) -> None:
        if guard is True:
            self.require(node, scope, trail)
            return
        try:
            self._evaluator.undefined.clear()
            self.emit(
                build.implication(guard, self._evaluator.truth(node, scope)), node, scope, trail
            )
        except UndefinedError as error:
            self._evaluator.undefined[:] = [error.with_traceback(None)]
            self.emit(False, node, scope, trail)
        except UnsupportedError as error:
            self._skip(node, error)

    def _descend(self, node: Node, scope: Scope, trail: Trail | None) -> bool:
        """Split `node` into conjuncts, if it has any."""
        if isinstance(node, nodes.Operation):
            return self._descend_operation(node, scope, trail)
        if isinstance(node, nodes.Call):
            return self._descend_call(node, scope, trail)
        if isinstance(node, nodes.Group):
            self.require(node.inner, scope, trail)
        elif isinstance(node, nodes.Annotated):
            calls.require_inert(self._evaluator, node.annotation, scope)
            label = _label_in(node.annotation)
            self.require(node.inner, scope, Trail(trail, label, scope) if label else trail)
        elif isinstance(node, nodes.Let):
            for item in node.items:
                if isinstance(item, nodes.ConstraintItem):
                    self.ground(item, scope, trail)
                else:
                    outer, scope = scope, lets.declare(self._evaluator, item, scope, is_root=True)
                    self.emit_conditions(item, outer, trail)
                    trail = Trail(trail, item, outer)
            self.require(node.body, scope, trail)
        elif isinstance(node, nodes.If):
            return self._descend_first(node.conditions, True, node.values, scope, trail)
        else:
            return False
        return True

    def _descend_operation(self, node: nodes.Operation, scope: Scope, trail: Trail | None) -> bool:
        operands, table = node.operands, self._evaluator.table_of(scope)
        if node.op not in ("/\\", "->", "<-", "\\/") or node in table.callees:
            return False
        if node.op != "/\\" and any(table.types[operand].is_optional for operand in operands):
            return False
        if node.op == "/\\":
            for operand in operands:
                self.require(operand, scope, trail)
            return True
        if node.op in ("->", "<-"):
            premise, conclusion = operands if node.op == "->" else operands[::-1]
            return self._descend_first([premise], True, [conclusion], scope, trail)
        if node.op == "\\/" and len(operands) == 2:
            return self._descend_first(operands[:1], False, operands[1:], scope, trail)
        return False

    def _descend_first(
        self,
        conditions: list[Node],
        wanted: bool,
        branches: list[Node],
        scope: Scope,
        trail: Trail | None,
    ) -> bool:
        """Take the branch of the first condition that is `wanted`, if parameters decide that."""
        for position, condition in enumerate(conditions):
            try:
                holds = self._evaluator.truth(condition, scope)
            except UndefinedError:  # the whole expression knows whether that matters
                holds = build.FALSE
            if isinstance(holds, Term):
                self._forget()
                self._evaluator.undefined.clear()
                return False
            if holds is wanted:
                self.require(branches[position], scope, trail)
                return True
        if len(branches) > len(conditions):
            self.require(branches[-1], scope, trail)
        return True

    def _descend_call(self, node: nodes.Call, scope: Scope, trail: Trail | None) -> bool:
        callee = self._evaluator.callee(node, scope)
        if callee is None:
            return False
        if callee.builtin in calls.WRAPPERS:
            if inner := calls.wrapped(self._evaluator, callee, scope):
                self.require(inner, scope, trail)
            return True
        if callee.builtin == "forall":
            return self._descend_forall(nodes.unwrapped(node.arguments[0]), scope, trail)
        return not callee.is_library and self._descend_predicate(node, callee, scope, trail)

    def _descend_predicate(
        self, node: nodes.Call, callee: Callee, scope: Scope, trail: Trail | None
    ) -> bool:
        evaluator, body = self._evaluator, callee.function.body
        if body is None:
            return False
        arguments = calls.arguments(evaluator, callee, scope)
        evaluator.enter()
        inner = evaluator.bind(callee, arguments, is_root=True)
        self.emit_conditions(node, scope, trail)
        self.require(body, inner, Trail(trail, node, scope))
        return True

    def _descend_forall(self, values: Node, scope: Scope, trail: Trail | None) -> bool:
        if isinstance(values, nodes.ArrayLiteral):
            for item in values.items:
                self.require(item, scope, trail)
            return True
        if not isinstance(values, nodes.Comprehension):
            return False
        if (defer := self._evaluator.defer) and defer(values, scope, trail, self._result):
            return True
        is_empty = True
        for inner, guard in self._evaluator.iterate(values.generators, scope):
            is_empty, step = False, Trail(trail, values, inner)
            self.emit_conditions(values, scope, trail)
            self.require_if(guard, values.body, inner, step)
        self.emit_conditions(values, scope, trail)
        if is_empty and not scope:
            self._result.empty_loops.append(values.generators[0])
        return True


def _may_be_undefined(evaluator: Evaluator, node: Node) -> bool:
    def is_partial(part: Node) -> bool:
        if isinstance(part, nodes.Call):
            callee = evaluator.callee(part, {})
            if callee is None:
                return evaluator.types[part].kind != "ann"
            return callee.builtin not in _TOTAL
        return isinstance(part, nodes.Index | nodes.Let) or getattr(part, "op", "") in _PARTIAL

    return any(map(is_partial, node.walk()))


def _label_in(annotation: Node) -> Node | None:
    """A string, perhaps inside one of MiniZinc's naming annotations."""
    node = nodes.unwrapped(annotation)
    if isinstance(node, nodes.Call) and node.callee.name.endswith("_name") and node.arguments:
        node = node.arguments[0]
    is_string = isinstance(node, nodes.Literal) and isinstance(node.value, str)
    is_joined = isinstance(node, nodes.Operation) and node.op == "++"
    return node if is_string or is_joined or isinstance(node, nodes.Text) else None
