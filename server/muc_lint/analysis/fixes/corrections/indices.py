"""An index with an offset added, dropped or turned round, or two indices swapped."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations

from muc_grammar.syntax import nodes
from muc_lint.analysis.fixes.candidates import Candidate
from muc_lint.analysis.fixes.evidence import Sign
from muc_lint.analysis.fixes.reading.accesses import Access, extent_of
from muc_lint.analysis.fixes.reading.code import names_in, offset_of, put, whole_number
from muc_lint.analysis.fixes.reading.context import Context
from muc_lint.analysis.fixes.reading.locations import Location


def propose(context: Context, location: Location) -> Iterator[Candidate]:
    if access := context.accesses.at.get(location):
        yield from _offsets(context, access)
        yield from _swaps(context, access)
        yield from _rewritings(context, access)


def _offsets(context: Context, access: Access) -> Iterator[Candidate]:
    for axis, index in enumerate(access.node.indices):
        if isinstance(index, nodes.Range) or any(r.dimensions[axis].enum for r in access.rows[:1]):
            continue
        offset = offset_of(index)[1]
        kind = Sign.OFFSET if whole_number(index) is None else Sign.CONSTANT
        for change in dict.fromkeys((-2 * offset, -offset, 1, -1)):
            rows = [row.shifted(axis, change) for row in access.rows]
            if change and (fit := context.accesses.judge({access: rows})) is not None:
                form = [Sign.UNUSUAL()] * (abs(offset + change) > max(abs(offset), 1))
                if change == -offset:
                    # An offset is forgotten more often than it is written for no reason, unless it
                    # is all that keeps the loop from going through the whole array.
                    covers = any(c.sign is Sign.COVERS_INDEX_SET and c.weight > 0 for c in fit)
                    is_stray = covers and not _is_a_recurrence(context, access, axis)
                    form.append(Sign.UNUSUAL(0.5 if is_stray else 1.5))
                form += [Sign.CONVENTION()] * (change == -2 * offset)
                yield context.propose(
                    access.location, [context.shifted(index, change)], [kind(), *form, *fit]
                )


def _is_a_recurrence(context: Context, access: Access, axis: int) -> bool:
    """Whether the loop reads a neighbouring entry too, which is what offsets are for."""
    node, binders = access.node, access.location.binders()
    return any(
        isinstance(other, nodes.Index)
        and other is not node
        and context.are_alike(other.array, node.array)
        and any(name in names_in(index) for index in other.indices[axis : axis + 1])
        for name in binders.keys() & names_in(node.indices[axis])
        for other in binders[name].walk()
    )


def _rewritings(context: Context, access: Access) -> Iterator[Candidate]:
    """A successor that wraps round to 0, and a number where the loop variable belongs."""
    location = access.location
    for axis, index in enumerate(access.node.indices):
        if isinstance(index, nodes.Operation) and index.op == "mod" and access.fault:
            inner, divisor = nodes.unwrapped(index.operands[0]), context.text(index.operands[1])
            end, offset = offset_of(inner)
            if offset == 1 and isinstance(inner, nodes.Operation) and len(inner.operands) == 2:
                text = f"{context.text(nodes.Node(inner.start, end))} mod {divisor} + 1"
                clues = [Sign.OFFSET(), Sign.MENDS_ACCESS(1.4, access.fault)]
                yield context.propose(location, [put(index, text)], clues)
        for name, binder in location.binders().items() if whole_number(index) is not None else ():
            if not context.uses(name, binder):
                rows = [row.with_index(axis, extent_of(row.scope.get(name))) for row in access.rows]
                if (fit := context.accesses.judge({access: rows}, alone=True)) is not None:
                    unused = Sign.USES_NAME(reason=f"`{name}` is never used here")
                    yield context.propose(
                        location, [put(index, name)], [Sign.OTHER_NAME(), unused, *fit]
                    )


def _swaps(context: Context, access: Access) -> Iterator[Candidate]:
    indices = access.node.indices
    for a, b in combinations(range(len(indices)), 2):
        first, second = context.text(indices[a]), context.text(indices[b])
        rows = [r.with_index(a, r.indices[b]).with_index(b, r.indices[a]) for r in access.rows]
        if first != second and (fit := context.accesses.judge({access: rows}, True)) is not None:
            splices = [put(indices[a], second), put(indices[b], first)]
            yield context.propose(access.location, splices, [Sign.SWAP(), *fit])
