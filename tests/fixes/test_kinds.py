import pytest

from checks import CASES, ROOT, applied, check

LOOP = "array[1..4] of var 0..3: x;\nint: n = 4;\n"
HALF = "function var int: half(var %d..3: a) = a div 2;\n"


def results(text, **options):
    """What each fix that makes the model satisfiable turns it into."""
    report = check(text, fixes=True, **options)
    return [
        applied(report, fix.edits, fix.edits[0].span.path)
        for fix in report.fixes
        if fix.outcome == "satisfiable"
    ]


@pytest.mark.parametrize(
    ("before", "after"),
    [
        (
            "var 0..9: x; constraint x > 6; constraint x < 7;",
            "var 0..9: x; constraint x > 6; constraint x <= 7;",
        ),
        ("var 0..9: x; constraint x = 700;", "var 0..9: x; constraint x = 9;"),
        ("var 0..9: x; constraint x = 700;", "var 0..700: x; constraint x = 700;"),
        (f"{HALF % 0}solve minimize half(-2);", f"{HALF % -2}solve minimize half(-2);"),
        (f"{HALF % 0}constraint half(-2) < 1;", f"{HALF % -2}constraint half(-2) < 1;"),
        ("var {1, 5}: x; constraint x > 7;", "var {1, 5, 8}: x; constraint x > 7;"),
        (
            "set of int: S = 1..3; var S: x; constraint x > 4;",
            "set of int: S = 1..5; var S: x; constraint x > 4;",
        ),
        ("var -9..-3: x; constraint x<0 /\\ x>=0;", "var -9..-3: x; constraint x<0 /\\ x>=-3;"),
        (
            "int: a = 2; int: b = a + 1; var 0..9: x; constraint x < b /\\ x > 4;",
            "int: a = 5; int: b = a + 1; var 0..9: x; constraint x < b /\\ x > 4;",
        ),
        (
            f"{LOOP}constraint forall(i in 1..n)(x[i] < x[i + 1]);",
            f"{LOOP}constraint forall(i in 1..n - 1)(x[i] < x[i + 1]);",
        ),
        (
            f"{LOOP}constraint forall(i in 1..n)(x[i - 1] < x[i]);",
            f"{LOOP}constraint forall(i in 2..n)(x[i - 1] < x[i]);",
        ),
        (
            f"{LOOP}constraint forall(i in 1..n)(x[2] != x[i]);",
            f"{LOOP}constraint forall(i in 1..n where i != 2)(x[2] != x[i]);",
        ),
        (
            f"{LOOP}constraint forall(i in 1..n)(forall(j in 1..n where i <= j \\/ j = 1)(x[i] != x[j]));",
            f"{LOOP}constraint forall(i in 1..n)(forall(j in 1..n where (i <= j \\/ j = 1) /\\ i != j)(x[i] != x[j]));",
        ),
        (
            "var bool: p;\r\nconstraint p;\r\nconstraint % why\r\n\tnot p; % so\r\n",
            "var bool: p;\r\nconstraint p;\r\n% constraint % why\r\n% \tnot p; % so\r\n",
        ),
        (
            "var bool: p; var bool: q; constraint p /\\ not p /\\ q;",
            "var bool: p; var bool: q; constraint p /\\ true /* not p */ /\\ q;",
        ),
        (
            "var bool: p; constraint p /\\ not /* c */ p;",
            "var bool: p; constraint p /\\ (true \\/ (not /* c */ p));",
        ),
    ],
)
def test_a_fix_is_offered(before, after):
    assert after in results(before)


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("horizon-too-short", "horizon = 10", "horizon = 12"),
        ("outside-domain", "var 1..3", "var 0..3"),
        ("pair-with-itself", "in Team)", "in Team where a != b)"),
    ],
)
def test_the_fixes_that_the_cases_name(name, old, new):
    text = (CASES / f"{name}.csp").read_text()
    assert text.replace(old, new) in results(text)


def test_an_entry_of_a_long_array_in_the_data_file():
    model = "array[1..40] of int: need; array[1..40] of var 0..50: x; constraint forall(i in 1..40)(x[i] >= need[i]);"
    values = [*range(10, 40), 77, *range(9)]
    assert f"need = {values};".replace("77", "50") in results(model, data=f"need = {values};")


def test_only_the_joint_fix_claims_to_mend_two_conflicts():
    report = check((CASES / "two-conflicts.csp").read_text(), fixes=True)
    (joint,) = [fix for fix in report.fixes if fix.outcome == "satisfiable"]
    assert joint.cores == (0, 1) and len(joint.edits) == 2 and "omment" not in joint.title
    assert check(applied(report, joint.edits)).status == "sat"


def test_a_parameter_that_a_hard_constraint_reads_is_left_alone():
    text = (
        "int: cap = 3;\nvar 0..9: x;\nconstraint x <= cap; % muc-lint: hard\nconstraint x > cap;\n"
    )
    assert {edit.span.line for fix in check(text, fixes=True).fixes for edit in fix.edits} == {4}


def test_with_a_skipped_constraint_no_fix_claims_a_solution():
    fixes = check((CASES / "unsupported-elsewhere.csp").read_text(), fixes=True).fixes
    assert fixes and all(
        fix.outcome == "resolves-core" and "undecided" in fix.title for fix in fixes
    )


@pytest.mark.parametrize("path", sorted(ROOT.glob("examples/*.csp")), ids=lambda path: path.stem)
def test_the_best_fix_of_each_example_works(path):
    report = check(path.read_text(), str(path), fixes=True)
    best = report.fixes[0]
    texts = {name: applied(report, best.edits, name) for name in report.texts}
    assert best.outcome == "satisfiable"
    assert check(texts.pop(str(path)), data=next(iter(texts.values()), None)).status == "sat"


def test_a_slip_in_an_equation_is_turned_until_the_whole_model_holds():
    text = """\
var 0..50: x; var 0..50: y;
constraint x = 2 * y;
constraint y in {3, 9};
constraint x + y = 14;
constraint x * y > 20;
"""
    assert text.replace("= 14", "= 27") in results(text)


@pytest.mark.parametrize(
    ("wrong", "right"), [("0..n)(x[i])", "1..n)(x[i])"), ("1..n)(x[i + 1])", "1..n - 1)(x[i + 1])")]
)
def test_a_sum_that_runs_off_its_array_gets_a_tighter_range(wrong, right):
    text = "int: n = 4; array[1..n] of var 0..9: x;\nconstraint sum(i in {} > 3;"
    assert results(text.format(wrong))[0] == text.format(right)


def test_the_best_fix_of_a_conflict_on_one_line_is_that_lines_own():
    text = "int: vans = 2; array[1..3] of var 1..vans: van;\nconstraint forall(a, b in 1..3 where a < b)(van[a] != van[b]);"
    first = check(text, fixes=True).fixes[0]
    assert "vans from 2 to 3" in first.title and [site.line for site in first.sites] == [2]
