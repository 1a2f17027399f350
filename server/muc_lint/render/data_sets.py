"""A model that is checked with several data sets: each finding once, and which sets pass."""

from __future__ import annotations

import os
from collections.abc import Hashable, Iterator, Sequence

from muc_lint.findings import Diagnostic, Report
from muc_lint.project.file_kinds import is_data_name
from muc_lint.text.phrases import counted, listed, short_path


def data_files(report: Report) -> list[str]:
    read = [path for path in report.texts if is_data_name(path) and path not in report.supplied]
    return read or list(report.data)


def label(report: Report, folder: str = os.curdir) -> str:
    """Tells a report from the others on the same model."""
    solutions = [path for path in report.supplied if is_data_name(path)]
    paths = data_files(report) or solutions
    names = (min(short_path(p), short_path(os.path.abspath(p), folder), key=len) for p in paths)
    return ", ".join(names)


def verdict(report: Report) -> str:
    if report.has("missing-data") or (report.status == "error" and report.has("internal-error")):
        return "not checked"
    words = {"sat": "satisfiable", "unsat": "unsatisfiable", "unknown": "undecided"}
    return words.get(report.status, "with errors")


def causes(report: Report) -> list[Hashable]:
    """Two data sets have the same conflict if the same lines clash."""
    return [frozenset(core.sites) for core in report.cores]


def _by_model(reports: Sequence[Report]) -> dict[str, list[Report]]:
    models: dict[str, list[Report]] = {}
    for report in reports:
        models.setdefault(report.path, []).append(report)
    return models


def _findings(report: Report) -> list[tuple[Diagnostic, Hashable]]:
    clashes = causes(report)
    # What is undecided about a refuted model is another matter than a missing verdict.
    keys = {"undecided": report.status}
    return [
        (d, (d.span, d.code, keys.get(d.code)) if d.core is None else clashes[d.core])
        for d in report.diagnostics
    ]


def once_each(reports: Sequence[Report]) -> list[Report]:
    """A finding stays with the first data set that has it, and names all that do."""
    models, results = _by_model(reports), []
    having: dict[Hashable, dict[int, str]] = {}
    for number, report in enumerate(reports):
        for _, finding in _findings(report):
            having.setdefault((report.path, finding), {})[number] = label(report)
    for number, report in enumerate(reports):
        if (count := len(models[report.path])) == 1:
            results.append(report)
            continue
        kept, cores = [], list(report.cores)
        for diagnostic, finding in _findings(report):
            sets = having[report.path, finding]
            if next(iter(sets)) == number:
                names = tuple(sets.values())
                kept.append(diagnostic._replace(message=diagnostic.message + suffix(names, count)))
                if diagnostic.core is not None:
                    cores[diagnostic.core] = cores[diagnostic.core]._replace(data_sets=names)
        results.append(report._replace(diagnostics=tuple(kept), cores=tuple(cores)))
    return results


def suffix(names: Sequence[str], count: int = 0) -> str:
    """What a finding says is for the first of the sets, and the others have one like it."""
    if len(names) < 2:
        return f" (with {names[0]})" if names else ""
    rest = "the other data sets" if len(names) == count > 2 else listed(names[1:], 3)
    return f" (with {names[0]}, and likewise with {rest})"


def tally(reports: Sequence[Report]) -> Iterator[str]:
    """For each model that has several data sets, their names by verdict."""
    for path, own in _by_model(reports).items():
        names: dict[str, list[str]] = {}
        for report in own if len(own) > 1 else ():
            names.setdefault(verdict(report), []).append(label(report, os.path.dirname(path)))
        for words, sets in sorted(names.items()):
            count = counted(len(sets), "data set")
            yield f"{short_path(path)}: {words} for {count}: {'; '.join(sets)}"
