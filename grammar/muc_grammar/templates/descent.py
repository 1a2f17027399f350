"""Splits a loop into members just where the grounder would, but for all of its rows at once."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable
from typing import NamedTuple

import numpy as np

from muc_engine.lazy.layers import NOTHING, Ints, Mask, starts_of
from muc_grammar.grounding.rules.calls import WRAPPERS
from muc_grammar.syntax import nodes
from muc_grammar.syntax.nodes import Node
from muc_grammar.templates.bulk import calls
from muc_grammar.templates.bulk.columns import Column, GiveUpError
from muc_grammar.templates.bulk.expressions import BulkEvaluator
from muc_grammar.templates.bulk.frames import Bulk, Frame
from muc_grammar.templates.bulk.loops import RANK, expand

Calls = tuple[Node, ...]


class Loop:
    """A `forall`. Row r is from row `owner[r]` of the `parent`, and is instance `first + r`.

    An instance is the members of a row but for those of inner loops. `sizes` counts both.
    `ranks` says where each row's `values` stand in the sets or arrays that they are from.
    """

    def __init__(
        self, node: nodes.Comprehension, parent: Loop | None, owner: Ints, first: int
    ) -> None:
        self.node, self.parent, self.owner, self.first = node, parent, owner, first
        self.values: dict[nodes.Name, Bulk] = {}
        self.ranks: dict[nodes.Name, Ints] = {}
        self.sizes = np.zeros(len(owner), np.int64)
        self.starts = NOTHING
        self.inner: dict[tuple[Calls, Node], Loop] = {}


class Place(NamedTuple):
    """Some rows of a loop, with the calls that were entered since its head, and their scope."""

    loop: Loop
    rows: Ints
    calls: Calls
    frame: Frame

    def where(self, mask: Mask) -> Place:
        frame, kept = self.frame.where(mask)
        return self._replace(rows=self.rows[kept], frame=frame)


class Descent:
    """Each member with variables has a node in `roots` and its instance in `instances`.

    `impossible` are the instances that have a member which is plainly false.
    """

    def __init__(self, bulk: BulkEvaluator) -> None:
        self._bulk = bulk
        self.loops: list[Loop] = []
        self.roots, self.instances, self.impossible = [NOTHING], [NOTHING], [NOTHING]
        self.counts = Counter[Hashable]()
        self.instance_count = 0

    def forall(self, node: nodes.Comprehension, frame: Frame, place: Place | None) -> None:
        inner, owner, guard = expand(self._bulk, node.generators, frame, keeps_ranks=True)
        if self._bulk.conditions:
            raise GiveUpError("what it loops over may be undefined")
        parent, path = (place.loop, place.calls) if place else (None, ())
        loop = Loop(node, parent, place.rows[owner] if place else owner, self.instance_count)
        self.loops.append(loop)
        self.instance_count += inner.size
        here = Place(loop, np.arange(inner.size), (), inner)
        names = [(name, each.assigns) for each in node.generators for name in each.names]
        if len({name.name for name, _ in names}) < len(names):
            raise GiveUpError("one of its names hides another")
        for name, assigns in names if inner.size else ():
            if not assigns:
                loop.values[name] = inner.get(name.name)
                loop.ranks[name] = self._bulk.as_column(inner.get(RANK + name.name)).constant
        if guard is not None:
            is_open = ~guard.fixed
            if (guarded := here.where(is_open)).frame.size:
                holds = self._bulk.truth(node.body, guarded.frame)
                premise = guard.take(guarded.rows)
                self._emit(self._bulk.net.implication(premise, holds), node.body, guarded)
            here = here.where(~is_open)
        self._require(node.body, here)
        loop.starts = starts_of(loop.sizes)
        if parent:
            parent.inner[path, node] = loop
            np.add.at(parent.sizes, loop.owner, loop.sizes)

    def _emit(self, holds: Column, node: Node, place: Place) -> None:
        instances, is_open = place.loop.first + place.rows, ~holds.fixed
        place.loop.sizes[place.rows] += 1
        self.counts[node] += holds.size
        self.impossible.append(instances[holds.surely(0)])
        self.instances.append(instances[is_open])
        holds = holds if is_open.all() else holds.take(np.flatnonzero(is_open))
        self.roots.append(self._bulk.net.nodes(holds))

    def _emit_conditions(self, node: Node, whole: Node, place: Place) -> Place:
        """Returns the rows that are not plainly undefined. In those, `whole` is false instead."""
        bulk = self._bulk
        if not bulk.conditions:
            return place
        defined = bulk.absorb(bulk.conditions.pop(), 0)
        for mask, site in ((~defined.fixed, node), (defined.surely(0), whole)):
            if mask.any():
                self._emit(defined.take(np.flatnonzero(mask)), site, place.where(mask))
        return place.where(~defined.surely(0))

    def _require(self, node: Node, place: Place) -> None:
        if place.frame.size and not self._descend(node, place):
            self._emit(self._bulk.truth(node, place.frame), node, place)

    def _descend(self, node: Node, place: Place) -> bool:
        if isinstance(node, nodes.Call):
            return self._descend_call(node, place)
        if isinstance(node, nodes.Group | nodes.Annotated):
            self._require(node.inner, place)
        elif isinstance(node, nodes.Let):
            for item in node.items:
                if isinstance(item, nodes.ConstraintItem):
                    self._require(item.condition, place)
                elif place.frame.size:
                    place = place._replace(frame=calls.declare(self._bulk, item, place.frame))
                    place = self._emit_conditions(item, node, place)
            self._require(node.body, place)
        elif isinstance(node, nodes.If):
            self._descend_first(node, node.conditions, True, node.values, place)
        elif not isinstance(node, nodes.Operation) or self._bulk.is_overloaded(node, place.frame):
            return False
        elif node.op == "/\\":
            for operand in node.operands:
                self._require(operand, place)
        elif node.op in ("->", "<-", "\\/") and len(node.operands) == 2:
            first, second = node.operands[::-1] if node.op == "<-" else node.operands
            self._descend_first(node, [first], node.op != "\\/", [second], place)
        else:
            return False
        return True

    def _descend_first(
        self, node: Node, conditions: list[Node], wanted: bool, branches: list[Node], place: Place
    ) -> None:
        """Each row takes the branch of its first condition that is `wanted`, if that is fixed."""
        bulk = self._bulk
        for condition, branch in zip(conditions, branches, strict=False):
            if not place.frame.size:
                return
            size = bulk.net.size
            holds = bulk.truth(condition, place.frame)
            bulk.net.cut_back(size)
            if (whole := place.where(~holds.fixed)).frame.size:
                self._emit(bulk.truth(node, whole.frame), node, whole)
            self._require(branch, place.where(holds.surely(wanted)))
            place = place.where(holds.surely(not wanted))
        if len(branches) > len(conditions):
            self._require(branches[-1], place)

    def _descend_call(self, node: nodes.Call, place: Place) -> bool:
        bulk, frame = self._bulk, place.frame
        if (callee := bulk.types(frame).callees.get(node)) is None:
            return False
        if not callee.is_library and callee.function.body:
            inner = place._replace(frame=calls.enter(bulk, callee, frame))
            inner = self._emit_conditions(node, node, inner)
            self._require(callee.function.body, inner._replace(calls=(*place.calls, node)))
            bulk.depth -= 1
        elif callee.builtin in WRAPPERS:
            if condition := calls.wrapped(bulk, callee, frame):
                self._require(condition, place)
        elif callee.builtin != "forall":
            return False
        elif isinstance(values := nodes.unwrapped(node.arguments[0]), nodes.Comprehension):
            self.forall(values, frame, place)
        elif isinstance(values, nodes.ArrayLiteral):
            for item in values.items:
                self._require(item, place)
        else:
            return False
        return True
