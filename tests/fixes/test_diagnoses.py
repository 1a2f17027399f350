"""The diagnoses and the nearest plan, against brute force and as a user meets them."""

import itertools
import random
from pathlib import Path

import pytest

from checks import CASES, check, run, run_json, write

TESTS = {"<=": int.__le__, ">=": int.__ge__, "=": int.__eq__}


def random_model(seed):
    """Each line is a loop of limits on sums of two variables."""
    draw = random.Random(seed)
    lines = [
        (draw.choice(list(TESTS)), draw.choice((1, 2, -1)), [draw.randint(0, 6) for _ in range(3)])
        for _ in range(draw.randint(2, 3))
    ]
    text = "array[1..4] of var 0..3: x;\n" + "".join(
        f"constraint forall(i in 1..3)({factor} * x[i] + 2 * x[i + 1] {op} {limits}[i]);\n"
        for op, factor, limits in lines
    )
    return text, lines


def misses(line, x):
    op, factor, limits = line
    sums = [factor * a + 2 * b for a, b in itertools.pairwise(x)]
    return [abs(s - n) for s, n in zip(sums, limits, strict=True) if not TESTS[op](s, n)]


@pytest.mark.parametrize("seed", range(60))
def test_diagnoses_and_the_nearest_plan_agree_with_brute_force(seed):
    text, lines = random_model(seed)
    worlds = [[misses(line, x) for line in lines] for x in itertools.product(range(4), repeat=4)]
    report = check(text, nearest=True)
    assert (report.status == "sat") == any(not any(world) for world in worlds)
    if report.status == "sat":
        return
    plans = {
        n + 2: [w[n] for w in worlds if not any(w[:n] + w[n + 1 :])] for n in range(len(lines))
    }
    found = {note.span.line for note in report.diagnoses} - {1}
    assert found == {line for line, own in plans.items() if own} and report.diagnoses_complete
    assert report.diagnoses or len(report.correction_set) > 1
    for line in found:
        nearest = check(text, nearest=True, give_way=("", line)).nearest
        x = [int(n) for n in nearest.values.strip("x=[]; \n").split(",")]
        broken = [misses(each, x) for each in lines]
        own = broken.pop(line - 2)
        assert not any(broken) and nearest.is_proven
        assert [note.span.line for note in nearest.breaks] == [line] * len(own)
        assert (len(own), sum(own)) == min((len(each), sum(each)) for each in plans[line])


def places(report):
    return sorted(note.span.line for note in report.diagnoses)


def test_a_range_a_definition_and_a_parameter_are_diagnoses():
    text = "int: need = 12;\nvar 0..5: a;\nvar 0..20: total = 2 * a;\nconstraint total >= need;"
    assert places(check(text, fixes=True)) == [1, 2, 3, 4]


def test_a_value_that_fixes_a_variable_is_a_diagnosis_and_the_suspect():
    text = "array[1..2] of var 0..9: t = [3, 4];\nconstraint t[2] - t[1] >= 5;"
    report = check(text, fixes=True)
    assert 1 in places(report) and report.suspects[0].span.line == 1


def test_a_call_and_the_body_behind_it_are_both_diagnoses():
    text = "predicate far(var int: a, var int: b) =\n  a + 6 <= b;\nvar 0..10: x; var 0..10: y; var 0..10: z;\n"
    text += "constraint far(x, y);\nconstraint far(y, z);"
    assert {2, 4, 5} <= set(places(check(text)))


def test_two_mistakes_give_a_correction_set_and_a_plan():
    report = check((CASES / "two-conflicts.csp").read_text(), fixes=True)
    assert not report.diagnoses and report.diagnoses_complete
    assert len(report.correction_set) == 2 == len(report.nearest.breaks)


def test_hard_lines_are_no_diagnoses_and_stay_whole():
    text = "var 0..9: x;\nconstraint x >= 7; % muc-lint: hard\nconstraint x <= 3;"
    report = check(text, nearest=True)
    assert places(report) == [3] and report.nearest.values == "x = 7;\n"


def test_a_skipped_constraint_leaves_nothing_proven():
    text = (
        "var 0..9: x; var float: f;\nconstraint sin(f) > 0.5;\nconstraint x > 6;\nconstraint x < 4;"
    )
    report = check(text, fixes=True)
    assert report.status == "unsat" and report.suspects[0].confidence == "possible"
    assert not (report.diagnoses or report.diagnoses_complete or report.nearest)


def test_a_plan_that_breaks_a_range_says_what_the_bound_would_be():
    text = "array[1..3] of var 0..8: t;\nconstraint forall(i in 1..2)(t[i] + 5 <= t[i + 1]);"
    (broken,) = check(text, nearest=True, give_way=("", 1)).nearest.breaks
    assert broken.span.line == 1 and broken.message.endswith("would need to be 10")


ROSTER = """enum Day = {Fri, Sat}; array[Day] of int: need = [1, 2];
array[0..1, Day] of var 0..1: on;
constraint on[0, Sat] = 0; % muc-lint: hard
% cover
constraint forall(d in Day)(sum(on[.., d]) >= need[d]);
"""


def test_the_plan_is_written_as_data_that_a_solution_can_be(folder):
    write({"m.csp": ROSTER})
    (report,) = run_json("m.csp", "--nearest", "plan.dzn", "--give-way", "5")
    (broken,) = report["nearest"]["breaks"]
    assert (
        broken["message"]
        == '"cover" for d = Sat: `sum(on[.., Sat])` is 1, but should be at least 2'
    )
    assert "on = array2d(0..1, Fri..Sat, [" in Path("plan.dzn").read_text()
    (again,) = run_json("m.csp", "--solution", "plan.dzn")
    assert [m["bindings"] for core in again["cores"] for m in core["members"]] == [{"d": "Sat"}]
    assert run("m.csp", "--nearest", "plan.dzn").returncode == 1  # our own output is replaced


def test_a_plan_never_replaces_a_file_of_the_users(folder):
    write({"m.csp": ROSTER, "week.dzn": "n = 3;"})
    assert run("m.csp", "--nearest", "week.dzn").returncode == 2
    assert Path("week.dzn").read_text() == "n = 3;"


def test_a_line_that_is_no_diagnosis_cannot_give_way(folder):
    write({"m.csp": ROSTER})
    (report,) = run_json("m.csp", "--give-way", "3")
    assert report["nearest"] is None and "line 3" in report["notes"][0]


def test_the_page_draws_the_plan_with_its_broken_cells(folder):
    write({"m.csp": ROSTER})
    page = run("m.csp", "--give-way", "5", "--output-format", "html").out
    opening = page.partition("<h2>For the model")[0]
    assert "is 1 short" in opening and opening.count('<td class="marked limited">') == 2


def test_an_xcsp3_instance_gets_diagnoses_and_a_plan(folder):
    write(
        {
            "m.xml": '<instance format="XCSP3" type="CSP"><variables><var id="x">0..9</var></variables>\n'
            "<constraints>\n<intension>gt(x,6)</intension>\n<intension>lt(x,4)</intension></constraints></instance>"
        }
    )
    (report,) = run_json("m.xml", "--give-way", "4")
    assert sorted(note["line"] for note in report["diagnoses"]) == [3, 4]
    assert report["nearest"]["values"] == "x = 7;\n"


def report_on(name, **settings):
    return check((CASES / "reports" / f"{name}.csp").read_text(), **settings)


@pytest.mark.parametrize(
    ("name", "line"),
    [("unit-converted-twice", 8), ("accepting-state-unreachable", 11), ("job-without-tasks", 6)],
)
def test_the_slice_holds_the_definition_that_is_wrong(name, line):
    assert line in {note.span.line for note in report_on(name).cores[0].data}


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("leave-against-fair-share", '"an even share" needs'),
        ("accepting-state-unreachable", "leads only to 1..4"),
        ("total-equated-to-each-term", "`walk` equal to 4 things"),
        ("loop-variable-shadows-name", "`shelf[Seals]` alone"),
    ],
)
def test_the_reason_names_the_cause(name, words):
    assert words in report_on(name).cores[0].reason


def test_a_number_moves_least_although_the_values_that_work_have_gaps():
    titles = [fix.title for fix in report_on("amount-not-a-multiple-of-step", fixes=True).fixes]
    assert any("from 110 to 100" in title for title in titles), titles


def test_a_week_keeps_its_seven_days():
    fixes = report_on("leave-against-fair-share", fixes=True, all_fixes=True).fixes
    assert fixes and not any("days from 7" in fix.title for fix in fixes)
