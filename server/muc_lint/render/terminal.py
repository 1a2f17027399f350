"""What the formats for people share: colour, width, and the closing line."""

from __future__ import annotations

import os
import sys
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from muc_lint.findings import Report
from muc_lint.render.columns import wrapped
from muc_lint.render.data_sets import verdict
from muc_lint.text.phrases import counted
from muc_lint.text.printable import printable

_CODES = {"error": "1;31", "warning": "1;33", "note": "1;34", "fix": "1;32", "bold": "1"}


class Screen(NamedTuple):
    colour: bool
    width: int = 100

    @staticmethod
    def of_output(colour: bool) -> Screen:
        """`COLUMNS` overrides the terminal, as usual."""
        columns = 0
        with suppress(OSError, ValueError, AttributeError):
            wanted = os.environ.get("COLUMNS", "")
            is_set = wanted.isdecimal()
            columns = int(wanted) if is_set else os.get_terminal_size(sys.stdout.fileno()).columns
        # Below 40 columns, an excerpt has no room for its code.
        return Screen(colour, max(columns or 100, 40))

    def paint(self, style: str, text: str) -> str:
        """This also makes text safe to print, so everything goes through it."""
        text = printable(text)
        return f"\x1b[{_CODES[style]}m{text}\x1b[0m" if self.colour and style and text else text

    def paragraph(
        self, lead: str, lead_style: str, text: str, style: str = "", hang: int | None = None
    ) -> list[str]:
        """Text that is wrapped to hang from its lead."""
        first, *rest = wrapped(lead + text, self.width, len(lead) if hang is None else hang)
        first = self.paint(lead_style, first[: len(lead)]) + self.paint(style, first[len(lead) :])
        return [first, *(self.paint(style, line) for line in rest)]


def summary(reports: Sequence[Report]) -> str:
    if not reports:
        return "No models found."
    counts, models = Counter(map(verdict, reports)), len({report.path for report in reports})
    order = ("unsatisfiable", "with errors", "undecided", "satisfiable", "not checked")
    parts = [f"{counts[word]} {word}" for word in order if counts[word]]
    pairs = f" as {len(reports):,} instances" if models < len(reports) else ""
    return f"Checked {counted(models, 'model')}{pairs}: {', '.join(parts)}."
