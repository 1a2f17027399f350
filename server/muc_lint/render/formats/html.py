"""A report that needs no other file, and runs no script."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import groupby

from muc_grammar.text.source import Source, Span
from muc_lint.findings import Report
from muc_lint.render import markup, pages
from muc_lint.render.data_sets import label, tally, verdict
from muc_lint.render.formats import Options
from muc_lint.render.terminal import summary
from muc_lint.text.phrases import short_path, shortened

_POLICY = "default-src 'none'; style-src 'unsafe-inline'"


def render(reports: Sequence[Report], options: Options) -> str:
    parts, first_fix = [f"<p>{markup.plain(line)}</p>" for line in tally(reports)], 1
    counts = Counter(report.path for report in reports)
    for number, report in enumerate(reports):
        is_alone = counts[report.path] == 1
        title = short_path(report.path) + ("" if is_alone else f" (with {label(report)})")
        if is_alone or report.diagnostics:
            parts.append(f"<h2>{markup.plain(title)}: {verdict(report)}</h2>")
            parts += _report(report, number, first_fix)
        first_fix += len(report.fixes)
    body = "\n".join(parts)
    page = (
        '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">'
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">'
        '<meta name="viewport" content="width=device-width"><title>muc-lint report</title>'
        f"<style>{pages.stylesheet()}</style></head>\n"
        f"<body><h1>muc-lint</h1><p>{summary(reports)}</p>\n{body}</body></html>\n"
    )
    return page.encode("ascii", "xmlcharrefreplace").decode()  # whatever the console's encoding


def _report(report: Report, number: int, first_fix: int) -> Iterator[str]:
    files = {path: f"m{number}-f{rank}" for rank, path in enumerate(report.texts)}
    linked: dict[str, set[int]] = {}

    def link(span: Span) -> str:
        linked.setdefault(span.path, set()).add(span.line)
        return f"#{files.get(span.path, '')}-{span.line}"

    page = pages.Page(report, link, first_fix=first_fix)
    if report.cores:
        yield from (*page.in_plain_words(), "<h2>For the model's author</h2>")
    yield from page.body()
    for diagnostic in report.diagnostics:
        if diagnostic.code != "conflict" or diagnostic.core is None:
            kind = f'<b class="{diagnostic.severity}">{diagnostic.severity}[{diagnostic.code}]</b>'
            place = markup.place(diagnostic.span, report.path, link)
            yield f"<p>{place} {kind} {markup.text(diagnostic.message)}</p>"
            for title, edits in diagnostic.offers:
                yield f'<p class="faint">{markup.text(title)}</p>{page.changes(edits)}'
    for path, source in report.sources().items():
        if path in linked:
            rows = "".join(_listing(report, source, files[path], linked[path]))
            yield f'<h4>{markup.plain(short_path(path))}</h4><pre class="source">{rows}</pre>'


def _listing(report: Report, source: Source, anchor: str, linked: set[int]) -> Iterator[str]:
    """The lines of members are tinted. Their parts, and the data that they read, are underlined."""
    clashing: set[int] = set()
    underlined: dict[int, list[tuple[Span, str]]] = {}
    for core in report.cores:
        marks = [(note.span, "note") for note in core.data] + [(n.span, "part") for n in core.parts]
        for span, kind in [*((span, "") for span in core.sites), *marks]:
            for line in range(span.line, span.end_line + 1) if span.path == source.path else ():
                if kind:
                    underlined.setdefault(line, []).append((span, kind))
                else:
                    clashing.add(line)
    count = len(source.line_starts)
    # Of a long file, only the lines that are spoken of are listed.
    is_whole = count <= 200
    for line in range(1, count + 1) if is_whole else sorted({*linked, *clashing, *underlined}):
        text = shortened(source.line(line), 400)
        if text or line < count or line in linked:
            yield (
                f'<span id="{anchor}-{line}" class="{"clash" if line in clashing else ""}">'
                f'<span class="number">{line}</span>'
                f"{''.join(_underlined(text, line, underlined.get(line, ())))}</span>"
            )


def _underlined(text: str, line: int, marks: Sequence[tuple[Span, str]]) -> Iterator[str]:
    kinds = [""] * len(text)
    for span, kind in marks:
        for offset in range(len(text)):
            if span[1:3] <= (line, offset + 1) < span[3:]:
                kinds[offset] = kind
    for kind, run in groupby(zip(kinds, text, strict=True), key=lambda pair: pair[0]):
        piece = markup.plain("".join(character for _, character in run).replace("\t", "    "))
        yield f'<mark class="{kind}">{piece}</mark>' if kind else piece
