"""What is offered, in what order and in what words, and which lines are suspects."""

import pytest

from checks import CASES, CLASH, ROOT, applied, check, write
from muc_grammar.program.instance import Instance
from muc_lint.analysis.analyzer import lint
from muc_lint.settings import Settings


def titles(report):
    return [fix.title for fix in report.fixes]


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("channel-sizes-differ", "lockers = 3", "lockers = 4"),
        ("float-division-constants", "eggs / per_box", "eggs div per_box"),
        (
            "hidden-division-by-zero",
            "[0, bill div guests][1 + (guests > 0)]",
            "if guests > 0 then bill div guests else 0 endif",
        ),
        ("index-off-by-one-nested-loop", "[c, d - 1]", "[c, d + 1]"),
        ("index-out-of-range-in-generator", "[pumps - p]..", "[pumps - p + 1].."),
        ("missing-self-pair-guard", "b in 1..panels", "b in 1..panels where a != b"),
        ("opposed-symmetry-breaking", "(lex_greater", "(lex_less"),
        ("overlapping-loop-ranges", "div 2..stops)", "div 2 + 1..stops - 1)"),
    ],
)
def test_the_mend_on_the_first_line_of_a_case_is_fix_1(name, old, new):
    text = (CASES / "advice" / f"{name}.csp").read_text()
    report = check(text, fixes=True)
    assert applied(report, report.fixes[0].edits) == text.replace(old, new), titles(report)


@pytest.mark.parametrize(
    ("name", "start"),
    [
        ("configuration", "Change budget from 1500 to 1640 on line 6 ("),
        ("frequency-plan", "Change channels from 8 to 9 on line 2 of frequency-plan.dzn ("),
        ("job-shop", "Change due[Gate] from 13 to 14 on line 9 ("),
        ("roster", "Change early_staff[Wed] from 2 to 1 on line 6 ("),
        ("timetable", "Change periods from 4 to 5 on line 3 ("),
    ],
)
def test_a_model_that_is_only_too_tight_gets_a_relaxation_first(name, start):
    report = lint(Instance(str(ROOT / "examples" / f"{name}.csp")), Settings(time_limit=60))
    assert report.fixes[0].title.startswith(start) and report.fixes[0].kind == "relaxation"
    assert len(report.fixes) <= 5


def test_an_edit_that_leaves_nothing_is_not_shown():
    report = check("var 0..9: x;\nconstraint x = 700;", fixes=True, all_fixes=True)
    assert report.fixes and not any("<= 700" in title for title in titles(report))
    text = "array[1..3] of var 0..1: on;\nconstraint sum(on) >= 1;\nconstraint forall(i in 1..3)(on[i] = 0);"
    assert not any(">= 0" in title for title in titles(check(text, fixes=True)))


@pytest.mark.parametrize(
    ("needs", "is_offered"), [("1, 9, 1, 1, 1, 1", True), ("9, 9, 1, 9, 9, 1", False)]
)
def test_only_a_few_instances_are_exempted(needs, is_offered):
    text = f"array[1..6] of int: need = [{needs}]; % muc-lint: hard\narray[1..6] of var 0..1: x;\n"
    report = check(
        text + "constraint forall(i in 1..6)(x[i] >= need[i]);", fixes=True, all_fixes=True
    )
    assert any(title.startswith("Exempt") for title in titles(report)) == is_offered


def test_every_line_of_a_core_has_its_own_fix_after_the_first_few():
    text = "".join(f"var 0..9: x{i};\n" for i in range(8))
    text += "".join(f"constraint x{i} < x{(i + 1) % 8};\n" for i in range(8))
    few, report = check(text, fixes=True), check(text, fixes=True, all_fixes=True)
    assert len(few.fixes) <= 5 and titles(report)[: len(few.fixes)] == titles(few)
    for site in report.cores[0].sites:
        (fix,) = [fix for fix in report.fixes if site in fix.sites]
        assert fix.edits[0].span.line == site.line and fix.outcome == "satisfiable"


def test_two_ways_to_write_one_fix_are_shown_once():
    found = titles(
        check("var 0..9: x;\nconstraint x > 6;\nconstraint x < 7;", fixes=True, all_fixes=True)
    )
    assert sum("`x <= 7`" in title or "`x < 8`" in title for title in found) == 1


def test_cores_that_one_likely_mistake_ends_are_one_problem():
    text = "var 0..9: a; var 0..9: b;\narray[1..2] of var int: v = [a, b];\nconstraint a < 5;\nconstraint b < 3;\n"
    report = check(text + "constraint forall(i in 1..2)(v[i] = 8);", fixes=True)
    assert [core.same_cause_as for core in report.cores] == [None, 0]
    assert [note.span.line for note in (report.suspects[0], *report.diagnoses)] == [5, 5]


def test_separate_problems_stay_apart():
    report = check((CASES / "two-conflicts.csp").read_text(), fixes=True)
    assert [core.same_cause_as for core in report.cores] == [None, None]


@pytest.mark.parametrize("fixes", [True, False])
def test_an_index_out_of_range_is_the_suspects_reason(fixes):
    report = check((CASES / "index-past-the-end.csp").read_text(), fixes=fixes)
    assert "index 5" in report.suspects[0].message and "outside 1..4" in report.suspects[0].message


def test_no_fix_breaks_another_data_set(folder):
    model = "int: n;\nvar 1..10: x;\nconstraint x >= 8;\nconstraint x + 5 = n;"
    write({"m.csp": model, "low.dzn": "n = 9;", "high.dzn": "n = 15;"})
    instance, others = Instance("m.csp", ("low.dzn",)), (Instance("m.csp", ("high.dzn",)),)
    alone = lint(instance, Settings(all_fixes=True))
    both = lint(instance, Settings(all_fixes=True, other_instances=others))
    assert any("`x + 1 = n`" in title for title in titles(alone))
    assert both.fixes and not any("`x + 1 = n`" in title for title in titles(both))


def test_a_fix_says_which_data_it_does_not_mend(folder):
    write(
        {
            "m.csp": "int: n;\nvar 1..10: x;\nconstraint x >= n;",
            "a.dzn": "n = 11;",
            "b.dzn": "n = 50;",
        }
    )
    report = lint(
        Instance("m.csp", ("a.dzn",)), Settings(other_instances=(Instance("m.csp", ("b.dzn",)),))
    )
    (widening,) = [title for title in titles(report) if title.startswith("Widen")]
    assert widening.endswith("(satisfiable with this data, but still not with b.dzn)")


@pytest.mark.parametrize("value", [5, 12])
def test_supplied_values_are_never_edited_nor_suspected(folder, value):
    write(
        {
            "m.csp": "var 0..9: x;\n" + "constraint x < 4;\n" * (value < 9),
            "plan.dzn": f"x = {value};",
        }
    )
    report = lint(
        Instance("m.csp", solution="plan.dzn", assumptions=("x > 1",)), Settings(all_fixes=True)
    )
    assert report.fixes[0].outcome == "satisfiable"
    spans = [edit.span for fix in report.fixes for edit in fix.edits] + [
        note.span for note in report.suspects
    ]
    assert {span.path for span in spans} == {"m.csp"}


def test_the_first_fix_is_published_before_the_search_ends():
    early = []
    final = lint(Instance("m.csp"), Settings(), {"m.csp": CLASH}, publish=early.append)
    assert [len(report.fixes) for report in early if report.fixes] == [1] and len(final.fixes) > 1


def test_a_lines_own_fix_may_change_a_value_that_it_reads():
    report = lint(
        Instance(str(ROOT / "examples" / "job-shop.csp")), Settings(all_fixes=True, time_limit=60)
    )
    best = {site.line: fix.title for fix in report.fixes for site in fix.sites}
    assert "due[Gate]" in best[18] and "steel_arrives from 2 to 1" in best[19]


def test_a_line_that_clashes_with_hard_ones_does_not_fail_by_itself():
    report = lint(
        Instance("m.csp", assumptions=("x < 3",)),
        Settings(),
        {"m.csp": "var 0..9: x; constraint x > 6;"},
    )
    assert report.suspects and not any("by itself" in note.message for note in report.suspects)
