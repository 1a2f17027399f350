"""What speaks for and against a place being the mistake. `weights` says how much."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from muc_engine.results import Verdict
from muc_grammar.text.source import Span
from muc_lint.analysis.case import Case
from muc_lint.analysis.changes import Changes
from muc_lint.analysis.diagnosis.places import Place
from muc_lint.analysis.diagnosis.releasing import Diagnosis
from muc_lint.analysis.facts import has_syntax
from muc_lint.findings import Report

if TYPE_CHECKING:
    from muc_lint.analysis.fixes.verifying import Verified


class Feature(NamedTuple):
    """A `reason` is for the user. One that `is_specific` names the mistake, maybe at a `span`."""

    name: str
    value: float = 1.0
    reason: str = ""
    is_specific: bool = False
    span: Span | None = None


class Evidence:
    def __init__(self, case: Case, changes: Changes, report: Report) -> None:
        self._case, self._changes = case, changes
        quiet = ("conflict", "unsupported", "undecided", "unused-variable", "empty-domain")
        self._lints = [d for d in report.diagnostics if d.code not in quiet]

    def of(
        self, places: Sequence[Place], diagnosis: Diagnosis, fixes: Sequence[Verified]
    ) -> dict[Place, list[Feature]]:
        found = {}
        for rank, place in enumerate(sorted(places, key=lambda place: place.span), 1):
            features = [
                Feature(place.kind.name.lower()),
                Feature("undecided", diagnosis.verdicts.get(place) != Verdict.SAT),
                Feature("place"),  # against the chance that the mistake is at none of them
                Feature("later", rank / len(places) if place.members else 0),
                Feature("below_zero", any(new.lo < 0 == old.lo for old, new in place.widened)),
                *self._of_line(place),
                *self._of_members(place),
                *_of_fixes(place, fixes),
            ]
            if has_syntax(self._case.model):
                from muc_lint.analysis.diagnosis.text_evidence import of_text

                features += of_text(self._case.model, self._case.conflicts, place)
            found[place] = features
        return found

    def _of_line(self, place: Place) -> Iterator[Feature]:
        if any(span.shares_a_line(place.span) for span, _ in self._changes.undoings):
            yield Feature("changed", reason=self._changes.reason)
        for lint in [lint for lint in self._lints if lint.span.shares_a_line(place.span)][:1]:
            yield Feature("lint", reason=lint.message)

    def _of_members(self, place: Place) -> Iterator[Feature]:
        model, members = self._case.model, place.members
        if not members:
            return
        for member in [member for member in members if getattr(member, "undefined", None)][:1]:
            described = model.describe(member)
            where = ", ".join(f"{name} = {value}" for name, value in described.bindings.items())
            reason = f"for {where}, {described.note}" if where else f"{described.note}"
            yield Feature("undefined", 0.5 if member.term.scope else 1, reason, True)
        yield Feature("share", min(len(members) / max(self._counts[members[0].group], 1), 1))
        yield Feature("once", self._counts[members[0].group] == 1)

    @cached_property
    def _counts(self) -> Counter[Hashable]:
        return self._case.model.instance_counts()


def _of_fixes(place: Place, fixes: Sequence[Verified]) -> Iterator[Feature]:
    own = [fix for fix in fixes if fix.is_at(place.span) and not fix.candidate.is_removal]
    for fix in [fix for fix in own if fix.candidate.is_correction][:1]:
        reason = (
            fix.candidate.reason or "one small correction here gives a solution" * fix.is_success
        )
        yield Feature("corrected", 1, reason, bool(fix.candidate.reason), fix.candidate.place)
    yield Feature("best_fix", bool(own) and own[0] is fixes[0])
