"""A comparison that is too strict, or the wrong way round."""

from __future__ import annotations

from collections.abc import Iterator
from operator import eq, ge, gt, le, lt, ne

from muc_grammar.syntax import nodes
from muc_grammar.values.values import Scope
from muc_lint.analysis.fixes.candidates import CORRECTION, RELAXATION, Candidate
from muc_lint.analysis.fixes.evidence import Clue, Sign
from muc_lint.analysis.fixes.reading.accesses import extent_of
from muc_lint.analysis.fixes.reading.code import contains, names_in, put, spelt_like, whole_number
from muc_lint.analysis.fixes.reading.context import Context
from muc_lint.analysis.fixes.reading.locations import Location

# Each operator's replacements. The number is 1 for a weaker one, and -1 for a stronger one.
_CHANGES = {
    "<": (("<=", Sign.STRICTNESS, 1), (">", Sign.DIRECTION, 0)),
    ">": ((">=", Sign.STRICTNESS, 1), ("<", Sign.DIRECTION, 0)),
    "<=": (("<", Sign.STRICTNESS, -1),),
    ">=": ((">", Sign.STRICTNESS, -1),),
    "=": (
        ("<=", Sign.EQUATION_FOR_LIMIT, 1),
        (">=", Sign.EQUATION_FOR_LIMIT, 1),
        ("!=", Sign.OPPOSITE, 0),
    ),
}
_TESTS = {"<": lt, "<=": le, ">": gt, ">=": ge, "=": eq, "!=": ne}


def propose(context: Context, location: Location) -> Iterator[Candidate]:
    node = location.node
    if not (isinstance(node, nodes.Operation) and node.op in _CHANGES):
        return
    token = nodes.Node(node.op_start, node.op_end)
    # Enums and Booleans are ordered, but an equation between them is not about that.
    types = [
        context.type_of(side, scope) for scope in location.scopes[:1] for side in node.operands
    ]
    is_ordered = all(kind.kind in ("int", "float") and not kind.enum for kind in types)
    is_unordered = node.op == "=" and not is_ordered
    for op, kind, looseness in _CHANGES[node.op]:
        if looseness * location.polarity < 0 or (is_unordered and op != "!="):
            continue
        clues = [kind()]
        if location.polarity != 1 or node is not location.site:
            clues.append(Sign.UNUSUAL(0.5 if location.polarity else 1))
        if kind is Sign.EQUATION_FOR_LIMIT:
            if (
                _is_exploited(context, node, op)
                or (hints := _as_a_limit(context, location, node)) is None
            ):
                continue
            clues += hints
        if kind is Sign.DIRECTION:
            clues += _about_the_sign(context, location, node)
        clues += _about_the_pair(context, location, node, op) + _about_the_guarded(
            context, location, node, op
        )
        splices = [put(token, spelt_like(context.text(token), op))]
        is_weaker = looseness == 1 == location.polarity and kind is not Sign.OPPOSITE
        yield context.propose(location, splices, clues, RELAXATION if is_weaker else CORRECTION)


def _about_the_sign(context: Context, location: Location, node: nodes.Operation) -> list[Clue]:
    """Whoever sets a count against 0 wants it to be more."""
    less, more = node.operands[:: 1 if node.op == "<" else -1]
    if whole_number(more) != 0 or not location.scopes or context.is_fixed(less, location.scopes[0]):
        return []
    extent = extent_of(context.value(less, location.scopes[0]))
    reason = f"{context.quoted(less)} is never negative"
    return [Sign.NEVER_NEGATIVE(reason=reason)] if extent and extent[0] >= 0 else []


def _is_exploited(context: Context, node: nodes.Operation, op: str) -> bool:
    """Whether the objective would pull a side of the equation away from the other."""
    pulled = {"minimize": op == ">=", "maximize": op == "<="}
    for item in context.program.items:
        if isinstance(item, nodes.Solve) and item.objective:
            names = names_in(item.objective)
            for name in names:
                definition = name in context.program.declarations and context.program.value_of(name)
                names += [n for n in names_in(definition) if n not in names] if definition else []
            side = node.operands[pulled[item.goal]]
            return getattr(getattr(side, "array", side), "name", "") in names
    return False


def _about_the_guarded(
    context: Context, location: Location, node: nodes.Operation, op: str
) -> list[Clue]:
    """A test that should have kept an index in range."""
    outer, guarded = location.outer, None
    if isinstance(outer, nodes.If) and nodes.unwrapped(outer.conditions[0]) is node:
        guarded = outer.values[0]
    elif isinstance(outer, nodes.Comprehension) and location.node is not nodes.unwrapped(
        outer.body
    ):
        guarded = outer.body
    elif isinstance(outer, nodes.Operation) and outer.op == "->" and location.polarity < 0:
        guarded = outer.operands[-1]

    def keeps(scope: Scope) -> bool:
        sides = [context.value(side, scope) for side in node.operands]
        return not all(isinstance(side, int) for side in sides) or _TESTS[op](*sides)

    if not (guarded and op in _TESTS and any(a.fault for a in context.accesses.within(guarded))):
        return []
    return context.accesses.keeping(guarded, keeps)


def _as_a_limit(context: Context, location: Location, node: nodes.Operation) -> list[Clue] | None:
    """A limit has one side that stays put: a number, or the same thing for a whole loop.

    None for an equation that gives a variable its meaning, which an inequality would take away.
    """
    loops = location.binders().items()
    names = {name for name, binder in loops if isinstance(binder, nodes.Comprehension)}
    # What a `let` declares inside the loop is new in each turn.
    around = [binder for name, binder in loops if name in names][:1]
    local = names | {
        n for n, at in location.local_names().items() for b in around if contains(b, at)
    }
    steady = [side for side in node.operands if local.isdisjoint(names_in(side))]
    is_fixed = [
        context.is_fixed(side, scope) for scope in location.scopes[:1] for side in node.operands
    ]
    is_plain = all(
        isinstance(side, nodes.Name | nodes.Index | nodes.Literal) for side in node.operands
    )
    if len(steady) == 1 and node is location.site and (is_plain or not any(is_fixed)):
        reason = f"the loop makes many things equal to {context.quoted(steady[0])}"
        return [Sign.PINS_ONE_TO_MANY(0.5, reason)]
    is_channel = any(getattr(side, "name", "") in names for side in node.operands)
    has_a_subject = any(isinstance(side, nodes.Name | nodes.Index) for side in node.operands)
    return None if is_channel or (has_a_subject and not any(is_fixed)) else []


def _about_the_pair(
    context: Context, location: Location, node: nodes.Operation, op: str
) -> list[Clue]:
    """A condition on two loop variables that lets them be equal, and would no longer."""
    if location.polarity != -1 or (node.op, op) not in (("=", "!="), ("<=", "<"), (">=", ">")):
        return []
    binders, (a, b) = location.binders(), (getattr(side, "name", "") for side in node.operands)
    loops = [loop for name in (a, b) if isinstance(loop := binders.get(name), nodes.Comprehension)]
    if len(loops) < 2:
        return []
    is_seen = node.op == "=" or any(context.fails_with_equal(loop, a, b) for loop in loops)
    return [
        Sign.SELF_PAIR(1 if is_seen else 0.3, f"{context.quoted(node)} pairs something with itself")
    ]
