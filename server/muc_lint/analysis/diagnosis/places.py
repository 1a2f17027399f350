"""The places that a conflict could be blamed on, and what it means to release each."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from enum import Enum, auto
from typing import TYPE_CHECKING, NamedTuple

from muc_engine.cores.bounds import Bound
from muc_engine.results import Conflict, Constraint
from muc_engine.terms.domain import INFINITY, Domain
from muc_engine.terms.terms import Assignment, Variable
from muc_grammar.model import Model
from muc_grammar.text.source import Span
from muc_lint.analysis.facts import has_syntax
from muc_lint.findings import Edit
from muc_lint.text.phrases import shortened

if TYPE_CHECKING:
    from muc_lint.analysis.fixes.reading.domains import Relied


class Kind(Enum):
    CONSTRAINT = auto()
    DEFINITION = auto()
    ITEM = auto()  # all the constraints of one item
    RANGE = auto()
    VALUE = auto()  # of a parameter
    CHANGE = auto()  # any other text that a correction mends


class Place(NamedTuple):
    """It is released by dropping the constraints that `owner` has, by the `edits`, or by putting
    the second of each pair of `widened` variables for the first.

    `release` says so in words. `members` are those of the `cores` that lie here.
    """

    span: Span
    kind: Kind
    release: str
    cores: frozenset[int]
    owner: Hashable = None
    members: tuple[Constraint, ...] = ()
    edits: tuple[Edit, ...] = ()
    ends: tuple[Relied, ...] = ()
    widened: tuple[tuple[Variable, Variable], ...] = ()

    def __hash__(self) -> int:
        return id(self)

    def __eq__(self, other: object) -> bool:
        return self is other

    def holds(self, constraint: Constraint) -> bool:
        if constraint.hard or not self.members:
            return False
        item = getattr(constraint, "item", None)
        is_near = item is None or item is getattr(self.members[0], "item", None)
        return constraint.group is self.owner or (is_near and self.owner in _owners(constraint))


class Softened(NamedTuple):
    """A model in which only the `soft` constraints may be broken, and a plan that does no more."""

    model: Model
    others: list[Constraint]
    soft: list[Constraint]
    start: Assignment


def _owners(constraint: Constraint) -> list[Hashable]:
    """Where it is written, the user's call that leads there, and its item."""
    steps = constraint.steps() if hasattr(constraint, "steps") else ()
    calls = [step.node for step in steps if hasattr(step.node, "callee")]
    return [constraint.group, *calls[:1], getattr(constraint, "item", constraint.group)]


def constraint_places(model: Model, conflicts: Sequence[Conflict]) -> Iterator[Place]:
    found: dict[Hashable, dict[int, list[Constraint]]] = {}
    for number, conflict in enumerate(conflicts):
        for member in (member for member in conflict.members if not member.hard):
            for owner in dict.fromkeys(_owners(member)):
                found.setdefault(owner, {}).setdefault(number, []).append(member)
    for owner, cores in found.items():
        members = tuple(member for own in cores.values() for member in own)
        yield place_of(model, owner, members)._replace(cores=frozenset(cores))


def place_of(model: Model, owner: Hashable, members: tuple[Constraint, ...]) -> Place:
    first, kind = members[0], Kind.CONSTRAINT
    span, described = model.span(first), model.describe(first)
    label, calls = described.label, described.calls
    if owner is not first.group and has_syntax(model):
        span = model.program.span(owner)  # type: ignore[arg-type]
        kind = Kind.ITEM if owner is getattr(first, "item", None) else kind
    source = model.sources[span.path]
    code = shortened(" ".join(source.text_at(span).split()), 50)
    release = f'without "{label}", `{code}`' if label else f"without `{code}`"
    if calls and model.is_handwritten:  # each rule of each call of a helper is a group of its own
        span, release = calls[0][1], f"{release}, which this call leads to"
    if defined := getattr(first, "defines", None):
        kind, release = Kind.DEFINITION, f"without the definition of {defined.partition('[')[0]}"
    return Place(span, kind, release, frozenset(), owner, members)


def bound_places(model: Model, bounds: Sequence[Sequence[Bound]]) -> Iterator[list[Place]]:
    """For a model that has no text to edit: each end of a range, and the whole range."""
    sides: dict[Span, dict[str, set[int]]] = {}
    for number, cited in enumerate(bounds):
        for variable, side in cited:
            sides.setdefault(model.declared(variable).span, {}).setdefault(side, set()).add(number)
    declared: dict[Span, list[Variable]] = {}
    for variable in model.variables() if sides else ():
        declared.setdefault(model.declared(variable).span, []).append(variable)
    for span, ends in sides.items():
        variables = [variable for variable in declared.get(span, ()) if not variable.is_bool]
        places, cores = [], frozenset().union(*ends.values())
        for end in (*(each for each in ("upper", "lower") if each in ends), "whole"):
            wide = [Variable(v.name, _without(v.domain, end), v.origin) for v in variables]
            words = "without this range" if end == "whole" else f"without this {end} bound"
            pairs = tuple(zip(variables, wide, strict=True))
            places.append(Place(span, Kind.RANGE, words, cores, widened=pairs))
        yield from [places] if variables else ()


def _without(domain: Domain, side: str) -> Domain:
    ends = {"upper": (domain.hi, INFINITY), "lower": (-INFINITY, domain.lo)}
    return domain | Domain.between(*ends.get(side, (-INFINITY, INFINITY)))
