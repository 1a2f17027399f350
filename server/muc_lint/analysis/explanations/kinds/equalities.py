"""Equations that make two things equal which have to differ."""

from __future__ import annotations

from muc_engine.reasoning.kinds.equalities import Coincidence
from muc_engine.terms import build
from muc_lint.analysis.explanations.kinds import Setting
from muc_lint.analysis.explanations.phrasing import Paragraph, Sentence


def tell(found: Coincidence, setting: Setting) -> Paragraph:
    phrasing = setting.phrasing
    *pieces, apart = setting.pieces(found.constraints)
    equal, differ = (phrasing.text(t, apart) for t in (found.equal, build.negation(found.equal)))
    lines = phrasing.instances(pieces, setting.brevity.fold_from)
    lines += [Sentence(f"so {equal}"), Sentence(f"but {differ}", [apart])]
    who = phrasing.who([*pieces, *setting.behind], "give")
    return Paragraph((), lines, f"{who} {equal}, but {phrasing.who([apart], 'need')} {differ}")
