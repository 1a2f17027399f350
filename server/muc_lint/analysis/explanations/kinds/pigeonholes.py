"""More things that must differ than values for them."""

from __future__ import annotations

from muc_engine.reasoning.kinds.pigeonholes import Pigeonhole
from muc_engine.terms import terms
from muc_engine.terms.terms import Variable
from muc_grammar.printing import set_text
from muc_lint import budgets
from muc_lint.analysis.explanations.kinds import Setting
from muc_lint.analysis.explanations.phrasing import Paragraph, Sentence, code
from muc_lint.analysis.explanations.source.nouns import family_of, value_nouns
from muc_lint.analysis.facts import value_namer
from muc_lint.text.phrases import counted, listed


def tell(crowd: Pigeonhole, setting: Setting) -> Paragraph:
    phrasing, (pigeons, values, constraints) = setting.phrasing, crowd
    model, pieces, count = phrasing.model, setting.pieces(constraints), len(pigeons)
    name = value_namer(model, pigeons[0]) if isinstance(pigeons[0], Variable) else str
    room = code(set_text(values, name))
    family, holes = family_of(model, pigeons), value_nouns(model, pigeons[0])
    names = listed(
        [phrasing.text(each, *pieces) for each in pigeons[: budgets.COUNTED_NAMES + 1]],
        budgets.COUNTED_NAMES + 1,
    )
    if count > budgets.COUNTED_NAMES:
        first = ", ".join(phrasing.text(each, *pieces) for each in pigeons[:2])
        names = f"{first}, ... and {phrasing.text(pigeons[-1], *pieces)}"
    if family and family.nouns and holes:
        need = f"{count} {family.nouns} need {count} different {holes}"
        need += f" for {family.owner}" if family.owner else ""
        have = (
            f"they have only {values.size}" if setting.behind else f"there are only {values.size}"
        )
        claim = f"but {need}, and {have}, {room}: {names}"
        reason = f"{need}, but {have}"
    else:
        noun = "variable" if all(isinstance(each, Variable) for each in pigeons) else "expression"
        share = f"share {counted(values.size, 'value')}, {room}"
        claim = f"but these {counted(count, noun)} must differ, and {share}: {names}"
        reason = f"{names} must {'all ' * (count > 2)}differ, but {share}"
    if setting.behind:
        reason += setting.given()
    if len(phrasing.owners(pieces)) == 1:
        return Paragraph((), [Sentence(claim, pieces)], reason, difficulty=count == 2)
    lines = phrasing.instances(pieces, setting.brevity.fold_from)
    if constraints[0].op == terms.EQ:
        lines.append(Sentence("each of these picks another value, so their indices must differ"))
    return Paragraph((), [*lines, Sentence(claim)], reason)
