"""The wrong connective or quantifier, or a lost or stray `not`."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator

from muc_grammar.syntax import nodes
from muc_grammar.syntax.nodes import Node
from muc_lint.analysis.fixes.candidates import Candidate
from muc_lint.analysis.fixes.evidence import Clue, Sign
from muc_lint.analysis.fixes.reading.code import (
    callee_of,
    names_in,
    operator_of,
    put,
    spelt_like,
    wrap,
)
from muc_lint.analysis.fixes.reading.context import Context
from muc_lint.analysis.fixes.reading.locations import Location

_ARROWS = ("->", "<->")


def propose(context: Context, location: Location) -> Iterator[Candidate]:
    node = location.node
    if isinstance(node, nodes.Operation) and node.op == "/\\" and location.polarity != -1:
        yield from _connectives(context, location, node)
    elif isinstance(node, nodes.Operation) and node is location.site:
        yield from _either_order(context, location, node)
    if isinstance(node, nodes.Operation) and node.op in _ARROWS:
        yield from _two_implications(context, location, node)


def _connectives(
    context: Context, location: Location, node: nodes.Operation
) -> Iterator[Candidate]:
    for left, token, right in context.operators(node):
        if location.is_split and not (context.cores_under(left) or context.cores_under(right)):
            continue
        for op, oddness in (("\\/", 0), ("->", 0.3)):
            clues = list(_against_and(context, location, node, left, right, op))
            # That the two sides clash is the symptom, and no sign of what was meant.
            if any(clue.reason and clue.sign is not Sign.CLASHES_WITH_ITSELF for clue in clues):
                clues = [Sign.CONNECTIVE(), Sign.UNUSUAL(oddness), *clues]
                splices = [put(token, spelt_like(context.text(Node(token.start, token.end)), op))]
                yield context.propose(location, splices, clues, shown=Node(left.start, right.end))


def _two_implications(
    context: Context, location: Location, node: nodes.Operation
) -> Iterator[Candidate]:
    """`a -> b /\\ c -> d` is one chain, which reads like two rules."""
    inner = node.operands[0]
    if not (isinstance(inner, nodes.Operation) and inner.op in _ARROWS):
        return
    if isinstance(middle := inner.operands[-1], nodes.Operation) and middle.op == "/\\":
        splices = wrap(inner.operands[0], middle.operands[0])
        splices += wrap(middle.operands[-1], node.operands[-1])
        reason = "`/\\` binds more tightly than the arrows, so this is one chain of implications"
        yield context.propose(location, splices, [Sign.BRACKETS(reason=reason)])


def _against_and(
    context: Context, location: Location, node: nodes.Operation, left: Node, right: Node, op: str
) -> Iterator[Clue]:
    is_among_cases = location.parent is not None and operator_of(location.parent.node) == "\\/"
    if len(node.operands) > 2:
        yield Sign.SEPARATE_RULES(1 if location.is_split else 0.3)
    if isinstance(location.outer, nodes.ConstraintItem) and not is_among_cases:
        yield Sign.SEPARATE_RULES(0.5)
    elif context.is_whole_core(left, right):
        yield Sign.CLASHES_WITH_ITSELF(reason="the two sides of this `/\\` contradict each other")
    if _is_a_rule(left) and _is_a_rule(right):
        yield Sign.SEPARATE_RULES()
    # Nobody needs brackets round a conjunction in a conjunction.
    bracketed = [operator_of(getattr(side, "inner", None)) == "/\\" for side in (left, right)]
    if op == "->":
        is_call = isinstance(nodes.unwrapped(left), nodes.Call)
        yield Sign.UNUSUAL(1.5 * (is_call + (left is not node.operands[0] or is_among_cases)))
        if isinstance(left, nodes.Group) and not is_among_cases and not all(bracketed):
            reason = f"{context.quoted(left)} reads like a condition, but is required"
            yield Sign.BRACKETED_PREMISE(1 if bracketed[0] else 0.5, reason)
        is_fixed = [
            context.is_fixed(side, scope) for scope in location.scopes[:1] for side in (left, right)
        ]
        if is_fixed == [True, False] and location.is_split and context.cores_under(left):
            yield Sign.FIXED_CONJUNCT(
                reason=f"{context.quoted(left)} has no variable, but is required"
            )
            yield from context.accesses.keeping(right, lambda scope: context.value(left, scope))
        elif location.is_split and not context.cores_under(right):
            yield Sign.CONVENTION(2)
    elif likeness := _likeness(context, left, right) + 0.5 * all(bracketed):
        reason = "the two sides of this `/\\` read like alternatives"
        is_lopsided = bracketed[0] != bracketed[1]
        is_set_off = all(bracketed) or isinstance(
            location.parent and location.parent.node, nodes.Group
        )
        if location.is_split and not (is_set_off or context.is_whole_core(left, right)):
            likeness /= 4  # twin rules look alike too, as those for rows and for columns do
        yield Sign.ALTERNATIVES(likeness * (0.6 + 0.4 * is_among_cases - 0.4 * is_lopsided), reason)


def _is_a_rule(node: Node) -> bool:
    """Alternatives and premises are states of affairs, and seldom implications or loops."""
    node = nodes.unwrapped(node)
    return operator_of(node) in ("->", "<-", "<->") or callee_of(node) == "forall"


def _either_order(
    context: Context, location: Location, node: nodes.Operation
) -> Iterator[Candidate]:
    """`s[i] + d[i] <= s[j]` for every pair lacks the other order, which keeps two tasks apart."""
    if node.op not in ("<", "<=", ">", ">=") or "+" not in map(operator_of, node.operands):
        return
    left, right = ({*names_in(side)}.intersection(location.loop_names()) for side in node.operands)
    pair = [*left - right, *right - left] if left - right and right - left else []
    cores = context.sites[node].values()
    turns = [{tuple(m.scope[name] for name in pair) for m in members} for members in cores]
    if len(pair) == 2 and any(t != t[::-1] and t[::-1] in some for some in turns for t in some):
        other = dict(zip(pair, pair[::-1], strict=True))
        names = (n for n in node.walk() if isinstance(n, nodes.Name) and n.name in other)
        mirrored = context.after(node, [put(name, other[name.name]) for name in names])
        brackets = ("(", ")") if operator_of(location.parent and location.parent.node) else ("", "")
        splices = wrap(node, node, brackets[0], f" \\/ {mirrored}{brackets[1]}")
        reason = f"{context.quoted(node)} is required for each pair in both orders"
        clues = [Sign.CONNECTIVE(), Sign.BOTH_ORDERS(1.2, reason)]
        yield context.propose(location, splices[not brackets[0] :], clues)


def _likeness(context: Context, left: Node, right: Node) -> float:
    """From 0 to 1: alternatives speak of the same things, in much the same words."""
    first, second = (Counter(names_in(side)) for side in (left, right))
    shared = (first & second).total() / max(first.total(), second.total(), 1)
    shapes = [[token.kind for token in context.tokens(side)] for side in (left, right)]
    return max(0.0, 2 * shared - 1, 0.4 * (shapes[0] == shapes[1]))
