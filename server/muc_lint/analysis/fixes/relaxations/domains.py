"""Widen a domain whose bound a core relies on."""

from __future__ import annotations

from collections.abc import Iterator

from muc_grammar.syntax import nodes
from muc_grammar.syntax.nodes import Node
from muc_grammar.values.values import IntSet, Scope, show
from muc_lint.analysis.fixes.candidates import Candidate
from muc_lint.analysis.fixes.evidence import Clue, Sign
from muc_lint.analysis.fixes.reading.code import (
    Splice,
    contrasted,
    names_in,
    offset_of,
    quoted,
    whole_number,
)
from muc_lint.analysis.fixes.reading.context import Context
from muc_lint.analysis.fixes.relaxations.numbers import editable_definition, is_of_the_calendar
from muc_lint.analysis.fixes.relaxations.tunables import Tunable
from muc_lint.findings import Edit
from muc_lint.text.phrases import squeezed

_CUSTOMARY = ((0, 1), (0, 9), (1, 9))


def propose(context: Context) -> Iterator[Candidate]:
    for name, domain, scope, way, cores, _ in context.domains:
        yield from (
            tunable.moved(way, cores) for tunable in _tunables(context, name, domain, scope, way)
        )


def _tunables(
    context: Context, name: str, domain: Node, scope: Scope, way: int
) -> Iterator[Tunable]:
    domain = nodes.unwrapped(domain)
    if isinstance(domain, nodes.Name) and (definition := editable_definition(context, domain.name)):
        values = context.value(domain, scope)
        if not (isinstance(values, IntSet) and is_of_the_calendar(domain.name, values.size)):
            yield from _tunables(context, domain.name, definition, {}, way)
    values = context.value(domain, scope)
    if getattr(values, "enum", None):
        return
    if isinstance(domain, nodes.Range) and (end := domain.hi if way > 0 else domain.lo):
        if type(value := context.value(end, scope)) is int:
            yield _end_of_range(context, name, domain, end, value, values, way)
    elif isinstance(domain, nodes.SetLiteral) and isinstance(values, IntSet) and values:
        yield _end_of_set(context, name, domain, values, way)


def _end_of_range(
    context: Context, name: str, domain: Node, end: Node, value: int, values: object, way: int
) -> Tunable:
    def write(new: int) -> tuple[str, tuple[Edit, ...]]:
        splices = [context.shifted(end, new - value)]
        before, after = contrasted(context.text(domain), context.after(domain, splices))
        return f"Widen {name} from {before} to {after} on {context.line(domain)}", context.edits(
            splices
        )

    is_plain = whole_number(end) is not None or offset_of(end)[1] == -way
    clues = [Sign.BOUND(), Sign.UNUSUAL(not is_plain)]
    clues += [Sign.SIZES_THE_MODEL()] * (name in context.habits.sizes)
    is_derived = _is_derived(context, name)
    clues += [
        Sign.DERIVED_VALUE(reason=f"an equation gives `{name}` a value outside its domain")
    ] * is_derived
    hints = []
    if isinstance(values, IntSet) and values:
        is_digit_from_one = (values.lo, values.hi, way) == (1, 9, -1)
        clues += [Sign.CUSTOMARY_DOMAIN()] * (
            (values.lo, values.hi) in _CUSTOMARY and not (is_digit_from_one or is_derived)
        )
        hints = list(_signs_of_a_slip(context, name, values, value + way))
    if offset_of(end)[1] == -way:
        wider, ranges = context.after(domain, [context.shifted(end, way)]), context.habits.ranges
        if ranges[squeezed(context.text(domain))] <= 1 <= ranges[squeezed(wider)]:
            reason = f"only this has {context.quoted(domain)}, where others have {quoted(wider)}"
            hints.append(Sign.ECHO(reason=reason))
    return Tunable(context.span(domain), value, write, tuple(clues), tuple(hints))


def _is_derived(context: Context, name: str) -> bool:
    """Whether a member of a core sets this one variable to a total, or the like."""
    for site, cores in context.sites.items():
        if any(members[0].defines == name for members in cores.values()):
            return True
        if isinstance(site, nodes.Operation) and site.op == "=":
            for side, other in (site.operands, site.operands[::-1]):
                is_total = isinstance(other, nodes.Call | nodes.Operation)
                if (
                    getattr(side, "name", "") == name
                    and is_total
                    and not context.is_fixed(other, {})
                ):
                    return True
    return False


def _signs_of_a_slip(context: Context, name: str, values: IntSet, new: int) -> Iterator[Clue]:
    if values.size == 1:
        reason = f"`{name}` has nothing to choose: it can only be {show(values.lo)}"
        yield Sign.SINGLE_VALUE(1 if new == 0 else 0.6, reason)
    elif new == 0 and values.lo == 1:
        for node in context.habits.comparisons:
            if name in names_in(node) and 0 in map(whole_number, node.operands):
                reason = f"{context.quoted(node)} expects a 0, which `{name}` cannot take"
                yield Sign.NAMED_VALUE(reason=reason)
                return


def _end_of_set(
    context: Context, name: str, domain: nodes.SetLiteral, values: IntSet, way: int
) -> Tunable:
    def write(new: int) -> tuple[str, tuple[Edit, ...]]:
        edge = domain.items[-1].end if way > 0 else domain.items[0].start
        splice = Splice(edge, edge, f", {new}" if way > 0 else f"{new}, ")
        return f"Add {new} to the domain of {name} on {context.line(domain)}", context.edits(
            [splice]
        )

    return Tunable(
        context.span(domain), values.hi if way > 0 else values.lo, write, (Sign.BOUND(),)
    )
