"""Which verified fixes to show, in what order, and whom they make suspects."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from muc_grammar.text.source import Span
from muc_lint import budgets
from muc_lint.analysis.fixes.candidates import CORRECTION
from muc_lint.analysis.fixes.evidence import Sign
from muc_lint.analysis.fixes.search import is_on, is_padding, serves
from muc_lint.analysis.fixes.trials import REFUTED
from muc_lint.analysis.fixes.verifying import Verified
from muc_lint.analysis.suspects import MEND_ALL, common_line
from muc_lint.findings import Core, Fix, Note
from muc_lint.text.edits import overlap


def distinct(found: Iterable[Verified]) -> list[Verified]:
    """The first of each that are alike."""
    kept: list[Verified] = []
    for verified in found:
        if not any(_are_alike(verified, other) for other in kept):
            kept.append(verified)
    return kept


def _are_alike(a: Verified, b: Verified) -> bool:
    """`x < 5` and `x <= 4` are the same fix, and so are two ways to be rid of one line."""
    first, second = a.candidate, b.candidate
    if first.is_removal and second.is_removal:
        return first.place == second.place or a.effect == b.effect
    if first.knob and second.knob and first.knob.write is second.knob.write:
        return first.change * second.change > 0
    return a.effect == b.effect and (is_on(first, second.place) or is_on(second, first.place))


def handful(fixes: Sequence[Verified]) -> list[Verified]:
    """A few for each core, one of them a removal. Partial cures only where there is no other."""
    cures = [v for v in fixes if v.decision != REFUTED and not _is_joint(v)]
    if any(not v.candidate.is_removal for v in cures):
        fixes = cures + [v for v in fixes if v.decision == REFUTED and v.score > cures[-1].score]
    chosen = [v for v in fixes if _is_joint(v)]
    for core in sorted({core for v in fixes for core in v.candidate.cores}):
        own = [v for v in fixes if core in v.candidate.cores and not _is_joint(v)]
        removal = [v for v in own if v.candidate.is_removal][:1]
        gentle = [v for v in own if not v.candidate.is_removal]
        gentle = _varied(
            v for v in gentle if not is_padding(v.candidate.kind, v.score, gentle[0].score)
        )
        chosen += gentle[: budgets.HANDFUL - len(removal)] + removal
    unique = {verified.candidate.edits: verified for verified in chosen}
    return sorted(unique.values(), key=lambda v: (not _is_joint(v), -v.score))


def _varied(fixes: Iterable[Verified]) -> list[Verified]:
    """A third way to rewrite the same few characters tells nothing new."""
    kept: list[Verified] = []
    for fix in fixes:
        rivals = sum(overlap(fix.candidate.edits, other.candidate.edits) for other in kept)
        kept += [fix] * (rivals < budgets.FIXES_OF_A_PLACE)
    return kept


def _is_joint(verified: Verified) -> bool:
    return verified.candidate.title.startswith(MEND_ALL)


def as_fixes(
    shown: Sequence[Verified], cores: Sequence[Core], numbers: Sequence[int]
) -> tuple[Fix, ...]:
    """`numbers` are those of the cores in the report."""
    gentlest = sorted(shown, key=lambda v: (v.decision == REFUTED, v.candidate.is_removal))

    def is_own(fix: Verified, site: Span) -> bool:
        """Every fix of a conflict on one line is that line's, wherever it edits."""
        is_alone = any([*cores[number].sites] == [site] for number in fix.candidate.cores)
        return is_alone or serves(fix.candidate, site)

    sites = dict.fromkeys(site for core in cores for site in core.places)
    best = {site: next((v for v in gentlest if is_own(v, site)), None) for site in sites}
    return tuple(
        Fix(
            f"{v.candidate.title} ({v.claim})",
            tuple(numbers[core] for core in sorted(v.candidate.cores)),
            "satisfiable" if v.is_success else "resolves-core",
            v.candidate.edits,
            v.candidate.kind,
            tuple(site for site in sites if best[site] is v),
        )
        for v in shown
    )


def suspects(shown: Sequence[Verified], cores: Sequence[Core]) -> Iterator[Note]:
    """Where the best fixes are, and why."""
    common = common_line(cores)
    alone = [site for core in cores if len(core.sites) == 1 for site in core.places]
    single = [v for v in shown if not _is_joint(v)]
    for verified in single:
        candidate = verified.candidate
        best = next(v for v in single if v.candidate.cores & candidate.cores)
        if verified.score < best.score - budgets.SUSPECT_MARGIN:
            continue
        told = [clue for clue in candidate.clues if clue.reason and clue.weight > 0]
        effect = "ends a conflict" if not verified.is_success else "gives a solution"
        if told:
            reason = max(told, key=lambda clue: clue.weight).reason
        elif common and is_on(candidate, common):
            reason = "the only line in every conflict"
        elif candidate.shows(Sign.FAILS_ALONE) and any(is_on(candidate, site) for site in alone):
            reason = "this line fails by itself"
        elif verified is not best:
            continue
        elif candidate.is_removal:
            reason = f"leaving this out {effect}"
        elif candidate.kind == CORRECTION:
            reason = f"one small correction here {effect}"
        else:
            reason = f"the gentlest change that {effect} is here"
        yield Note(candidate.place, reason)
