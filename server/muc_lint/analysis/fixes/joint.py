"""One fix for several problems: remove a smallest correction set, then soften each removal."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from muc_engine.cores.enumeration import Enumeration, UndecidedError
from muc_engine.options import Options
from muc_grammar.queries import Member
from muc_lint import budgets
from muc_lint.analysis.fixes.candidates import CORRECTION, RELAXATION, Candidate
from muc_lint.analysis.fixes.reading.scene import Scene
from muc_lint.analysis.fixes.relaxations.removal import removal_of
from muc_lint.analysis.fixes.trials import SOLVED, Trials
from muc_lint.analysis.suspects import MEND_ALL
from muc_lint.text.edits import overlap
from muc_lint.text.phrases import listed


def mend_all(
    scene: Scene, trials: Trials, options: Options, ranked: Sequence[Candidate]
) -> Candidate | None:
    """`ranked` are fixes that each leave some conflict. The best of each may do together."""

    def satisfies(parts: Iterable[Candidate]) -> bool:
        whole = _joined(scene, parts)
        return whole is not None and trials.decide(whole.edits) == SOLVED

    best: list[Candidate] = []
    for candidate in ranked:
        if not any(candidate.cores & other.cores for other in best):
            best.append(candidate)
    if len(best) > 1 and satisfies(best):
        return _joined(scene, best)
    model = scene.model
    if not model.is_complete or model.is_lazy or not all(scene.cores):
        return None
    enumeration = Enumeration(model.constraints, options, trials.deadline, budgets.JOINT_WORK)
    members = {c.group: c for c in model.constraints if isinstance(c, Member) and not c.hard}
    chosen, alternatives = {}, {}
    try:
        correction = enumeration.smallest_correction(trials.conflicts)
    except UndecidedError:
        return None
    for site in correction:
        cores = scene.sites.get(members[site].node, {}).keys()
        alternatives[site] = [candidate for candidate in ranked if candidate.cores & cores]
        if not (first := removal_of(scene, members[site]) or next(iter(alternatives[site]), None)):
            return None
        chosen[site] = first
    if not satisfies(chosen.values()):
        return None
    limit = trials.work + budgets.JOINT_WORK
    for site, gentler in alternatives.items():
        for option in (each for each in gentler if not each.is_removal):
            if trials.work < limit and satisfies((chosen | {site: option}).values()):
                chosen[site] = option
                break
    return _joined(scene, chosen.values())


def _joined(scene: Scene, candidates: Iterable[Candidate]) -> Candidate | None:
    parts = [part for _, part in sorted({part.edits: part for part in candidates}.items())]
    if any(overlap(a.edits, b.edits) for i, a in enumerate(parts) for b in parts[:i]):
        return None
    if len(parts) == 1:
        return parts[0]
    titles = [part.title[0].lower() + part.title[1:] for part in parts]
    weakest = min(parts, key=lambda part: part.score)
    return Candidate(
        f"{MEND_ALL}: {listed(titles, 4)}",
        tuple(edit for part in parts for edit in part.edits),
        CORRECTION if all(part.kind == CORRECTION for part in parts) else RELAXATION,
        tuple(clue._replace(reason="") for clue in weakest.clues),
        weakest.place,
        scene.every_core,
        drops_members=True,
    )
