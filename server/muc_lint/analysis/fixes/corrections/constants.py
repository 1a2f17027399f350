"""The wrong truth value, or a number off by one in a condition, a function or an index set."""

from __future__ import annotations

from collections.abc import Iterator

from muc_grammar.syntax import nodes
from muc_lint.analysis.fixes.candidates import RELAXATION, Candidate
from muc_lint.analysis.fixes.evidence import Sign
from muc_lint.analysis.fixes.reading.accesses import Access
from muc_lint.analysis.fixes.reading.code import contains, put
from muc_lint.analysis.fixes.reading.context import Context
from muc_lint.analysis.fixes.reading.locations import Location


def propose(context: Context, location: Location) -> Iterator[Candidate]:
    if (access := context.accesses.at.get(location)) and access.is_blamed:
        yield from _index_sets(context, access)
    yield from _truth_values(context, location)


def _truth_values(context: Context, location: Location) -> Iterator[Candidate]:
    node: nodes.Node | None = location.node
    name = getattr(node, "name", "") if isinstance(node, nodes.Name) else ""
    if name and name in context.program.declarations and name not in location.local_names():
        node = context.program.value_of(name)
    if not (isinstance(node, nodes.Literal) and isinstance(node.value, bool)):
        return
    if not name and location.polarity == (1 if node.value else -1):
        return
    old, new = ("true", "false") if node.value else ("false", "true")
    if not name:
        if isinstance(location.outer, nodes.If) and location.polarity == 1:
            reason = "a branch that is `false` forbids its case, and does not skip it"
            clues = [Sign.TRUTH_VALUE(), Sign.CONVENTION(3, reason)]
            yield context.propose(location, [put(node, new)], clues, shown=location.outer)
        return
    # The suspect is the line that the switch turns on.
    ruled = next(
        (site for site in context.sites if location.outer and contains(location.outer, site)), node
    )
    clues = [Sign.TRUTH_VALUE(), Sign.CONVENTION(0.2, f"`{name}` turns this line on")]
    found = context.propose(
        location, [put(node, new)], clues[: 1 + (ruled is not node)], RELAXATION, node
    )
    title = f"Change {name} from {old} to {new} on {context.line(node)}"
    yield found._replace(title=title, place=context.span(ruled))


def _index_sets(context: Context, access: Access) -> Iterator[Candidate]:
    declaration = context.program.declarations.get(access.family[0])
    if not isinstance(declaration, nodes.Declaration) or not declaration.type.is_var:
        return
    for axis, ends in enumerate(declaration.type.dimensions):
        taken = [end for row in access.rows for end in row.indices[axis] or ()]
        if not (taken and isinstance(ends, nodes.Range) and ends.lo and ends.hi):
            continue
        dimension = access.rows[0].dimensions[axis]
        for end, change in ((ends.lo, -1), (ends.hi, 1)):
            if (
                dimension
                and (min(taken) - dimension.lo, max(taken) - dimension.hi)[change > 0] == change
            ):
                clues = [Sign.INDEX_SET(), Sign.MENDS_ACCESS(0.8, access.fault)]
                yield context.propose(
                    access.location, [context.shifted(end, change)], clues, shown=ends
                )
