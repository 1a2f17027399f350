"""`--run`: runs a Python program under the recorder, and plans a check of each model it solves."""

from __future__ import annotations

import json
import os
import shutil
import signal
import subprocess
import sys
from argparse import Namespace
from contextlib import suppress
from pathlib import Path

from muc_grammar.program.instance import Instance
from muc_grammar.text.source import Span, UnreadableError, read_source
from muc_lint import workers
from muc_lint.cli.jobs import UsageError, Workload, flags_of
from muc_lint.findings import Diagnostic, Report
from muc_lint.project.config import Configs
from muc_lint.project.planning import Check
from muc_lint.settings import Settings
from muc_lint.text.phrases import short_path


def run_program(options: Namespace, folder: str) -> tuple[Workload, Report | None]:
    """The report is on a program that did not end well. `folder` takes the recordings."""
    path, configs = short_path(os.path.abspath(options.run)), Configs({})
    if not os.path.isfile(path):
        raise UsageError(f"cannot run {options.run}: there is no such file")
    settings = Settings(**configs.for_file(path).values | flags_of(options))._replace(cache=False)
    status = _run(options, folder, settings.time_limit)
    stems = sorted(str(file.with_suffix("")) for file in Path(folder).glob("*.json"))
    checks = [
        Check(Instance(path, (f"solve {n}",) * (len(stems) > 1), recording=stem), settings, (path,))
        for n, stem in enumerate(stems, 1)
    ]
    where, line, code = path, 1, "program-failed"
    if status is None:
        code = "undecided" if checks else code
        limit = f"the time limit of {settings.time_limit:g} s, which `--time-limit` raises"
        loss = "later models are not checked" if checks else "it had solved no model"
        message = f"was stopped at {limit}; {loss}"
    elif (failure := Path(folder, "failure")).exists():
        message, where, line = json.loads(failure.read_bytes())
    elif status:
        message = f"ended with {f'signal {-status}' if status < 0 else f'exit status {status}'}"
    else:
        message = "" if checks else "ended without solving a CP-SAT model"
    ending = _ending(
        path, Diagnostic(Span(where, line, 1, line, 1), code, f"the program {message}")
    )
    return Workload(checks, {}, configs.problems, []), ending if message else None


def _ending(path: str, diagnostic: Diagnostic) -> Report:
    where, line = diagnostic.span[:2]
    texts = {}
    with suppress(UnreadableError):
        source = read_source(where)
        texts[where] = source.text
        if 1 < line <= len(source.line_starts):
            text = source.line(line)
            span = Span(where, line, len(text) - len(text.lstrip()) + 1, line, len(text) + 1)
            diagnostic = diagnostic._replace(span=span)
    status = "error" if diagnostic.severity == "error" else "unknown"
    return Report(path, (), status, (diagnostic,), texts=texts, repeatable=False)


def _run(options: Namespace, folder: str, seconds: float) -> int | None:
    """The exit status, or None if the time ran out."""
    python = options.python or shutil.which("python") or shutil.which("python3")
    if not python:
        raise UsageError("there is no `python` on the PATH, so name one with --python")
    recorder = os.path.join(workers.__path__[0], "recorder.py")
    command = [python, "-u", recorder, folder, options.run, *options.program_arguments]
    try:
        # What it prints goes to standard error, since standard output is the report's.
        process = subprocess.Popen(command, stdout=2, start_new_session=True)
    except OSError as error:
        raise UsageError(f"cannot run {python}: {error.strerror}") from None
    handler = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        return process.wait(min(seconds, 1e6))
    except subprocess.TimeoutExpired:
        return None
    finally:
        signal.signal(signal.SIGTERM, handler)
        if process.poll() is None:
            with suppress(OSError):
                if sys.platform != "win32":
                    os.killpg(process.pid, signal.SIGKILL)  # with the processes that it started
            process.kill()
            process.wait()
