"""One fix for several problems: remove a smallest correction set, then soften each removal."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from muc_grammar.queries import Member
from muc_lint import budgets
from muc_lint.analysis.diagnosis.places import Place
from muc_lint.analysis.fixes.candidates import CORRECTION, RELAXATION, Candidate
from muc_lint.analysis.fixes.reading.context import Context
from muc_lint.analysis.fixes.relaxations.removal import removal_of
from muc_lint.analysis.fixes.trials import SOLVED, Trials
from muc_lint.text.edits import overlap
from muc_lint.text.phrases import listed


def mend_all(
    context: Context, trials: Trials, correction: Sequence[Place], ranked: Sequence[Candidate]
) -> Candidate | None:
    """`ranked` are fixes that each leave some conflict. The best of each may do together."""

    def satisfies(parts: Iterable[Candidate]) -> bool:
        whole = joined(context, parts)
        return whole is not None and trials.decide(whole.edits) == SOLVED

    best: list[Candidate] = []
    for candidate in ranked:
        if not any(candidate.cores & other.cores for other in best):
            best.append(candidate)
    if len(best) > 1 and satisfies(best):
        return joined(context, best)
    chosen, alternatives = {}, {}
    for site in correction:
        alternatives[site] = [candidate for candidate in ranked if candidate.cores & site.cores]
        member = site.members[0]
        assert isinstance(member, Member)
        if not (first := removal_of(context, member) or next(iter(alternatives[site]), None)):
            return None
        chosen[site] = first
    if not (chosen and satisfies(chosen.values())):
        return None
    limit = trials.work + budgets.JOINT_WORK
    for site, gentler in alternatives.items():
        for option in (each for each in gentler if not each.is_removal):
            if trials.work < limit and satisfies((chosen | {site: option}).values()):
                chosen[site] = option
                break
    return joined(context, chosen.values())


def joined(context: Context, candidates: Iterable[Candidate]) -> Candidate | None:
    parts = sorted({part.title: part for part in candidates}.values(), key=lambda part: part.place)
    if any(overlap(a.edits, b.edits) for i, a in enumerate(parts) for b in parts[:i]):
        return None
    if len(parts) == 1:
        return parts[0]
    titles = [part.title[0].lower() + part.title[1:] for part in parts]
    weakest = min(parts, key=lambda part: part.score)
    return Candidate(
        f"Mend all conflicts: {listed(titles, 4)}",
        tuple(edit for part in parts for edit in part.edits),
        CORRECTION if all(part.kind == CORRECTION for part in parts) else RELAXATION,
        tuple(clue._replace(reason="") for clue in weakest.clues),
        weakest.place,
        context.every_core,
        drops_members=True,
        is_joint=True,
        subject=listed([part.subject for part in parts]) * all(part.subject for part in parts),
        summary="\n".join(part.summary for part in parts) * all(part.summary for part in parts),
    )
