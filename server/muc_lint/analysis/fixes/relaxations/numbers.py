"""The numbers that set the limits of a core's members: literals, parameters and data."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator

from muc_grammar.queries import EMPTY_DOMAIN, Member
from muc_grammar.syntax import nodes
from muc_grammar.syntax.nodes import Node
from muc_grammar.text.source import Span
from muc_grammar.values.values import Array, Scope
from muc_lint import budgets
from muc_lint.analysis.data import Datum
from muc_lint.analysis.fixes.candidates import Candidate
from muc_lint.analysis.fixes.evidence import Clue, Sign
from muc_lint.analysis.fixes.reading.code import (
    callee_of,
    operator_of,
    put,
    whole_number,
)
from muc_lint.analysis.fixes.reading.context import Context
from muc_lint.analysis.fixes.reading.locations import thinned
from muc_lint.analysis.fixes.relaxations.tunables import Tunable, change_of
from muc_lint.findings import Edit

# Whether more of each operand makes more of the whole, or less. True is more than false.
_SLOPES = {"<": (-1, 1), "<=": (-1, 1), ">": (1, -1), ">=": (1, -1), "->": (-1, 1), "<-": (1, -1)}
_RISING = ("+", "/\\", "\\/", "sum", "forall", "exists", "min", "max", "bool2int")
_PRODUCTS = ("*", "div", "mod", "^", "/")


def propose(context: Context) -> Iterator[Candidate]:
    for core, members in enumerate(context.cores):
        finder = _Finder(context)
        for domain in context.domains:
            if core in domain.cores:
                finder.visit_domain(domain.node, domain.way)
        by_site: dict[Node, list[Member]] = {}
        for member in members:
            by_site.setdefault(member.node, []).append(member)
        for alike in by_site.values():
            for member in thinned(alike, budgets.MEMBERS_PER_SITE):
                finder.visit_member(member)
        counts = Counter[str]()
        for tunable, ways in sorted(finder.found.values(), key=lambda entry: -abs(entry[0].value)):
            counts[array := re.sub(r"\[.*]", "", tunable.name)] += 1
            if not array or counts[array] <= 4:
                for way in sorted(ways):
                    if tunable.least is None or tunable.value + way >= tunable.least:
                        yield tunable.moved(way, frozenset([core]))


def editable_definition(context: Context, name: str) -> Node | None:
    declaration = context.program.declarations.get(name)
    if not isinstance(declaration, nodes.Declaration):
        return None
    value = context.program.value_of(name)
    is_member = declaration.type.is_var and declaration.type.domain
    return None if is_member or value is None else nodes.unwrapped(value)


class _Finder:
    """A `way` is 1 where a larger value helps, -1 where a smaller one does, and 0 for either."""

    def __init__(self, context: Context) -> None:
        self.found: dict[tuple[int, int], tuple[Tunable, set[int]]] = {}
        self._context = context
        self._followed: set[tuple[str, int]] = set()
        self._walker = context.model.walker(1_500)
        self._reader: frozenset[Span] = frozenset()

    def visit_member(self, member: Member) -> None:
        node = member.node
        self._reader, self._followed = frozenset([self._context.span(node)]), set()
        if member.defines == EMPTY_DOMAIN:
            return
        if isinstance(node, nodes.Declaration) and member.defines:
            node = self._context.program.value_of(member.defines) or node
        self._visit(node, member.scope, node, int(not member.defines))
        for _, step, scope in member.steps():
            if isinstance(step, nodes.Call | nodes.Declaration):
                self._visit(step, scope, step, 0)

    def visit_domain(self, domain: Node, way: int) -> None:
        """Only its parameters: its own numbers are for `domains`."""
        domain = nodes.unwrapped(domain)
        if isinstance(domain, nodes.Name):
            if definition := editable_definition(self._context, domain.name):
                self.visit_domain(definition, way)
        elif isinstance(domain, nodes.Range):
            end = domain.hi if way > 0 else domain.lo
            for part in end.walk() if end else ():
                if isinstance(part, nodes.Name):
                    self._parameter(part.name, way if part is end else 0)

    def _visit(self, node: Node, scope: Scope, whole: Node, way: int, factor: bool = False) -> None:
        """Indices and loop ranges are left alone: they choose variables, and set no limit."""
        self._walker.work -= 1
        op = operator_of(node) or callee_of(node)
        if self._walker.is_spent:
            return
        if (number := whole_number(node)) is not None:
            self._literal(node, number, whole, way, Sign.FACTOR() if factor else Sign.LIMIT())
        elif isinstance(node, nodes.Name) and node.name not in scope:
            self._parameter(node.name, way)
        elif isinstance(node, nodes.Field):
            self._datum(self._context.data.locate(node, scope), way)
        elif isinstance(node, nodes.Index):
            self._entry(node, scope, way)
        elif isinstance(node, nodes.Comprehension):
            for inner in self._walker.scopes(node, node.body, scope):
                self._visit(node.body, inner, whole, way)
        elif isinstance(node, nodes.Annotated | nodes.Group):
            self._visit(node.inner, scope, whole, way, factor)
        else:
            parts = node.arguments if isinstance(node, nodes.Call) else list(node.children())
            usual = -1 if isinstance(node, nodes.Unary) and op != "+" else int(op in _RISING)
            whole = node if op in ("=", "!=", "<", "<=", ">", ">=") else whole
            for part, slope in zip(parts, _SLOPES.get(op, [usual] * len(parts)), strict=False):
                is_step = op in ("+", "-") and whole_number(part) == 1
                self._visit(part, scope, whole, way * slope, op in _PRODUCTS or is_step)

    def _add(self, node: Node, tunable: Tunable, way: int) -> None:
        tunable, ways = self.found.get((node.start, node.end), (tunable, set()))
        tunable = tunable._replace(
            readers=tunable.readers | self._reader, has_gaps=tunable.has_gaps or not way
        )
        self.found[node.start, node.end] = tunable, ways | ({way} if way else {1, -1})

    def _literal(self, node: Node, value: int, whole: Node, way: int, kind: Clue) -> None:
        context = self._context

        def write(new: int) -> tuple[str, tuple[Edit, ...]]:
            # `x <-1` would be an implication.
            is_after_less = context.text(Node(node.start - 1, node.start)) in ("<", "-")
            splices = [put(node, f" {new}" if new < 0 and is_after_less else str(new))]
            return context.change(whole, splices), context.edits(splices)

        self._add(node, Tunable(context.span(whole), value, write, (kind,)), way)

    def _parameter(self, name: str, way: int) -> None:
        definition = editable_definition(self._context, name)
        if definition is None or (name, way) in self._followed:
            return
        self._followed.add((name, way))
        data, datum = self._context.data, self._context.data.named(name)
        if datum and data.entries(datum):
            assert isinstance(datum.value, Array)
            if len(datum.value.items) <= 30:
                for position in range(len(datum.value.items)):
                    self._datum(data.entry(datum, position), way)
        elif datum and whole_number(datum.node) is not None:
            self._datum(datum, way)
        else:
            self._visit(definition, {}, definition, way)

    def _entry(self, node: nodes.Index, scope: Scope, way: int) -> None:
        name = node.array.name if isinstance(node.array, nodes.Name) else ""
        declaration = self._context.program.declarations.get(name)
        if name not in scope and isinstance(declaration, nodes.Declaration):
            # An index that is a variable can only take the values of the index set.
            for index, axis in zip(node.indices, declaration.type.dimensions, strict=False):
                if axis and not self._context.is_fixed(index, scope):
                    self.visit_domain(axis, 1)
        if datum := self._context.data.locate(node, scope):
            self._datum(datum, way)
        elif name and name not in scope:
            self._parameter(name, way)

    def _datum(self, datum: Datum | None, way: int) -> None:
        if datum and (tunable := tunable_of(self._context, datum)):
            self._add(datum.node, tunable, way)


def tunable_of(context: Context, datum: Datum) -> Tunable | None:
    name, node, _ = datum
    if (value := whole_number(node)) is None or is_of_the_calendar(name, value):
        return None

    def write(new: int) -> tuple[str, tuple[Edit, ...]]:
        title = f"{change_of(name, value, new)} on {context.line(node)}"
        return title, context.edits([put(node, str(new))])

    is_entry, is_size = name not in context.program.declarations, name in context.habits.sizes
    clues = (Sign.DATA_ENTRY() if is_entry else Sign.PARAMETER(), Sign.SIZES_THE_MODEL(is_size))
    # Data that is not negative is probably an amount. An empty model has a solution, but no use.
    least = int(is_size) if value > 0 else 0 if value == 0 and is_entry else None
    return Tunable(context.span(node), value, write, clues, least=least, name=name)


def is_of_the_calendar(name: str, value: int) -> bool:
    """A week has 7 days and an hour 60 minutes, whatever the model needs."""
    units = {7: "day|week", 12: "month", 24: "hour|day", 60: "min|hour", 1440: "min|day"}
    is_limit = re.search("max|min(?!ute)|limit|most|least", name, re.IGNORECASE)
    return value in units and not is_limit and bool(re.search(units[value], name, re.IGNORECASE))
