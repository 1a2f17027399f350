"""Finds the locations: from the items of the cores down, and into what they call and name."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Sequence
from itertools import chain

from muc_engine.deadline import Deadline
from muc_grammar.queries import Member
from muc_grammar.queries.walker import operands
from muc_grammar.syntax import nodes
from muc_grammar.syntax.nodes import Node
from muc_grammar.values.values import Scope
from muc_lint import budgets
from muc_lint.analysis.fixes.reading.code import Code, callee_of, operator_of
from muc_lint.analysis.fixes.reading.locations import Location, thinned

_SCOPES = 40  # sampled for each expression: every corner of a few nested loops
_COSTLY_SCOPES = 6  # the same, where each needs arguments or local variables evaluated
_DATA = (nodes.Literal, nodes.IntegerArray, nodes.Text)
_TRANSPARENT = (
    *(nodes.Function, nodes.ConstraintItem, nodes.Annotated, nodes.Group),
    *(nodes.Let, nodes.Comprehension),
)
_KEEPS_POLARITY = ("forall", "exists", "symmetry_breaking_constraint", "redundant_constraint")


class Walk:
    """By core, `sites` holds the members written there, and `steps` their scopes in each loop."""

    def __init__(self, code: Code, cores: Sequence[Sequence[Member]], deadline: Deadline) -> None:
        self.locations: list[Location] = []
        self.sites: dict[Node, dict[int, list[Member]]] = {}
        self.steps: dict[Node, dict[int, list[Scope]]] = {}
        self._code, self._deadline = code, deadline
        self._waiting: dict[Node, Location] = {}
        self._followed: dict[Node, frozenset[int]] = {}
        for number, members in enumerate(cores):
            for member in members:
                self.sites.setdefault(member.node, {}).setdefault(number, []).append(member)
                for _, node, scope in member.steps():
                    if isinstance(node, nodes.Comprehension | nodes.Call):
                        self.steps.setdefault(node, {}).setdefault(number, []).append(scope)
        self._places = sorted(
            (place.start, place.end, number)
            for place in chain(self.sites, self.steps)
            for number in chain(self.sites.get(place, ()), self.steps.get(place, ()))
        )
        for number, members in enumerate(cores):
            for item in dict.fromkeys(member.item for member in members):
                self.follow(item, frozenset([number]))
                if isinstance(item, nodes.Declaration):
                    self._follow_name(item.name.name, frozenset([number]))

    def follow(
        self, root: Node, cores: frozenset[int], scopes: Sequence[Scope] = ({},), polarity: int = 1
    ) -> None:
        """Each item is walked once for all of its users, or again for a core that comes late."""
        if old := self._waiting.get(root):
            is_local = isinstance(root, nodes.Function)
            scopes = [*old.scopes, *scopes][:_SCOPES] if is_local else scopes
            cores, polarity = cores | old.cores, polarity * (polarity == old.polarity)
        if not cores <= self._followed.get(root, frozenset()):
            self._waiting[root] = Location(
                root, None, scopes, cores, polarity, bool(self.under(root))
            )

    def run(self) -> None:
        while self._waiting:
            location = self._waiting.pop(next(iter(self._waiting)))
            self._followed[location.node] = location.cores | self._followed.get(
                location.node, frozenset()
            )
            self._visit(location)

    def under(self, node: Node) -> frozenset[int]:
        """The cores that have a member within a node, or one that a loop or call there leads to."""
        first, last = (bisect_left(self._places, (at,)) for at in (node.start, node.end))
        return frozenset(number for _, end, number in self._places[first:last] if end <= node.end)

    def _visit(self, location: Location) -> None:
        node = location.node
        if len(self.locations) >= budgets.LOCATIONS or self._code.walker.is_spent:
            return
        self._deadline.check()
        if own := self.sites.get(node):
            guilty = [m.scope for members in own.values() for m in thinned(members, 3) if m.scope]
            cores = self.under(node) if location.is_split else location.cores.union(own)
            location = Location(
                node, location.parent, [*guilty, *location.scopes], cores, 1, False, node
            )
        self.locations.append(location)
        if isinstance(node, nodes.Name) and not any(node.name in s for s in location.scopes[:1]):
            self._follow_name(node.name, location.cores)
        elif isinstance(node, nodes.Call):
            self._follow_call(location, node)
        for child in operands(node)[callee_of(node) in ("assert", "trace") :]:
            cores = self.under(child) if location.is_split else frozenset()
            if cores or not (location.is_split and _is_apart(node, child)):
                scopes, polarity = (
                    self._scopes(location, child),
                    location.polarity * _polarity(location, child),
                )
                self._visit(
                    Location(
                        child,
                        location,
                        scopes,
                        cores or location.cores,
                        polarity,
                        bool(cores),
                        location.site,
                    )
                )

    def _follow_name(self, name: str, cores: frozenset[int]) -> None:
        program = self._code.program
        if isinstance(program.declarations.get(name), nodes.Declaration):
            definition = program.value_of(name)
            if definition and not _is_data(definition):
                self.follow(definition, cores, polarity=0)

    def _follow_call(self, location: Location, call: nodes.Call) -> None:
        guilty = [scopes[0] for scopes in self.steps.get(call, {}).values()]
        for scope in thinned([*guilty, *location.scopes], _COSTLY_SCOPES):
            if found := self._code.walker.called(call, scope):
                self.follow(found[0], location.cores, [found[1]], location.polarity)

    def _scopes(self, location: Location, child: Node) -> Sequence[Scope]:
        """A sample of those in which an operand counts, led by those of the cores' members."""
        node, walker, outer = location.node, self._code.walker, location.scopes
        if operator_of(node) in ("\\/", "->", "<-"):
            return [scope for scope in outer if not walker.is_ruled_out(node, child, scope)]
        if operator_of(node) == "/\\" and not location.is_split:
            earlier = operands(node)[: operands(node).index(child)]
            tests = [each for each in earlier if outer and walker.is_fixed(each, outer[0])]
            return [scope for scope in outer if all(walker.value(each, scope) for each in tests)]
        if not isinstance(node, nodes.Comprehension | nodes.Let | nodes.If):
            return outer
        outer = thinned(outer, _SCOPES if isinstance(node, nodes.If) else _COSTLY_SCOPES)
        inner = [each for scope in outer for each in walker.scopes(node, child, scope)]
        failing = self.steps.get(node, {}).values() if child is getattr(node, "body", None) else ()
        return [
            *(s for found in failing for s in thinned(found, 3)),
            *thinned(inner, _SCOPES),
        ]


def _polarity(location: Location, child: Node) -> int:
    """1 if the location is weaker where this operand is, -1 if it is stronger, and else 0."""
    node, op = location.node, operator_of(location.node)
    if isinstance(node, nodes.Comprehension) and child is not node.body:
        is_condition = any(child is generator.where for generator in node.generators)
        return is_condition * {"forall": -1, "exists": 1}.get(callee_of(location.outer), 0)
    if isinstance(node, nodes.If):
        return int(child in node.values)
    if isinstance(node, nodes.Operation) and op in ("->", "<-"):
        return -1 if child is node.operands[op == "<-"] else 1
    if isinstance(node, nodes.Call):
        return int(node.callee.name in _KEEPS_POLARITY)
    return -1 if op == "not" else int(op in ("/\\", "\\/") or isinstance(node, _TRANSPARENT))


def _is_apart(parent: Node, child: Node) -> bool:
    """Whether a part with no member of a core makes members of its own."""
    if isinstance(parent, nodes.If):
        return child in parent.values
    is_list = operator_of(parent) == "/\\" or isinstance(parent, nodes.ArrayLiteral)
    return is_list or isinstance(child, nodes.ConstraintItem)


def _is_data(node: Node) -> bool:
    node = nodes.unwrapped(node)
    if isinstance(node, nodes.Call) and node.callee.name.startswith("array") and node.arguments:
        return _is_data(node.arguments[-1])
    if isinstance(node, nodes.ArrayLiteral | nodes.SetLiteral):
        return all(map(_is_data, node.items[:3]))
    return isinstance(node, _DATA)
