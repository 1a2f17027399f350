"""The values of top-level names and the members of items, kept until an edit affects them."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from copy import copy

from muc_engine.deadline import Deadline
from muc_engine.terms.terms import Variable
from muc_grammar.grounding.definitions import Definition, define
from muc_grammar.grounding.evaluator import Defer, Evaluator
from muc_grammar.grounding.grounder import Grounder
from muc_grammar.grounding.members import Grounded, Trail
from muc_grammar.grounding.supplied import ground_supplied
from muc_grammar.library import catalogue
from muc_grammar.library.builtins import reflection
from muc_grammar.program.changes import Changes
from muc_grammar.program.program import Program
from muc_grammar.syntax import nodes
from muc_grammar.syntax.precedence import is_operator
from muc_grammar.text import limits
from muc_grammar.text.problems import ModelError, UnsupportedError
from muc_grammar.typing.model_environment import ModelEnvironment
from muc_grammar.typing.tables import Table
from muc_grammar.values.values import ABSENT, Annotation, Scope, Truth, UndefinedError, Value


class TopLevel:
    program: Program

    def __init__(self) -> None:
        self.evaluator = Evaluator(self)
        self.environment = ModelEnvironment()  # the checker's
        self.member_count = 0
        self.member_limit = limits.CONSTRAINTS
        self._changes = Changes()
        self._definitions: dict[str, Definition] = {}
        self._constraints: dict[nodes.Item, Grounded] = {}
        # Variables outlive their declarations, so that the engine recognises unchanged terms.
        self._retired: dict[str, list[dict[str, Variable]]] = {}

    def fork(self) -> TopLevel:
        """A copy that shares what is grounded so far, for trying out edits."""
        other = TopLevel()
        other._changes, other.evaluator.has_markers = (
            copy(self._changes),
            self.evaluator.has_markers,
        )
        other._definitions, other._constraints = dict(self._definitions), dict(self._constraints)
        other._retired = dict(self._retired)
        return other

    def use(self, program: Program, table: Table, deadline: Deadline) -> None:
        evaluator, self.program = self.evaluator, program
        evaluator.table, evaluator.deadline = table, deadline
        evaluator.has_operators = any(map(is_operator, program.functions))
        evaluator.has_reflection = not all(
            reflection.NAMES.isdisjoint(i.names) for i in program.items
        )
        evaluator.active_annotations = _active_annotations(program)
        self.member_count = evaluator.variable_count = 0
        evaluator.results.clear()
        dirty = self._changes.update(program)
        for name in dirty & self._definitions.keys():
            if variables := self._definitions.pop(name).variables:
                older = [kept for kept in self._retired.pop(name, []) if kept != variables]
                if name in program.declarations:
                    self._retired[name] = [variables, *older[:1]]
        if dirty or len(self._constraints) > len(program.items) + limits.SPARE_ITEMS:
            live = set(program.items)
            self._constraints = {
                item: grounded
                for item, grounded in self._constraints.items()
                if item in live and not self._changes.affect(item, dirty)
            }

    def grounded(self, item: nodes.Item) -> Grounded | None:
        result = self._constraints.get(item)
        if result is not None:
            return result
        if isinstance(item, nodes.Declaration | nodes.EnumDeclaration):
            return self.definition(item.name.name)
        if (
            not isinstance(item, nodes.ConstraintItem | nodes.Solve)
            and item not in self.program.supplied
        ):
            return None
        result = Grounded(item)
        self.evaluator.steps += 1
        with self._afresh(result) as grounder:
            if isinstance(item, nodes.ConstraintItem):
                grounder.ground(item, {})
                grounder.emit_conditions(item.condition, {}, None)
            elif isinstance(item, nodes.Assignment):
                ground_supplied(item, self.evaluator, grounder, result)
            elif isinstance(item, nodes.Solve):
                for part in item.parts:
                    grounder.require_defined(part)
        self._constraints[item] = result
        return result

    def ground_part(
        self,
        item: nodes.Item,
        node: nodes.Node,
        scope: Scope,
        trail: Trail | None,
        guard: Truth = True,
        defer: Defer | None = None,
    ) -> Grounded:
        """One conjunct of an item, such as a turn of a loop that was deferred."""
        result, evaluator = Grounded(item), self.evaluator
        outer, evaluator.defer = evaluator.defer, defer
        try:
            with self._afresh(result) as grounder:
                grounder.require_if(guard, node, scope, trail)
        finally:
            evaluator.defer = outer
        return result

    def lookup(self, name: str) -> Value:
        definition = self._definitions.get(name)
        if definition is not None:
            value = definition.value
        elif name in self.program.declarations:
            value = self.definition(name).value
        elif case := self.program.cases.get(name) or self.program.constructor(name):
            self.lookup(case[1])
            value = self.definition(case[1]).introduced.get(name, UnsupportedError(f"`{name}`"))
        else:
            value = self._standard(name)
        if isinstance(value, Exception):
            raise value.with_traceback(None)
        return value

    def _standard(self, name: str) -> Value:
        if flag := catalogue.declaration(name):
            node = self.program.assignments.get(name, flag).value
            return self.evaluator.value(node, {}) if node else ABSENT
        own = self.program.functions.get(name)
        is_annotation = own[0].result.base == "ann" if own else catalogue.is_annotation(name)
        return Annotation(name) if is_annotation else UnsupportedError(f"`{name}`")

    def alias(self, name: str) -> nodes.TypeInst | None:
        item = self.program.aliases.get(name)
        return item.type if item else None

    def definition(self, name: str) -> Definition:
        result = self._definitions.get(name)
        if result is None:
            result = self._definitions[name] = Definition(self.program.declarations[name])
            try:
                with self._afresh(result) as grounder:
                    self.evaluator.enter()
                    node, retired = self.program.value_of(name), self._retired.get(name, ())
                    define(self.evaluator, grounder, result, node, retired)
            except BaseException:
                del self._definitions[name]
                raise
            if result.remarks and result.remarks[-1].code != "unsupported":
                result.value = result.remarks[-1]
        return result

    def _definition_of(self, variable: Variable) -> Definition | None:
        """None for a local variable."""
        current = self._definitions.get(variable.origin.declaration.name.name)
        return current if current and current.variables.get(variable.name) is variable else None

    def declaration_of(self, variable: Variable) -> nodes.Declaration:
        """A top-level variable may be older than the declaration that it now has."""
        current = self._definition_of(variable)
        declaration = current.item if current else variable.origin.declaration
        assert isinstance(declaration, nodes.Declaration)
        return declaration

    def domain_of(self, variable: Variable) -> nodes.Node | None:
        """The text of its domain, which may be in a field or in a type alias."""
        current = self._definition_of(variable)
        return current.places[variable.origin.field] if current else variable.origin.place

    def defined_as(self, variable: Variable) -> Value:
        current = variable.origin and self._definition_of(variable)
        return current.tied.get(variable) if current else None

    @contextmanager
    def _afresh(self, result: Grounded) -> Iterator[Grounder]:
        """Evaluate an item apart from whichever one is waiting for it, and keep its error."""
        try:
            with self.evaluator.apart(result):
                yield Grounder(self.evaluator, result, self.member_limit - self.member_count)
        except UndefinedError as error:
            result.fail(ModelError("invalid-value", error.message, error.start, error.end))
        except RecursionError:
            result.fail(ModelError("limit-exceeded", "this is nested too deeply to evaluate"))
        except (OverflowError, ZeroDivisionError):
            result.fail(ModelError("overflow", "a float in this is too large"))
        except ModelError as error:
            result.fail(error)


def _active_annotations(program: Program) -> frozenset[str]:
    return frozenset(
        name
        for name, functions in program.functions.items()
        for function in functions
        if function.result.base == "ann"
        and function.body
        and "annotated_expression" in function.names
    )
