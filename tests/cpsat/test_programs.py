"""`--run`: conflicts on a program's own lines, and programs that do not end well."""

import json
import os
import re
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

import pytest

from checks import ROOT, write
from checks import run as in_a_process
from commands import run, run_json
from muc_lint.render.formats import FORMATS

pytestmark = pytest.mark.usefixtures("folder")
RUN = ("--python", sys.executable, "--time-limit", 60, "--run")
START = """\
from ortools.sat.python import cp_model
model, solver = cp_model.CpModel(), cp_model.CpSolver()
x = model.new_int_var(0, 9, "x")
"""


def program(body):
    write({"plan.py": START + body})
    return (*RUN, "plan.py")


def marks(file):
    return [(d["code"], d["path"], d["line"]) for d in file["diagnostics"]]


@pytest.mark.parametrize(
    "path", sorted(ROOT.glob("tests/cpsat/programs/*.py")), ids=lambda p: p.stem
)
def test_the_lines_that_a_program_names_are_those_marked(path):
    if "pyjobshop" in path.name and not find_spec("pyjobshop"):
        pytest.skip("needs PyJobShop")
    (file,) = run_json(*RUN, path)
    expected = re.findall(r"\d+", re.match(r"# Lines? ([\d, and]+)", path.read_text())[1])
    assert {(Path(p).name, str(line)) for _, p, line in marks(file)} == {
        (path.name, n) for n in expected
    }
    assert file["cores"][0]["minimal"] and file["cores"][0]["reason"] and not file["fixes"]


def test_the_example_has_its_helper_as_a_related_place_and_names_for_its_variables():
    (file,) = run_json(*RUN, ROOT / "examples" / "roster.py")
    assert [line for *_, line in marks(file)] == [21, 23, 25]
    member = file["cores"][0]["members"][-1]
    assert (member["line"], [call["line"] for call in member["calls"]]) == (13, [25])
    assert member["bindings"] == {"nurse": "Cy", "day": "Wed"}
    assert sorted(place["line"] for place in file["diagnoses"]) == [21, 23, 25]
    assert any("model.add(shift == 0)" in place["message"] for place in file["diagnoses"])
    assert len(file["nearest"]["breaks"]) == 1
    assert member["text"] == "works[Cy, Wed, night] == 0"


def test_a_helper_in_another_file_a_clone_and_the_old_spelling():
    write({"rules.py": "def at_least(model, x, n):\n    model.Add(x >= n)\n"})
    body = (
        "import rules\nmodel = model.clone()\nrules.at_least(model, x, 10)\nsolver.Solve(model)\n"
    )
    (file,) = run_json(*program(body))
    assert marks(file) == [("conflict", "plan.py", 6)]
    (core,) = file["cores"]
    assert [(note["path"], note["line"]) for note in core["members"] + core["bounds"]] == [
        ("rules.py", 2),
        ("plan.py", 3),
    ]


def test_each_model_is_checked_with_the_arguments_and_output_kept_apart():
    body = """import os, sys
for bound in sys.argv[1:]:
    model.add(x >= int(bound))
    os.write(1, b"{chatter")
    solver.solve(model)
"""
    result = in_a_process("--output-format", "json", *program(body), "--", 3, 12)
    assert [file["status"] for file in json.loads(result.out)["files"]] == ["sat", "unsat"]
    assert result.returncode == 1 and result.err.count("{chatter") == 2


@pytest.mark.parametrize("form", FORMATS)
def test_every_format_reports_the_conflict(form):
    result = run("--output-format", form, *program("model.add(x >= 10)\nsolver.solve(model)\n"))
    assert result.returncode == 1 and "plan.py" in result.out


def test_an_assumption_that_was_cleared_is_not_blamed_and_a_fixed_hint_is():
    body = """b = model.new_bool_var("b")
model.add_assumption(b)
model.clear_assumptions()
model.add_assumption(~b)
model.add(x >= 5).only_enforce_if(~b)
model.add_hint(x, 2)
solver.parameters.fix_variables_to_their_hinted_value = True
solver.solve(model)
"""
    assert [line for *_, line in marks(run_json(*program(body))[0])] == [7, 8, 11]


@pytest.mark.parametrize(
    ("body", "code", "line", "words"),
    [
        ("1 / 0\n", "program-failed", 4, "ZeroDivisionError"),
        ("if x\n", "program-failed", 4, "SyntaxError"),
        ("raise SystemExit(3)\n", "program-failed", 1, "exit status 3"),
        ("import os; os.abort()\n", "program-failed", 1, "ended with"),
        ("", "program-failed", 1, "without solving"),
        ("solver.solve(model)\n[][0]\n", "program-failed", 5, "IndexError"),
        ("model.add_modulo_equality(x, x, x)\nsolver.solve(model)\n", "invalid-value", 4, "modulo"),
        ("model.new_int_var(3, 1, 'y')\nsolver.solve(model)\n", "invalid-value", 4, "domain"),
    ],
)
def test_a_program_that_does_not_end_well_gets_a_message(body, code, line, words):
    result = run("--output-format", "json", *program(body))
    (file,) = json.loads(result.out)["files"]
    assert marks(file) == [(code, "plan.py", line)] and words in file["diagnostics"][0]["message"]
    assert result.returncode == (2 if code == "program-failed" else 1)


def test_a_program_that_hangs_is_stopped_and_what_it_solved_is_checked(monkeypatch):
    def wait(process, seconds=None, wait=subprocess.Popen.wait):
        while seconds and process.poll() is None and not os.path.exists("hangs"):
            pass
        return wait(process, seconds and 0.01)

    monkeypatch.setattr(subprocess.Popen, "wait", wait)
    hang = "open('hangs', 'w')\nwhile True: pass\n"
    result = run(*program(f"model.add(x >= 10)\nsolver.solve(model)\n{hang}"))
    assert result.returncode == 1 and "stopped at the time limit" in result.words
    os.unlink("hangs")
    assert marks(run_json(*program(hang))[0]) == [("program-failed", "plan.py", 1)]


def test_the_interpreter_needs_or_tools_and_the_recorder_nothing_of_ours():
    subprocess.run([sys.executable, "-m", "venv", "--without-pip", "bare"], check=True)
    python = Path("bare", "Scripts/python.exe" if sys.platform == "win32" else "bin/python")
    assert "lacks OR-Tools" in run(*program(""), "--python", python).words
    assert run(*program(""), "--python", "nowhere").returncode == 2
    ours = (
        "import sys\nassert not [m for m in sys.modules if m[:4] == 'muc_']\nsolver.solve(model)\n"
    )
    assert run(*program(ours)).returncode == 0


def test_python_is_never_run_unasked():
    write({"plan.py": "open('ran', 'w')\n"})
    assert run(".").returncode == run("--changed", "plan.py").returncode == 0
    assert "--run plan.py" in run("plan.py").err
    assert run("--apply", 1, *RUN, "plan.py").returncode == 2
    assert not os.path.exists("ran")
