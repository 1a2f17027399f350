"""One constraint that cannot hold, given what is known by then."""

from __future__ import annotations

from math import prod

from muc_engine.reasoning.steps import Contradiction
from muc_engine.terms import build, terms
from muc_engine.terms.terms import Term
from muc_lint.analysis.explanations.kinds import Setting
from muc_lint.analysis.explanations.kinds.automata import unreachable
from muc_lint.analysis.explanations.kinds.ranges import in_a_gap, out_of_reach, short_of_area
from muc_lint.analysis.explanations.kinds.undefined import why_undefined
from muc_lint.analysis.explanations.phrasing import Paragraph, Sentence, code, either
from muc_lint.analysis.explanations.steps import facts
from muc_lint.text.phrases import listed

# The ways out that a constraint offers are named while they are this few.
_WAYS_OUT_NAMED = 4
# The width of the facts in a one-sentence reason.
_REASON_FACTS_WIDTH = 70


def tell_contradiction(ending: Contradiction, setting: Setting) -> Paragraph:
    piece = ending.constraint
    # A large piece of a global's definition is harder to recognise than the model's own text.
    is_foreign = len(piece.scope) > 2 and not setting.phrasing.is_written(piece, piece)
    return _failure(ending, setting)._replace(difficulty=2 * is_foreign)


def _failure(ending: Contradiction, setting: Setting) -> Paragraph:
    phrasing, piece, needs = setting.phrasing, ending.constraint, ending.needs
    known = _known(setting)
    if len(needs) <= 1 and (failure := why_undefined(phrasing, [*needs, piece][0], piece)):
        sentence = Sentence(
            f"but {'then ' * bool(setting.behind)}{failure.claim}", [piece], failure.span
        )
        return Paragraph(
            (), [sentence], f"{known}, but then {failure.claim}" if known else failure.claim
        )
    if phrasing.is_a_state(piece, piece):
        given = [step for step in setting.earlier if step.constraint and not step.subject.args]
        if dead_end := unreachable(phrasing, piece):
            return Paragraph((), [Sentence(dead_end, [piece])], dead_end)
        refusal = f"{phrasing.quoted([piece])} accepts no sequence"
        having = (
            f" with {facts(phrasing, given, _REASON_FACTS_WIDTH)}" if given else " of these values"
        )
        return Paragraph((), [Sentence(f"but {refusal} like that", [piece])], refusal + having)
    if shortage := short_of_area(piece, setting):
        return Paragraph((), [Sentence(f"but {shortage}", [piece])], shortage + setting.given())
    if len(needs) == 1 and (miss := out_of_reach(needs[0], piece, setting)):
        left, right = map(setting.about, miss.sides)
        first, second = (
            side.given(piece) or " within the declared domains" * bool(side.cites)
            for side in (left, right)
        )
        sentence = Sentence(
            f"{'so ' * bool(ending.cites)}{miss.has}, but it must {miss.wants}", [piece]
        )
        wants = miss.wants + second * (second != first)
        return Paragraph(
            (), [sentence], f"{miss.has}{first}, but {left.needs(piece)} it to {wants}"
        )
    is_a_table = len(needs) == 1 and needs[0].op == terms.TABLE
    lines, alone, impossible = [], "", ", which cannot be"
    if ending.demands and (
        not needs or (needs == [piece] and setting.behind and _is_a_link(piece))
    ):
        wanted = phrasing.fact(*ending.demands, piece)
        claim = f"but {wanted}"
    elif is_a_table:
        columns = [phrasing.text(arg, piece) for arg in needs[0].args]
        row = f"row for {listed(columns, _WAYS_OUT_NAMED)}"
        claim, wanted = f"but the table has no such {row}", f"a {row}"
        impossible = ", and none fits"
    elif needs:
        claim, wanted, alone = _ways_out(needs, piece, setting)
        misses = (out_of_reach(need, piece, setting) for need in needs[:_WAYS_OUT_NAMED])
        if ranges := list(dict.fromkeys(miss.has for miss in misses if miss)):
            rest = ", and so on" * (len(ranges) > 1)
            lines.append(Sentence(f"{'so ' * bool(ending.cites)}{ranges[0]}{rest}"))
            known = ranges[0] + setting.given()
    elif ending.clash:
        first, second = (phrasing.fact(ending.clash[0], values) for values in ending.clash[1:])
        wanted = f"both {first} and {second}"
        claim, alone = f"but this needs {wanted}", f"this needs {wanted}"
    elif gap := in_a_gap(piece, setting):
        return Paragraph((), [Sentence(f"but {gap}", [piece])], gap + setting.given())
    else:
        return _exhausted(piece, setting)
    lines.append(Sentence(claim, [piece]))
    if known:
        reason = _reason(known, wanted, piece, setting) + impossible * is_a_table
    else:
        reason = f"{phrasing.who([piece])} needs {wanted}{impossible}"
    return Paragraph((), lines, reason, alone=alone)


def _is_a_link(piece: Term) -> bool:
    """Such as `a + 3 <= b`, which hands a bound on from one variable to the next."""
    return piece.depth == 2 and len(piece.args) == 2 and piece.op in (terms.LE, terms.EQ)


def _ways_out(needs: list[Term], piece: Term, setting: Setting) -> tuple[str, str, str]:
    """As the last line, as what the constraint needs, and as a line by itself if that differs."""
    phrasing = setting.phrasing
    if len(needs) == 1:
        return f"but {(wanted := phrasing.text(needs[0], piece))}", wanted, ""
    if len(needs) > 2 and {build.negation(need) for need in needs} <= {
        step.subject for step in setting.cites
    }:
        return "but one of them has to be false", "one of them to be false", ""
    places = phrasing.places(piece)
    written = places and (places.root if phrasing.is_whole(piece) else places.of(piece))
    is_a_rule = written and getattr(written.node, "op", "") in ("->", "<-", "<->", "xor", "not")
    if written and is_a_rule and len(written.text) <= 70:
        return f"but {code(written.text)}", code(written.text), ""
    shown = needs if len(needs) <= _WAYS_OUT_NAMED else [*needs[:_WAYS_OUT_NAMED], needs[-1]]
    wanted = either([phrasing.text(need, piece) for need in shown])
    return f"but this needs {wanted}", wanted, f"this needs {wanted}"


def _known(setting: Setting) -> str:
    """What the cited steps say, and where it comes from."""
    phrasing = setting.phrasing
    if derived := [step for step in setting.cites if step.constraint]:
        source = phrasing.who(setting.behind, "give")
        return f"{source} {facts(phrasing, derived, _REASON_FACTS_WIDTH)}"
    if setting.cites:
        return f"the declared domains give {facts(phrasing, setting.cites, _REASON_FACTS_WIDTH)}"
    return ""


def _reason(known: str, wanted: str, piece: Term, setting: Setting) -> str:
    phrasing = setting.phrasing
    who = phrasing.who([piece])
    if phrasing.is_given(piece):
        return f"{known}, which rules out the {phrasing.owners([piece])[0].label} {wanted}"
    if setting.behind and all(map(phrasing.is_given, setting.behind)):
        given = [step for step in setting.cites if step.constraint]
        label, verb = phrasing.owners(setting.behind)[0].label, "break" if given[1:] else "breaks"
        stated = facts(phrasing, given, _REASON_FACTS_WIDTH)
        return f"the {label} {stated} {verb} {who}, which needs {wanted}"
    if (
        len(setting.behind) == 1
        and phrasing.who(setting.behind) == who
        and (derived := [s for s in setting.cites if s.constraint])
    ):
        return f"{who} needs both {facts(phrasing, derived, _REASON_FACTS_WIDTH)} and {wanted}"
    return f"{known}, but {setting.needs(piece)} {wanted}"


def _exhausted(piece: Term, setting: Setting) -> Paragraph:
    phrasing, values = setting.phrasing, setting.values
    free = [variable for variable in piece.scope if values(variable).size > 1]
    claim = f"{phrasing.quoted([piece]) if phrasing.member(piece) else phrasing.text(piece)} "
    if free and all(values(variable).is_finite for variable in free):
        names = listed([code(variable.name) for variable in free], _WAYS_OUT_NAMED)
        claim += f"fails for all {prod(values(each).size for each in free):,} values of {names}"
    else:
        claim += "cannot hold"
    sentence = Sentence(f"{'but then ' * bool(setting.behind)}{claim}", [piece])
    return Paragraph((), [sentence], claim + setting.given(), is_bare=True)
