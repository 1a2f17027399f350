"""A page in plain words, with no code."""

from __future__ import annotations

from collections.abc import Sequence

from muc_lint.findings import Report
from muc_lint.render.data_sets import data_files
from muc_lint.render.formats import Options
from muc_lint.render.plain_words import sections
from muc_lint.text.phrases import listed, short_path


def render(reports: Sequence[Report], options: Options) -> str:
    screen, lines = options.screen, list[str]()
    for report in reports:
        data = listed([short_path(path) for path in data_files(report)])
        lines += [screen.paint("bold", short_path(report.path) + f" with {data}" * bool(data)), ""]
        for heading, points in sections(report):
            lines += screen.paragraph("", "", heading, "bold")
            lines += (line for point in points for line in screen.paragraph("  - ", "", point))
            lines.append("")
    return "\n".join(lines) or "No models found.\n"
