"""Exported CP-SAT models: their meaning, their files, and `muc_lint.explain`."""

import sys
from collections import Counter
from pathlib import Path

import pytest
from ortools.sat.python import cp_model

import muc_lint
from checks import check, write
from commands import run, run_json
from conftest import SCALE
from random_protos import KINDS, judge


@pytest.mark.skipif(sys.platform == "win32", reason="the judge forks")
def test_verdicts_and_cores_of_random_protos_agree_with_cp_sat():
    tally = Counter()
    for seed in range(200 * SCALE):
        judge(seed, tally)
    assert min(tally[name] for name in (*KINDS, "sat", "unsat", "error", "cores")) > 0


def clash():
    model = cp_model.CpModel()
    x, y = model.new_int_var(0, 9, "x"), model.new_int_var(0, 9, "y<b>")
    model.add(x + y >= 2)
    model.add(x + 6 <= y).with_name("first x")
    model.add(x >= 4)
    return model


@pytest.mark.parametrize("name", ["m.pb", "m.pbtxt", "m.pb.txt"])
def test_an_exported_model_is_read(folder, name):
    clash().export_to_file(name)
    (file,) = run_json(name)
    members = file["cores"][0]["members"]
    assert [(m["index"], m["label"], m["text"]) for m in members] == [
        (1, "first x", "x + 6 <= y<b>"),
        (2, None, "x >= 4"),
    ]
    if name != "m.pb":
        lines = Path(name).read_text().splitlines()
        starts = [n for n, line in enumerate(lines, 1) if line.startswith("constraints")]
        assert [member["line"] for member in members] == starts[1:]
    assert run_json(name)[0]["cores"] == file["cores"]
    assert run_json(".") == []


def test_a_file_that_is_no_proto_is_an_error_with_its_cause(folder):
    write({"m.pb": b"\xff\xff\xff", "m.pbtxt": "variables { domain: [0, 1] }\nconstrains { }\n"})
    assert [d["code"] for d in run_json("m.pb")[0]["diagnostics"]] == ["unreadable-file"]
    (error,) = run_json("m.pbtxt")[0]["diagnostics"]
    assert (error["code"], error["line"]) == ("syntax-error", 2)
    assert "constrains" in error["message"]
    assert run("m.pbtxt", "--assume", "true").returncode == 2


@pytest.mark.parametrize(
    ("line", "fault"),
    [(2, "variables { domain: [3, 1] }"), (2, "constraints { bool_or { literals: 7 } }")],
)
def test_an_invalid_model_is_reported_on_the_part_at_fault(line, fault):
    text = f"variables {{ domain: [0, 1] }}\n{fault}\nconstraints {{ bool_or {{ literals: 0 }} }}\n"
    (error,) = check(text, "m.pbtxt").diagnostics
    assert (error.code, error.span.line) == ("invalid-value", line)


def test_explain_gives_text_and_a_page():
    explanation = muc_lint.explain(clash())
    assert explanation.status == "unsat"
    assert "x + 6 <= y<b>" in str(explanation) and "x + y<b> >= 2" not in str(explanation)
    assert "first x" in explanation._repr_html_() and "y<b>" not in explanation._repr_html_()
    assert muc_lint.explain(cp_model.CpModel()).status == "sat"
    with pytest.raises(TypeError):
        muc_lint.explain("x > 1")


def test_a_constraint_of_another_version_is_skipped_and_no_solution_is_claimed(folder):
    model = cp_model.CpModel()
    model.new_bool_var("b")
    model.export_to_file("m.pb")
    # One more constraint, which holds just the unknown field 99.
    write({"m.pb": Path("m.pb").read_bytes() + b"\x1a\x03\x9a\x06\x00"})
    (file,) = run_json("m.pb")
    assert (file["status"], {d["code"] for d in file["diagnostics"]}) == (
        "unknown",
        {"unsupported"},
    )


@pytest.mark.skipif(sys.platform == "win32", reason="the judge forks")
def test_a_core_may_rely_on_the_bounds_of_a_variable_of_our_own():
    tally = Counter()
    judge(202820, tally)  # whose `routes` numbers the nodes along each route
    assert tally["routes"] and tally["cores"]
