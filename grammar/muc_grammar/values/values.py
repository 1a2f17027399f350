"""What expressions evaluate to: Python's own scalars, engine terms, and the classes below."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from math import prod
from typing import Any, NamedTuple, Protocol

from muc_engine.deadline import Deadline
from muc_engine.terms import build
from muc_engine.terms.domain import INFINITY, Domain, Interval
from muc_engine.terms.terms import CONST, MAX_DEPTH, Relation, Term, Variable
from muc_grammar.syntax.nodes import Declaration, Node
from muc_grammar.text import limits
from muc_grammar.text.problems import ModelError, UnsupportedError

Value = Any
Scope = dict[str, Value]
Truth = bool | Term
ANONYMOUS = object()


class UndefinedError(Exception):
    """A value does not exist, which falsifies the nearest Boolean expression.

    As in MiniZinc, one that `escapes` is in a fixed index of an array of variables, and passes all
    Booleans up to the nearest sum or comprehension. One that `is_of_variable` fails the model even
    where we have found the value to be fixed.
    """

    def __init__(self, message: str) -> None:
        self.message = message
        self.escapes = self.is_of_variable = False
        self.start = self.end = -1


class EmptyExtremumError(UndefinedError):
    """The `min` or `max` of an empty set, which MiniZinc once gave an infinite value."""


class Context(Protocol):
    """What operators and builtins need of the evaluator."""

    deadline: Deadline

    def defined_if(self, condition: Truth) -> None: ...

    def call_library(self, name: str, arguments: list[Value]) -> Value: ...

    def rounding_at(self, tie: Term) -> Term: ...


class Enum:
    def __init__(self, name: str, cases: Sequence[str]) -> None:
        self.name = name
        self.cases = cases

    def value(self, number: int) -> int:
        value = EnumValue(number)
        value.enum = self
        return value


class _Booleans(Enum):
    def value(self, number: int) -> int:
        return bool(number)


BOOLEANS = _Booleans("bool", ())


class EnumValue(int):
    enum: Enum


class IntSet(Domain):
    __slots__ = ("enum",)

    def __init__(self, intervals: tuple[Interval, ...], enum: Enum | None = None) -> None:
        super().__init__(intervals)
        self.enum = enum

    @staticmethod
    def range(lo: int, hi: int) -> IntSet:
        if type(lo) is int is type(hi):
            return IntSet(((lo, hi),) if lo <= hi else ())
        enum = _enum_among((lo, hi)) or getattr(hi, "enum", None)
        return IntSet(((int(lo), int(hi)),) if lo <= hi else (), enum)

    @staticmethod
    def holding(values: Sequence[int]) -> IntSet:
        return IntSet(Domain.of(values).intervals, _enum_among(values) if values else None)

    def element(self, number: int) -> int:
        return self.enum.value(number) if self.enum else number

    def elements(self) -> Iterable[int]:
        if not self.is_finite:
            raise ModelError("invalid-value", "cannot go through an infinite set")
        check_size(self.size)
        plain = range(self.lo, self.hi + 1) if len(self.intervals) == 1 else self
        return map(self.enum.value, plain) if self.enum else plain


def _enum_among(values: Sequence[int]) -> Enum | None:
    are_booleans = all(type(value) is bool for value in values)
    return BOOLEANS if are_booleans else getattr(values[0], "enum", None)


class FloatRange(NamedTuple):
    lo: float
    hi: float


class VariableSet(NamedTuple):
    """A set that depends on variables. Its elements are among the `candidates`.

    `contains` takes any integer or term. Only a declared set has a `name`.
    """

    candidates: IntSet
    contains: Callable[[Value], Term]
    name: str = ""


class Maybe(NamedTuple):
    """An optional value that is not known to occur. One that is, is just the value."""

    occurs: Truth
    value: Value


ABSENT = Maybe(False, None)


class Structure(NamedTuple):
    """A record, with its fields in order of name, or a tuple, whose fields are 1, 2 and so on."""

    fields: dict[str, Value]

    @property
    def is_tuple(self) -> bool:
        return "1" in self.fields


class Ratio(NamedTuple):
    """A float that depends on variables, exactly. `rounded` are its constants that no float is."""

    top: Term
    bottom: int | Term = 1
    rounded: frozenset[Any] = frozenset()


class Annotation(NamedTuple):
    name: str
    arguments: tuple[Value, ...] = ()


class Array:
    __slots__ = ("dimensions", "items", "relation")

    def __init__(self, items: list[Value], dimensions: tuple[IntSet, ...] | None = None) -> None:
        self.items = items
        self.dimensions = dimensions or (IntSet.range(1, len(items)),)
        self.relation: Relation | None = None

    @staticmethod
    def shaped(items: list[Value], dimensions: Sequence[IntSet]) -> Array:
        if any(len(dimension.intervals) > 1 for dimension in dimensions):
            raise ModelError("invalid-value", "an index set must be a range without gaps")
        size = prod(dimension.size for dimension in dimensions)
        if size != len(items):
            sets = ", ".join(map(show, dimensions))
            message = (
                f"expected {size} values for the index sets {sets}, but there are {len(items)}"
            )
            raise ModelError("invalid-value", message)
        return Array(items, tuple(dimensions))


class VariableOrigin(NamedTuple):
    """`role` is `value`, or for a Boolean that the model does not declare as one:

    - `occurs`, of an optional variable, named `occurs(x)`;
    - `element`, of a set variable, named `3 in s`;
    - `rounding`, for the outcome of a float comparison that is too close to call.

    `field` is its path within a structure, such as `.start`, and `place` is its domain's text.
    """

    declaration: Declaration
    enum: Enum | None
    role: str = "value"
    field: str = ""
    place: Node | None = None


def check_size(size: int) -> None:
    if size > limits.ELEMENTS:
        raise ModelError("limit-exceeded", limits.TOO_MANY_ELEMENTS)


def settled(term: Term) -> Value:
    """A term, or its value if it is constant."""
    if term.op == CONST:
        return bool(term.constant) if term.is_bool else term.constant
    if term.depth > MAX_DEPTH:
        message = f"this expands more deeply than the limit of {MAX_DEPTH:,} levels"
        raise ModelError("limit-exceeded", message)
    if limits.INTEGER < term.hi < INFINITY or limits.INTEGER < -term.lo < INFINITY:
        raise ModelError("overflow", "the value of this can go beyond 64 bits")
    return term


def checked(number: Value) -> Value:
    if isinstance(number, Term):
        number = settled(number)
    if (
        isinstance(number, int)
        and max(number, ~number) > limits.INTEGER
        and abs(number) != INFINITY
    ):
        if abs(abs(number) - INFINITY) <= limits.INTEGER:
            return INFINITY if number > 0 else -INFINITY
        raise ModelError("overflow", "the value of this does not fit in 64 bits")
    return number


def is_boolean(value: Value) -> bool:
    return isinstance(value, bool) or (isinstance(value, Term) and value.is_bool)


def is_fixed(value: Value) -> bool:
    if isinstance(value, Array):
        return all(map(is_fixed, value.items))
    if isinstance(value, Structure):
        return all(map(is_fixed, value.fields.values()))
    is_open = value is ANONYMOUS or isinstance(value, Term | VariableSet | Maybe | Ratio)
    return value is ABSENT or not is_open


def maybe(occurs: Truth, value: Value) -> Value:
    if isinstance(value, Maybe):
        occurs, value = both(occurs, value.occurs), value.value
    return value if occurs is True else ABSENT if occurs is False else Maybe(occurs, value)


def opened(value: Value) -> tuple[Truth, Value]:
    """Whether a value occurs, and what it is if so."""
    return value if isinstance(value, Maybe) else (True, value)


def both(first: Truth, second: Truth) -> Truth:
    return second if first is True else truth_of(build.conjunction((first, second)))


def truth_of(term: Term) -> Truth:
    return settled(term)  # type: ignore[no-any-return]


def mapped(function: Callable[[Value], Value], value: Value) -> Value:
    """The value with `function` applied to each number, Boolean, string or set in it."""
    if isinstance(value, Array):
        return Array([mapped(function, item) for item in value.items], value.dimensions)
    if isinstance(value, Structure):
        return Structure({name: mapped(function, part) for name, part in value.fields.items()})
    if isinstance(value, Maybe):
        return value if value is ABSENT else Maybe(value.occurs, mapped(function, value.value))
    return function(value)


def enum_of(value: Value) -> Enum | None:
    origin = value.origin if isinstance(value, Variable) else value
    return getattr(origin, "enum", None)


def kind_of(value: Value) -> str:
    if is_boolean(value):
        return "a Boolean"
    return next((name for kind, name in _KINDS.items() if isinstance(value, kind)), "a set")


_KINDS: dict[type, str] = {
    Term: "an integer variable",
    int: "an integer",
    float: "a float",
    str: "a string",
    Array: "an array",
    Structure: "a tuple or record",
    Annotation: "an annotation",
}


def mismatch(expected: str, value: Value) -> Exception:
    if isinstance(value, Maybe | VariableSet | Ratio):
        feature = {Maybe: "an optional value", VariableSet: "a set variable", Ratio: "a float"}
        return UnsupportedError(f"{feature[type(value)]} in the place of {expected}")
    if value is ANONYMOUS:
        return UnsupportedError("`_` outside the definition of an array")
    return ModelError("type-error", f"expected {expected}, but this gives {kind_of(value)}")


def as_truth(value: Value) -> Truth:
    if is_boolean(value):
        return value  # type: ignore[no-any-return]
    raise mismatch("a Boolean", value)


def as_integer(value: Value) -> int | Term:
    """An integer, a Boolean or a term, for use beside variables."""
    if isinstance(value, int | Term):
        return value
    raise mismatch("an integer", value)


def as_number(value: Value) -> Value:
    """A Boolean as 0 or 1."""
    if isinstance(value, Term):
        return build.total([value]) if value.is_bool else value
    return int(value) if type(value) is bool else value


def as_int(value: Value) -> int:
    if isinstance(value, int):
        return value
    raise mismatch("a fixed integer", value)


def as_set(value: Value) -> IntSet:
    if isinstance(value, IntSet):
        return value
    if isinstance(value, FloatRange):
        raise UnsupportedError("sets of floats")
    raise mismatch("a set", value)


def as_array(value: Value) -> Array:
    """A set counts as the array of its elements."""
    if isinstance(value, Array):
        return value
    if isinstance(value, IntSet):
        return Array(list(value.elements()))
    if isinstance(value, VariableSet):
        if not value.candidates.is_finite:
            raise UnsupportedError("a set that goes up to an unbounded variable")
        return Array([maybe(truth_of(value.contains(v)), v) for v in value.candidates.elements()])
    raise mismatch("an array", value)


def show(value: Value) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, EnumValue) and 1 <= value <= len(value.enum.cases):
        return value.enum.cases[value - 1]
    if isinstance(value, int):
        return str(int(value)) if abs(value) < INFINITY else "-infinity"[value > 0 :]
    if isinstance(value, IntSet):
        return _show_set(value)
    if isinstance(value, Array):
        return f"[{', '.join(map(show, value.items))}]"
    if isinstance(value, FloatRange):
        return f"{value.lo}..{value.hi}"
    if isinstance(value, str):
        return f'"{value}"'
    if isinstance(value, Structure):
        named = [f"{name}: " * (not value.is_tuple) + show(v) for name, v in value.fields.items()]
        return f"({', '.join(named)}{',' * (value.is_tuple and len(named) == 1)})"
    if isinstance(value, Maybe):
        is_declared = isinstance(value.value, Variable) and isinstance(value.occurs, Variable)
        return "<>" if value is ABSENT else show(value.value) if is_declared else "_"
    if isinstance(value, VariableSet | Annotation):
        return value.name or "_"
    return str(value) if isinstance(value, float | Variable) else "_"


def _show_set(values: IntSet) -> str:
    if len(values.intervals) == 1 and values.size > 1:
        return f"{show(values.element(values.lo))}..{show(values.element(values.hi))}"
    if values.size <= 2 * len(values.intervals) + 10:
        return f"{{{', '.join(map(show, values.elements()))}}}"
    return " union ".join(show(IntSet((pair,), values.enum)) for pair in values.intervals)
