"""Data that nobody has named: the file that fits, alternatives, and projects of the IDE."""

import json

import pytest

from checks import write
from commands import outcomes, run
from muc_lint.project.planning import Planner
from muc_lint.project.skimming import SkimmedFile

pytestmark = pytest.mark.usefixtures("folder")
MODEL = "int: n;\nint: m;\nvar 1..n: x;\nconstraint x > m;\n"
LOOSE, TIGHT = "n = 5; m = 1;", "n = 5; m = 5;"


def test_the_one_file_that_fits_is_used_and_named():
    others = {"other.dzn": "k = 1;", "more.dzn": f"{LOOSE} k = 1;", "package.json": '{"name": "n"}'}
    write({"m.mzn": MODEL, "week.dzn": TIGHT, **others})
    assert "note: m.mzn is checked with week.dzn" in run("m.mzn").out
    for arguments in (["m.mzn"], ["."], ["week.dzn"], ["--changed", "week.dzn", "package.json"]):
        assert outcomes(*arguments) == [("week.dzn", "unsat")]


def test_every_file_that_fits_is_checked_and_the_editor_may_choose():
    write({"m.mzn": MODEL, "a b.dzn": LOOSE, "c.dzn": TIGHT})
    for arguments in (["m.mzn"], ["."], ["--changed", "m.mzn"]):
        assert outcomes(*arguments) == [("a b.dzn", "sat"), ("c.dzn", "unsat")]
        assert run(*arguments).returncode == 1
    (check,) = Planner({}, chosen={}).checks("m.mzn")
    assert "a b.dzn and c.dzn" in check.note and '`% muc-lint: data="a b.dzn"`' in check.note
    assert outcomes("--changed", "c.dzn") == [("c.dzn", "unsat")]
    (check,) = Planner({}, chosen={"m.mzn": ("c.dzn",)}).checks("m.mzn")
    assert (check.instance.data, check.candidates) == (("c.dzn",), ("a b.dzn", "c.dzn"))


def test_a_file_that_nearly_fits_is_named_with_what_it_lacks():
    write({"m.mzn": MODEL, "d.dzn": "n = 5; mm = 1;"})
    assert "d.dzn does not fit, since it gives no value to `m`" in run("m.mzn").words


def test_files_that_assign_the_same_parameters_are_alternatives():
    write(
        {"m.mzn": MODEL, "n.dzn": "n = 5;", "1.dzn": "m = 1;", "5.dzn": "m = 5;", "all.dzn": LOOSE}
    )
    expected = [("n.dzn", "1.dzn", "sat"), ("n.dzn", "5.dzn", "unsat")]
    assert outcomes("m.mzn", "n.dzn", "1.dzn", "5.dzn") == expected
    assert outcomes("m.mzn", "all.dzn", "1.dzn") == [("all.dzn", "1.dzn", "error")]
    write({"m.mzn": f"% muc-lint: data=n.dzn, 1.dzn, 5.dzn\n{MODEL}"})
    assert outcomes("m.mzn") == expected


def test_a_project_names_models_and_data():
    files = ["m.mzn", "data/1.dzn", "data\\5.dzn", "data/other.dzn", "gone.dzn", "solver.mpc"]
    write({"p.mzp": json.dumps({"version": 105, "projectFiles": files}), "m.mzn": MODEL})
    write({"data/1.dzn": LOOSE, "data/5.dzn": TIGHT, "data/other.dzn": "k = 1;"})
    expected = [("data/1.dzn", "sat"), ("data/5.dzn", "unsat")]
    for arguments in (["p.mzp"], ["m.mzn"], ["."], ["--changed", "p.mzp"]):
        assert outcomes(*arguments) == expected
    assert outcomes("--changed", "data/5.dzn") == expected[1:]


@pytest.mark.parametrize(
    "content", [b"\xd5\x39\xea\x12\0", "[]", '{"projectFiles": [1]}', '{"a":\n}']
)
def test_a_bad_project_is_an_error_only_when_it_is_asked_for(content):
    write({"p.mzp": content, "m.mzn": MODEL, "d.dzn": LOOSE})
    assert run("p.mzp").returncode == 2 and "error: p.mzp:" in run("p.mzp").err
    assert run("m.mzn").returncode == 0


def test_a_fix_must_suit_the_other_data_sets_and_the_models_that_share_a_file():
    write({"m.mzn": '% muc-lint: data=a.dzn\n% muc-lint: data=b.dzn\ninclude "rules.mzn";'})
    write({"rules.mzn": MODEL, "a.dzn": LOOSE, "b.dzn": TIGHT, "alone.mzn": "var bool: p;"})
    write({"twin.mzn": '% muc-lint: data=b.dzn\ninclude "rules.mzn";'})
    first, _ = Planner({}).checks("m.mzn")
    assert [(i.path, i.directive) for i in first.settings.other_instances] == [
        ("m.mzn", 1),
        ("twin.mzn", 0),
    ]
    assert Planner({}).checks("alone.mzn")[0].settings.other_instances == ()


def test_skimming_finds_what_needs_a_value():
    text = """enum E; enum F = {A}; int: a :: doc_comment("x = 1; int: no;"); % int: comment;
        array[1..a] of record(int: p, bool: q): 'b c'; var 1..2: v; opt int: o; ann: search;
        type V = var 1..3; array[E] of V: w; int: given = let { int: local = 1; } in local;
        array[1..2] of opt int: holes; predicate p(int: i); int: late; late = 3;
        constraint :: "n" forall(i in E)(true); solve :: search satisfy"""
    names = SkimmedFile("m.mzn", text).names
    assert names.required - names.assigned == {"E", "a", "b c", "holes"}
    assert names.open - names.required == {"v", "o", "search", "w"}
