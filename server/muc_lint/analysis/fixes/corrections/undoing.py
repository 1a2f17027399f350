"""Undo the smallest part of what has changed, in the model or its data."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from muc_grammar.queries import one_line
from muc_grammar.syntax import nodes
from muc_lint import budgets
from muc_lint.analysis.changes import Changes
from muc_lint.analysis.fixes.candidates import CORRECTION, Candidate
from muc_lint.analysis.fixes.evidence import Sign
from muc_lint.analysis.fixes.reading.code import contrasted, quoted
from muc_lint.analysis.fixes.reading.context import Context
from muc_lint.analysis.fixes.relaxations.removal import line_comments
from muc_lint.analysis.fixes.trials import REFUTED, UNDECIDED, Trials
from muc_lint.findings import Edit
from muc_lint.text.phrases import counted, listed, place, shortened


class Undoing:
    def __init__(self, context: Context, trials: Trials, changes: Changes) -> None:
        self._context, self._trials, self._reason = context, trials, changes.reason
        near = [
            context.span(location.node) for location in context.locations if location.parent is None
        ]
        near += [context.span(site) for site in context.sites]
        self._hunks = sorted(
            changes.undoings, key=lambda edit: -sum(edit.span.shares_a_line(span) for span in near)
        )
        self._limit = trials.work + budgets.LAST_RESORT_WORK

    def propose(self) -> Iterator[Candidate]:
        """Each change that is enough alone, or else a set with none to spare."""
        hopeful = []
        for hunk in self._hunks[:8]:
            if (is_enough := self._is_enough([hunk])) is not False:
                hopeful.append(is_enough)
                yield self._candidate([hunk])
            if any(hopeful) and self._trials.work > budgets.BROWSING_WORK:
                return
        if not any(hopeful) and self._hunks:
            yield self._candidate(self._shrunk(self._hunks))

    def _is_enough(self, hunks: Sequence[Edit]) -> bool | None:
        edits, trials = self._candidate(hunks).edits, self._trials
        if trials.resolves(edits, self._context.every_core, True) is False:
            return False
        decision = trials.decide(edits)
        return None if decision == UNDECIDED else decision != REFUTED

    def _shrunk(self, hunks: list[Edit]) -> list[Edit]:
        """If the old text was itself unsatisfiable, it is enough to end these cores."""
        whole = self._is_enough(hunks)

        def will_do(kept: list[Edit]) -> bool:
            if whole is False:
                edits = self._candidate(kept).edits
                return bool(self._trials.resolves(edits, self._context.every_core, True))
            return self._is_enough(kept) in (True, whole)

        size = len(hunks) // 2 if will_do(hunks) else 0
        while size:
            for end in range(len(hunks), 0, -size):
                kept = hunks[: max(end - size, 0)] + hunks[end:]
                if kept and self._trials.work < self._limit and will_do(kept):
                    hunks = kept
            size //= 2
        return hunks

    def _candidate(self, hunks: Sequence[Edit]) -> Candidate:
        context, ordered = self._context, sorted(hunks)
        edits = [edit for hunk in ordered for edit in self._as_comments(hunk) or [hunk]]
        lines = list(dict.fromkeys(place(hunk.span, context.program.path) for hunk in ordered))
        if len(hunks) == 1:
            title = f"{self._title(hunks[0])} on {lines[0]}"
        else:
            title = f"Undo {counted(len(hunks), 'change')} on {listed(lines, 3)}"
        is_new = any(map(self._as_comments, hunks))
        clues = (Sign.UNDOES_CHANGE(reason=self._reason), Sign.DROPS_NEW_ITEM(is_new))
        return Candidate(
            title,
            tuple(edits),
            CORRECTION,
            clues,
            hunks[0].span,
            context.every_core,
            drops_members=True,
        )

    def _as_comments(self, hunk: Edit) -> tuple[Edit, ...]:
        """A new item is commented out, since it may exist nowhere else."""
        source = self._context.model.sources[hunk.span.path]
        is_new_item = not hunk.new_text and source.text_at(hunk.span).endswith(";")
        is_json = source.path.lower().endswith(".json")
        return line_comments(source, hunk.span) if is_new_item and not is_json else ()

    def _title(self, hunk: Edit) -> str:
        source = self._context.model.sources[hunk.span.path]
        if self._as_comments(hunk):
            condition = source.text_at(hunk.span).removeprefix("constraint")
            return f"Comment out the new {quoted(condition)}"
        start, end = source.offsets(hunk.span)
        if hunk.new_text and (name := self._value_at(source.path, start, end)):
            values = (
                shortened(one_line(text).strip(), budgets.QUOTE_WIDTH)
                for text in (source.text_at(hunk.span), hunk.new_text)
            )
            return "Change {} from {} back to {}".format(name, *values)
        first, last = self._context.phrase_around(source.path, start, end)
        old = source.text[first:start] + hunk.new_text + source.text[end:last]
        now, before = contrasted(source.text[first:last], old)
        return f"Change {now} back to {before}"

    def _value_at(self, path: str, start: int, end: int) -> str:
        """The name of the parameter, or of the entry of data, that is written just there."""
        context = self._context
        item, address = context.program.item_at(path, start) or (None, 0)
        is_named = isinstance(item, nodes.Declaration | nodes.Assignment)
        if not (whole := is_named and context.data.named(item.name.name)):  # type: ignore[union-attr]
            return ""
        for position, node in enumerate(context.data.entries(whole) or [whole.node]):
            if (node.start, node.end) == (address, address + end - start):
                return (context.data.entry(whole, position) or whole).name
        return ""
