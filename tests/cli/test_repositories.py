"""A team's repository as it is: its data, its checkers, its Makefile's flags and its hook."""

import json
import os
import re
from pathlib import Path

import pytest

from checks import CLASH, HARD_MODEL, ROOT, git, write
from checks import run as in_a_process
from commands import outcomes, run, run_json
from muc_grammar.program.instance import Instance
from muc_grammar.syntax.chunks import ParsedFile
from muc_lint.analysis.analyzer import lint
from muc_lint.settings import Settings

pytestmark = pytest.mark.usefixtures("folder")
MODEL = "int: n;\nvar 1..n: x;\nconstraint x > 4;\n"
LOOSE, TIGHT = "n = 5;", "n = 4;"
XCSP3 = """<instance format="XCSP3" type="CSP"><variables><var id="x">1 2</var></variables>
<constraints><intension>gt(x,2)</intension></constraints></instance>"""


def commit(files, folder="."):
    write(files)
    git(folder, "init")
    git(folder, "add", ".")
    git(folder, "commit", "--message", "Change")


def pairs(*arguments):
    return [
        (Path(f["path"]).name, *(Path(d).name for d in f["data"])) for f in run_json(*arguments)
    ]


def test_data_is_found_beside_under_and_next_to_the_model_but_not_where_another_has_it():
    names = ("cp/a.dzn", "cp/data/small/b.dzn", "instances/c.dzn", "other/data/d.dzn", "out/e.dzn")
    commit(
        {
            "cp/m.mzn": MODEL,
            "other/o.mzn": MODEL,
            ".gitignore": "out/",
            **dict.fromkeys(names, LOOSE),
        }
    )
    assert pairs("cp/m.mzn") == [("m.mzn", name) for name in ("a.dzn", "b.dzn", "c.dzn")]
    assert pairs("--changed", "instances/c.dzn") == [("m.mzn", "c.dzn"), ("o.mzn", "c.dzn")]
    write({"muc-lint.toml": 'exclude = ["instances/", "a.dzn"]'})
    assert pairs("cp/m.mzn") == [("m.mzn", "b.dzn")]
    write({"muc-lint.toml": 'data = {"m.mzn" = "out/e.dzn"}'})
    assert pairs("cp/m.mzn") == [("m.mzn", "e.dzn")]


def test_the_search_goes_further_up_only_if_it_must_and_stays_in_the_repository():
    write({"outside.dzn": LOOSE, "data/outside.dzn": LOOSE})
    commit({"r/cp/v1/m.mzn": MODEL, "r/inputs/cp/far.dzn": LOOSE, "r/top.mzn": "bool: b;"}, "r")
    assert pairs("r/cp/v1/m.mzn") == [("m.mzn", "far.dzn")]
    write({"r/cp/v1/near.dzn": LOOSE, "r/top.mzn": MODEL})
    assert pairs("r/cp/v1/m.mzn") == [("m.mzn", "near.dzn")]
    assert pairs("r/top.mzn") == [("top.mzn", "far.dzn")]


def test_outside_a_project_only_a_folder_named_for_data_is_a_sibling(monkeypatch):
    write({"models/m.mzn": MODEL, "data/a.dzn": LOOSE, "holiday/b.dzn": LOOSE})
    write({"data/editor/history/old.dzn": LOOSE})
    monkeypatch.chdir("models")
    assert pairs("m.mzn") == [("m.mzn", "a.dzn")]


def test_data_that_is_named_after_a_model_goes_with_that_one():
    data = dict.fromkeys(("data/queens-8.dzn", "data/golomb/7.dzn", "any.dzn"), LOOSE)
    write({"queens.mzn": MODEL, "golomb.mzn": MODEL, **data})
    assert pairs("queens.mzn") == [("queens.mzn", "any.dzn"), ("queens.mzn", "queens-8.dzn")]


def test_the_search_says_where_it_stopped():
    write({"m.mzn": MODEL, **{f"data/{i:04}.dzn": "k = 1;" for i in range(2100)}})
    assert "the search for data reached its limit at data" in run("m.mzn").words


def test_one_cause_is_shown_once_with_the_data_sets_that_fail_and_those_that_pass():
    failing, passing = [f"f{i:02}.dzn" for i in range(20)], ["p1.dzn", "p2.dzn"]
    write(dict.fromkeys(failing, TIGHT) | dict.fromkeys(passing, LOOSE))
    write({"m.mzn": f"{MODEL}var bool: unused;\n"})
    words = run(".").words
    assert words.count("error[conflict]") == words.count("warning[unused-variable]") == 1
    assert f"m.mzn: unsatisfiable for 20 data sets: {'; '.join(failing)}" in words
    assert "m.mzn: satisfiable for 2 data sets: p1.dzn; p2.dzn" in words
    assert run("--output-format", "github", ".").out.count("::error") == 1
    assert len(json.loads(run("--output-format", "sarif", ".").out)["runs"][0]["results"]) == 2
    assert run("--output-format", "html", ".").out.count("<h3>Conflict") == 1
    files = run_json(".")
    assert [file["status"] for file in files] == ["unsat"] * 20 + ["sat"] * 2
    assert [bool(file["fixes"]) for file in files] == [True] + [False] * 21


def test_a_model_is_parsed_once_for_all_of_its_data_sets(monkeypatch):
    write({"m.mzn": MODEL, "4.dzn": TIGHT, "5.dzn": LOOSE})
    paths, parse, kept = [], ParsedFile.__init__, {}

    def counting(self, source, *rest):
        is_a_trial = source.path == "m.mzn" and source.text != MODEL
        paths.extend([] if is_a_trial else [source.path])
        parse(self, source, *rest)

    monkeypatch.setattr(ParsedFile, "__init__", counting)
    for data, status in (("4.dzn", "unsat"), ("5.dzn", "sat"), ("4.dzn", "unsat")):
        assert lint(Instance("m.mzn", (data,)), Settings(fixes=False), parsed=kept).status == status
    assert paths.count("m.mzn") == 1


def test_a_hundred_data_sets_fit_in_a_gigabyte():
    write({"m.mzn": MODEL, "muc-lint.toml": "memory-limit = 1024", "tight.dzn": TIGHT})
    write({f"{i}.dzn": f"n = {5 + i};" for i in range(100)})
    files = json.loads(in_a_process("--output-format", "json", "--time-limit", 60, ".").out)[
        "files"
    ]
    assert [file["status"] for file in files] == ["sat"] * 100 + ["unsat"]
    assert [d["code"] for d in files[-1]["diagnostics"]] == ["conflict"] and files[-1]["fixes"]


def test_minizincs_own_flags_give_data():
    write({"m.mzn": f"int: k;\n{MODEL}", "k.dzn": "k = 1;", "all.dzn": "k = 1; n = 9;"})
    assert outcomes("m.mzn", "-d", "k.dzn", "-D", "n=5") == [("k.dzn", "<command line>", "sat")]
    assert outcomes("-Dn=4;", "-D", "k = 2", "m.mzn") == [("<command line>", "unsat")]
    assert outcomes("m.mzn", "-D", "n = ; k = 1") == [("<command line>", "error")]
    assert run("m.mzn", "-D", "k = 1; n = 9", "--solution", "-", stdin=b"x = 2;").returncode == 1
    assert run(".", "-D", "n = 5").returncode == run("m.mzn", "-d", "gone.dzn").returncode == 2
    fixes = run_json("m.mzn", "-D", "k = 1; n = 4")[0]["fixes"]
    number = [fix["edits"][0]["path"] for fix in fixes].index("<command line>") + 1
    assert "-D" in run("m.mzn", "-D", "k = 1; n = 4", "--apply", number).err


def test_a_parameter_file_gives_data_and_include_paths_from_its_own_folder():
    flags = {"solver": "gecode", "data": ["n.dzn"], "-I": "lib", "cmdline-data": "k = 1"}
    write({"m.mzn": 'include "rules.mzn"; int: k;', "run/p.mpc": json.dumps(flags)})
    write({"run/lib/rules.mzn": MODEL, "run/n.dzn": TIGHT, "bad.mpc": "[1"})
    assert outcomes("m.mzn", "run/p.mpc") == [("run/n.dzn", "<command line>", "unsat")]
    assert run("run/p.mpc").returncode == run("m.mzn", "bad.mpc").returncode == 2
    write({"run/p.mpc": json.dumps(flags | {"model": "../m.mzn"})})
    assert run("run/p.mpc").returncode == 1


def test_checkers_and_included_files_are_not_models():
    checkers = dict.fromkeys(("m.mzc", "m.mzc.mzn"), "int: x; constraint false;")
    write({"m.mzn": 'include "part.mzn"; var 1..2: x;', "lib/part.mzn": "constraint x > 0;"})
    write(checkers)
    assert pairs(".") == pairs("m.mzn", *checkers) == [("m.mzn",)]
    assert pairs("--changed", *checkers) == []


def test_the_hook_checks_just_the_pairs_that_a_file_takes_part_in():
    commit({"m.mzn": MODEL, "a.dzn": LOOSE, "b.dzn": TIGHT, "i.xml": XCSP3, "pom.xml": "<a/>"})
    assert pairs("--changed", "a.dzn", "pom.xml") == [("m.mzn", "a.dzn")]
    assert outcomes("--changed", "i.xml") == [("unsat",)]
    assert (run("--changed").returncode, run("--changed").out) == (0, "")
    hook = (ROOT / ".pre-commit-hooks.yaml").read_text()
    assert all(re.search(re.search("files: (.*)", hook)[1], name) for name in ("i.xml", "i.xml.gz"))


@pytest.mark.parametrize("change", [("rm", "rules.mzn"), ("mv", "rules.mzn", "new.mzn")])
def test_the_hook_notices_an_include_that_has_gone(change):
    commit({"m.mzn": 'include "rules.mzn";', "rules.mzn": "var bool: b;", "other.mzn": CLASH})
    git(".", *change)
    files = run_json("--changed", *change[2:])
    assert [d["code"] for d in files[-1]["diagnostics"]] == ["missing-file"]
    assert "other.mzn" not in [file["path"] for file in files]


def test_the_hook_says_what_it_could_not_check():
    commit({"m.mzn": f"int: k;\n{MODEL}", "a.dzn": "k = 1; m = 5;", "hard.mzn": HARD_MODEL})
    assert "a.dzn is not checked: it does not fit m.mzn" in run("--changed", "a.dzn").words
    assert "1 not checked" in run("--changed", "m.mzn").words
    assert "1 undecided" in run("--changed", "hard.mzn", "--time-limit", 0.5).words


def suspects(*arguments):
    (file,) = run_json(*arguments)
    return [(Path(s["path"]).name, s["line"]) for s in file["suspects"] if "HEAD" in s["reason"]]


def test_history_follows_a_rename():
    commit({"old.mzn": CLASH.replace("> 6", "> 2")})
    git(".", "mv", "old.mzn", "new.mzn")
    write({"new.mzn": CLASH})
    assert suspects("--changed", "new.mzn") == [("new.mzn", 2)]


def test_history_and_the_hook_follow_a_submodules_pointer():
    commit({"lib/rules.mzn": CLASH.replace("> 6", "> 2")}, "lib")
    commit({"m.mzn": 'include "lib/rules.mzn";'})
    commit({"lib/rules.mzn": CLASH}, "lib")
    git(".", "add", "lib")
    assert suspects("--changed") == [("rules.mzn", 2)]


def test_hosts_get_paths_from_the_root_of_the_repository():
    commit({"cp/m.mzn": CLASH})
    os.chdir("cp")
    assert "file=cp/m.mzn," in run("--output-format", "github", "m.mzn").out
    assert '"uri": "cp/m.mzn"' in run("--output-format", "sarif", "m.mzn").out


def test_a_planner_gets_a_way_out_for_each_data_set_and_a_patch_changes_each_file_once():
    write({"m.mzn": MODEL, **{f"{i}.dzn": TIGHT for i in range(5)}})
    assert all(file["fixes"] for file in run_json("--blame", "data", "."))
    assert run("--output-format", "summary", ".").out.count("from 4 to 5") == 5
    assert run("--diff", "--blame", "model", "--all-fixes", ".").out.count("--- m.mzn") == 1
