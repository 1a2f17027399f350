"""Ways to run the product that the tests share."""

import json
import os
import subprocess
import sys
from pathlib import Path

from muc_grammar.program.instance import Instance
from muc_lint.analysis.analyzer import lint
from muc_lint.settings import Settings
from muc_lint.text.edits import edited

ROOT = Path(__file__).resolve().parent.parent
CASES = ROOT / "tests" / "cases"
COMMAND = [sys.executable, "-m", "muc_lint"]

# Satisfiable or not, no solver settles this soon.
HARD_MODEL = """\
array[1..60] of var 0..1: x;
constraint forall(k in 1..7)(
  sum(i in 1..60)(((i * i * 7919 + k * k * i * 104729 + k) mod 997) * x[i]) = 14000 + 37 * k
);
"""
CLASH = "var 0..9: x;\nconstraint x > 6;\nconstraint x < 4;\n"


def check(text, path="model.csp", data=None, **settings):
    """The report on a model's text. Fixes are off unless asked for, and so is the cache, in which
    another test's solution for the same path would be found."""
    overlays = {path: text} | ({"data.dzn": data} if data is not None else {})
    instance = Instance(path, ("data.dzn",) if data is not None else ())
    report = lint(
        instance,
        Settings(**{"fixes": False, "cache": False, "time_limit": 60} | settings),
        overlays,
    )
    assert "internal-error" not in codes(report), report.diagnostics
    return report


def codes(report):
    return [diagnostic.code for diagnostic in report.diagnostics]


def core_lines(report):
    return [sorted({member.span.line for member in core.members}) for core in report.cores]


def applied(report, edits, path=None):
    """The text of a file after the edits."""
    path = path or report.path
    return (report.sources() | edited(report.sources(), edits))[path].text


def run(*arguments, stdin=b"", env=None, **options):
    result = subprocess.run(
        [*COMMAND, *map(str, arguments)],
        input=stdin,
        capture_output=True,
        env=os.environ | {"PYTHONIOENCODING": "utf-8"} | (env or {}),
        check=False,
        timeout=200,
        **options,
    )
    result.out, result.err = (
        stream.decode(errors="replace") for stream in (result.stdout, result.stderr)
    )
    assert "Traceback" not in result.err + result.out
    return result


def run_json(*arguments, **options):
    return json.loads(run("--output-format", "json", *arguments, **options).out)["files"]


def write(files):
    for name, content in files.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_bytes(content if isinstance(content, bytes) else content.encode())


def git(folder, *arguments):
    identity = ("-c", "user.name=test", "-c", "user.email=test@example.invalid")
    command = ["git", *identity, *arguments]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True, check=True).stdout
