"""The numbers that set the limits of a core's members: literals, parameters and data."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from contextlib import suppress

from muc_grammar.queries import EMPTY_DOMAIN, Member
from muc_grammar.syntax import nodes
from muc_grammar.syntax.nodes import Node
from muc_grammar.text.source import Span
from muc_grammar.values.indexing import flat_position
from muc_grammar.values.values import Array, Scope, UndefinedError
from muc_lint import budgets
from muc_lint.analysis.fixes.candidates import Candidate
from muc_lint.analysis.fixes.evidence import Clue, Sign
from muc_lint.analysis.fixes.reading.code import (
    callee_of,
    cell_name,
    operator_of,
    put,
    whole_number,
)
from muc_lint.analysis.fixes.reading.scene import Scene
from muc_lint.analysis.fixes.reading.spots import thinned
from muc_lint.analysis.fixes.relaxations.knobs import Knob
from muc_lint.findings import Edit

# Whether more of each operand makes more of the whole, or less. True is more than false.
_SLOPES = {"<": (-1, 1), "<=": (-1, 1), ">": (1, -1), ">=": (1, -1), "->": (-1, 1), "<-": (1, -1)}
_RISING = ("+", "/\\", "\\/", "sum", "forall", "exists", "min", "max", "bool2int")
_PRODUCTS = ("*", "div", "mod", "^", "/")


def propose(scene: Scene) -> Iterator[Candidate]:
    for core, members in enumerate(scene.cores):
        finder = _Finder(scene)
        for domain in scene.domains:
            if core in domain.cores:
                finder.visit_domain(domain.node, domain.way)
        by_site: dict[Node, list[Member]] = {}
        for member in members:
            by_site.setdefault(member.node, []).append(member)
        for alike in by_site.values():
            for member in thinned(alike, budgets.MEMBERS_PER_SITE):
                finder.visit_member(member)
        counts = Counter[Sign]()
        for knob, ways in sorted(finder.found.values(), key=lambda entry: -abs(entry[0].value)):
            counts[kind := knob.clues[0].sign] += 1
            if kind is not Sign.DATA_ENTRY or counts[kind] <= budgets.ENTRIES:
                for way in sorted(ways):
                    if knob.least is None or knob.value + way >= knob.least:
                        yield knob.turned(way, frozenset([core]))


def editable_definition(scene: Scene, name: str) -> Node | None:
    declaration = scene.program.declarations.get(name)
    if not isinstance(declaration, nodes.Declaration):
        return None
    value = scene.program.value_of(name)
    is_member = declaration.type.is_var and declaration.type.domain
    return None if is_member or value is None else nodes.unwrapped(value)


class _Finder:
    """A `way` is 1 where a larger value helps, -1 where a smaller one does, and 0 for either."""

    def __init__(self, scene: Scene) -> None:
        self.found: dict[tuple[int, int], tuple[Knob, set[int]]] = {}
        self._scene = scene
        self._followed: set[tuple[str, int]] = set()
        self._walker = scene.model.walker(budgets.NUMBER_VISITS)
        self._reader: frozenset[Span] = frozenset()

    def visit_member(self, member: Member) -> None:
        node = member.node
        self._reader, self._followed = frozenset([self._scene.span(node)]), set()
        if member.defines == EMPTY_DOMAIN:
            return
        if isinstance(node, nodes.Declaration) and member.defines:
            node = self._scene.program.value_of(member.defines) or node
        self._visit(node, member.scope, node, int(not member.defines))
        for _, step, scope in member.steps():
            if isinstance(step, nodes.Call | nodes.Declaration):
                self._visit(step, scope, step, 0)

    def visit_domain(self, domain: Node, way: int) -> None:
        """Only its parameters: its own numbers are for `domains`."""
        domain = nodes.unwrapped(domain)
        if isinstance(domain, nodes.Name):
            if definition := editable_definition(self._scene, domain.name):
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

    def _add(self, node: Node, knob: Knob, way: int) -> None:
        knob, ways = self.found.get((node.start, node.end), (knob, set()))
        knob = knob._replace(readers=knob.readers | self._reader)
        self.found[node.start, node.end] = knob, ways | ({way} if way else {1, -1})

    def _literal(self, node: Node, value: int, whole: Node, way: int, kind: Clue) -> None:
        scene = self._scene

        def write(new: int) -> tuple[str, tuple[Edit, ...]]:
            # `x <-1` would be an implication.
            is_after_less = scene.text(Node(node.start - 1, node.start)) in ("<", "-")
            splices = [put(node, f" {new}" if new < 0 and is_after_less else str(new))]
            return scene.change(whole, splices), scene.edits(splices)

        self._add(node, Knob(scene.span(whole), value, write, (kind,)), way)

    def _parameter(self, name: str, way: int) -> None:
        definition = editable_definition(self._scene, name)
        if definition is None or (name, way) in self._followed:
            return
        self._followed.add((name, way))
        value = self._scene.named(name, {})
        if isinstance(definition, nodes.Literal):
            clues = [
                Sign.PARAMETER(),
                *[Sign.SIZES_THE_MODEL()] * (name in self._scene.habits.sizes),
            ]
            self._named(definition, name, way, clues)
        elif not isinstance(value, Array):
            self._visit(definition, {}, definition, way)
        elif len(value.items) <= budgets.SMALL_ARRAY:
            for position in range(len(value.items)):
                self._array_entry(name, value, position, way)

    def _entry(self, node: nodes.Index, scope: Scope, way: int) -> None:
        name = node.array.name if isinstance(node.array, nodes.Name) else ""
        declaration = self._scene.program.declarations.get(name)
        if name not in scope and isinstance(declaration, nodes.Declaration):
            # An index that is a variable can only take the values of the index set.
            for index, axis in zip(node.indices, declaration.type.dimensions, strict=False):
                if axis and not self._scene.is_fixed(index, scope):
                    self.visit_domain(axis, 1)
        if name in scope or not editable_definition(self._scene, name):
            return
        value = self._scene.named(name, {})
        indices = [self._scene.value(index, scope) for index in node.indices]
        if isinstance(value, Array) and len(indices) == len(value.dimensions):
            with suppress(UndefinedError):
                if (position := flat_position(value, indices)) is None:
                    self._parameter(name, way)
                else:
                    self._array_entry(name, value, position, way)

    def _array_entry(self, name: str, array: Array, position: int, way: int) -> None:
        definition = editable_definition(self._scene, name)
        if definition and type(array.items[position]) is int:
            entry = self._scene.entries(definition, array)[position]
            self._named(entry, cell_name(name, array, position), way, [Sign.DATA_ENTRY()])

    def _named(self, node: Node, name: str, way: int, clues: list[Clue]) -> None:
        scene, value = self._scene, whole_number(node)

        def write(new: int) -> tuple[str, tuple[Edit, ...]]:
            title = f"Change {name} from {value} to {new} on {scene.line(node)}"
            return title, scene.edits([put(node, str(new))])

        if value is not None:
            # Data that is not negative is probably an amount.
            least = 0 if value > 0 or (value == 0 and clues[0].sign is Sign.DATA_ENTRY) else None
            if value > 0 and name in scene.habits.sizes:
                least = 1  # an empty model has a solution, but is no use
            self._add(node, Knob(scene.span(node), value, write, tuple(clues), least=least), way)
