"""`muc_lint.explain`, for a `CpModel` in a script or a notebook."""

from __future__ import annotations

import os
from html import escape
from tempfile import TemporaryDirectory
from typing import Any

from muc_grammar.program.instance import Instance
from muc_lint.analysis.analyzer import lint
from muc_lint.findings import Report
from muc_lint.render import formats
from muc_lint.settings import Settings


class Explanation:
    """It prints as the command line's report, and a notebook shows it as a page.

    `status` is `sat`, `unsat`, `unknown` or `error`.
    """

    def __init__(self, report: Report) -> None:
        self._report, self.status = report, report.status

    def __repr__(self) -> str:
        return formats.render("full", [self._report], colour=False)

    def _repr_html_(self) -> str:
        # In a frame of its own, so that the page's styles leave the notebook alone.
        page = escape(formats.render("html", [self._report], colour=False))
        return f'<iframe srcdoc="{page}" style="width: 100%; height: 40em; border: 0"></iframe>'


def explain(model: Any, time_limit: float) -> Explanation:
    export = getattr(model, "export_to_file", None) or getattr(model, "ExportToFile", None)
    if export is None:
        raise TypeError(f"explain() takes a CpModel of OR-Tools, not {type(model).__name__}")
    with TemporaryDirectory() as folder:
        stem = os.path.join(folder, "model")
        export(f"{stem}.pb")
        settings = Settings(time_limit=time_limit, cache=False, explain=True)
        return Explanation(lint(Instance("<model>", recording=stem), settings))
