"""One run: plan the checks, answer each from the cache or in a worker, and show the results."""

from __future__ import annotations

import os
from argparse import Namespace
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from time import monotonic
from typing import TYPE_CHECKING

from muc_grammar.text.problems import ERRORS, Problem
from muc_grammar.text.source import UnreadableError, read_source
from muc_lint.cli.display import Display, tell, write_exactly
from muc_lint.cli.jobs import UsageError, Workload, plan
from muc_lint.findings import Report
from muc_lint.project.file_kinds import DEFINITIONS
from muc_lint.project.planning import Check
from muc_lint.render.data_sets import causes

if TYPE_CHECKING:
    from muc_lint.project.cache import Entry


def check(options: Namespace, started: float | None) -> int:
    if options.run is None:
        return _check(options, plan(options), started)
    from tempfile import TemporaryDirectory

    from muc_lint.cli.programs import run_program

    with TemporaryDirectory(prefix="muc-lint-", ignore_cleanup_errors=True) as folder:
        planned, ending = run_program(options, folder)
        return _check(options, planned, None, ending)


def _check(
    options: Namespace, planned: Workload, started: float | None, ending: Report | None = None
) -> int:
    for problem in planned.problems:
        _tell_on_its_line(problem)
    if options.apply and planned.overlays.keys() - {DEFINITIONS}:
        raise UsageError("--apply needs a file to write to, not standard input")
    if options.apply and planned.problems:
        raise UsageError("--apply writes nothing until the configuration is mended")
    if is_writing := options.diff or options.apply or options.emit_core or options.nearest:
        from muc_lint.cli import changing

        changing.guard_outputs(options, planned)
    display = Display(options, len(planned.checks))
    _tell_what_was_assumed(planned, options, display)
    reports = _run(planned, display, started)
    if ending:
        reports = _with_ending(reports, ending, display)
    if is_writing:
        changing.write_outputs(options, planned, reports)
        if options.apply:
            report, fix = changing.chosen_fix(reports, options.apply)
            changing.apply(report, fix)
            reports = _run(planned, display)
        elif options.diff and any(report.fixes for report in reports):
            write_exactly("".join(changing.diff(reports)))
            return _exit_status(planned, reports)
    if reports or not (options.changed and options.output_format == "full"):
        display.results(reports)  # a hook that has nothing to check says nothing
    return _exit_status(planned, reports)


def _with_ending(reports: list[Report], ending: Report, display: Display) -> list[Report]:
    """A program that has no solution to go on with often fails, which is then no news."""
    if not reports:
        return [ending]
    *earlier, last = reports
    if last.status in ("unsat", "error"):
        display.note(ending.diagnostics[0].message)
        return reports
    diagnostics = last.diagnostics + ending.diagnostics
    return [*earlier, last._replace(diagnostics=diagnostics, texts=ending.texts | last.texts)]


def _tell_on_its_line(problem: Problem) -> None:
    path, line, column, end_line, end_column = problem.span
    with suppress(ValueError):  # it is on another drive
        path = min(path, os.path.relpath(path), key=len)
    tell(f"error: {path}:{line}: {problem.message}")
    with suppress(UnreadableError):
        text = read_source(path).line(line).replace("\t", " ")
        if end_line == line and column < end_column <= 120:
            tell(f"  {text[:120]}")
            tell(f"  {'^' * (end_column - column):>{end_column - 1}}")


def _tell_what_was_assumed(planned: Workload, options: Namespace, display: Display) -> None:
    for note in planned.notes:
        (tell if options.diff else display.note)(note)
    if "since" in options and planned.checks:
        from muc_lint.project import git

        if not git.commit_of(os.path.dirname(planned.checks[0].instance.path), options.since):
            tell(f"note: git knows no revision `{options.since}` here, so there is no history")


def _run(planned: Workload, display: Display, started: float | None = None) -> list[Report]:
    try:
        reports = _each_cause_in_full(planned, display, started)
    finally:
        display.clear_progress()
    display.erase_preview()
    return reports


def _each_cause_in_full(planned: Workload, display: Display, started: float | None) -> list[Report]:
    """Of a model's many data sets, only the first to show each conflict is searched for fixes."""
    counts = Counter(check.instance.path for check in planned.checks)
    checks = list(planned.checks)
    for number, check in enumerate(checks):
        # A planner wants a way out for each data set.
        is_for_a_planner = display.is_summary or check.settings.blame == "data"
        if counts[check.instance.path] > 4 and not (is_for_a_planner or check.settings.all_fixes):
            settings = check.settings._replace(fixes=False, other_instances=())
            checks[number] = check._replace(settings=settings, others_files=())
    reports, firsts = run_checks(checks, planned.overlays, display, started), dict[object, int]()
    for number, report in enumerate(reports):
        for cause in causes(report):
            firsts.setdefault((report.path, cause), number)
    wanted = sorted(n for n in set(firsts.values()) if planned.checks[n].settings.fixes)
    wanted = [number for number in wanted if not checks[number].settings.fixes]
    fuller = run_checks([planned.checks[number] for number in wanted], planned.overlays, display)
    for number, report in zip(wanted, fuller, strict=True):
        reports[number] = report if report.cores else reports[number]
    return reports


def _exit_status(planned: Workload, reports: Sequence[Report]) -> int:
    failures = ("unreadable-file", "internal-error", "program-failed")
    if planned.problems or any(report.has(*failures) for report in reports):
        return 2
    pairs = zip(planned.checks, reports, strict=False)
    is_unproven = any(c.settings.strict and report.status == "unknown" for c, report in pairs)
    return int(is_unproven or any(report.has(*ERRORS) for report in reports))


def run_checks(
    checks: Sequence[Check],
    overlays: dict[str, str],
    display: Display,
    started: float | None = None,
) -> list[Report]:
    """The reports come in the order of the checks. A lone check's time counts from `started`."""
    entries: dict[int, Entry] = {}
    if not overlays and any(check.settings.cache for check in checks):
        from muc_lint.project import cache

        entries = cache.entries(checks)
    reports = {number: report for number, entry in entries.items() if (report := entry.load())}
    if pending := {number: check for number, check in enumerate(checks) if number not in reports}:
        from muc_lint.cli.pool import Pool

        affinity = getattr(os, "sched_getaffinity", None)
        cores = len(affinity(0)) if affinity else os.cpu_count() or 1
        start = started if started and len(checks) == 1 else monotonic()
        reports |= Pool(pending, overlays, display).run(cores, start)
    for number in pending.keys() & entries.keys():
        entries[number].store(reports[number])
    return [check.annotated(reports[number]) for number, check in enumerate(checks)]
