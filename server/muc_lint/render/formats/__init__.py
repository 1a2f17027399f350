"""Output formats. Each is a module here with a `render` function, and a name in FORMATS."""

from __future__ import annotations

from collections.abc import Sequence
from importlib import import_module
from typing import NamedTuple

from muc_lint.findings import Report
from muc_lint.render.data_sets import once_each
from muc_lint.render.terminal import Screen
from muc_lint.text.printable import inert

FORMATS = ("full", "concise", "json", "github", "sarif", "html", "summary")


class Options(NamedTuple):
    """`shown` is an early report that `preview` has already put on the screen."""

    screen: Screen
    all_fixes: bool = False
    shown: Report | None = None


def render(
    name: str,
    reports: Sequence[Report],
    colour: bool,
    all_fixes: bool = False,
    shown: Report | None = None,
) -> str:
    options = Options(Screen.of_output(colour), all_fixes, shown)
    findings = reports if name in ("json", "summary") else once_each(reports)
    output: str = import_module(f"{__name__}.{name}").render(findings, options)
    return output if name in ("json", "github", "sarif", "html") else inert(output)


def preview(report: Report, colour: bool) -> str:
    """The start of the full format, while the rest is still being worked out."""
    output: str = import_module(f"{__name__}.full").preview(report, Screen.of_output(colour))
    return inert(output)
