"""Explains a core: by the argument that reads best, or else by what each line contributes."""

from __future__ import annotations

from typing import Literal, NamedTuple

from muc_engine.deadline import Deadline
from muc_engine.results import Conflict
from muc_engine.terms import build
from muc_grammar.model import Model
from muc_lint import budgets
from muc_lint.analysis.explanations.choosing import best_argument
from muc_lint.analysis.explanations.kinds.undefined import missing_value
from muc_lint.analysis.explanations.parts import parts_in
from muc_lint.analysis.explanations.phrasing import Paragraph, Phrasing, Sentence, code
from muc_lint.analysis.explanations.trimming import solver
from muc_lint.analysis.facts import has_syntax
from muc_lint.findings import Core, Line, Note

Kind = Literal["argument", "bare", "fallback", "search"]


class Explanation(NamedTuple):
    """The `kind` is `bare` if some step only says that all combinations of values were tried.

    A `fallback` has no argument, but says what can be reached. For `search`, that is unknown.
    """

    lines: tuple[Line, ...]
    reason: str
    parts: tuple[Note, ...]
    kind: Kind


def explain(
    model: Model,
    conflict: Conflict,
    core: Core,
    deadline: Deadline,
    budget: budgets.ExplanationBudget,
) -> Explanation:
    walker = model.walker(budget.reading, deadline) if has_syntax(model) else None
    phrasing = Phrasing(model, conflict, core, walker)
    if build.FALSE in conflict.terms:
        return _false_member(phrasing)
    missing = _missing_branch(phrasing)
    lead = (
        [Sentence(f"{missing[0]}, so that part is false", (), missing[1].span)] if missing else []
    )
    kind: Kind
    if choice := best_argument(phrasing, lead, deadline, budget):
        paragraph, parts = choice.paragraph, parts_in(phrasing, choice.argument.chain)
        kind = "bare" if paragraph.is_bare else "argument"
        if len(paragraph.reason) > 280:  # nobody takes that in as one sentence
            brief = _fallback(phrasing, deadline, budget)
            paragraph, kind = (
                paragraph._replace(reason=brief.reason),
                "search" if brief.is_bare else kind,
            )
    else:
        paragraph, parts = _fallback(phrasing, deadline, budget), ()
        kind = "search" if paragraph.is_bare else "fallback"
        paragraph = paragraph._replace(after=[*lead, *paragraph.after])
    reason = paragraph.reason
    if missing:
        reason, parts = f"{reason} ({missing[0]})", (*parts, missing[1])
    return Explanation(tuple(map(phrasing.line, paragraph.after)), reason, parts, kind)


def _false_member(phrasing: Phrasing) -> Explanation:
    from muc_lint.analysis.explanations.kinds.constants import why_empty, why_false

    places, member = phrasing.places(build.FALSE), phrasing.owners([build.FALSE])[0]
    if phrasing.model.has_empty_domain:
        causes = why_empty(places.root) if places else []
        verdict, without_cause = f"{code(member.text)} has no values", ""
    else:
        causes = why_false(places.root, not member.undefined) if places else []
        verdict = f"{code(member.text)} is false"
        without_cause = " whatever values its variables have"
    if not causes:
        claim = verdict + (f": {member.undefined}" if member.undefined else without_cause)
        line = phrasing.line(Sentence(claim, [build.FALSE]))
        return Explanation((line,), claim, (), "argument" if member.undefined else "fallback")
    lines = list({claim: Sentence(claim, (), mark.span) for claim, mark in causes}.values())
    if not (causes[0].mark.span == member.span and code(member.text) in causes[0].claim):
        lines.append(Sentence(f"so {verdict}", [build.FALSE]))
    parts = {mark.span: mark for _, mark in causes if mark.span != member.span}
    reason = causes[0].claim if len(causes) == 1 else f"no branch can hold: {causes[0].claim}"
    return Explanation(tuple(map(phrasing.line, lines)), reason, tuple(parts.values()), "argument")


def _missing_branch(phrasing: Phrasing) -> tuple[str, Note] | None:
    """An undefined value can take a way out from a member, and leave no trace in its term."""
    for member, constraint in zip(phrasing.members, phrasing.constraints, strict=True):
        if member.undefined and (places := phrasing.places(constraint.term)):
            return missing_value(places.root)
    return None


def _fallback(
    phrasing: Phrasing, deadline: Deadline, budget: budgets.ExplanationBudget
) -> Paragraph:
    from muc_lint.analysis.explanations.kinds.nearest_miss import tell_contributions

    solve = solver(deadline, budget.solving)
    is_small = len(phrasing.members) <= budget.reading and (
        len({member.span for member in phrasing.members}) <= budget.places_for_cases
    )
    return tell_contributions(phrasing, solve, budget.misses * is_small)
