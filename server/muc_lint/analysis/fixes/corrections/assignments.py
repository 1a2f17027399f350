"""`forall(i in S)(total = total + x[i])`, which a program would add up, becomes a `sum`."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from muc_grammar.syntax import nodes
from muc_grammar.syntax.nodes import Node
from muc_lint.analysis.fixes.candidates import Candidate
from muc_lint.analysis.fixes.evidence import Sign
from muc_lint.analysis.fixes.reading.code import Splice, callee_of, names_in, operator_of, put
from muc_lint.analysis.fixes.reading.context import Context
from muc_lint.analysis.fixes.reading.locations import Location
from muc_lint.text.phrases import squeezed


def propose(context: Context, location: Location) -> Iterator[Candidate]:
    loop, quantifier = location.node, location.outer
    if not (isinstance(loop, nodes.Comprehension) and callee_of(quantifier) == "forall"):
        return
    assert quantifier
    generators, body = list(loop.generators), nodes.unwrapped(loop.body)
    while isinstance(body, nodes.Call) and body.callee.name == "forall":
        if not isinstance(inner := nodes.unwrapped(body.arguments[0]), nodes.Comprehension):
            return
        generators, body = generators + inner.generators, nodes.unwrapped(inner.body)
    if not (update := _update(context, body)):
        return
    total, amount = update
    # The loops that pick the total stay, and the others are summed over.
    picking = set(names_in(total))
    outer = [g for g in generators if any(name.name in picking for name in g.names)]
    if not (summed := [g for g in generators if g not in outer]):
        return
    start, dropped = _first_value(context, total)
    text = f"{context.text(total)} = {start}sum({', '.join(map(context.text, summed))})({amount})"
    if outer:
        text = f"forall({', '.join(map(context.text, outer))})({text})"
    reason = f"`=` is an equation, so it cannot add to {context.quoted(total)} as a program would"
    clues = [Sign.OPERATOR(), Sign.ASSIGNS(reason=reason)]
    found = context.propose(location, [put(quantifier, text)], clues, shown=quantifier)
    title = f"Add up with `{text}` on {context.line(quantifier)}"
    title += "".join(f", in place of {context.quoted(Node(*old[:2]))} too" for old in dropped[:1])
    yield found._replace(title=title, edits=tuple(sorted(found.edits + context.edits(dropped))))


def _update(context: Context, node: Node) -> tuple[Node, str] | None:
    """The `total` of `total = total + x`, and what is added to it."""
    node = nodes.unwrapped(node)
    if isinstance(node, nodes.If):
        return _guarded_update(context, node.conditions, node.values)
    if isinstance(node, nodes.Operation) and node.op == "->" and len(node.operands) == 2:
        return _guarded_update(context, [nodes.unwrapped(node.operands[0])], node.operands[1:])
    if not (isinstance(node, nodes.Operation) and node.op == "="):
        return None
    total, value = map(nodes.unwrapped, node.operands)
    terms = value.operands if isinstance(value, nodes.Operation) and value.op == "+" else []
    rest = [term for term in terms if not context.are_alike(term, total)]
    if not rest or len(rest) != len(terms) - 1:
        return None
    signed = (("" if operator_of(term) == "-" else "+ ") + context.text(term) for term in rest)
    return total, " ".join(signed).removeprefix("+ ")


def _guarded_update(
    context: Context, conditions: Sequence[Node], branches: Sequence[Node]
) -> tuple[Node, str] | None:
    """Each branch has to add to the same total or do nothing, since a sum has room for no more."""
    updates = [_update(context, branch) for branch in branches]
    if not (total := next((update[0] for update in updates if update), None)):
        return None
    idle = ("true", squeezed(f"{context.text(total)}={context.text(total)}"))
    for branch, update in zip(branches, updates, strict=True):
        is_idle = squeezed(context.text(nodes.unwrapped(branch))) in idle
        if not (context.are_alike(update[0], total) if update else is_idle):
            return None
    amounts = [update[1] if update else "0" for update in updates] + ["0"]
    arms = (f"{context.text(each)} then {amounts[n]}" for n, each in enumerate(conditions))
    return total, f"if {' elseif '.join(arms)} else {amounts[len(conditions)]} endif"


def _first_value(context: Context, total: Node) -> tuple[str, list[Splice]]:
    """A `total = 5` elsewhere was meant as its start, so it goes into the sum."""
    for item in context.program.items:
        node = nodes.unwrapped(item.condition) if isinstance(item, nodes.ConstraintItem) else None
        if isinstance(node, nodes.Operation) and node.op == "=":
            name, value = node.operands
            if context.are_alike(name, total) and isinstance(value, nodes.Literal):
                start = f"{context.text(value)} + " if value.value else ""
                return start, [put(node, f"true /* {context.text(node)} */")]
    return "", []
