"""An unsatisfiable model, as the stages that explain and mend it need it."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from muc_engine.cores.bounds import Bound
from muc_engine.results import Conflict
from muc_engine.session import Session
from muc_grammar.model import Model
from muc_grammar.program.instance import Instance, Reader
from muc_grammar.text.source import Span
from muc_lint.analysis.deciding import Decider
from muc_lint.findings import Report
from muc_lint.settings import Settings

Progress = Callable[[str], None]
Publish = Callable[[Report], None]


class Case(NamedTuple):
    """`conflicts` and `bounds` have an entry for each core of the report.

    `work` is what the verdict took.
    `last_satisfiable` holds the files' texts as they were when this analyser last found a solution.
    `publish` shows a report before it is final.
    """

    instance: Instance
    settings: Settings
    read: Reader
    model: Model
    decider: Decider
    conflicts: Sequence[Conflict]
    bounds: Sequence[Sequence[Bound]]
    work: int
    last_edit: Span | None
    last_satisfiable: Mapping[str, str] | None
    progress: Progress
    publish: Publish

    @property
    def session(self) -> Session:
        return self.decider.session
