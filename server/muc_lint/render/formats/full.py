"""The default format: the suspects, each finding on its source lines with its reason, the fixes."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from muc_lint import budgets
from muc_lint.findings import Core, Diagnostic, Edit, Note, Report
from muc_lint.render import outline
from muc_lint.render.columns import width, wrapped
from muc_lint.render.data_sets import suffix, tally
from muc_lint.render.excerpts import Excerpt, Mark
from muc_lint.render.formats import Options
from muc_lint.render.marks import core_marks
from muc_lint.render.terminal import Screen, summary
from muc_lint.text import phrases
from muc_lint.text.phrases import shortened

_INDENT = "    "


def render(reports: Sequence[Report], options: Options) -> str:
    screen, lines, first_fix = options.screen, list[str](), 1
    for report in reports:
        shown = options.shown if options.shown and options.shown[:2] == report[:2] else None
        writer = _Writer(report, screen)
        lines += writer.rest(shown) if shown else [*writer.suspects(), *writer.findings()]
        lines += writer.nearest()
        lines += writer.fixes(first_fix, options.all_fixes)
        if answer := outline.answer(report):
            lines += screen.paragraph("allowed:", "fix", f" {answer}", hang=len(_INDENT))
            lines += writer.solution()
        lines += (
            line for note in report.notes for line in screen.paragraph("note: ", "note", note)
        )
        first_fix += len(report.fixes)
    if first_fix > 1:
        hint = "`--diff` shows fix 1, and `--apply N` writes fix N."
        if not options.all_fixes and any(len(r.fixes) >= budgets.HANDFUL for r in reports):
            hint += " `--all-fixes` lists all."
        lines += screen.paragraph("", "", hint)
    for line in tally(reports):
        lines += screen.paragraph("", "", line, hang=len(_INDENT))
    return "\n".join([*lines, *screen.paragraph("", "", summary(reports), "bold"), ""])


def preview(report: Report, screen: Screen) -> str:
    return "".join(f"{line}\n" for line in _Writer(report, screen).findings())


class _Writer:
    def __init__(self, report: Report, screen: Screen) -> None:
        self._report, self._screen = report, screen
        self._sources = report.sources()
        conflicts = (d.core for d in report.diagnostics if d.code == "conflict")
        self._problems = outline.problems(report, (n for n in conflicts if n is not None))
        self._others = [d for d in report.diagnostics if d.code != "conflict" or d.core is None]

    def _listed(self, notes: Sequence[Note], most: int) -> Iterator[str]:
        for span, message in notes[:most]:
            lead = f"{_INDENT}{phrases.place(span, self._report.path)}: "
            yield from self._screen.paragraph(lead, "bold", message, hang=2 * len(_INDENT))
        if notes[most:]:
            yield f"{_INDENT}and {len(notes) - most:,} more; `--output-format json` lists all"

    def nearest(self) -> Iterator[str]:
        if self._problems and (nearest := self._report.nearest):
            heading = outline.nearest_heading(nearest)
            yield from self._screen.paragraph("nearest plan: ", "note", heading)
            yield from (*self._listed(nearest.breaks, 4), "")

    def solution(self) -> Iterator[str]:
        lines = self._report.nearest.values.splitlines() if self._report.nearest else []
        shown = [shortened(line, 3 * self._screen.width) for line in lines[:8]]
        for line in shown:
            yield from self._screen.paragraph(_INDENT, "", line, hang=2 * len(_INDENT))
        if shown != lines:
            yield f"{_INDENT}`--nearest FILE` writes all of this solution"

    def suspects(self) -> Iterator[str]:
        """After the diagnoses, which are proven."""
        paint, (heading, diagnoses, rest) = self._screen.paint, outline.diagnoses(self._report)
        if diagnoses and self._problems:
            text = f"{heading} ({rest})" if rest else heading
            yield from self._screen.paragraph("diagnosis: ", "fix", text)
            yield from (*self._listed(diagnoses, 6), "")
        is_blamed = any(diagnostic.core is not None for diagnostic in self._report.diagnostics)
        suspects = list(outline.suspects(self._report, self._sources)) if is_blamed else []
        for rank, (span, code, reason) in enumerate(suspects):
            lead = "     or: " if rank else "suspect: "
            place = f"{phrases.short_path(span.path)}:{span.line}:{span.column}"
            confidence = "" if rank else f" ({self._report.suspects[0].confidence})"
            yield paint("warning", lead) + paint("bold", place) + confidence
            text = f"`{code}`: {reason}" if code else reason
            yield from self._screen.paragraph(" " * len(lead), "", text)
        if suspects:
            yield ""

    def findings(self) -> Iterator[str]:
        for diagnostic in self._others:
            yield from self._diagnostic(diagnostic)
        for group in self._problems:
            yield from self._problem(group)

    def rest(self, shown: Report) -> Iterator[str]:
        """What is new since the preview, with the suspects just above the fixes."""
        seen, cores = [core.members for core in shown.cores], self._report.cores
        told = [group for group in self._problems if cores[group[0]].members in seen]
        for group in told:
            core = cores[group[0]]
            remarks = self._notes(outline.remarks(self._report, group), "")
            lines = [*self._because(group[0]), *remarks]
            if core.parts:
                marks = [
                    Mark(span, "error", message)
                    for span, message in core.parts[: budgets.MARKED_SITES]
                ]
                lines += Excerpt(marks, self._sources, self._screen).lines()
            lines += self._explanation(core)
            yield from (*lines, "") if lines else ()
        for diagnostic in self._others:
            if diagnostic not in shown.diagnostics:
                yield from self._diagnostic(diagnostic)
            elif lines := self._because(diagnostic.core):
                yield from (*lines, "")
        for group in self._problems:
            if group not in told:
                yield from self._problem(group)
        yield from self.suspects()

    def _heading(self, severity: str, code: str, message: str) -> list[str]:
        lead, text = f"{severity}[{code}]", f": {message}"
        return self._screen.paragraph(lead, severity, text, "bold", len(_INDENT))

    def _because(self, core: int | None) -> list[str]:
        reason = "" if core is None else self._report.cores[core].reason
        return self._screen.paragraph("because: ", "note", reason) if reason else []

    def _diagnostic(self, diagnostic: Diagnostic) -> Iterator[str]:
        span, replacement = diagnostic.span, diagnostic.replacement
        yield from self._heading(diagnostic.severity, diagnostic.code, diagnostic.message)
        yield from self._because(diagnostic.core)
        is_about_file = span[1:] == (1, 1, 1, 1) and not replacement
        label = f"write `{shortened(replacement.strip())}`" if replacement else ""
        marks = [Mark(span, diagnostic.severity, label)]
        yield from Excerpt(marks, {} if is_about_file else self._sources, self._screen).lines()
        for rank, (title, edits) in enumerate(diagnostic.mends):
            yield from self._screen.paragraph("  or: " if rank else "help: ", "fix", title)
            yield from () if rank else self._result(edits)
        yield ""

    def _problem(self, group: Sequence[int]) -> Iterator[str]:
        report, core = self._report, self._report.cores[group[0]]
        marks = core_marks(core, self._sources, report.supplied)
        excerpt = Excerpt(marks, self._sources, self._screen)
        yield from self._heading(
            "error", "conflict", phrases.headline(core, report) + suffix(core.data_sets)
        )
        yield from self._because(group[0])
        yield from excerpt.lines()
        yield from self._notes((*_claims(core), *outline.remarks(report, group)), excerpt.margin)
        yield from self._explanation(core)
        yield ""

    def _notes(self, notes: Iterable[str], margin: str) -> Iterator[str]:
        for note in notes:
            yield from self._screen.paragraph(f"{margin} = ", "note", note)

    def _explanation(self, core: Core) -> Iterator[str]:
        """Grounds stand in a column beside their claims, placed so as to need the fewest lines."""
        rows = phrases.explanation_rows(core, self._report.path)
        widths = {width(_INDENT + claim) + 2 for claim, grounds in rows if grounds}
        columns = [w for w in sorted(widths, reverse=True) if w <= self._screen.width * 2 // 3]
        layouts = (
            [line for row in rows for line in self._step(*row, column)]
            for column in columns or [self._screen.width // 3]
        )
        if rows:
            yield from (self._screen.paint("note", "why:"), *min(layouts, key=len))

    def _step(self, claim: str, grounds: str, column: int) -> list[str]:
        room, claim = self._screen.width, _INDENT + claim
        lines = wrapped(claim, room, len(claim) - len(claim.lstrip()) + 2)
        if not grounds:
            return lines
        gap = column - width(lines[-1])
        if gap < 2 and width(f"{lines[-1]}  {grounds}") > room:
            return lines + wrapped(" " * column + grounds, room, column + 2)
        return lines[:-1] + wrapped(lines[-1] + " " * max(gap, 2) + grounds, room, column + 2)

    def fixes(self, first_number: int, all_fixes: bool) -> Iterator[str]:
        # A conflict that an earlier data set has shown has had its fixes there.
        is_shown = all_fixes or any(d.core is not None for d in self._report.diagnostics)
        fixes = self._report.fixes if is_shown else ()
        if not fixes:
            return
        best = range(len(fixes)) if all_fixes else outline.best_fixes(self._report, self._problems)
        for position in best:
            fix, lead = fixes[position], f"fix {first_number + position}: "
            yield from self._screen.paragraph(lead, "fix", phrases.fix_label(fix))
            if position == 0 and fix.kind == "correction":
                yield from self._result(fix.edits)
        if outline.lacks_a_correction(self._report):
            yield from self._screen.paragraph("", "", outline.NO_CORRECTION)
        yield ""

    def _result(self, edits: Sequence[Edit]) -> Iterator[str]:
        """The lines as the edits would leave them."""
        sources, spans = outline.after(self._sources, edits)
        marks = [Mark(span, "fix") for span in spans if span[1:3] != span[3:]]
        return Excerpt(marks, sources, self._screen).bare_lines() if marks else iter(())


def _claims(core: Core) -> Iterator[str]:
    if hidden := list(core.sites)[budgets.MARKED_SITES :]:
        lines = phrases.line_list(span.line for span in hidden)
        yield f"and {len(hidden):,} more, on {lines}; `--output-format concise` lists all"
    if not core.minimal:
        yield "the time limit was reached, so some of these may not be needed"
    elif len(core.members) > 1:
        yield "this is minimal: without any one of them, the others can hold"
