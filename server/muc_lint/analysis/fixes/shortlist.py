"""Which verified fixes to show, in what order, and which cores they show to have one cause."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from muc_grammar.text.source import Span
from muc_lint.analysis.diagnosis.causes import with_causes
from muc_lint.analysis.fixes.search import is_on, serves
from muc_lint.analysis.fixes.trials import REFUTED
from muc_lint.analysis.fixes.verifying import Verified
from muc_lint.findings import Core, Fix, Report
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
    if first.tunable and second.tunable and first.tunable.write is second.tunable.write:
        return first.change * second.change > 0
    return a.effect == b.effect and (is_on(first, second.place) or is_on(second, first.place))


def handful(fixes: Sequence[Verified], most: int) -> list[Verified]:
    """A few for each core, one of them a removal. Partial cures only where there is no other."""
    cures = [v for v in fixes if v.decision != REFUTED and not v.candidate.is_joint]
    if any(not v.candidate.is_removal for v in cures) and not fixes[0].candidate.is_joint:
        fixes = cures + [v for v in fixes if v.decision == REFUTED and v.score > cures[-1].score]
    joint = [v for v in fixes if v.candidate.is_joint]
    chosen = joint.copy()
    for core in sorted({core for v in fixes for core in v.candidate.cores}):
        own = [v for v in fixes if core in v.candidate.cores and not v.candidate.is_joint]
        removal = [v for v in own if v.candidate.is_removal][:1]
        gentle = _varied(v for v in own if not v.candidate.is_removal)
        chosen += gentle[: most - len(removal)] + removal
    unique = {verified.candidate.edits: verified for verified in chosen}
    return sorted(unique.values(), key=lambda v: (v.decision == REFUTED and bool(joint), -v.score))


def _varied(fixes: Iterable[Verified]) -> list[Verified]:
    """A third way to rewrite the same few characters tells nothing new."""
    kept: list[Verified] = []
    for fix in fixes:
        rivals = sum(overlap(fix.candidate.edits, other.candidate.edits) for other in kept)
        kept += [fix] * (rivals < 2)
    return kept


def added_to(report: Report, shown: Sequence[Verified], numbers: Sequence[int]) -> Report:
    """`numbers` are those of the cores in the report."""
    fixes = _as_fixes(shown, [report.cores[number] for number in numbers], numbers)
    # One blanket edit may end conflicts that have nothing else in common.
    causes = [
        [numbers[core] for core in v.candidate.cores]
        for v in shown
        if not v.candidate.is_joint and (v.candidate.is_correction or v.candidate.subject)
    ]
    return with_causes(report._replace(fixes=fixes), causes)


def _as_fixes(
    shown: Sequence[Verified], cores: Sequence[Core], numbers: Sequence[int]
) -> tuple[Fix, ...]:
    gentlest = sorted(shown, key=lambda v: (v.decision == REFUTED, v.candidate.is_removal))

    def is_own(fix: Verified, site: Span) -> bool:
        """Every fix of a conflict on one line is that line's, wherever it edits."""
        is_alone = any([*cores[number].sites] == [site] for number in fix.candidate.cores)
        return is_alone or serves(fix.candidate, site)

    sites = dict.fromkeys(site for core in cores for site in core.places)
    best = {site: next((v for v in gentlest if is_own(v, site)), None) for site in sites}
    return tuple(
        Fix(
            f"{v.candidate.title} ({'; '.join(filter(None, (v.claim, v.candidate.remark)))})",
            tuple(numbers[core] for core in sorted(v.candidate.cores)),
            "satisfiable" if v.is_success else "resolves-core",
            v.candidate.edits,
            v.candidate.kind,
            tuple(site for site in sites if best[site] is v),
            v.candidate.summary,
            v.candidate.remark,
        )
        for v in shown
    )
