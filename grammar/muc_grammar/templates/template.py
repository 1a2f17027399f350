"""A large loop, checked in bulk, whose instances are ground in the ordinary way when needed."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator, Sequence
from random import Random
from typing import NamedTuple, cast

import numpy as np

from muc_engine.lazy.instances import Instances, Template
from muc_engine.lazy.layers import Ints
from muc_engine.results import SelfCheckError
from muc_grammar.grounding.evaluator import Evaluator
from muc_grammar.grounding.members import Grounded, Member, Trail
from muc_grammar.grounding.rules.loops import Choices, choices
from muc_grammar.grounding.top_level import TopLevel
from muc_grammar.syntax import nodes
from muc_grammar.templates.bulk.columns import Column, GiveUpError, NotBulkError
from muc_grammar.templates.bulk.expressions import BulkEvaluator
from muc_grammar.templates.bulk.frames import Bulk, Frame, Picked, names_in
from muc_grammar.templates.bulk.net import Net, ValueTables
from muc_grammar.templates.descent import Descent, Loop
from muc_grammar.templates.ordinary import PlainEvaluation
from muc_grammar.text import limits
from muc_grammar.values.values import Scope, Truth, Value, both

Key = Sequence[int | None]  # loop values, outermost first
Pick = Callable[[nodes.Name, int], int]  # which of so many elements a loop variable takes
_ANY = np.iinfo(np.int64).min


class _Opening(NamedTuple):
    """The head of a loop, as the grounder reached it, and the offset of its first member."""

    scope: Scope
    trail: Trail | None
    offset: int


class LoopTemplate(Template):
    """It stands before member `at` of its item."""

    def __init__(
        self, item: nodes.Item, at: int, head: _Opening, net: Net, descent: Descent
    ) -> None:
        roots, instances = np.concatenate(descent.roots), np.concatenate(descent.instances)
        impossible = np.unique(np.concatenate(descent.impossible))
        super().__init__(net, roots, instances, impossible, descent.counts, descent.instance_count)
        self.item, self.at = item, at
        self._loops = descent.loops
        self._openings = {(descent.loops[0], 0): head}
        self._members: dict[int, list[Member]] = {}
        self._sample: list[Member] | None = None
        self._sources: dict[nodes.Generator, tuple[list[Value], Choices]] = {}

    def members(self, top_level: TopLevel, instances: Iterable[int]) -> list[Member]:
        """In source order."""
        found = [member for instance in instances for member in self.instance(top_level, instance)]
        return sorted(found, key=self.offsets.__getitem__)

    def spread(self, count: int) -> list[int]:
        """About so many instances of each of its loops, and the first that is plainly false."""
        found = self.impossible[:1].tolist()
        for loop in self._loops:
            rows = np.flatnonzero(loop.sizes)
            picks = np.linspace(0, len(rows) - 1, min(count, len(rows))).astype(np.int64)
            found += (loop.first + rows[picks]).tolist()
        return sorted(set(found))

    def matching(self, keys: Iterable[Key]) -> Iterator[int]:
        """The instances with any of these loop values. Only integers are compared."""
        head = self._openings[self._loops[0], 0].trail
        outer = sum(len(_names(step.node)) for step in _steps(head))
        yield from self._matching(self._loops[0], 0, [key[outer:] for key in keys])

    def _matching(self, loop: Loop, owner: int, keys: list[Key]) -> Iterator[int]:
        names = _names(loop.node)
        rows = np.arange(*np.searchsorted(loop.owner, (owner, owner + 1)))
        groups = [(np.arange(len(rows)), [key for key in keys if len(key) >= len(names)])]
        for name in names:
            numbers = _numbers(loop.values.get(name), rows)
            groups = [part for group in groups for part in _split(numbers, *group)]
        for found, rests in groups:
            deeper = [rest for rest in rests if rest]
            for row in rows[found].tolist():
                if len(deeper) < len(rests):
                    yield loop.first + row
                for inner in loop.inner.values() if deeper else ():
                    yield from self._matching(inner, row, deeper)

    def instance(self, top_level: TopLevel, instance: int) -> list[Member]:
        if instance not in self._members:
            loop = self._loops[bisect_right(self._loops, instance, key=lambda loop: loop.first) - 1]
            self._members[instance] = self._ground(top_level, loop, instance - loop.first)
            self.is_ground[instance] = True
        return self._members[instance]

    def _ground(self, top_level: TopLevel, loop: Loop, row: int) -> list[Member]:
        evaluator, owner = top_level.evaluator, int(loop.owner[row])
        if loop.parent:
            self.instance(top_level, loop.parent.first + owner)
        if (loop, owner) not in self._openings:
            return []  # the grounder saw more plainly that the row around it is false
        scope, trail, offset = self._openings[loop, owner]
        offset += int(loop.starts[row] - loop.starts[np.searchsorted(loop.owner, owner)])
        scope, guard = self._iteration(
            evaluator, loop.node, scope, lambda name, _: int(loop.ranks[name][row])
        )
        if guard is False:
            return []  # the same, for its `where`
        step = Trail(trail, loop.node, scope)
        skipped: list[tuple[int, int]] = []

        def defer(
            node: nodes.Comprehension, scope: Scope, trail: Trail | None, part: Grounded
        ) -> bool:
            path = [s.node for s in _steps(trail, step) if isinstance(s.node, nodes.Call)]
            if (inner := loop.inner.get((tuple(path[::-1]), node))) is None:
                return False
            first, last = np.searchsorted(inner.owner, (row, row + 1))
            if first == last:
                return False
            start = offset + len(part.members) + sum(size for _, size in skipped)
            self._openings[inner, row] = _Opening(scope, trail, start)
            skipped.append((len(part.members), int(inner.starts[last] - inner.starts[first])))
            return True

        part = top_level.ground_part(self.item, loop.node.body, scope, step, guard, defer)
        if part.remarks:
            raise SelfCheckError(f"an instance of a template failed: {part.remarks[0]}")
        for rank, member in enumerate(part.members):
            self.offsets[member] = offset + rank + sum(size for at, size in skipped if at <= rank)
        return part.members

    def sample(self, top_level: TopLevel) -> list[Member]:
        """Members of the first and last iterations and some others, found without the template."""
        if self._sample is None:
            draw = Random(0).randrange
            picks: list[Pick] = [lambda *_: 0, lambda _, count: count - 1]
            picks += [lambda _, count: draw(count)] * limits.TEMPLATE_SAMPLE
            self._sample = [member for pick in picks for member in self._path(top_level, pick)]
        return self._sample

    def _path(self, top_level: TopLevel, pick: Pick) -> list[Member]:
        """One iteration of the loop, and of each loop inside that."""
        evaluator, whole = top_level.evaluator, Grounded(self.item)

        def defer(
            node: nodes.Comprehension, scope: Scope, trail: Trail | None, part: Grounded
        ) -> bool:
            scope, guard = self._iteration(evaluator, node, scope, pick)
            if guard is not False:
                step = Trail(trail, node, scope)
                part.members += top_level.ground_part(
                    self.item, node.body, scope, step, guard, defer
                ).members
            return True

        scope, trail, _ = self._openings[self._loops[0], 0]
        defer(self._loops[0].node, scope, trail, whole)
        return whole.members

    def _iteration(
        self, evaluator: Evaluator, loop: nodes.Comprehension, scope: Scope, pick: Pick
    ) -> tuple[Scope, Truth]:
        """The scope of one iteration, and the condition that it counts under.

        A template only picks elements. The plain evaluator finds their values and tests the
        `where`, so no member comes from an iteration that the loop does not have.
        """
        guard: Truth = True
        with evaluator.apart():
            for generator in loop.generators:
                options = self._choices(evaluator, generator, scope)
                for name in generator.names:
                    rank = pick(name, len(options)) if options and not generator.assigns else 0
                    present, value = options[rank] if rank < len(options) else (False, None)
                    scope, guard = {**scope, name.name: value}, both(guard, present)
                if generator.where and guard is not False:
                    guard = both(guard, evaluator.truth(generator.where, scope))
                if guard is False:
                    break
        return scope, guard

    def _choices(self, evaluator: Evaluator, generator: nodes.Generator, scope: Scope) -> Choices:
        """Rows in a run mostly go through the same thing, so the last is kept."""
        inputs = [scope[name] for name in names_in(generator.source) if name in scope]
        inputs.append(evaluator.table_of(scope))
        kept = self._sources.get(generator)
        if kept is None or not all(map(_is_same, kept[0], inputs)):
            source = evaluator.value(generator.source, scope)
            kept = self._sources[generator] = inputs, choices(generator, source)
        return kept[1]


class _Grounder(NamedTuple):
    """A template outlives a load, and is ground by whichever top level has it now."""

    top_level: TopLevel

    def instance(self, template: Template, number: int) -> list[Member]:
        return cast(LoopTemplate, template).instance(self.top_level, number)

    def sample(self, template: Template) -> list[Member]:
        return cast(LoopTemplate, template).sample(self.top_level)


def instances_of(top_level: TopLevel, items: Sequence[Grounded]) -> Instances:
    parts: list[Member | Template] = []
    for grounded in items:
        start = len(parts)
        parts += grounded.members
        for template in reversed(grounded.deferred):
            parts.insert(start + template.at, template)
    return Instances(parts, _Grounder(top_level))


def template_of(
    evaluator: Evaluator,
    tables: ValueTables,
    loop: nodes.Comprehension,
    scope: Scope,
    trail: Trail | None,
    result: Grounded,
) -> LoopTemplate | None:
    """None if the loop must be ground in the ordinary way."""
    if evaluator.active_annotations or evaluator.known:
        return None
    ordinary = PlainEvaluation(evaluator, result.item)
    bulk = BulkEvaluator(ordinary, tables)
    descent = Descent(bulk)
    try:
        descent.forall(loop, Frame(1, scope, {}), None)
    except (NotBulkError, GiveUpError):
        return None
    # Making this many nodes takes as long as a step of the plain evaluator.
    evaluator.steps += bulk.net.size // 50
    result.bad_constant_indices.update(ordinary.notes.bad_constant_indices)
    return LoopTemplate(
        result.item, len(result.members), _Opening(scope, trail, 0), bulk.net, descent
    )


def _is_same(first: Value, second: Value) -> bool:
    return first is second or (type(first) is int is type(second) and first == second)


def _steps(trail: Trail | None, until: Trail | None = None) -> Iterator[Trail]:
    while trail is not None and trail is not until:
        yield trail
        trail = trail.parent


def _names(node: nodes.Node) -> list[nodes.Name]:
    generators = node.generators if isinstance(node, nodes.Comprehension) else ()
    return [name for generator in generators for name in generator.names]


def _numbers(values: Bulk | None, rows: Ints) -> Ints:
    """A loop variable's value in each row, or `_ANY` where that is no integer."""
    if isinstance(values, Picked):
        options = [value if isinstance(value, int) else _ANY for value in values.values]
        return np.array(options, np.int64)[values.which[rows]]
    if isinstance(values, Column):
        return (
            values.constant if values.is_fixed else np.where(values.fixed, values.constant, _ANY)
        )[rows]
    return np.full(len(rows), _ANY)


def _split(numbers: Ints, rows: Ints, keys: list[Key]) -> Iterator[tuple[Ints, list[Key]]]:
    """For each first value among the keys, the rows that fit it, and the rest of those keys."""
    rests: dict[int | None, list[Key]] = {}
    for key in keys:
        rests.setdefault(key[0], []).append(key[1:])
    rows = rows[np.argsort(numbers[rows], kind="stable")]
    ordered = numbers[rows]
    open_rows = rows[: np.searchsorted(ordered, _ANY, "right")]
    for value, rest in rests.items():
        if value is None:
            yield rows, rest
        else:
            start, end = ordered.searchsorted(value), ordered.searchsorted(value, "right")
            yield np.concatenate((open_rows, rows[start:end])), rest
