"""What appears, and when: a line of progress, the first conflict early, and then the results."""

from __future__ import annotations

import io
import os
import sys
from argparse import Namespace
from collections.abc import Sequence
from contextlib import suppress
from time import monotonic
from typing import TextIO

from muc_lint.findings import Report
from muc_lint.render import formats
from muc_lint.render.columns import width
from muc_lint.text.printable import inert, printable


def set_up_streams() -> None:
    for name, mode in (("stdin", "r"), ("stdout", "w"), ("stderr", "w")):
        if getattr(sys, name) is None:  # it is closed, and a worker's pipe would take its number
            setattr(sys, name, open(os.devnull, mode, encoding="utf-8"))  # noqa: SIM115
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # Windows would write a file or a pipe in its legacy code page.
            is_legacy = sys.platform == "win32" and "PYTHONIOENCODING" not in os.environ
            stream.reconfigure(encoding="utf-8" if is_legacy else None, errors="replace")


def write_exactly(text: str) -> None:
    """For a page or a patch, whose encoding and line ends are part of its content."""
    if isinstance(sys.stdout, io.TextIOWrapper) and not sys.stdout.isatty():
        sys.stdout.reconfigure(encoding="utf-8", errors="surrogateescape", newline="")
    sys.stdout.write(text)


def tell(message: str) -> None:
    print(inert(printable(message)), file=sys.stderr, flush=True)


class Display:
    def __init__(self, options: Namespace, check_count: int) -> None:
        self._format, self._all_fixes = options.output_format, options.all_fixes
        self.is_summary = self._format == "summary"
        self._colour = _wants_colour(options.color)
        self._shows_progress = _is_terminal(sys.stderr)
        is_plain_run = self._format == "full" and not (options.diff or options.apply)
        self._may_preview = is_plain_run and _is_terminal(sys.stdout)
        self._is_alone = check_count == 1
        self._started = monotonic()
        self._progress = ""
        self._offered: tuple[Report, float] | None = None
        self._shown: Report | None = None
        self._erasable_lines = 0

    def prepare(self) -> None:
        """Load the format while the workers are busy."""
        formats.render(self._format, [], self._colour)

    def offer(self, early: Report) -> None:
        if self._may_preview and any(d.core is not None for d in early.diagnostics):
            self._offered = early, self._offered[1] if self._offered else monotonic()

    def tick(self, activity: str) -> None:
        now = monotonic()
        # If the rest follows at once, the whole is printed together.
        if self._offered and now > self._offered[1] + 0.1:
            self._preview(self._offered[0])
        if self._shows_progress and now > self._started + 0.5:
            room = (_size(sys.stderr).columns or 80) - 1
            self._draw(f"{printable(activity)} ({now - self._started:.0f} s)"[-room:])

    def _draw(self, line: str) -> None:
        if line != self._progress:
            sys.stderr.write(f"\r{line:{len(self._progress)}}" + ("" if line else "\r"))
            sys.stderr.flush()
            self._progress = line

    def clear_progress(self) -> None:
        self._draw("")

    def _preview(self, early: Report) -> None:
        """One that fits the screen is later replaced. A longer one stays, and is continued."""
        self._offered, self._may_preview = None, False
        text = formats.preview(early, self._colour)
        columns, rows = _size(sys.stdout)
        lines = formats.preview(early, False).splitlines()
        if _obeys_escapes() and len(lines) + 1 < rows and max(map(width, lines)) <= columns:
            self._erasable_lines = len(lines)
        elif self._is_alone:
            self._shown = early
        else:
            return
        self.clear_progress()
        print(text, end="", flush=True)

    def erase_preview(self) -> None:
        if self._erasable_lines:
            print(f"\x1b[{self._erasable_lines}F\x1b[J", end="", flush=True)
            self._erasable_lines = 0

    def note(self, message: str) -> None:
        """It belongs to the results where they are for people, and stays out of the others."""
        stream = sys.stdout if self._format == "full" else sys.stderr
        print(printable(f"note: {message}"), file=stream, flush=True)

    def results(self, reports: Sequence[Report]) -> None:
        text = formats.render(self._format, reports, self._colour, self._all_fixes, self._shown)
        (write_exactly if self._format == "html" else sys.stdout.write)(text)


def _is_terminal(stream: TextIO) -> bool:
    return stream.isatty() and os.environ.get("TERM") != "dumb"


def _size(stream: TextIO) -> os.terminal_size:
    with suppress(OSError, ValueError):
        return os.get_terminal_size(stream.fileno())
    return os.terminal_size((0, 0))


def _obeys_escapes() -> bool:
    """The old Windows console shows escape sequences as they are, and sets neither variable."""
    return sys.platform != "win32" or bool({"WT_SESSION", "TERM_PROGRAM"} & set(os.environ))


def _wants_colour(choice: str) -> bool:
    if choice != "auto":
        return choice == "always"
    if os.environ.get("NO_COLOR") or os.environ.get("FORCE_COLOR"):
        return not os.environ.get("NO_COLOR")
    return _obeys_escapes() and _is_terminal(sys.stdout)
