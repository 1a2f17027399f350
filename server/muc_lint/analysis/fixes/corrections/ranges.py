"""Either end of a generator's range, or both, moved by one, or an array for its index set."""

from __future__ import annotations

from collections.abc import Iterator

from muc_grammar.syntax import nodes
from muc_grammar.values.values import IntSet, Scope
from muc_lint.analysis.fixes.candidates import Candidate
from muc_lint.analysis.fixes.evidence import Clue, Sign
from muc_lint.analysis.fixes.reading.accesses import Access, Row
from muc_lint.analysis.fixes.reading.code import callee_of, contains, names_in, offset_of, put
from muc_lint.analysis.fixes.reading.context import Context
from muc_lint.analysis.fixes.reading.locations import Location

_MOVES = ((0, -1), (1, 0), (0, 1), (-1, 0), (1, 1), (-1, -1), (1, -1))


class _Loop:
    """One generator over a range, with the accesses that it feeds."""

    def __init__(self, context: Context, location: Location, generator: nodes.Generator) -> None:
        self._context, self.location, self._generator = context, location, generator
        self.names = [name.name for name in generator.names]
        later = nodes.Node(generator.source.end, location.node.end)
        body: nodes.Node = location.node.body  # type: ignore[attr-defined]
        self._accesses = [
            access
            for access in context.accesses.within(location.node)
            if (contains(body, access.node) or contains(later, access.node))
            and not set(self.names).isdisjoint(names_in(access.node))
        ]
        self._ranges: dict[int, IntSet | None] = {}

    def range_in(self, scope: Scope) -> IntSet | None:
        if id(scope) not in self._ranges:
            values = self._context.value(self._generator.source, scope)
            self._ranges[id(scope)] = values if isinstance(values, IntSet) and values else None
        return self._ranges[id(scope)]

    def keeps(self, scope: Scope, low: int, high: int) -> bool:
        values = self.range_in(scope)
        taken = [value for name in self.names if isinstance(value := scope.get(name), int)]
        return not values or all(values.lo + low <= value <= values.hi + high for value in taken)

    def fails_only_outside(self, low: int, high: int) -> bool:
        """Whether the range is long, and would lose all of its instances that are in a core."""
        scopes = [
            s for found in self._context.steps.get(self.location.node, {}).values() for s in found
        ]
        # In a short range, a failure at either end may well be chance.
        return bool(scopes) and all(
            (values := self.range_in(scope))
            and values.size >= 5
            and not self.keeps(scope, low, high)
            for scope in scopes
        )

    def fit(self, low: int, high: int) -> list[Clue] | None:
        changed = {
            access: [row for row in access.rows if self.keeps(row.scope, low, high)]
            + list(self._added(access, min(low, 0), max(high, 0)))
            for access in self._accesses
        }
        return self._context.accesses.judge(changed)

    def _added(self, access: Access, low: int, high: int) -> Iterator[Row]:
        """The readings past the old ends, of the indices that move in step with the loop."""
        for axis, index in enumerate(access.node.indices if low or high else ()):
            for name in set(self.names).intersection(names_in(index)):
                rows = [r for r in access.rows if isinstance(r.scope.get(name), int)]
                gaps = {at and at[0] - r.scope[name] for r in rows for at in [r.indices[axis]]}
                for row in rows if len(gaps) == 1 else ():
                    if values := self.range_in(row.scope):
                        ends = ((values.lo, low), (values.hi, high))
                        yield from (row.shifted(axis, by) for v, by in ends if v == row.scope[name])


def propose(context: Context, location: Location) -> Iterator[Candidate]:
    if not isinstance(location.node, nodes.Comprehension):
        return
    for generator in location.node.generators:
        ends = nodes.unwrapped(generator.source)
        if isinstance(ends, nodes.Range) and ends.lo and ends.hi and not generator.assigns:
            yield from _moves(context, _Loop(context, location, generator), ends, ends.lo, ends.hi)
        elif isinstance(ends, nodes.Name) and not generator.assigns:
            yield from _indices_for_values(context, location, generator, ends)


def _indices_for_values(
    context: Context, location: Location, generator: nodes.Generator, array: nodes.Name
) -> Iterator[Candidate]:
    """`i in x` takes the values of `x`, where `x[i]` shows that its indices were meant."""
    names = {name.name for name in generator.names}
    offsets = [
        offset_of(index)[1]
        for access in location.node.walk()
        if isinstance(access, nodes.Index) and context.are_alike(access.array, array)
        for index in access.indices
        if len(access.indices) == 1 and names.intersection(names_in(index))
    ]
    if not offsets:
        return
    text, declaration = f"index_set({array.name})", context.program.declarations.get(array.name)
    axes = declaration.type.dimensions if isinstance(declaration, nodes.Declaration) else []
    options = [text]
    if any(offsets):
        ends = [axes[0].lo, axes[0].hi] if axes and isinstance(axes[0], nodes.Range) else [None] * 2
        changes = (max(-min(offsets), 0), min(-max(offsets), 0))
        lo, hi = (
            context.after(end, [context.shifted(end, change)])
            if end
            else f"{side}({text})" + f" {'+-'[change < 0]} {abs(change)}" * bool(change)
            for end, side, change in zip(ends, ("min", "max"), changes, strict=True)
        )
        options.append(f"{lo}..{hi}")
    reason = f"{context.quoted(generator)} takes the values of `{array.name}`, not its indices"
    for oddness, option in enumerate(options):
        clues = [Sign.LOOP_RANGE(), Sign.VALUES_AS_INDICES(reason=reason), Sign.UNUSUAL(oddness)]
        yield context.propose(location, [put(array, option)], clues, shown=generator)


def _moves(
    context: Context, loop: _Loop, ends: nodes.Range, lo: nodes.Node, hi: nodes.Node
) -> Iterator[Candidate]:
    location = loop.location
    # More instances of a `forall` cannot help, and nor can fewer of an `exists`.
    helpful = location.polarity * {"forall": -1, "exists": 1}.get(callee_of(location.outer), 0)
    if any((values := loop.range_in(scope)) and values.enum for scope in location.scopes[:1]):
        return
    turned_round = ((-2 * offset_of(lo)[1], 0), (0, -2 * offset_of(hi)[1]))
    for low, high in (*_MOVES, *filter(any, turned_round)):
        if helpful and helpful * high <= 0 and helpful * low >= 0:
            continue
        if (fit := loop.fit(low, high)) is None:
            continue
        moved = [(end, change) for end, change in ((lo, low), (hi, high)) if change]
        clues = [Sign.LOOP_RANGE(), *fit, *[Sign.UNUSUAL(1.5)] * (len(moved) - 1)]
        for end, change in moved:
            outer = end.name if isinstance(end, nodes.Name) else ""
            is_inward = (change > 0) == (end is lo)
            if is_inward and isinstance(location.binders().get(outer), nodes.Comprehension):
                reason = f"{context.quoted(ends)} lets `{loop.names[0]}` equal `{outer}`"
                is_seen = context.fails_with_equal(location.node, loop.names[0], outer)
                clues += [Sign.SELF_PAIR(1.2, reason)] * is_seen
        # An index that is out of range fails at the edge whichever of the two is wrong.
        is_explained = any(clue.reason for clue in fit)
        if len(moved) == 1 and not is_explained and loop.fails_only_outside(low, high):
            reason = f"it fails only at the {'start' if low else 'end'} of {context.quoted(ends)}"
            clues.append(Sign.AT_THE_EDGE(reason=reason))
        splices = [context.shifted(end, change) for end, change in moved]
        cores = context.escaping(location, lambda scope: loop.keeps(scope, low, high))  # noqa: B023
        yield context.propose(location, splices, clues, shown=ends)._replace(cores=cores)


def fit_of_bound(context: Context, location: Location, name: str) -> list[Clue] | None:
    """The clues for another name in place of one that gives a loop its range."""
    outer = next((s for s in location.outwards() if isinstance(s.node, nodes.Comprehension)), None)
    for generator in getattr(outer and outer.node, "generators", ()):
        if outer and contains(generator.source, location.node):
            scope, old = location.scopes[0], context.text(location.node)
            renamed = scope | {old: context.named(name, scope)}
            before, after = (context.value(generator.source, each) for each in (scope, renamed))
            if isinstance(before, IntSet) and isinstance(after, IntSet) and before:
                if not after or (after == before and name not in scope and old not in scope):
                    return None
                return _Loop(context, outer, generator).fit(
                    after.lo - before.lo, after.hi - before.hi
                )
    return []
