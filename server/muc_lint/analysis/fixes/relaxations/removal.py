"""The last resort: comment a constraint out, and leave the rest of its item as it is."""

from __future__ import annotations

import re
from collections.abc import Iterator
from math import log2

from muc_grammar.queries import Member
from muc_grammar.syntax import nodes
from muc_grammar.text.source import Source, Span
from muc_lint.analysis.fixes.candidates import RELAXATION, Candidate
from muc_lint.analysis.fixes.evidence import Clue, Sign
from muc_lint.analysis.fixes.reading.code import callee_of, wrap
from muc_lint.analysis.fixes.reading.context import Context
from muc_lint.findings import Edit

_OPTIONAL = re.compile(r"(symmetry_breaking|redundant|implied)_constraint|lex[_2]|\w+_precede")
_END_OF_ITEM = re.compile(r"\s*;?\s*(%.*)?")


def propose(context: Context) -> Iterator[Candidate]:
    for cores in context.sites.values():
        if removal := removal_of(context, next(iter(cores.values()))[0]):
            yield removal._replace(cores=frozenset(cores))


def removal_of(context: Context, member: Member) -> Candidate | None:
    """None for a member that is not a condition of its own, such as a definition."""
    node, item = member.node, member.item
    if not isinstance(item, nodes.ConstraintItem) or isinstance(
        node, nodes.Declaration | nodes.Comprehension
    ):
        return None
    span = context.span(item)
    is_whole = _only_conjunct(item.condition) is node
    edits = line_comments(context.model.sources[span.path], span) if is_whole else ()
    if not edits:
        # Comments do not nest, so text that holds one is switched off by logic instead.
        marks = ("true /* ", " */") if "*/" not in context.text(node) else ("(true \\/ (", "))")
        edits = context.edits(wrap(node, node, *marks))
    clues: tuple[Clue, ...] = (
        Sign.REMOVAL(),
        Sign.MANY_INSTANCES(log2(context.instance_counts[node] or 1)),
    )
    calls = [callee_of(each) for each in (node, *(step.node for step in member.steps()))]
    wrapper = callee_of(nodes.unwrapped(item.condition))
    if any(_OPTIONAL.match(name) for name in calls) or _OPTIONAL.match(wrapper):
        clues += (Sign.OPTIONAL_RULE(reason="this only breaks symmetry, or should be redundant"),)
    title = f"Comment out {context.quoted(node)} on {context.line(node)}"
    return Candidate(
        title, edits, RELAXATION, clues, context.span(node), context.every_core, drops_members=True
    )


def _only_conjunct(condition: nodes.Node) -> nodes.Node:
    node = nodes.unwrapped(condition)
    if isinstance(node, nodes.Call) and node.callee.name == "forall" and len(node.arguments) == 1:
        loop = nodes.unwrapped(node.arguments[0])
        return _only_conjunct(loop.body) if isinstance(loop, nodes.Comprehension) else node
    return node


def line_comments(source: Source, item: Span) -> tuple[Edit, ...]:
    """Nothing, unless the item has its lines to itself, its semicolon included."""
    before = source.line(item.line)[: item.column - 1]
    last = source.line(item.end_line)
    rest = _END_OF_ITEM.fullmatch(last[item.end_column - 1 :])
    if before.strip() or not rest or ";" not in last[item.end_column - 2 :].partition("%")[0]:
        return ()
    lines = range(item.line, item.end_line + 1)
    return tuple(Edit(Span(item.path, line, 1, line, 1), "% ") for line in lines)
