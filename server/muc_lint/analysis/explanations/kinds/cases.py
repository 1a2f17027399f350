"""An argument by cases. Cases that go the same way are told once."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence

from muc_engine.reasoning.formulas import pieces_of
from muc_engine.reasoning.steps import Chain, Contradiction, Overall, Split
from muc_engine.terms.terms import EQ, Term
from muc_lint import budgets
from muc_lint.analysis.explanations.kinds import Setting
from muc_lint.analysis.explanations.phrasing import Paragraph, Phrasing, Sentence, either
from muc_lint.analysis.explanations.steps import Brevity

Cases = Sequence[tuple[Term, Chain]]


def tell_cases(
    split: Split, setting: Setting, tell: Callable[[Chain, Term], Paragraph]
) -> Paragraph:
    """`tell` gives the lines of a case under its condition."""
    phrasing, own = setting.phrasing, [split.constraint] if split.constraint else []
    alike: dict[Hashable, list[tuple[Term, Chain]]] = {}
    for case in split.cases:
        alike.setdefault((case[0].op, _outline(phrasing, *case)), []).append(case)
    lines, is_bare, difficulty = list[Sentence](), False, 0.0
    for cases in alike.values():
        is_folded = len(cases) >= setting.brevity.fold_from + (setting.brevity < Brevity.DENSE)
        for condition, chain in cases[:1] if is_folded else cases:
            with phrasing.assuming(condition, split.constraint):
                paragraph = tell(chain, condition)
            inner = [s._replace(pieces=_without(condition, s.pieces, own)) for s in paragraph.after]
            lines += _case(
                Sentence(f"if {phrasing.text(condition, *own)}:", own, is_a_case=True),
                inner,
                setting,
            )
            is_bare, difficulty = (
                is_bare or paragraph.is_bare,
                difficulty + max(paragraph.difficulty, 0),
            )
        if is_folded:
            lines.append(
                Sentence(f"likewise if {_options(phrasing, cases[1:], own)}", _used(cases[1:]))
            )
    others = [piece for piece in (*_used(split.cases), *setting.behind) if piece not in own]
    options = _options(phrasing, split.cases, own)
    if not own:
        reason = f"whether {options}, {phrasing.who(others)} cannot be met"
    elif phrasing.owners(others) in ([], phrasing.owners(own)):
        reason = f"{phrasing.who(own, 'need')} {options}, and none of these can hold"
    else:
        rivals = phrasing.who_else(others, own[0])
        reason = f"{phrasing.who(own, 'need')} {options}, and each clashes with {rivals}"
    return Paragraph((), lines, reason, is_bare, difficulty)


def _without(condition: Term, pieces: Sequence[Term], own: Sequence[Term] = ()) -> list[Term]:
    """The pieces, with those that a case assumes put down to the disjunction that it comes from."""
    assumed = set(pieces_of(condition))
    return [each for piece in pieces for each in (own if piece in assumed else [piece])]


def _used(cases: Cases) -> list[Term]:
    """The pieces of the model that these cases run into."""
    used = []
    for condition, (steps, ending) in cases:
        pieces = [step.constraint for step in steps if step.constraint]
        if isinstance(ending, Overall):
            pieces += ending.sources.values()
        elif ending.constraint:
            pieces.append(ending.constraint)
        used += _without(
            condition, pieces + (_used(ending.cases) if isinstance(ending, Split) else [])
        )
    return used


def _options(phrasing: Phrasing, cases: Cases, own: list[Term]) -> str:
    conditions = [condition for condition, _ in cases]
    is_one_variable = len({each.args for each in conditions}) == 1 and all(
        each.op == EQ and each.depth == 2 and not each.args[1:] for each in conditions
    )
    numbers = [each.constant for each in conditions]
    # Dots would pass over a value that is missing.
    has_gaps = is_one_variable and numbers != list(range(numbers[0], numbers[0] + len(numbers)))
    if len(cases) > (12 if has_gaps else budgets.CHOICES_NAMED):
        conditions, has_gaps = [*conditions[: budgets.CHOICES_NAMED], conditions[-1]], False
    texts = [phrasing.text(condition, *own) for condition in conditions]
    subjects, _, values = zip(*(text.rpartition(" = ") for text in texts), strict=True)
    if len(texts) > 1 and is_one_variable and len(set(subjects)) == 1 and subjects[0]:
        names = [value[:-1] for value in values]
        options = either([", ".join(names[:-1]), names[-1]] if has_gaps else names)
        return f"{subjects[0]}` is {options}"
    if len(texts) > 1 and len(texts[0] + texts[-1]) > 110:
        return f"{texts[0]} or {'its other branch' if len(cases) == 2 else 'a branch like it'}"
    return either(texts)


def _outline(phrasing: Phrasing, condition: Term, chain: Chain) -> object:
    """Cases go the same way if they use the same places to the same kind of end."""
    ending, end = chain.ending, object()
    if isinstance(ending, Split):
        end = frozenset(_outline(phrasing, *case) for case in ending.cases)
    elif isinstance(ending, Contradiction):
        end = (member := phrasing.member(ending.constraint)) and member.span
    else:
        end = type(ending.finding)
    return frozenset(member.span for member in phrasing.owners(_used([(condition, chain)]))), end


def _case(head: Sentence, inner: list[Sentence], setting: Setting) -> list[Sentence]:
    claims = [sentence.claim for sentence in inner]
    claim = f"{head.claim} {', '.join(claims)}".replace(": but ", ", but ").replace(": so ", ": ")
    is_flat = not any(sentence.depth or sentence.is_a_case for sentence in inner)
    if setting.brevity > Brevity.FULL and is_flat and len(claim.replace("`", "")) <= 110:
        return [
            Sentence(
                claim, [piece for sentence in inner for piece in sentence.pieces], is_a_case=True
            )
        ]
    return [head, *(sentence._replace(depth=sentence.depth + 1) for sentence in inner)]
