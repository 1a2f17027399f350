"""What may give way: the data, the model, or either."""

from __future__ import annotations

from collections.abc import Collection

from muc_grammar.program.program import Program
from muc_lint.analysis.data import is_data
from muc_lint.analysis.fixes.candidates import Candidate
from muc_lint.analysis.fixes.evidence import Sign
from muc_lint.findings import Edit


class Blame:
    """`side` is `data`, `model` or `any`. `note` says why, if the user did not choose it."""

    def __init__(self, program: Program, side: str | None) -> None:
        self._program, self._is_chosen = program, side is not None
        self.side, self.note, self.favours_data = side or "any", "", False

    def is_of_data(self, edits: Collection[Edit]) -> bool:
        return all(is_data(self._program, span) for span, _ in edits)

    def settle_on_data(self, since: str) -> None:
        if not self._is_chosen:
            self.side = "data"
            self.note = (
                f"only the data has {since}, so the rules are held; `--blame any` frees them"
            )

    def allows(self, candidate: Candidate) -> bool:
        if self.side == "model":
            return not any(is_data(self._program, span) for span, _ in candidate.edits)
        return self.side == "any" or self.is_of_data(candidate.edits)

    def weighed(self, candidate: Candidate) -> Candidate:
        if not (self.favours_data and candidate.subject):
            return candidate
        if tunable := candidate.tunable:
            tunable = tunable._replace(clues=(*tunable.clues, Sign.DATA_FIRST()))
        return candidate.given(Sign.DATA_FIRST())._replace(tunable=tunable)
