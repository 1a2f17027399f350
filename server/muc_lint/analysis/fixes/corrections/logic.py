"""The wrong connective or quantifier, or a lost or stray `not`."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator

from muc_grammar.syntax import nodes
from muc_grammar.syntax.nodes import Node
from muc_grammar.syntax.precedence import COMPARISONS
from muc_lint.analysis.fixes.candidates import Candidate
from muc_lint.analysis.fixes.evidence import Clue, Sign
from muc_lint.analysis.fixes.reading.code import (
    Splice,
    callee_of,
    names_in,
    operator_of,
    put,
    spelt_like,
    wrap,
)
from muc_lint.analysis.fixes.reading.scene import Scene
from muc_lint.analysis.fixes.reading.spots import Spot

# Each connective's replacements: the polarity in which one cannot help, and how unusual it is.
_CHANGES = {
    "/\\": (("\\/", -1, 0), ("->", -1, 0.3)),
    "\\/": (("/\\", 1, 0), ("xor", 1, 2)),
    "<->": (("->", -1, -1), ("<-", -1, 0.5), ("xor", None, 2)),
    "->": (("<-", None, 0.5), ("/\\", 1, 0.5), ("<->", 1, 0.5)),
    "<-": (("->", None, 0),),
    "xor": (("\\/", -1, 0), ("<->", None, 2)),
}
_QUANTIFIERS = {"forall": ("exists", -1), "exists": ("forall", 1)}
# What the library has that is as often denied as required.
_TESTS = ("exists", "member", "table", "occurs", "absent", "all_equal")


def propose(scene: Scene, spot: Spot) -> Iterator[Candidate]:
    node = spot.node
    if isinstance(node, nodes.Operation) and node.op in _CHANGES:
        yield from _connectives(scene, spot, node)
    elif isinstance(node, nodes.Call) and node.callee.name in _QUANTIFIERS:
        yield from _quantifier(scene, spot, node)
    elif isinstance(node, nodes.Operation) and node is spot.site:
        yield from _either_order(scene, spot, node)
    if isinstance(node, nodes.Unary) and node.op == "not":
        stray = Splice(node.start, node.operand.start, "")
        yield scene.propose(spot, [stray], [Sign.NEGATION()])
    elif _may_lack_not(scene, spot):
        # Brackets that nothing else needs may have been for a `not`.
        is_spare = isinstance(node, nodes.Group) and operator_of(node.inner) == operator_of(
            spot.outer
        )
        clues = [Sign.NEGATION(), Sign.CONVENTION(2 * is_spare)]
        if isinstance(node, nodes.Call) and node is spot.site and _is_a_global(scene, spot, node):
            clues.append(Sign.UNUSUAL(3))  # `not all_different(x)` asks for next to nothing
        yield scene.propose(spot, [Splice(node.start, node.start, "not ")], clues)


def _is_a_global(scene: Scene, spot: Spot, call: nodes.Call) -> bool:
    callee = scene.walker.callee(call, spot.scopes[0])
    return bool(callee and callee.is_library) and call.callee.name not in _TESTS


def _connectives(scene: Scene, spot: Spot, node: nodes.Operation) -> Iterator[Candidate]:
    is_list = node.op == "/\\" and spot.is_split
    for left, token, right in scene.operators(node):
        is_near = (
            [bool(scene.cores_under(side)) for side in (left, right)] if is_list else [True] * 2
        )
        for op, useless, oddness in _CHANGES[node.op]:
            if spot.polarity == useless or not any(is_near):
                continue
            clues = [Sign.CONNECTIVE(), Sign.UNUSUAL(oddness)]
            if node.op == "/\\":
                clues += _against_and(scene, spot, node, left, right, op)
            splices = [put(token, spelt_like(scene.text(Node(token.start, token.end)), op))]
            yield scene.propose(spot, splices, clues, shown=Node(left.start, right.end))


def _against_and(
    scene: Scene, spot: Spot, node: nodes.Operation, left: Node, right: Node, op: str
) -> Iterator[Clue]:
    is_among_cases = spot.parent is not None and operator_of(spot.parent.node) == "\\/"
    if len(node.operands) > 2:
        yield Sign.SEPARATE_RULES(1 if spot.is_split else 0.3)
    if isinstance(spot.outer, nodes.ConstraintItem) and not is_among_cases:
        yield Sign.SEPARATE_RULES(0.5)
    elif scene.is_whole_core(left, right):
        yield Sign.CLASHES_WITH_ITSELF(reason="the two sides of this `/\\` contradict each other")
    if _is_a_rule(left) and _is_a_rule(right):
        yield Sign.SEPARATE_RULES()
    # Nobody needs brackets round a conjunction in a conjunction.
    bracketed = [operator_of(getattr(side, "inner", None)) == "/\\" for side in (left, right)]
    if op == "->":
        is_call = isinstance(nodes.unwrapped(left), nodes.Call)
        yield Sign.UNUSUAL(1.5 * (is_call + (left is not node.operands[0] or is_among_cases)))
        if isinstance(left, nodes.Group) and not is_among_cases and not all(bracketed):
            reason = f"{scene.quoted(left)} reads like a condition, but is required"
            yield Sign.BRACKETED_PREMISE(1 if bracketed[0] else 0.5, reason)
        is_fixed = [
            scene.is_fixed(side, scope) for scope in spot.scopes[:1] for side in (left, right)
        ]
        if is_fixed == [True, False] and spot.is_split and scene.cores_under(left):
            yield Sign.FIXED_CONJUNCT(
                reason=f"{scene.quoted(left)} has no variable, but is required"
            )
            yield from scene.accesses.keeping(right, lambda scope: scene.value(left, scope))
        elif spot.is_split and not scene.cores_under(right):
            yield Sign.CONVENTION(2)
    elif likeness := _likeness(scene, left, right) + 0.5 * all(bracketed):
        reason = "the two sides of this `/\\` read like alternatives"
        is_lopsided = bracketed[0] != bracketed[1]
        is_set_off = all(bracketed) or isinstance(spot.parent and spot.parent.node, nodes.Group)
        if spot.is_split and not (is_set_off or scene.is_whole_core(left, right)):
            likeness /= 4  # twin rules look alike too, as those for rows and for columns do
        yield Sign.ALTERNATIVES(likeness * (0.6 + 0.4 * is_among_cases - 0.4 * is_lopsided), reason)


def _is_a_rule(node: Node) -> bool:
    """Alternatives and premises are states of affairs, and seldom implications or loops."""
    node = nodes.unwrapped(node)
    return operator_of(node) in ("->", "<-", "<->") or callee_of(node) == "forall"


def _either_order(scene: Scene, spot: Spot, node: nodes.Operation) -> Iterator[Candidate]:
    """`s[i] + d[i] <= s[j]` for every pair lacks the other order, which keeps two tasks apart."""
    if node.op not in ("<", "<=", ">", ">=") or "+" not in map(operator_of, node.operands):
        return
    left, right = ({*names_in(side)}.intersection(spot.loop_names()) for side in node.operands)
    pair = [*left - right, *right - left] if left - right and right - left else []
    cores = scene.sites[node].values()
    turns = [{tuple(m.scope[name] for name in pair) for m in members} for members in cores]
    if len(pair) == 2 and any(t != t[::-1] and t[::-1] in some for some in turns for t in some):
        other = dict(zip(pair, pair[::-1], strict=True))
        names = (n for n in node.walk() if isinstance(n, nodes.Name) and n.name in other)
        mirrored = scene.after(node, [put(name, other[name.name]) for name in names])
        brackets = ("(", ")") if operator_of(spot.parent and spot.parent.node) else ("", "")
        splices = wrap(node, node, brackets[0], f" \\/ {mirrored}{brackets[1]}")
        reason = f"{scene.quoted(node)} is required for each pair in both orders"
        clues = [Sign.CONNECTIVE(), Sign.BOTH_ORDERS(1.2, reason)]
        yield scene.propose(spot, splices[not brackets[0] :], clues)


def _likeness(scene: Scene, left: Node, right: Node) -> float:
    """From 0 to 1: alternatives speak of the same things, in much the same words."""
    first, second = (Counter(names_in(side)) for side in (left, right))
    shared = (first & second).total() / max(first.total(), second.total(), 1)
    shapes = [[token.kind for token in scene.tokens(side)] for side in (left, right)]
    return max(0.0, 2 * shared - 1, 0.4 * (shapes[0] == shapes[1]))


def _quantifier(scene: Scene, spot: Spot, call: nodes.Call) -> Iterator[Candidate]:
    other, useless = _QUANTIFIERS[call.callee.name]
    loop = nodes.unwrapped(call.arguments[0]) if len(call.arguments) == 1 else None
    if loop is None or spot.polarity == useless:
        return
    clues, shown = [Sign.QUANTIFIER()], Node(call.start, call.end)
    if isinstance(loop, nodes.Comprehension):
        if not isinstance(call.arguments[0], nodes.ArrayLiteral) and loop.end == call.end:
            shown.end = (
                loop.generators[-1].end
                + scene.text(Node(loop.generators[-1].end, loop.end)).find(")")
                + 1
            )
        if other == "exists" and (pinned := _pinned(scene, spot, loop)):
            reason = f"this `forall` makes {scene.quoted(pinned)} equal to many things at once"
            is_number = scene.is_fixed(pinned, spot.scopes[0])
            clues.append(Sign.PINS_ONE_TO_MANY(0.6 if is_number else 1, reason))
        if scene.is_whole_core(loop):
            reason = "the instances of this `forall` contradict each other"
            clues.append(Sign.CLASHES_WITH_ITSELF(0.5, reason))
    yield scene.propose(spot, [put(call.callee, other)], clues, shown=shown)


def _pinned(scene: Scene, spot: Spot, loop: nodes.Comprehension) -> Node | None:
    """A side of an equation that stays the same, while the other follows the loop."""
    names = {name.name for generator in loop.generators for name in generator.names}
    body = nodes.unwrapped(loop.body)
    parts = body.operands if isinstance(body, nodes.Operation) and body.op == "/\\" else [body]
    for part in map(nodes.unwrapped, parts):
        if isinstance(part, nodes.Operation) and part.op == "=" and spot.scopes:
            steady = [side for side in part.operands if names.isdisjoint(names_in(side))]
            is_total = any(isinstance(side, nodes.Call) for side in part.operands)
            is_telling = len(steady) == 1 and (
                (len(parts) > 1 and not is_total) or not scene.is_fixed(steady[0], spot.scopes[0])
            )
            if is_telling:
                return steady[0]
    return None


def _may_lack_not(scene: Scene, spot: Spot) -> bool:
    """A comparison is turned round by its own operator."""
    node, outer = spot.node, spot.parent and spot.parent.node
    is_operand = operator_of(outer) in _CHANGES or node is spot.site
    is_operand |= isinstance(outer, nodes.Comprehension | nodes.If) and spot.polarity != 0
    if not is_operand or callee_of(node) == "forall" or not spot.scopes:
        return False
    if isinstance(node, nodes.Group):
        inner = operator_of(nodes.unwrapped(node))
        return inner in _CHANGES or (inner in (*COMPARISONS, "in") and operator_of(outer) != "")
    if isinstance(node, nodes.Call):
        return operator_of(outer) in _CHANGES or node is spot.site
    is_atom = isinstance(node, nodes.Name | nodes.Index | nodes.Field)
    return is_atom and scene.type_of(node, spot.scopes[0]).kind == "bool"
