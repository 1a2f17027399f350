"""Drop a row of a table, or take an element out of a set."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Sequence

from muc_grammar.syntax.nodes import Node
from muc_lint import budgets
from muc_lint.analysis.data import Row, Table
from muc_lint.analysis.fixes.candidates import RELAXATION, Candidate
from muc_lint.analysis.fixes.evidence import Sign
from muc_lint.analysis.fixes.reading.code import put, whole_number
from muc_lint.analysis.fixes.reading.context import Context
from muc_lint.analysis.fixes.reading.locations import thinned
from muc_lint.findings import Edit

_SEPARATOR = re.compile(r"\s*(?:,|\|(?!\s*]))[ \t]*")
_LINE_BREAK = re.compile(r"(?:\r?\n[ \t]*)?")


def propose(context: Context) -> Iterator[Candidate]:
    for core, members in enumerate(context.cores):
        sample = thinned(members, budgets.MEMBERS_PER_SITE * len({m.node for m in members}))
        for row in dict.fromkeys(row for member in sample for row in context.data.rows(member)):
            yield dropping(context, row)._replace(cores=frozenset([core]))


def dropping(context: Context, row: Row) -> Candidate:
    node, summary = row.table.columns[0][row.position], f"Drop {row.text} from {row.table.name}"
    return Candidate(
        f"{summary} on {context.line(node)}",
        without(context, row.table, [row.position]),
        RELAXATION,
        (Sign.ROW(),),
        context.span(node),
        context.every_core,
        drops_members=True,
        subject=f"{row.text} in {row.table.name}",
        summary=summary,
    )


def without(context: Context, table: Table, positions: Collection[int]) -> tuple[Edit, ...]:
    edits = [edit for column in table.columns for edit in _deletions(context, column, positions)]
    if table.size:
        size = (whole_number(table.size) or 0) - len(positions)
        edits += context.edits([put(table.size, str(size))])
    return tuple(sorted(edits))


def _deletions(
    context: Context, column: Sequence[Node], positions: Collection[int]
) -> Iterator[Edit]:
    """Each goes with the separator after it, and no separator is left at the end."""
    source = context.model.sources[context.span(column[0]).path]
    text, is_json = source.text, source.path.lower().endswith(".json")

    def extent(position: int) -> tuple[int, int, int]:
        start, end = source.offsets(context.span(column[position]))
        is_nested = is_json and len(column) > 1 and text[:start].rstrip()[-1:] == "["
        if text[start - 1] == text[end] == '"':
            start, end = start - 1, end + 1
        if is_nested and text[end:].lstrip()[:1] == "]":
            start, end = text.rindex("[", 0, start), text.index("]", end) + 1
        separator = _SEPARATOR.match(text, end)
        return start, end, separator.end() if separator else end

    kept = [position for position in range(len(column)) if position not in positions]
    for position in positions:
        start, _, end = extent(position)
        blank = _LINE_BREAK.match(text, end)
        is_alone = not text[text.rfind("\n", 0, start) + 1 : start].strip()
        yield Edit(source.span(start, blank.end() if blank and is_alone else end), "")
    if kept and kept[-1] < len(column) - 1:
        yield Edit(source.span(*extent(kept[-1])[1:]), "")
