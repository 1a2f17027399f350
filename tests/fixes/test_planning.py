"""Sound models whose data asks too much."""

import json
from pathlib import Path

import pytest

from checks import CASES, applied, check, git, run, run_json, write

PLANNING = CASES / "planning"


def case(name, **settings):
    return check((PLANNING / f"{name}.csp").read_text(), **settings)


def titles(report):
    return [fix.title for fix in report.fixes]


def test_a_payload_grows_by_the_least():
    assert titles(case("payload", fixes=True))[0].startswith("Change payload from 1000 to 1030")


def test_a_field_of_a_record_moves():
    report = case("record-field", fixes=True)
    assert titles(report)[0].startswith("Change contract[Ben].least from 5 to 3")
    assert [member.text for member in report.cores[0].hard] in (
        ["x[Ben, 1] = 0"],
        ["x[Ben, 2] = 0"],
    )


def test_the_whole_shortfall_is_given():
    reason = case("shortfall").cores[0].reason
    assert "at most 2" in reason and "at most 6" not in reason


def test_unrelated_conflicts_are_both_shown_and_ended_together():
    report = case("two-unrelated-conflicts", fixes=True)
    assert [core.same_cause_as for core in report.cores] == [None, None]
    assert report.fixes[0].cores == (0, 1) and report.fixes[0].remark.startswith("proven cheapest")


def test_a_loop_that_clashes_with_a_hard_line_does_not_contradict_itself():
    report = case("clash-with-a-hard-line", fixes=True)
    assert report.suspects and not any("contradict" in each.message for each in report.suspects)
    assert titles(report)[0].startswith("Drop ")


def test_the_cases_of_an_enum_go_by_name():
    claims = " ".join(line.claim for line in case("enum-names", explain=True).cores[0].explanation)
    assert "Night" in claims and "Off" in claims and "needs 4" not in claims


def test_a_yes_that_rests_on_an_absent_value_says_so():
    (report,) = run_json(PLANNING / "allowed-only-if-absent.csp", "--assume", "start <= 4")
    assert report["notes"] == ["it holds only because `start` is absent"]
    (report,) = run_json(PLANNING / "allowed-only-if-absent.csp", "--assume", "start <= 9")
    assert not report["notes"] and report["nearest"]["values"] in ("start = 8;\n", "start = 9;\n")


def test_a_yes_comes_with_a_plan_and_its_objective(folder):
    write({"m.csp": "var 0..9: x; solve maximize 2 * x;"})
    output = run("m.csp", "--assume", "x = 4", "--nearest", "plan.dzn").out
    assert "objective value is 8" in " ".join(output.split()) and "x = 4;" in output
    assert Path("plan.dzn").read_text().endswith("x = 4;\n")


def test_the_ward_gets_its_count_and_its_cheapest_way_out(folder):
    files = {path.name: path.read_text() for path in (PLANNING / "ward").iterdir()}
    rule = "x[r.who, r.day] = Off);"
    files["roster.mzn"] = files["roster.mzn"].replace(
        rule, f"{rule} % muc-lint: cost=4 - r.priority"
    )
    write(files)
    output = run("roster.mzn", "mar.json", "--output-format", "summary", "--time-limit", 60).out
    text = " ".join(output.split())
    assert "day 12 needs 1 + 1 + 1 = 3" in text and "`" not in text and "x[" not in text
    assert "(proven cheapest, at a cost of 1): - Drop (who: Dee, day: 12, priority: 3)" in text


DAYS_OFF = """array[1..2, 1..3] of var 0..1: on;
constraint forall(d in 1..3)(on[1, d] + on[2, d] >= 1);
"""
# Each asks both people off on day 1 and on day 3. The first is dearer to refuse than the second.
TABLES = {
    "records": (
        "array[int] of record(int: who, int: day): off;\n"
        "constraint forall(r in off)(on[r.who, r.day] = 0); % muc-lint: cost=3 - r.who",
        "off = [\n  (who: 1, day: 1), % first\n  (who: 2, day: 1),\n  (who: 1, day: 3),\n  (who: 2, day: 3)\n];",
        "off = [\n  (who: 1, day: 1), % first\n  (who: 1, day: 3)\n  ];",
        {"off": [{"who": w, "day": d} for d in (1, 3) for w in (1, 2)]},
        {"off": [{"who": 1, "day": 1}, {"who": 1, "day": 3}]},
    ),
    "tuples": (
        "array[int] of tuple(int, int): off;\n"
        "constraint forall(r in off)(on[r.1, r.2] = 0); % muc-lint: cost=3 - r.1",
        "off = [(1, 1), (2, 1), (1, 3), (2, 3)];",
        "off = [(1, 1), (1, 3)];",
        {"off": [[1, 1], [2, 1], [1, 3], [2, 3]]},
        {"off": [[1, 1], [1, 3]]},
    ),
    "parallel arrays": (
        "int: n; array[1..n] of int: who; array[1..n] of int: day;\n"
        "constraint forall(k in 1..n)(on[who[k], day[k]] = 0); % muc-lint: cost=3 - who[k]",
        "n = 4; who = [1, 2, 1, 2]; day = [1, 1, 3, 3];",
        "n = 2; who = [1, 1]; day = [1, 3];",
        {"n": 4, "who": [1, 2, 1, 2], "day": [1, 1, 3, 3]},
        {"n": 2, "who": [1, 1], "day": [1, 3]},
    ),
    "a matrix": (
        "array[int, 1..2] of int: off;\n"
        "constraint forall(k in index_set_1of2(off))(on[off[k, 1], off[k, 2]] = 0); % muc-lint: cost=max(1, 3 - off[k, 1])",
        "off = [| 1, 1 | 2, 1 | 1, 3 | 2, 3 |];",
        "off = [| 1, 1 | 1, 3 |];",
        {"off": [[1, 1], [2, 1], [1, 3], [2, 3]]},
        {"off": [[1, 1], [1, 3]]},
    ),
    "sets": (
        "array[1..2] of set of int: off;\n"
        "constraint forall(p in 1..2, d in off[p])(on[p, d] = 0); % muc-lint: cost=3 - p",
        "off = [{1, 3}, {1, 2, 3}];",
        "off = [{1, 3}, {2}];",
        {"off": [[1, 3], [1, 2, 3]]},
        {"off": [[1, 3], [2]]},
    ),
}


@pytest.mark.parametrize("name", TABLES)
def test_the_cheapest_rows_are_dropped(name, folder):
    model, data, mended, as_json, mended_json = TABLES[name]
    report = check(DAYS_OFF + model, data=data, fixes=True, blame="data")
    assert applied(report, report.fixes[0].edits, "data.dzn").split() == mended.split()
    assert report.fixes[0].remark == "proven cheapest, at a cost of 2"
    assert {edit.span.path for fix in report.fixes for edit in fix.edits} == {"data.dzn"}
    assert [core.same_cause_as for core in report.cores] == [None, None]
    write({"m.csp": DAYS_OFF + model, "week.json": json.dumps(as_json, indent=1)})
    assert run("m.csp", "week.json", "--apply", 1).returncode == 0
    assert json.loads(Path("week.json").read_text()) == mended_json


@pytest.mark.parametrize("cost", ["0", "nowhere", "1 +"])
def test_a_bad_cost_is_a_warning_on_its_place(cost):
    text = f"var 0..9: x;\nconstraint x > 6; % muc-lint: cost={cost}\nconstraint x < 4;"
    report = check(text, fixes=True, give_way=("", 2))
    (warning,) = [d for d in report.diagnostics if d.code == "bad-directive"]
    assert warning.span[1:3] == (2, 36) and report.nearest


SHOP = "int: need; int: room;\nvar 0..99: x;\nconstraint x >= need;\nconstraint x <= room;\n"


def edited_files(report):
    return [{edit["path"] for edit in fix["edits"]} for fix in report["fixes"]]


@pytest.mark.parametrize("new", ["jan.dzn", "feb.dzn"])
def test_new_data_alone_is_blamed_on_the_data(folder, new):
    write({"m.csp": SHOP, "jan.dzn": "need = 4; room = 5;"})
    for command in (("init", "-q"), ("add", "."), ("commit", "-qm", "January")):
        git(".", *command)
    write({new: "need = 8; room = 5;"})
    (report,) = run_json("--changed", new)
    assert edited_files(report) and all(files == {new} for files in edited_files(report))
    assert "only the data" in report["notes"][0]
    (freed,) = run_json("--changed", new, "--blame", "any")
    assert edited_files(freed)[0] == {new} and {"m.csp"} in edited_files(freed)


def test_blame_is_a_setting_and_can_hold_the_data(folder):
    write({"m.csp": SHOP, "d.dzn": "need = 8; room = 5;", "muc-lint.toml": 'blame = "model"'})
    (report,) = run_json("m.csp", "d.dzn")
    assert {path for files in edited_files(report) for path in files} == {"m.csp"}
    assert {note["path"] for note in report["diagnoses"]} == {"m.csp"}
