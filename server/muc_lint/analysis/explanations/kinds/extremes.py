"""Values of which each needs a larger one."""

from __future__ import annotations

from muc_engine.reasoning.kinds.extremes import Endless
from muc_lint.analysis.explanations.kinds import TIMELESS, Setting
from muc_lint.analysis.explanations.phrasing import Paragraph, Sentence, code
from muc_lint.analysis.explanations.source.nouns import family_of


def tell(found: Endless, setting: Setting) -> Paragraph:
    phrasing, pieces, terms = (
        setting.phrasing,
        setting.pieces(found.constraints),
        list(found.outdone),
    )
    family = family_of(phrasing.model, terms)
    among = (
        f"of {code(family.slice)}" if family else f"values like {phrasing.text(terms[0], *pieces)}"
    )
    more, most = ("larger", "largest") if found.sign > 0 else ("smaller", "smallest")
    need = f"each of the {len(terms)} {among} needs a {more} one among them"
    lines = phrasing.instances(pieces, setting.brevity.fold_from)
    lines += [Sentence(f"so {need}"), Sentence(f"but one of them is the {most}")]
    who = phrasing.who([*pieces, *setting.behind])
    return Paragraph((), lines, f"by {who}, {need}, but one is the {most}", difficulty=TIMELESS)
