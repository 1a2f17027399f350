"""A model in the language, as the analysis sees it."""

from __future__ import annotations

from collections.abc import Callable, Collection, Hashable, Iterable, Sequence
from functools import partial
from typing import TYPE_CHECKING, cast

from muc_engine.deadline import Deadline
from muc_engine.results import Branching, Constraint
from muc_engine.terms.evaluation import Valuation
from muc_engine.terms.terms import Variable
from muc_grammar.grounding.members import Grounded, Member
from muc_grammar.grounding.search_order import search_order
from muc_grammar.grounding.top_level import TopLevel
from muc_grammar.grounding.wording import Wording
from muc_grammar.model import Declared, Description, Model
from muc_grammar.program.instance import Instance, Reader
from muc_grammar.program.program import Program
from muc_grammar.queries import Walker
from muc_grammar.syntax import nodes
from muc_grammar.text.problems import ERRORS, ModelError
from muc_grammar.text.source import Span

if TYPE_CHECKING:
    from muc_grammar.templates.template import LoopTemplate

Reload = Callable[[Instance, Reader, Deadline], "CspModel"]


class CspModel(Model):
    """It can describe its constraints only until its loader loads something else.

    `reloaded` gives the model that other texts make, at the cost of what differs from this one.
    """

    def __init__(self, program: Program, top_level: TopLevel, reload: Reload) -> None:
        super().__init__(program.sources)
        self.program = program
        self.absent_files = program.absent_files
        self.top_level, self.evaluator = top_level, top_level.evaluator
        self.wording, self.reloaded, self.loading_steps = Wording(top_level), reload, 0
        self.declaration_of, self.domain_of = top_level.declaration_of, top_level.domain_of
        self.grounded, self.walker = top_level.grounded, partial(Walker, top_level)
        self._spans: dict[nodes.Node, Span] = {}
        self._search: Sequence[Branching] | None = None
        self.expects_unsat = program.expects_unsat

    def report(self, errors: Sequence[ModelError]) -> None:
        self.problems += dict.fromkeys(map(self.program.problem, errors))
        if any(error.code in ERRORS or error.code == "missing-data" for error in errors):
            self.is_checkable = False

    def members_like(self, grounded: Grounded, others: Sequence[Member]) -> list[Member]:
        """An item's members, but of its large loops only those with the loop values of `others`."""
        return self._matching(grounded, set(map(_loop_numbers, others)))

    def _matching(self, grounded: Grounded, keys: Iterable[Sequence[int | None]]) -> list[Member]:
        return self._with(grounded, lambda template: set(template.matching(keys)))

    def sample(self, grounded: Grounded, count: int) -> list[Member]:
        """An item's members, but of each large loop only about `count`, evenly spread."""
        return self._with(grounded, lambda template: template.spread(count))

    def mentioning(self, grounded: Grounded, variables: Collection[Variable]) -> list[Member]:
        """An item's members, but of its large loops only those that have one of the variables."""
        from muc_engine.lazy.instances import mentions

        return self._with(grounded, lambda t: mentions([t], variables)[t].nonzero()[0].tolist())

    def _with(
        self, grounded: Grounded, choose: Callable[[LoopTemplate], Iterable[int]]
    ) -> list[Member]:
        members = list(grounded.members)
        for template in reversed(grounded.deferred):
            members[template.at : template.at] = template.members(self.top_level, choose(template))
        return members

    def landmarks(self, constraints: Sequence[Constraint]) -> list[Hashable]:
        members = [constraint for constraint in constraints if isinstance(constraint, Member)]
        return [(self.program.text(member.item), _loop_numbers(member)) for member in members]

    def at_landmarks(self, landmarks: Sequence[Hashable]) -> list[Constraint]:
        wanted: dict[str, set[tuple[int | None, ...]]] = {}
        for text, numbers in cast(Sequence[tuple[str, tuple[int | None, ...]]], landmarks):
            wanted.setdefault(text, set()).add(numbers)
        found: list[Constraint] = []
        for item in self.program.items:
            keys = wanted.get(self.program.text(item))
            if keys and (grounded := self.top_level.grounded(item)):
                found += [m for m in self._matching(grounded, keys) if _loop_numbers(m) in keys]
        return found

    def search(self) -> Sequence[Branching]:
        if self._search is None:
            self._search = search_order(self.evaluator, self.program.items)
        return self._search

    def assignments(self, valuation: Valuation, by_cell: bool) -> Iterable[str]:
        from muc_grammar.grounding.solutions import assignments

        return assignments(self.top_level, valuation, by_cell)

    def variables(self) -> list[Variable]:
        definitions = map(self.top_level.definition, self.program.declarations)
        return [variable for each in definitions for variable in each.variables.values()]

    def span(self, constraint: Constraint) -> Span:
        assert isinstance(constraint, Member)
        if constraint.node not in self._spans:
            self._spans[constraint.node] = self.program.span(constraint.node)
        return self._spans[constraint.node]

    def describe(self, constraint: Constraint) -> Description:
        assert isinstance(constraint, Member)
        return self.wording.describe(constraint)

    def declared(self, variable: Variable) -> Declared:
        declaration, enum = self.top_level.declaration_of(variable), variable.origin.enum
        span = self.program.span(self.top_level.domain_of(variable) or declaration.name)
        return Declared(declaration.name.name, span, enum.cases if enum else ())

    def is_ignored(self, code: str, span: Span) -> bool:
        return self.program.is_ignored(code, span)


def _loop_numbers(member: Member) -> tuple[int | None, ...]:
    return tuple([int(v) if isinstance(v, int) else None for _, v in member.loop_values()])
