"""A model as the analysis sees it, whatever format it was read from."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from typing import TYPE_CHECKING, NamedTuple

from muc_engine.deadline import Deadline
from muc_engine.results import Branching, Constraint
from muc_engine.terms.evaluation import Valuation
from muc_engine.terms.terms import Assignment, Term, Variable
from muc_grammar.text.problems import Problem
from muc_grammar.text.source import Source, Span

if TYPE_CHECKING:
    from muc_engine.lazy.instances import Instances


class Description(NamedTuple):
    """A ground constraint in the model's own words.

    `calls` are the predicate calls that led to it, outermost first. `note` says which value in it
    is undefined. `about` gives the bindings in plain words, such as "Day 3, Night".
    """

    text: str
    label: str | None = None
    bindings: dict[str, str] = {}  # noqa: RUF012
    calls: tuple[tuple[str, Span], ...] = ()
    note: str | None = None
    about: str = ""


class Declared(NamedTuple):
    """Where a variable's domain is declared. `value_names` are the cases of its enum."""

    name: str
    span: Span
    value_names: Sequence[str] = ()


class Model:
    """`is_complete` is false if a constraint was skipped, so that a solution proves nothing.

    `is_checkable` is false if errors or missing data left nothing to solve. If the model `is_lazy`,
    `constraints` lacks the instances of its large loops, none of which is hard.
    """

    # A person wrote it, in a language that we do not edit. A generated model gets less advice.
    is_handwritten = False

    def __init__(self, sources: dict[str, Source]) -> None:
        self.sources = sources
        self.constraints: list[Constraint] = []
        self.instances: Instances | None = None  # if it is lazy
        self.ties: list[Term] = []  # a solution in which one holds rests on how floats are rounded
        self.problems: list[Problem] = []
        self.absent_files: list[str] = []  # that would be read if they were there
        self.suggested: Assignment = {}  # another solver's solution, to be tested first
        self.was_refuted = False  # by another solver, so that a solution would be news
        self.is_complete = True
        self.is_checkable = True
        self.expects_unsat = False
        self.has_empty_domain = False

    @property
    def is_lazy(self) -> bool:
        return self.instances is not None

    @property
    def size(self) -> int:
        """How many constraints there are, ground or not."""
        return self.instances.size if self.instances else len(self.constraints)

    def instance_counts(self) -> Counter[Hashable]:
        """How many constraints each group has, ground or not."""
        counts = Counter(constraint.group for constraint in self.constraints)
        for template in self.instances.templates if self.instances else ():
            counts.update(template.counts)
        return counts

    def all_constraints(self, deadline: Deadline | None = None) -> list[Constraint]:
        if self.instances is None:
            return self.constraints
        return self.instances.everything(deadline or Deadline())

    def landmarks(self, constraints: Sequence[Constraint]) -> list[Hashable]:
        """Plain data by which `at_landmarks` finds these constraints again, also after an edit."""
        return []

    def at_landmarks(self, landmarks: Sequence[Hashable]) -> list[Constraint]:
        return []

    def search(self) -> Sequence[Branching]:
        """The order in which the model asks for its variables to be tried."""
        return ()

    def assignments(self, valuation: Valuation, by_cell: bool) -> Iterable[str] | None:
        """A solution as lines of data, if the model's language has a way of its own to say it."""
        return None

    def variables(self) -> list[Variable]:
        raise NotImplementedError

    def span(self, constraint: Constraint) -> Span:
        raise NotImplementedError

    def describe(self, constraint: Constraint) -> Description:
        raise NotImplementedError

    def declared(self, variable: Variable) -> Declared:
        raise NotImplementedError

    def is_ignored(self, code: str, span: Span) -> bool:
        return False
