"""The entry point. Imports are late throughout, since start-up is most of a small model's time."""

from __future__ import annotations

import os
import sys
from argparse import Namespace
from collections.abc import Sequence
from contextlib import suppress
from time import monotonic, process_time
from typing import NoReturn

from muc_engine.recursion import deep_recursion
from muc_grammar.text.problems import Problem
from muc_grammar.text.source import UnreadableError, read_source
from muc_lint import __version__
from muc_lint.cli import arguments
from muc_lint.cli.display import Display, set_up_streams, tell, write_exactly
from muc_lint.cli.jobs import Plan, UsageError, plan
from muc_lint.cli.running import run_checks
from muc_lint.findings import Report
from muc_lint.workers.resources import collect_garbage_rarely

_INTERRUPTED = 130


@deep_recursion()
def run() -> NoReturn:
    collect_garbage_rarely()
    set_up_streams()
    try:
        status = main(sys.argv[1:], monotonic() - process_time())
        sys.stdout.flush()
    except KeyboardInterrupt:
        tell("interrupted")
        status = _INTERRUPTED
    except BrokenPipeError:
        status = 2
    except Exception as error:
        tell(f"error: muc-lint failed ({type(error).__name__}: {error})")
        status = 2
    # Freeing a large model object by object would only cost time.
    os._exit(status)


def main(words: list[str], started: float | None = None) -> int:
    if words[:1] == ["server"]:
        return _serve(words[1:])
    options = arguments.parse(words)
    if options.version:
        from muc_engine.search import is_compiled

        print(f"muc-lint {__version__} (kernels: {'compiled' if is_compiled() else 'interpreted'})")
        return 0
    try:
        return _check(options, started)
    except UsageError as error:
        tell(f"error: {error}")
        return 2


def _serve(words: list[str]) -> int:
    """Editors add flags of their own, such as --stdio and --clientProcessId."""
    if {"-h", "--help"} & set(words):
        print("usage: muc-lint server [--stdio]\n")
        print("Run the language server on standard input and output.")
        return 0
    if unknown := [w for w in words if w != "--stdio" and not w.startswith("--clientProcessId")]:
        tell(f"error: `muc-lint server` does not take {unknown[0]}; for a folder, write ./server")
        return 2
    from muc_lint.lsp.server import serve

    return serve()


def _check(options: Namespace, started: float | None) -> int:
    planned = plan(options)
    for problem in planned.problems:
        _tell_on_its_line(problem)
    if options.apply and planned.overlays:
        raise UsageError("--apply needs a file to write to, not standard input")
    if options.apply and planned.problems:
        raise UsageError("--apply writes nothing until the configuration is mended")
    display = Display(options, len(planned.checks))
    _tell_what_was_assumed(planned, options, display)
    reports = _run(planned, display, started)
    if options.diff or options.apply or options.emit_core:
        from muc_lint.cli import changing

        if options.emit_core and not changing.emit_core(reports, options.emit_core):
            tell(f"there is no core, so {options.emit_core} was not written")
        if options.apply:
            report, fix = changing.chosen_fix(reports, options.apply)
            changing.apply(report, fix)
            tell(f"applied: {fix.title}")
            reports = _run(planned, display)
        elif options.diff and any(report.fixes for report in reports):
            write_exactly("".join(line for report in reports for line in changing.diff(report)))
            return _exit_status(planned, reports)
    display.results(reports)
    return _exit_status(planned, reports)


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


def _tell_what_was_assumed(planned: Plan, options: Namespace, display: Display) -> None:
    inferred = {c.instance.path: c.note for c in planned.checks if c.instance.data and c.note}
    for path, note in inferred.items():
        (tell if options.diff else display.note)(f"{path} is {note}")
    if "since" in options and planned.checks:
        from muc_lint.project import git

        if not git.commit_of(os.path.dirname(planned.checks[0].instance.path), options.since):
            tell(f"note: git knows no revision `{options.since}` here, so there is no history")


def _run(planned: Plan, display: Display, started: float | None = None) -> list[Report]:
    try:
        reports = run_checks(planned.checks, planned.overlays, display, started)
    finally:
        display.clear_progress()
    display.erase_preview()
    return reports


def _exit_status(planned: Plan, reports: Sequence[Report]) -> int:
    diagnostics = [diagnostic for report in reports for diagnostic in report.diagnostics]
    failures = ("unreadable-file", "internal-error")
    if planned.problems or any(diagnostic.code in failures for diagnostic in diagnostics):
        return 2
    pairs = zip(planned.checks, reports, strict=True)
    is_unproven = any(c.settings.strict and report.status == "unknown" for c, report in pairs)
    return int(is_unproven or any(diagnostic.severity == "error" for diagnostic in diagnostics))
