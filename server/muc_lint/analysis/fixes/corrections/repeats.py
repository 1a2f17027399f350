"""One slip made in several places, as copying a line does, mended in all of them at once."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence

from muc_lint.analysis.fixes.candidates import CORRECTION, Candidate
from muc_lint.analysis.fixes.evidence import Sign
from muc_lint.analysis.fixes.reading.context import Context
from muc_lint.text.edits import overlap
from muc_lint.text.phrases import counted, squeezed


def propose(context: Context, singles: Sequence[Candidate]) -> Iterator[Candidate]:
    """Only edits that the text itself speaks for, or there would be too many."""
    alike: dict[Hashable, list[Candidate]] = {}
    for single in singles:
        # A clue of this weight shows a slip, which may have been made elsewhere too.
        is_telling = any(clue.reason and clue.weight >= 2.0 for clue in single.clues)
        if single.kind == CORRECTION and is_telling:
            alike.setdefault(_gist(context, single), []).append(single)
    for group in alike.values():
        is_apart = len(group) <= 8 and not any(
            overlap(a.edits, b.edits) for rank, a in enumerate(group) for b in group[:rank]
        )
        if len(group) > 1 and is_apart:
            best = max(group, key=lambda single: single.score)
            yield best._replace(
                title=f"{best.title}, and likewise in {counted(len(group) - 1, 'more place')}",
                edits=tuple(sorted(edit for single in group for edit in single.edits)),
                cores=frozenset().union(*(single.cores for single in group)),
                location=None,
                tunable=None,
                change=0,
            ).given(Sign.UNUSUAL(1.8))


def _gist(context: Context, candidate: Candidate) -> Hashable:
    return candidate.clues[0].sign, *(
        (squeezed(context.text_at(span)), squeezed(new)) for span, new in candidate.edits
    )
