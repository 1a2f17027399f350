"""Exempt a few real exceptions from a loop, with a `where` or a shorter range."""

from __future__ import annotations

from collections.abc import Iterator
from math import log2

from muc_grammar.queries import Member
from muc_grammar.syntax import nodes
from muc_grammar.values.values import Value, show
from muc_lint.analysis.fixes.candidates import RELAXATION, Candidate
from muc_lint.analysis.fixes.corrections.guards import with_condition
from muc_lint.analysis.fixes.evidence import Sign
from muc_lint.analysis.fixes.reading.context import Context
from muc_lint.analysis.fixes.relaxations.tunables import Tunable
from muc_lint.findings import Edit

_EXCEPTIONS = 3  # a longer list of exempted instances hides a slip


def propose(context: Context) -> Iterator[Candidate]:
    for site, cores in context.sites.items():
        # One instance from each conflict on this line is enough.
        guilty = [members[-1] for members in cores.values()]
        loops = [s.node for s in guilty[0].steps() if isinstance(s.node, nodes.Comprehension)]
        instances = [_visible_values(member) for member in guilty]
        if not (loops and instances[0]) or any(v.keys() != instances[0].keys() for v in instances):
            continue
        count = context.instance_counts[site]
        if len(instances[0]) == 1:
            yield from _shorter_ranges(context, loops[-1], guilty[0], frozenset(cores))
        # Exempting much of a loop would hide a slip.
        is_few = len(guilty) <= min(_EXCEPTIONS, max(count * 0.34, 1))
        if is_few and count > 1:
            # Leave and the like are written for a few days, where a rule is for all of them.
            is_short = count <= _EXCEPTIONS and isinstance(
                loops[-1].generators[0].source, nodes.Range
            )
            found = _exemption(context, loops[-1], instances, frozenset(cores))
            # Where several instances are to blame, no one of them is the exception.
            choices = Sign.ONE_OF_MANY(log2(max(map(len, cores.values()))))
            yield found.given(Sign.CONVENTION(is_short and len(context.sites) > 1), choices)


def _visible_values(member: Member) -> dict[str, Value]:
    """The loop values that the innermost loop can name: those since the last call before it."""
    values: dict[str, Value] = {}
    visible: dict[str, Value] = {}
    for _, node, scope in member.steps():
        if isinstance(node, nodes.Call):
            values = {}
        elif isinstance(node, nodes.Comprehension):
            names = [
                n.name for g in node.generators if not g.assigns for n in g.names if n.name != "_"
            ]
            visible = values = values | {name: scope[name] for name in names}
    return visible if all(isinstance(value, int) for value in visible.values()) else {}


def _exemption(
    context: Context,
    loop: nodes.Comprehension,
    instances: list[dict[str, Value]],
    cores: frozenset[int],
) -> Candidate:
    tests = [[f"{name} != {show(value)}" for name, value in values.items()] for values in instances]
    parts = [test[0] if len(test) == 1 else "(" + " \\/ ".join(test) + ")" for test in tests]
    named = "; ".join(dict.fromkeys(", ".join(test).replace("!=", "=") for test in tests))
    edits = context.edits(with_condition(loop, " /\\ ".join(dict.fromkeys(parts))))
    title, place = f"Exempt {named} from the loop on {context.line(loop)}", context.span(loop.body)
    clues = (Sign.EXEMPTION(), Sign.UNUSUAL(len(instances) - 1))
    return Candidate(title, edits, RELAXATION, clues, place, cores, drops_members=True)


def _shorter_ranges(
    context: Context, loop: nodes.Comprehension, member: Member, cores: frozenset[int]
) -> Iterator[Candidate]:
    """A stretch that is written out, as days of leave are, is data rather than structure."""
    ends = nodes.unwrapped(loop.generators[0].source)
    if not isinstance(ends, nodes.Range) or ends.op != "..":
        return
    low, high = (end and context.value(end, member.scope) for end in (ends.lo, ends.hi))
    is_literal = all(isinstance(end, nodes.Literal) for end in (ends.lo, ends.hi))
    if not (is_literal and type(low) is int is type(high) and 1 < low < high):
        return

    def write(new: int) -> tuple[str, tuple[Edit, ...]]:
        splices = [context.shifted(ends.hi or ends, new - high)]
        return context.change(ends, splices), context.edits(splices)

    tunable = Tunable(
        context.span(ends), high, write, (Sign.LIMIT(),), least=low, drops_members=True
    )
    yield tunable.moved(-1, cores)
