"""Things that are numbered by constants, as in `int: red = 1; int: blue = 1;`, with one twice."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import groupby, islice

from muc_grammar.syntax import nodes
from muc_lint import budgets
from muc_lint.analysis.fixes.candidates import CORRECTION, Candidate
from muc_lint.analysis.fixes.evidence import Sign
from muc_lint.analysis.fixes.reading.code import put, whole_number
from muc_lint.analysis.fixes.reading.context import Context
from muc_lint.analysis.fixes.reading.locations import Location


def propose(context: Context) -> Iterator[Candidate]:
    labels = {
        s.node.name for s in context.locations if isinstance(s.node, nodes.Name) and _labels(s)
    }
    declarations = (item for item in context.program.items if isinstance(item, nodes.Declaration))
    for is_number, group in groupby(declarations, lambda i: whole_number(i.value) is not None):
        run = list(islice(group, budgets.NAMES)) if is_number else []
        starts = (at for at, item in enumerate(run) if whole_number(item.value) in (0, 1))
        for item, twin, due in filter(None, (_miscount(run[at:]) for at in starts)):
            if item.name.name in labels:
                yield _renumbered(context, item, twin, due)


def _labels(location: Location) -> bool:
    """Whether a number stands for a thing here. Amounts may well be equal."""
    outer = location.outer
    if isinstance(outer, nodes.Operation) and outer.op in ("=", "!="):
        return all(isinstance(side, nodes.Name | nodes.Index) for side in outer.operands)
    return isinstance(outer, nodes.Index | nodes.ArrayLiteral)


def _miscount(run: list[nodes.Declaration]) -> tuple[nodes.Declaration, str, int] | None:
    """The one constant that is out of step, the other that has its number, and the due number."""
    numbers = [whole_number(item.value) or 0 for item in run]
    wrong = [at for at, number in enumerate(numbers) if number != numbers[0] + at]
    length = wrong[1] if wrong[1:] else len(run)
    # Two in a row, such as 1 and 1, may well be amounts.
    if not wrong or length < 3:
        return None
    twins = [run[at] for at in range(length) if at != wrong[0] and numbers[at] == numbers[wrong[0]]]
    return (run[wrong[0]], twins[0].name.name, numbers[0] + wrong[0]) if twins else None


def _renumbered(context: Context, item: nodes.Declaration, twin: str, due: int) -> Candidate:
    name, literal = item.name.name, item.value
    assert literal
    reason = f"`{name}` has the same number as `{twin}`, and none has {due}"
    clues = (Sign.CONSTANT(), Sign.REPEATED_ENTRY(reason=reason))
    title = f"Change {name} from {context.text(literal)} to {due} on {context.line(literal)}"
    edits, place = context.edits([put(literal, str(due))]), context.span(literal)
    return Candidate(title, edits, CORRECTION, clues, place, context.every_core, drops_members=True)
