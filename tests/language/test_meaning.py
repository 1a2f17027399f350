import re

import pytest

from checks import CASES, check, codes, core_lines
from muc_grammar.program.instance import Instance
from muc_lint.analysis.analyzer import lint
from muc_lint.settings import Settings

ENUMS = (
    "enum Colour = {Red, Green, Blue}; enum Paint = Of(Colour) ++ {Bare}; enum Slot = anon_enum(2);"
)


@pytest.mark.parametrize(
    "truth",
    [
        "-2 ^ 2 = -4 /\\ 2 ^ 3 ^ 2 = 64 /\\ 7 - 2 - 1 = 4 /\\ 0x1F + 0o7 + 0b11 = 41",
        "-7 div 2 = -3 /\\ -7 mod 2 = -1 /\\ 7 mod -2 = 1 /\\ pow(2, -1) = 0",
        "ceil(7 / 2) = 4 /\\ floor(sqrt(10.0)) = 3 /\\ round(-2.5) = -3 /\\ 1.5e1 = 15",
        "{i * i | i in 1..3} = {1, 4, 9} /\\ (1..5) diff {2} symdiff {5, 6} = {1, 3, 4, 6} /\\ {1} subset 0..<2",
        "array_union([{1}, 3..4]) = {1, 3, 4} /\\ array_intersect([1..3, 2..9]) = 2..3 /\\ card(1..0) = 0",
        "set2array({3, 1}) ++ [5] = [1, 3, 5] /\\ sort([3, 1, 2]) = [1, 2, 3] /\\ arg_sort([3, 1, 2]) = [2, 3, 1]",
        "let { any: m = array3d(0..1, 1..2, 5..6, [i | i in 1..8]) } in m[1, .., 6] = [6, 8] /\\ index_set_3of3(m) = 5..6",
        "[| |1, 2|3, 4|, |5, 6|7, 8| |][2, 1, 2] = 6 /\\ length([| |]) = 0 /\\ [4, 5, 6][2..] = [5, 6]",
        "[0: 7, 8][1] = 8 /\\ [Blue: 1, Red: 2, Green: 3][Red] = 2 /\\ [j | i in 1..2, j = 2 * i] = [2, 4]",
        "enum_next(Colour, Red) = Green /\\ enum_prev(Green) = Red /\\ to_enum(Colour, 3) = max(Colour)",
        "card(Paint) = 4 /\\ Of(Blue) < Bare /\\ Of⁻¹(Of(Green)) = Green /\\ Of^-1(min(Paint)) = Red /\\ card(Slot) = 2",
        '"\\(Of(Red)) \\(1 + 1) \\([true]) \\(concat(["a", ")"]))" = "Of(Red) 2 [true] \\"a)\\"" /\\ show(1..3) ++ "!" = "1..3!"',
        "not (enum_next(Colour, Blue) = Red) /\\ not (1 div 0 = 1) /\\ not [true][2] /\\ not (min(1..0) = 0)",
        'assert(true, "fine", trace("seen", 3)) = 3 /\\ (false -> assert(false, "never")) /\\ 3 `max` 4 = 4',
        "let { array[1..2] of var 2..5: v } in lb_array(v) = 2 /\\ ub(v[1] + v[2]) = 10 /\\ dom(v[1]) = 2..5 /\\ fix(4) = 4",
        "sum([true, true]) = 2 /\\ product(1..4) = 24 /\\ count([true, false]) = 1 /\\ 5 < infinity",
    ],
)
def test_a_fixed_expression(truth, shortcuts):
    assert check(f"{ENUMS} constraint {truth};").status == "sat"
    if "var" not in truth:
        assert check(f"{ENUMS} constraint not ({truth});").status == "unsat"


@pytest.mark.parametrize(
    ("text", "status"),
    [
        (
            "function int: f(int: n) = 1; function var int: f(var int: n) = 2; var 0..1: x; constraint f(0) = 1 /\\ f(x) = 2;",
            "sat",
        ),
        (
            "function int: f(bool: b) = 1; function int: f(int: n) = 2; function int: f(set of int: s) = 3; constraint f(true) + 10 * f(5) + 100 * f({}) = 321;",
            "sat",
        ),
        (
            "enum A = {A1}; enum B = {B1}; function int: f(A: v) = 1; function int: f(B: v) = 2; constraint f(B1) = 2;",
            "sat",
        ),
        (
            "function int: fact(int: n) = if n = 0 then 1 else n * fact(n - 1) endif; var 0..119: x; constraint x = fact(5);",
            "unsat",
        ),
        (
            "predicate even(var int: n) = let { var 0..9: half } in n = 2 * half; var 3..3: x; constraint even(x);",
            "unsat",
        ),
        (
            "predicate even(var int: n) = let { var 0..9: half } in n = 2 * half; var 3..4: x; constraint x = 9 \\/ even(x);",
            "sat",
        ),
        (
            "predicate even(var int: n) = let { var 0..9: half } in n = 2 * half; var 4..4: x; constraint not even(x);",
            "unknown",
        ),
        (
            "function var int: half(var int: n) :: promise_total = let { var 0..9: h; constraint h = n div 2 } in h; var 4..4: x; constraint not (half(x) = 2);",
            "unsat",
        ),
        ("predicate p(var 1..2: n) = n > 0; var 3..5: x; constraint p(x);", "unsat"),
        ("var 0..0: x; var int: y = 6 div x;", "unsat"),
        (
            "array[1..3] of var 1..3: x = [_, 3, _]; constraint all_different(x) /\\ x[1] = 3;",
            "unsat",
        ),
        ("var 0..5: x; x = 7;", "unsat"),
        ("var 0..3: x; var 0..3: e; constraint pow(x, e) = 27;", "sat"),
        (
            "array[1..2] of var bool: b; var 3..3: i; constraint [bool2int(v) | v in b][i] = 0;",
            "unsat",
        ),
        ("array[1..2] of var bool: b; var 3..3: i; constraint bool2int(b[i]) = 0;", "sat"),
        (
            "predicate all_different(array[int] of var int: x) = true; constraint all_different([1, 1]) /\\ not inverse([1, 1], [1, 2]);",
            "sat",
        ),
        (
            'var 1..2: x :: add_to_output; ann: a; solve :: seq_search([a, int_search([x], first_fail, indomain)]) maximize x; output :: "s" ["\\(fix(x) / 3)"] ++ [if fix(x) > 1 then "a" endif];',
            "sat",
        ),
        ("var set of 1..3: s; constraint card(s) > 5;", "unsat"),
        ("var opt 1..3: o; constraint occurs(o);", "sat"),
        ("var 1..3: x; var 0.0..1.0: f = x / 1;", "sat"),
        ("var 1.0..0.0: f;", "unsat"),
        ("var -9..9: x; constraint x > -2.5 /\\ -1.5 >= x /\\ x != 0.5 /\\ x = -2.0;", "sat"),
        ("var -9..9: x; constraint x = 2.5 \\/ x > 3.0 /\\ x < 0.8 * 5;", "unsat"),
        ("function any $T: id(any $T: v) = v; var 1..3: x; constraint id(x) > id(3);", "unsat"),
        ("var int: twice(var int: v) = 2 * v; var 1..3: x; constraint twice(x) = 5;", "unsat"),
        ("var 1..3: x; constraint increasing_int([4, x]) \\/ lex_lt([x], [1]);", "unsat"),
        ('include "partition_set.mzn"; constraint lex_less_set([{1}], [{2}]);', "sat"),
        ("var 1..3: x; constraint frobnicate(x);", "unknown"),
        ("predicate native(var int: x); var 1..3: x; constraint native(x) /\\ x > 3;", "unsat"),
    ],
)
def test_a_verdict(text, status, shortcuts):
    report = check(text)
    assert report.status == status
    assert status != "unknown" or "unsupported" in codes(report)


@pytest.mark.parametrize(
    ("constraints", "status"),
    [
        ("x > 5000000000000; y = 3 * x", "sat"),
        ("x < y; y < z; z < x", "unsat"),
        ("x + y = 1; x - y = 0", "unsat"),
        ("2 * x + 3 * y >= z + 7; z >= 2 * x; y <= 2", "unsat"),
        ("x + 5 <= y \\/ y + 5 <= x; abs(x - y) < 5", "unsat"),
        ("x mod 2 = 1; x mod 4 = 2", "unsat"),
        ("x >= 0; x <= 3; y = x * x; y = 5", "unsat"),
        ("x * x = 1000000 * y; y = 49; x < 0", "sat"),
        ("x * y = 1009 * 40009; x > 1; y > x", "sat"),
        ("x > 1; y = x * x; z = y * y; z * z > 1000000000000000000 * z", "unknown"),
        ("x > 9000000000000000000; y = x * x", "unknown"),
    ],
)
def test_a_default_range_never_decides(constraints, status, shortcuts):
    text = "var int: x; var int: y; var int: z;\n" + "".join(
        f"constraint {c};\n" for c in constraints.split(";")
    )
    report = check(text)
    assert report.status == status
    if status == "unsat":
        assert (
            core_lines(report) == [list(range(2, 3 + constraints.count(";")))]
            or "x * x" in constraints
        )
        assert report.cores[0].minimal


def test_a_constraint_that_bounds_a_variable_stays_in_the_core():
    text = "var int: x; var 0..9: y;\nconstraint x <= 3;\nconstraint x >= 0;\nconstraint x * x = y + 10;"
    assert core_lines(check(text)) == [[2, 3, 4]]


@pytest.mark.slow
@pytest.mark.parametrize(
    "text",
    [
        "array[1..30] of var 1..29: x; constraint all_different(x);",
        "array[1..30] of var 1..99: x; constraint all_different(x); constraint forall(v in x)(v < 30);",
        "array[1..30] of var 1..29: x; constraint forall(i, j in 1..30 where i < j)(x[i] != x[j]);",
        "array[1..29] of var 0..99: s; constraint cumulative(s, [3 | i in s], [2 | i in s], 4); constraint forall(v in s)(v + 3 <= 42);",
        "array[1..25] of var 0..71: s; constraint disjunctive(s, [3 | i in s]);",
        "array[1..31] of var 1..10: b; constraint bin_packing(9, b, [3 | i in b]);",
        "array[1..30] of var 1..7: d; constraint global_cardinality(d, 1..7, [0 | i in 1..7], [4 | i in 1..7]);",
        "array[1..30] of var 1..7: d; constraint forall(v in 1..7)(count(d, v) <= 4);",
        "array[1..20, 1..14] of var bool: on; constraint forall(d in 1..14)(sum(on[.., d]) >= 13); constraint forall(n in 1..20)(sum(on[n, ..]) <= 9);",
    ],
)
def test_counting_conflicts_that_defeat_plain_search(text):
    report = check(text, max_cores=1)
    assert report.status == "unsat" and report.cores[0].minimal


def test_a_member_keeps_its_label_loop_values_and_calls(shortcuts):
    text = """array[1..2] of var 0..5: x;
        predicate apart(var int: a, var int: b, int: gap) =
            a >= 0 /\\ (a + gap <= b) :: "gap \\(gap)";
        constraint :: "outer" forall(i in 1..1)(if i > 0 then apart(x[i], x[i + 1], 9 * i) endif);"""
    (member,) = check(text).cores[0].members
    assert (member.span.line, member.label, member.text, member.bindings) == (
        3,
        "gap 9",
        "x[1] + 9 <= x[2]",
        {"i": "1"},
    )
    assert [(call.span.line, call.message) for call in member.calls] == [
        (4, "apart(x[1], x[2], 9)")
    ]


def test_blame_and_errors_stay_on_the_call_of_a_global():
    assert core_lines(check("array[1..3] of var 1..2: x;\nconstraint circuit(x);")) == [[2]]
    (error,) = check("var 1..2: x;\nconstraint disjunctive([x], [1, 2]);").diagnostics
    assert (error.span[1:3], error.code) == ((2, 12), "assertion-failed")


def test_a_core_uses_as_few_lines_as_it_can():
    text = """array[1..9] of var 0..9: x;
        constraint x[1] > x[2];
        constraint forall(i in 1..9)(x[i] < x[i mod 9 + 1]);"""
    assert core_lines(check(text, max_cores=1)) == [[3]]


@pytest.mark.parametrize(
    ("text", "code", "words"),
    [
        ("var 1..2: x; var 1..3: x;", "duplicate-name", "already declared on line 1"),
        ("int: n = 1; n = 2;", "duplicate-name", "already given a value"),
        ("int: count; cuont = 2;", "unknown-name", "did you mean `count`?"),
        ("array[1..3] of int: a = [1, 2];", "invalid-value", "needs 3 values, but this has 2"),
        ("array[1..2] of 0..5: a = [1, 7];", "invalid-value", "`a[2]` is 7, which is outside 0..5"),
        (
            "predicate p(array[1..3] of var int: a) = a[1] > 0; constraint p([1, 2]);",
            "invalid-value",
            "needs 3 values",
        ),
        (
            "function array[1..3] of int: f(int: n) = [n]; int: k = f(1)[1];",
            "invalid-value",
            "needs 3 values",
        ),
        ("int: n = [1][2];", "invalid-value", "index 2 is outside"),
        ("var 1..2: x; int: n = x;", "type-error", "depends on variables"),
        ("var 1..2: x; constraint x + 1;", "type-error", "expected a condition"),
        (
            "array[1..2] of var 1..2: x; constraint x[1, 1] = 1;",
            "type-error",
            "takes 1 index, not 2",
        ),
        (
            "array[1..2] of var 1..2: x; constraint x + 1 = 1;",
            "type-error",
            "expected a number, but this is an array",
        ),
        (
            "enum A = {P}; enum B = {Q}; array[A] of var bool: x; constraint x[Q];",
            "type-error",
            "a value of `A`",
        ),
        ("constraint circuit([1], [2]);", "type-error", "takes 1 argument, not 2"),
        ('int: n = 1; constraint assert(n > 1, "n is \\(n)");', "assertion-failed", "n is 1"),
        ('include "mine.mzn";', "missing-file", "mine.mzn"),
    ],
)
def test_an_error(text, code, words, shortcuts):
    report = check(text)
    assert (report.status, codes(report)) == ("error", [code]) and words in report.diagnostics[
        0
    ].message


@pytest.mark.parametrize(
    "path", sorted((CASES / "meaning").glob("*.[cx][sm][pl]")), ids=lambda path: path.stem
)
def test_a_case_gives_the_answer_on_its_first_line(path, shortcuts):
    first_line = path.read_text().splitlines()[0]
    data = tuple(
        str(path.with_name(name)) for name in re.findall(r"run with (\S+\.json)", first_line)
    )
    report = lint(Instance(str(path), data), Settings(fixes=False, time_limit=60))
    assert report.status == re.search(r"expect: (\w+)", first_line)[1]
    if listed := re.search(r"core is lines? (\d+)(?: and (\d+))?", first_line):
        assert core_lines(report) == [[int(line) for line in listed.groups() if line]]
