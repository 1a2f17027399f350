"""A report as HTML, for the page and the editor's panel. The model's text is escaped."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence

from muc_grammar.text.source import Span
from muc_lint import budgets
from muc_lint.findings import Core, Edit, Fix, Nearest, Note, Report
from muc_lint.render import outline
from muc_lint.render.markup import Link, place, plain, sentence, text
from muc_lint.render.pictures.graph import graph
from muc_lint.render.pictures.table import table
from muc_lint.render.pictures.timeline import timeline
from muc_lint.render.plain_words import sections
from muc_lint.text.phrases import callees, headline, listed, shortened, site_summary

# The first few edits of a fix show what it does.
_PAGE_EDITS_PER_FIX = 4
# The characters shown on either side of an edit.
_PAGE_EDIT_CONTEXT = 28


def stylesheet() -> str:
    with open(os.path.join(os.path.dirname(__file__), "page.css"), encoding="utf-8") as file:
        return file.read()


class Page:
    """The editor's panel adds buttons, by overriding the two methods that give them."""

    def __init__(self, report: Report, link: Link, first_fix: int = 1) -> None:
        self._report, self._sources, self._link = report, report.sources(), link
        self._first_fix = first_fix
        self._unshown = list(range(len(report.fixes)))
        self._has_shown_the_plan = False

    def _place(self, span: Span) -> str:
        return place(span, self._report.path, self._link)

    def _fix_buttons(self, fix: Fix) -> str:
        return ""

    def _diagnosis_buttons(self, span: Span) -> str:
        return ""

    def body(self) -> Iterator[str]:
        report = self._report
        if answer := outline.answer(report):
            yield f'<p class="banner">Allowed: {sentence(answer)}</p>'
        yield from (f'<p class="faint">Note: {sentence(note)}</p>' for note in report.notes)
        heading, diagnoses, rest = outline.diagnoses(report)
        if diagnoses:
            claim = sentence(f"{heading} ({rest})" if rest else heading)
            yield f"<p><b>Diagnosis:</b> {claim}</p>"
            yield self._listed(diagnoses, self._diagnosis_buttons)
        lead = f"{report.suspects[0].confidence.title()} suspect" if report.suspects else ""
        suspects = [
            f"<p><b>{'Or' if rank else lead}:</b> {self._place(span)}"
            f"{f', <code>{plain(code)}</code>' if code else ''}: {sentence(reason)}</p>"
            for rank, (span, code, reason) in enumerate(outline.suspects(report, self._sources))
        ]
        if suspects:
            yield f'<aside class="suspects">{"".join(suspects)}</aside>'
        groups = outline.problems(report, range(len(report.cores)))
        for rank, group in enumerate(groups, 1):
            yield from self._problem(group, f" {rank}" if len(groups) > 1 else "")
        yield from self._nearest()

    def _listed(self, notes: Sequence[Note], buttons: Link = lambda _: "") -> str:
        rows = [f"<li>{self._place(at)} {text(note)}{buttons(at)}</li>" for at, note in notes[:100]]
        return f'<ul class="places">{"".join(rows)}</ul>'

    def _nearest(self) -> Iterator[str]:
        if not (nearest := self._report.nearest):
            return
        heading = (
            f"Nearest plan: {outline.nearest_heading(nearest)}" if nearest.breaks else "A plan"
        )
        yield f"<section><h3>{text(heading)}</h3>{self._listed(nearest.breaks)}"
        yield from () if self._has_shown_the_plan else self._figures(nearest)
        values = plain(shortened(nearest.values, 20_000))
        yield f"<details><summary>Its values</summary><pre>{values}</pre></details></section>"

    def _figures(self, part: Core | Nearest) -> Iterator[str]:
        if part.timeline:
            yield timeline(part.timeline, self._link)
        yield from (table(array, self._link) for array in part.tables)

    def in_plain_words(self) -> Iterator[str]:
        """The text of the summary, and the plan."""
        for heading, points in sections(self._report):
            items = "".join(f"<li>{text(point)}</li>" for point in points)
            yield f'<p><b>{text(heading)}</b></p><ul class="points">{items}</ul>'
        if (nearest := self._report.nearest) and (nearest.tables or nearest.timeline):
            self._has_shown_the_plan = True
            yield from ("<p><b>The nearest plan:</b></p>", *self._figures(nearest))

    def _problem(self, group: Sequence[int], rank: str) -> Iterator[str]:
        core, link = self._report.cores[group[0]], self._link
        yield f"<section><h3>Conflict{rank}: {text(headline(core, self._report))}</h3>"
        if core.reason:
            yield f'<p class="lead">Because {sentence(core.reason)}</p>'
        for remark in outline.remarks(self._report, group):
            yield f'<p class="faint">{sentence(remark[0].upper() + remark[1:])}</p>'
        yield from self._figures(core)
        yield from self._explanation(core)
        yield from self._fixes(group)
        yield f"<h4>What takes part</h4>{graph(core, link)}{self._places(core)}</section>"

    def _explanation(self, core: Core) -> Iterator[str]:
        steps = [
            f"<li><code>{'&emsp;' * 2 * depth}{plain(claim)}</code> <span class='faint'>"
            f"{self._place(span) if span else ''} {plain(reason)}</span></li>"
            for claim, reason, span, depth in core.explanation
        ]
        if steps:
            yield f'<h4>Why</h4><ul class="steps">{"".join(steps)}</ul>'

    def _places(self, core: Core) -> str:
        notes = [Note(span, site_summary(members)) for span, members in core.sites.items()]
        notes += callees(core.members)
        notes += [
            Note(span, ": ".join(filter(None, (f"`{outline.quoted(span, self._sources)}`", why))))
            for span, why in core.parts
        ]
        for member in core.hard:
            role = "" if member.span.path in self._report.supplied else "hard: "
            notes.append(Note(member.site, role + site_summary([member])))
        lines: dict[tuple[str, int], list[Note]] = {}
        for note in core.data:
            lines.setdefault((note.span.path, note.span.line), []).append(note)
        notes += core.bounds
        for cells in lines.values():
            notes.append(Note(cells[0].span, f"reads {listed([f'`{c.message}`' for c in cells])}"))
        return self._listed(notes)

    def _fixes(self, group: Sequence[int]) -> Iterator[str]:
        """A fix for several problems stands under the first of them."""
        fixes, items = self._report.fixes, []
        for position in [p for p in self._unshown if not set(group).isdisjoint(fixes[p].cores)]:
            self._unshown.remove(position)
            fix = fixes[position]
            items.append(
                f'<li value="{self._first_fix + position}">'
                f'<span class="kind {fix.kind}">{fix.kind}</span> {text(fix.title)} '
                f"{self._fix_buttons(fix)}{self.changes(fix.edits)}</li>"
            )
        if best := "".join(items[: budgets.HANDFUL]):
            yield f'<h4>Fixes</h4><ol class="fixes">{best}</ol>'
            if outline.lacks_a_correction(self._report):
                yield f'<p class="faint">{outline.NO_CORRECTION}</p>'
        if rest := items[budgets.HANDFUL :]:
            more = f'<ol class="fixes">{"".join(rest)}</ol>'
            yield f"<details><summary>{len(rest):,} more</summary>{more}</details>"

    def changes(self, edits: Sequence[Edit]) -> str:
        """The edits in their lines, each with its old text and its new."""
        lines: list[list[Edit]] = []
        for edit in sorted(edits):
            last = lines[-1][-1].span if lines else None
            if last and (last.path, last.end_line) == edit.span[:2]:
                lines[-1].append(edit)
            else:
                lines.append([edit])
        rows = [
            "".join(self._changed_line(line[:_PAGE_EDITS_PER_FIX]))
            for line in lines[:_PAGE_EDITS_PER_FIX]
        ]
        rows += ["…"] if max(len(lines), *map(len, lines), 0) > _PAGE_EDITS_PER_FIX else []
        return f'<pre class="change">{"<br>".join(rows)}</pre>'

    def _changed_line(self, edits: Sequence[Edit]) -> Iterator[str]:
        first, last = edits[0].span, edits[-1].span
        source = self._sources[first.path]
        position, _ = source.offsets(first)
        before = source.line(first.line)[: first.column - 1].lstrip()
        yield plain(
            before
            if len(before) <= _PAGE_EDIT_CONTEXT
            else f"… {before[-_PAGE_EDIT_CONTEXT:].partition(' ')[2]}"
        )
        for span, new in edits:
            start, end = source.offsets(span)
            yield plain(shortened(source.text[position:start], 2 * _PAGE_EDIT_CONTEXT))
            for tag, part in (("del", source.text[start:end]), ("ins", new)):
                kind = ' class="replaced"' if new and end > start else ""
                yield (f"<{tag}{kind}>{plain(shortened(part, 200))}</{tag}>" if part else "")
            position = end
        after = source.line(last.end_line)[last.end_column - 1 :].rstrip()
        yield plain(
            after
            if len(after) <= _PAGE_EDIT_CONTEXT
            else f"{after[:_PAGE_EDIT_CONTEXT].rpartition(' ')[0]} …"
        )
