"""Loads a model in the language: parse, check, ground. Loading it again costs only what changed."""

from __future__ import annotations

import sys
from collections.abc import Sequence
from functools import partial

from muc_engine.deadline import Deadline, OutOfTimeError
from muc_engine.recursion import deep_recursion
from muc_engine.terms import build
from muc_grammar import lints
from muc_grammar.csp_model import CspModel
from muc_grammar.grounding.evaluator import Evaluator
from muc_grammar.grounding.members import EMPTY_DOMAIN, Grounded, Member
from muc_grammar.grounding.top_level import TopLevel
from muc_grammar.linting import lint
from muc_grammar.program.instance import Instance, Reader
from muc_grammar.program.program import Program
from muc_grammar.syntax import nodes
from muc_grammar.templates.deferring import Deferrer
from muc_grammar.text.problems import ModelError
from muc_grammar.text.source import Span
from muc_grammar.typing.checker import Checker

__all__ = ["CspModel", "Loader"]


class Loader:
    def __init__(self) -> None:
        self.checker = Checker()
        self.top_level = TopLevel()
        self._program: Program | None = None
        self._deferrer, self._size = Deferrer(), 0
        self._probing_lints = lints.ProbingLints()
        self.stopped_at: Span | None = None  # the item at which the time ran out

    @property
    def evaluator(self) -> Evaluator:
        return self.top_level.evaluator

    def fork(self) -> Loader:
        """A loader that starts from this one's state, and leaves it as it is."""
        other = Loader()
        other.checker, other.top_level = self.checker.fork(), self.top_level.fork()
        other._program, other._deferrer = self._program, self._deferrer
        return other

    def for_other_data(self) -> Loader:
        """A loader that has parsed and typed what this one has, and has ground nothing."""
        other = Loader()
        other.checker, other._program = self.checker.fork(), self._program
        return other

    def _reload(self, instance: Instance, read: Reader, deadline: Deadline) -> CspModel:
        """Without the lints."""
        other = self.fork()
        if self._program and instance == self._program.instance:
            # An edit that makes the model far larger is no fix, and need not be ground whole.
            other.top_level.member_limit = 3 * self._size + 1000
        model = other.check(instance, read, deadline)
        if model.is_checkable:
            other.ground(model, model.program.items)
        model.loading_steps = other.evaluator.steps
        return model

    @deep_recursion()
    def check(self, instance: Instance, read: Reader, deadline: Deadline) -> CspModel:
        """Parse and check, without grounding."""
        self.stopped_at = None
        program = self._program = Program(instance, read, deadline, self._program)
        self.top_level.use(program, self.checker.table, deadline)
        self.top_level.environment = self.checker.environment
        model = CspModel(program, self.top_level, self._reload)
        errors = self.checker.check(program, deadline)
        missing = _missing_parameters(program, self.checker)
        if program.lacks_include or any(isinstance(i, nodes.EnumDeclaration) for i in missing):
            # The names may well be from that file, or cases of the enum that has no data.
            errors = [error for error in errors if error.code != "unknown-name"]
        model.report(program.errors + errors)
        if missing and model.is_checkable:
            names = [f"`{item.name.name}`" for item in missing]
            message = f"not checked, since no data gives a value to {', '.join(names)}"
            model.report([ModelError("missing-data", message, missing[0].start, missing[0].end)])
        return model

    @deep_recursion()
    def load(self, instance: Instance, read: Reader, deadline: Deadline) -> CspModel:
        model = self.check(instance, read, deadline)
        if model.is_checkable:
            items = self.ground(model, model.program.items)
            if model.is_checkable:
                lint(model, items, self._probing_lints)
        self.evaluator.deadline = Deadline()  # putting results into words is not limited
        return model

    @deep_recursion()
    def ground(self, model: CspModel, items: Sequence[nodes.Item]) -> list[Grounded]:
        """Give the model the constraints of these items."""
        top_level, hard = self.top_level, model.program.hard
        results, members, remarks = [], list[Member](), list[ModelError]()
        model.ties, model.instances = [], None
        self._deferrer.start()
        self.evaluator.defer = partial(self._deferrer.defer, top_level)
        for item in items:
            top_level.member_count = len(members)
            try:
                result = top_level.grounded(item)
            except OutOfTimeError:
                self.stopped_at = model.program.span(item)
                raise
            if result is None:
                continue
            if result.deferred:
                if item in hard:  # it was not hard when it was ground
                    result.members, result.deferred = model.sample(result, sys.maxsize), []
                self._deferrer.is_lazy = True
            if result.ties:
                model.ties += result.ties
            if result.members and result.members[0].hard != (item in hard):
                for member in result.members:
                    member.hard = item in hard
            results.append(result)
            members += result.members
            if result.remarks:
                remarks += [_unless_unreached(remark, item, members) for remark in result.remarks]
                if result.remarks[-1].code == "limit-exceeded":
                    break
        self.evaluator.defer = None
        empty = [member for member in members if member.defines == EMPTY_DOMAIN]
        model.constraints, model.has_empty_domain = list(empty or members), bool(empty)
        if not empty and self._deferrer.is_lazy and any(result.deferred for result in results):
            from muc_grammar.templates.template import instances_of

            model.instances = instances_of(top_level, results)
        model.is_complete, self._size = not remarks, model.size
        model.report(remarks)
        return results


def _unless_unreached(remark: ModelError, item: nodes.Item, before: list[Member]) -> ModelError:
    """MiniZinc stops at a constraint that is plainly false, and meets no later assertion."""
    is_assertion = remark.code == "assertion-failed" and isinstance(item, nodes.ConstraintItem)
    if not (is_assertion and any(m.term is build.FALSE and m.item is not item for m in before)):
        return remark
    message = f"this is skipped, since an assertion fails: {remark.message}"
    return ModelError("unsupported", message, remark.start, remark.end)


def _missing_parameters(
    program: Program, checker: Checker
) -> list[nodes.Declaration | nodes.EnumDeclaration]:
    return [
        item
        for name, item in program.declarations.items()
        if item.value is None
        and name not in program.assignments
        and name not in program.broken_names
        and not (
            isinstance(item, nodes.Declaration) and item.type.is_var and item.type.base != "any"
        )
        and checker.needs_value(item)
    ]
