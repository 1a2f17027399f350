"""Demand against supply: several counts over the same variables need more than there is."""

from __future__ import annotations

from typing import NamedTuple

from muc_engine.reasoning.formulas import tested_in
from muc_engine.reasoning.kinds.rows import added_up
from muc_engine.reasoning.kinds.sums import Total, least_shares
from muc_engine.terms.domain import Domain
from muc_engine.terms.terms import Term, Variable
from muc_lint import budgets
from muc_lint.analysis.explanations.kinds import Setting
from muc_lint.analysis.explanations.phrasing import Paragraph, Sentence, arithmetic, code, either
from muc_lint.analysis.explanations.source.nouns import Family, family_of
from muc_lint.analysis.facts import value_namer
from muc_lint.text.phrases import counted, listed


class _Count(NamedTuple):
    """What each row asks for or allows, and what each variable can give or has to take."""

    amounts: list[int]
    shares: dict[Term, int]
    is_weighted: bool
    family: Family | None
    pieces: list[Term]


def _is_a_test(atom: Term) -> bool:
    return atom.is_bool and len(atom.scope) == 1


def direction_of(total: Total) -> int:
    """-1 if it has several rows that all ask for tests to pass, 1 if they all limit that, else 0.

    Apart from tests, a row may have variables of its own, such as the number that it counts up to.
    """
    rows = total.weighted
    others = [atom for _, row in rows for atom in row.coefs if not _is_a_test(atom)]
    signs = [{w * c > 0 for atom, c in row.coefs.items() if _is_a_test(atom)} for w, row in rows]
    tested = {atom.scope[0] for _, row in rows for atom in row.coefs if _is_a_test(atom)}
    is_apart = len(set(others)) == len(others) and not any(a.args or a in tested for a in others)
    if len(rows) < 2 or not is_apart or any(each != signs[0] or len(each) != 1 for each in signs):
        return 0
    return 1 if True in signs[0] else -1


def tell_count(total: Total, setting: Setting) -> Paragraph | None:
    if not (direction := direction_of(total)):
        return None
    amounts = []
    for weight, row in total.weighted:
        own = {atom: weight * coef for atom, coef in row.coefs.items() if not _is_a_test(atom)}
        amounts.append(
            direction * (weight * row.bound - sum(least_shares(own, setting.values).values()))
        )
    tests = {atom: coef for atom, coef in added_up(total.weighted)[0].items() if _is_a_test(atom)}
    shares: dict[Term, int] = {}
    for subject, share in least_shares(tests, setting.values).items():
        shares[subject.scope[0]] = shares.get(subject.scope[0], 0) + direction * share
    family = family_of(setting.phrasing.model, list(shares))
    is_weighted = max(shares.values()) > 1 or any(abs(coef) > 1 for coef in tests.values())
    count = _Count(amounts, shares, is_weighted, family, setting.pieces(total.constraints))
    return (
        _shortage(count, setting)
        if direction < 0 and not is_weighted
        else _overflow(count, direction, setting)
    )


def in_heads(coefs: dict[Term, int], bound: int, setting: Setting) -> str | None:
    """For a sum that asks for so many of some variables to have certain values."""
    wanted: dict[Variable, Domain] = {}
    for atom, coef in coefs.items():
        test = tested_in(atom) if atom.is_bool and coef == -1 else None
        if not test or not isinstance(variable := test[0], Variable):
            return None
        if (others := wanted.get(variable, Domain(()))) & test[1]:
            return None
        wanted[variable] = others | test[1]
    if len(wanted) < 2 or len(set(wanted.values())) > 1:
        return None
    model, (variable, values) = setting.phrasing.model, next(iter(wanted.items()))
    if values.size > budgets.CHOICES_NAMED:
        return None
    family = family_of(model, list(wanted))
    whole = code(family.slice) if family else counted(len(wanted), "variable")
    things = f"{family.nouns} in" if family and family.nouns else "of"
    names = either(list(map(value_namer(model, variable), values)))
    able = sum(bool(setting.values(each) & values) for each in wanted)
    have = f"there are only {able}" if able == len(wanted) else f"only {able} can be"
    return f"{-bound} {things} {whole} to be {names}, but {have}"


def _them(count: _Count) -> str:
    if count.family:
        return code(count.family.slice)
    return f"the same {counted(len(count.shares), 'variable')}"


def _shortage(count: _Count, setting: Setting) -> Paragraph:
    phrasing, family, demand = setting.phrasing, count.family, arithmetic(count.amounts)
    names = [code(repr(variable)) for variable, share in count.shares.items() if share]
    need = f"together these need {demand} of {_them(count)}"
    if family and (family.nouns or family.owner):
        subject = f"{family.owner} needs" if family.owner else "together these need"
        need = f"{subject} {demand} {family.nouns or f'of {_them(count)}'}"
        pairs = zip(family.indices, count.shares.values(), strict=True)
        names = [index for index, share in pairs if share]
    if len(names) == len(count.shares):
        last = have = f"but there are only {len(names)}"
    else:
        left = f"only {len(names)}" if names else "none"
        last = f"which leaves {left}{': ' * bool(names)}{listed(names, budgets.COUNTED_NAMES)}"
        have = f"but {phrasing.who(setting.behind, 'leave')} {left}"
    reason = need.replace("together these need", phrasing.who(count.pieces, "need"))
    return Paragraph([Sentence(need, count.pieces)], [Sentence(last)], f"{reason}, {have}")


def _overflow(count: _Count, direction: int, setting: Setting) -> Paragraph:
    """Places that hold too little, or with `direction` -1, that need more than can be put there."""
    family, amounts = count.family, arithmetic(count.amounts)
    shares = [share for share in count.shares.values() if share]
    things = family.nouns if family and family.nouns else f"of {_them(count)}"
    if not count.is_weighted:
        verb, room = "leave", f"room for {amounts} {things}"
        load = f"{len(shares)} need{'s' * (len(shares) == 1)} a place"
    else:
        verb, room = ("allow" if direction > 0 else "need"), f"{amounts} in all"
        limit = "at least" if direction > 0 else "at most"
        load = f"the {len(shares)} {things} come to {limit} {arithmetic(shares)}, wherever they go"
        if len(shares) == 1:
            only = next(variable for variable, share in count.shares.items() if share)
            load = f"{code(repr(only))} alone comes to {limit} {shares[0]}, wherever it goes"
    reason = f"{setting.phrasing.who(count.pieces, verb)} {room}, but {load}{setting.given()}"
    return Paragraph(
        [Sentence(f"together these {verb} {room}", count.pieces)], [Sentence(f"but {load}")], reason
    )
