"""An equation between a multiple of some number and what is not one."""

from __future__ import annotations

from math import gcd

from muc_engine.reasoning.kinds.divisibility import Remainder
from muc_engine.terms import build
from muc_lint.analysis.explanations.kinds import Setting
from muc_lint.analysis.explanations.kinds.sums import addends
from muc_lint.analysis.explanations.phrasing import Paragraph, Sentence


def tell(remainder: Remainder, setting: Setting) -> Paragraph:
    phrasing, pieces = setting.phrasing, setting.pieces(remainder.constraints)
    coefs, total = remainder.equation(setting.values)
    sign, factor = 1 if next(iter(coefs.values())) > 0 else -1, gcd(*coefs.values())
    left = phrasing.text(build.linear((sign * coef, atom) for atom, coef in coefs.items()), *pieces)
    equation = f"{left[:-1]} = {sign * total}`"
    if factor == 2:
        clash = f"the left side is even, and {sign * total} is odd"
    elif len(coefs) == 1:
        clash = f"{sign * total} is not a multiple of {factor}"
    else:
        clash = f"the left side is a multiple of {factor}, and {sign * total} is not"
    reason = f"{phrasing.who([*pieces, *setting.behind], 'give')} {equation}, but {clash}"
    if len(remainder.weighted) == 1:
        return Paragraph((), [Sentence(f"so {equation}", pieces), Sentence(f"but {clash}")], reason)
    lines = [*addends(remainder.weighted, setting), Sentence(f"together these give {equation}")]
    return Paragraph((), [*lines, Sentence(f"but {clash}")], reason)
