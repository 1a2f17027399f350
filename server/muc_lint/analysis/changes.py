"""What has changed since the model last had a solution, or since a git revision."""

from __future__ import annotations

from typing import NamedTuple

from muc_lint.analysis.case import Case
from muc_lint.findings import Edit


class Changes(NamedTuple):
    """Each edit undoes one change. `reason` says since when, as a suspect's reason."""

    undoings: tuple[Edit, ...] = ()
    reason: str = ""
    new_files: tuple[str, ...] = ()


def changes_of(case: Case) -> Changes:
    sources, since = case.model.sources, case.settings.since
    paths = [path for path in sources if path not in case.instance.supplied_paths]
    if case.last_satisfiable is not None:
        texts, reason = case.last_satisfiable, "changed since the model last had a solution"
    elif since:
        from muc_lint.project.git import texts_at

        texts, reason = texts_at(since, paths), f"changed since {since}"
    else:
        return Changes()
    from muc_lint.text.differences import hunks

    # A long stretch is not compared token by token, which is quadratic.
    undoings = [
        Edit(sources[path].span(start, end), old)
        for path in paths
        if texts.get(path, sources[path].text) != sources[path].text
        for start, end, old in hunks(texts[path], sources[path].text, 4_000)
    ]
    return Changes(tuple(undoings), reason, tuple(path for path in paths if path not in texts))
