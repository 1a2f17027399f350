"""Constraints that are added up, some of them several times."""

from __future__ import annotations

from muc_engine.reasoning.formulas import branches_of
from muc_engine.reasoning.kinds.rows import Row, Weighted, added_up
from muc_engine.reasoning.kinds.sums import Total, least_shares
from muc_engine.terms import build
from muc_engine.terms.terms import Term
from muc_lint.analysis.explanations.kinds import Setting
from muc_lint.analysis.explanations.kinds.counting import in_heads, tell_count
from muc_lint.analysis.explanations.phrasing import Paragraph, Sentence, arithmetic


def tell(total: Total, setting: Setting) -> Paragraph:
    paragraph = _tell(total, setting)
    limits = {row.constraints[0]: row.overflow for _, row in total.weighted if row.overflow}
    if not limits:
        return paragraph
    amounts, room = next(iter(limits.values()))
    claim = f"no {len(amounts)} of the heaviest fit together, as {arithmetic(amounts)} > {room}"
    sentence = Sentence(claim, setting.pieces(list(limits)))
    return paragraph._replace(
        before=[sentence, *paragraph.before], reason=f"{claim}: {paragraph.reason}"
    )


def _tell(total: Total, setting: Setting) -> Paragraph:
    if count := tell_count(total, setting):
        return count._replace(difficulty=-1)
    weights = [abs(weight) for weight, _ in total.weighted]
    # The walker has to do the sum. One row, or differences that follow each other, read better as
    # a chain.
    is_a_chain = len(weights) == 1 or all(len(row.coefs) == 2 for _, row in total.weighted)
    difficulty = 1 + (max(weights) > 1) + 2 * (max(weights) > 8) + 3 * is_a_chain
    return _added_up(total, setting)._replace(difficulty=difficulty)


def _added_up(total: Total, setting: Setting) -> Paragraph:
    phrasing, rows = setting.phrasing, total.weighted
    pieces = setting.pieces(total.constraints)
    lines, who = addends(rows, setting), phrasing.who(pieces, "give")
    coefs, bound = added_up(rows)
    shares = least_shares(coefs, setting.values)
    # What is left over may as well be left out, if it only cannot be negative.
    if len(shares) == len(coefs) and not any(shares.values()) and len(rows) > 1:
        bounds = [weight * row.bound for weight, row in rows]
        demand, supply = -sum(b for b in bounds if b < 0), sum(b for b in bounds if b > 0)
        reason = f"added up, {who} `{demand} <= {supply}`"
        if all(_direction([entry]) for entry in rows):
            asks, offers = ([row for row in rows if _direction([row]) == sign] for sign in (-1, 1))
            reason = (
                f"{_in_all(asks, 'need', setting)} in all, but {_in_all(offers, 'allow', setting)}"
            )
        last = Sentence(f"but added up, the constraints give `{demand} <= {supply}`")
        return Paragraph(lines, [last], reason + setting.given())
    if shortage := in_heads(coefs, bound, setting):
        reason = f"added up, {phrasing.who(pieces, 'need')} {shortage}{setting.given()}"
        return Paragraph(lines, [Sentence(f"added up, these need {shortage}")], reason)
    least = sum(shares.values())
    sign = -1 if sum(coef < 0 for coef in coefs.values()) * 2 > len(coefs) else 1
    parts, rest = [(sign * coef, atom) for atom, coef in coefs.items()], ""
    limit = f"that is {'at most' if sign < 0 else 'at least'} {sign * least}"
    if len(shares) < len(coefs):  # some variable occurs in several terms, which limit each other
        variable = next(each for each in shares if sum(a.scope == (each,) for a in coefs) > 1)
        parts = [part for part in parts if part[1].scope == (variable,)]
        rest = " + ..." * (len(shares) > 1)
        limit += ", taking each variable's terms together"
    left = phrasing.text(build.linear(parts), *pieces)
    result = f"{left[:-1]}{rest} {'>=' if sign < 0 else '<='} {sign * bound}`"
    claim = f"but added up, the constraints give {result}" if rows[1:] else f"so {result}"
    reason = f"{'added up, ' * bool(rows[1:])}{who} {result}, but {limit}{setting.given()}"
    # A disjunction that is added up by itself hides why each of its branches fails.
    is_bare = len(rows) == 1 and all(branches_of(each) for each in total.constraints)
    return Paragraph(
        lines, [Sentence(f"{claim}, {'and' if rows[1:] else 'but'} {limit}")], reason, is_bare
    )


def _in_all(rows: Weighted, verb: str, setting: Setting) -> str:
    amounts = arithmetic([_direction(rows) * weight * row.bound for weight, row in rows])
    who = setting.phrasing.who(setting.pieces(_stating(rows)), verb)
    return f"{who} {'only ' * (verb == 'allow')}{amounts}"


def _stating(rows: Weighted) -> list[Term]:
    """A count of what fits is put down to the limit alone, and not to all that it draws on."""
    return [each for _, row in rows for each in row.constraints[: 1 if row.overflow else None]]


def _direction(rows: Weighted) -> int:
    """1 if the rows only limit amounts, -1 if they only ask for them, and else 0."""
    signs = {weight * coef > 0 for weight, row in rows for coef in row.coefs.values()}
    return 0 if len(signs) > 1 else 1 if signs.pop() else -1


def addends(rows: Weighted, setting: Setting) -> list[Sentence]:
    """What is added, with its weight, and with its subtotal where several share a line."""
    by_piece: dict[Term, dict[int, tuple[int, Row]]] = {}
    for number, entry in enumerate(rows):
        for piece in setting.pieces(_stating([entry])):
            by_piece.setdefault(piece, {})[number] = entry
    lines = []
    for sentence in setting.phrasing.instances(list(by_piece), setting.brevity.fold_from):
        own = list({n: entry for p in sentence.pieces for n, entry in by_piece[p].items()}.values())
        claim, weights = sentence.claim, {abs(weight) for weight, _ in own}
        is_spread = any(row.premises for _, row in own)
        if (len(own) > 1 or is_spread) and (sign := _direction(own)):
            limit = (
                ""
                if all(row.is_equation for _, row in own)
                else "at most "
                if sign > 0
                else "at least "
            )
            amounts = [sign * weight * row.bound for weight, row in own]
            claim += f": {limit}{arithmetic(amounts)} in all"
        if weights != {1}:
            claim += f", times {weights.pop()}" if len(weights) == 1 else ", with weights"
        lines.append(sentence._replace(claim=claim))
    return lines
