"""Which of the diagnoses is most likely the mistake."""

from __future__ import annotations

from collections.abc import Sequence
from math import exp
from typing import TYPE_CHECKING

from muc_engine.results import Verdict
from muc_lint.analysis.case import Case
from muc_lint.analysis.changes import Changes
from muc_lint.analysis.diagnosis.causes import with_causes
from muc_lint.analysis.diagnosis.evidence import Evidence, Feature
from muc_lint.analysis.diagnosis.places import Kind, Place
from muc_lint.analysis.diagnosis.releasing import Diagnosis
from muc_lint.analysis.diagnosis.weights import LIKELY, WEIGHTS
from muc_lint.findings import Note, Report, Suspect

if TYPE_CHECKING:
    from muc_lint.analysis.fixes.verifying import Verified


class Ranking:
    """A conditional logit: a place's chance grows with the exponential of its weighted features."""

    def __init__(self, case: Case, diagnosis: Diagnosis, changes: Changes, report: Report) -> None:
        self._case, self._diagnosis = case, diagnosis
        self._evidence = Evidence(case, changes, report)
        self._suspects: dict[Place, Suspect] = {}

    @property
    def places(self) -> list[Place]:
        """The likeliest first."""
        return list(self._suspects)

    def _candidates(self) -> list[Place]:
        """What may yet be a diagnosis, or all places if the mistake spans several."""
        diagnosis = self._diagnosis
        places = list(filter(diagnosis.may_give_way, diagnosis.places))
        possible = [p for p in places if diagnosis.verdicts.get(p) != Verdict.UNSAT]
        return possible or [place for place in places if place.kind is not Kind.ITEM]

    def weigh(self, fixes: Sequence[Verified]) -> None:
        found = self._evidence.of(self._candidates(), self._diagnosis, fixes)
        odds = {place: exp(sum(map(_weight, features))) for place, features in found.items()}
        is_changed = {p: any(f.name == "changed" for f in found[p]) for p in found}
        self._suspects = {}
        # A change whose undoing gives a solution outweighs all that was fitted without history.
        for place in sorted(odds, key=lambda place: (not is_changed[place], -odds[place])):
            rivals = [p for p in odds if is_changed[p] == is_changed[place]]
            own = sum(odds[p] for p in rivals if p.span.shares_a_line(place.span))
            chance = own / (sum(odds[p] for p in rivals) + (not is_changed[place]))
            is_likely = not self._suspects and place in self._diagnosis.proven and chance >= LIKELY
            self._suspects[place] = self._suspect(place, found[place], is_likely, chance)

    def _suspect(
        self, place: Place, features: list[Feature], is_likely: bool, chance: float
    ) -> Suspect:
        told = [feature for feature in features if feature.reason and feature.value]
        best = max(
            told, key=lambda f: (f.name == "changed", f.is_specific, _weight(f)), default=None
        )
        if best:
            reason = best.reason
        elif place in self._diagnosis.proven:
            is_alone = len(self._diagnosis.proven) == 1 and self._diagnosis.is_complete
            reason = "the only diagnosis" if is_alone else "the likeliest of the diagnoses"
        else:
            reason = "this takes part in the conflict"
        reason *= bool(best) or not self._suspects  # the others would only repeat the diagnoses
        evidence = {feature.name: feature.value for feature in features if feature.value}
        span = best.span if best and best.span else place.span
        return Suspect(span, reason, "likely" if is_likely else "possible", chance, evidence)

    def added_to(self, report: Report) -> Report:
        diagnosis, suspects = self._diagnosis, list[Suspect]()
        for suspect in self._suspects.values():
            if not any(suspect.span.shares_a_line(other.span) for other in suspects):
                suspects.append(suspect)
        proven = dict.fromkeys(diagnosis.proven)
        proven = dict.fromkeys(place for place in (*self._suspects, *proven) if place in proven)
        report = report._replace(
            suspects=tuple(suspects),
            diagnoses=tuple(Note(place.span, place.release) for place in proven),
            diagnoses_complete=diagnosis.is_complete,
            correction_set=tuple(
                Note(place.span, place.release) for place in diagnosis.correction_set if not proven
            ),
        )
        return with_causes(report)


def _weight(feature: Feature) -> float:
    return WEIGHTS.get(feature.name, 1.0 if feature.name == "changed" else 0.0) * feature.value
