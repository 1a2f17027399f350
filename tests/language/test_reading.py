"""Spellings, meanings and files, with the answers that MiniZinc 2.10 gives."""

import cProfile
import pstats

import pytest

from checks import check, codes, write
from muc_engine.deadline import Deadline
from muc_grammar.loader import Loader
from muc_grammar.program.instance import Instance
from muc_lint.analysis.analyzer import lint, reader
from muc_lint.settings import Settings

INDEXED = (
    "array[1..3] of var 1..3: x; var bool: y; array[1..2] of int: a = [1, 2];"
    "predicate p(int: i) = x[i] = 1 \\/ x[a[i]] = 1; constraint "
)
VERDICTS = {
    INDEXED + r"forall(i in 1..3)(y \/ p(i))": "unsat",
    INDEXED + r"y \/ forall(i in 1..3)(p(i))": "sat",
    INDEXED + "exists(i in 1..3)(x[a[i]] = 1)": "unsat",
    INDEXED + r"forall(i in 1..3)(y \/ abs(x[a[i]]) = 1)": "unsat",
    INDEXED + r"forall(i in 1..3)(y \/ x[a[i]] + 1 = 2)": "sat",
    INDEXED + r"forall(i in 1..3)(y \/ x[a[i] + x[1]] = 1)": "sat",
    INDEXED + r"forall(i in 1..3)(y \/ a[a[i]] = x[1])": "sat",
    INDEXED + "forall(i in 1..3)(x[a[i]] = 1 -> y)": "unsat",
    INDEXED + r"forall(i in 1..3)(x[a[i]] = 1 -> i = 3 \/ true)": "sat",
    INDEXED + r"forall(i in 1..3)(y \/ i = 3 \/ x[a[i]] = 1)": "sat",
    INDEXED + "forall(i in 1..3)(if y then true else x[a[i]] = 1 endif)": "unsat",
    INDEXED + "forall(i in 1..3 where x[i] > 1)(x[a[i]] = 1)": "unsat",
    INDEXED + r"forall(i in 1..3)(y \/ sum(j in 1..2)(x[a[i]]) = 2)": "sat",
    'constraint 1 > 2; constraint assert(false, "late")': "unsat",
    'constraint assert(false, "early"); constraint 1 > 2': "error",
    "function var 1..2: f() = 5; any: p = f()": "unsat",
    "function 1..2: f() = 5; any: p = f()": "error",
    "function tuple(var 1..2, 1..9): f() = (5, 4); tuple(var int, int): p = f()": "unsat",
    "function record(var 1..2: a, var 1..9: b): f() = (a: 5, b: 4); any: p = f()": "unsat",
    "function array[1..2] of var 1..2: f() = [5, 4]; any: p = f()": "unsat",
    "var bool: b; constraint not b ^ 2 = 1; constraint b": "unsat",
    "constraint -2 ^ 2 = 4": "unsat",
    "int: k = -9223372036854775807 - 1; constraint k = - 9223372036854775808": "sat",
    "int: k = 0 -9223372036854775808": "error",
    "enum A = {a, b}; enum B = F(A); constraint F ^-1(F(a)) = F ⁻¹ (F(a))": "sat",
    "float: y = 2.0; constraint y⁻¹ = 0.5 /\\ (y)⁻¹ = y^-1": "sat",
    "constraint ∀([true]) /\\ ∃([true])": "sat",
    "enum Day = D(1..3); int: D = 3; constraint D(D) = D(3)": "sat",
    "enum Day = D(1..3); function int: D(bool: b, int: k) = k; constraint D(true, 3) = 3": "sat",
    "enum Day = D(1..3); enum E = D(Day)": "error",
    "array[int] of int: a = [i + 9223372036854775800 - i | i in 1..30] ++ [i * 4611686018427387904 * 0 | i in 1..30]": "error",
}


@pytest.mark.parametrize("text", VERDICTS, ids=lambda text: text[-50:])
def test_a_verdict_is_minizincs(text, shortcuts):
    assert check(text, fixes=True, explain=True).status == VERDICTS[text]


def test_a_name_from_an_experimental_file_is_skipped():
    report = check('include "experimental/on_restart.mzn"; var 1..3: x; constraint x = START;')
    assert report.status == "unknown" and "unsupported" in codes(report)


@pytest.mark.parametrize(
    ("name", "status"), [("table", "sat"), ("globals", "sat"), ("sum", "unsat"), ("dtree", "unsat")]
)
def test_only_a_file_that_minizinc_ships_hides_ones_own(name, status, folder):
    write({f"{name}.mzn": "constraint false;"})
    assert check(f'include "{name}.mzn";').status == status


def test_every_fault_in_json_data_is_shown_with_its_row_and_field(folder):
    rows = '{"kg": "20", "to": 1}, {"kg": 20.5, "to": null}, {"kg": 1, "to": 1, "note": 2}'
    write(
        {
            "m.mzn": "array[int] of record(int: kg, int: to): orders; array[int, int] of int: d;",
            "d.json": f'{{"orders": [{rows}], "d": [[1, 2, 3], [1, true], [null, 2]]}}',
        }
    )
    report = lint(Instance("m.mzn", ("d.json",)), Settings(cache=False))
    assert [d.message.partition(":")[0] for d in report.diagnostics] == [
        "in `orders`, row 1, field `kg`",
        "in `orders`, row 2, field `kg`",
        "in `orders`, row 2, field `to`",
        "in `orders`, row 3",
        "in `d`",
        "in `d`, row 3, column 1",
    ]


def test_every_fault_in_dzn_data_is_shown_with_its_row_and_field():
    model = "array[1..3] of record(int: kg, int: to): o; array[int, int] of int: d;"
    data = 'o = [(kg: "2", to: 1), (kg: 2.5, to: <>), (kg: 1, to: 1, x: 2)]; d = [|1, 2.5|"x", 3|];'
    assert [d.message.partition(":")[0] for d in check(model, data=data).diagnostics] == [
        "in `o`, row 1, field `kg`",
        "in `o`, row 2, field `kg`",
        "in `o`, row 2, field `to`",
        "in `o`, row 3",
        "in `d`, row 1, column 2",
        "in `d`, row 2, column 1",
    ]
    outside = check("array[1..3] of 0..5: b;", data="b = [6, 1, 9];").diagnostics
    assert [d.span.column for d in outside] == [6, 12]


def test_deeply_nested_json_meets_the_limit(folder):
    write({"m.mzn": "array[int] of int: a;", "d.json": f'{{"a": {"[" * 70000}1{"]" * 70000}}}'})
    assert codes(lint(Instance("m.mzn", ("d.json",)), Settings(cache=False))) == ["limit-exceeded"]


def test_a_half_written_item_is_marked_where_it_stops():
    (error,) = check("var 1..3: x;\nconstraint x +\nconstraint x > 1;\n").diagnostics
    assert (error.code, error.span.line, error.span.column) == ("syntax-error", 2, 14)


def misspelt(count):
    return "".join(f"var 0..9: value_{i}; constraint valeu_{i} > 1;\n" for i in range(count))


def branches(count):
    cases = "".join(f"elseif x = {i} then {2 * i} " for i in range(1, count))
    return f"var 0..{count}: x; var int: y; constraint y = if x = 0 then 1 {cases} else 0 endif;"


def includes(count):
    write({f"f{i}.mzn": f"var 0..9: v{i}; constraint v{i} > 1;" for i in range(count)})
    return "".join(f'include "f{i}.mzn";\n' for i in range(count))


@pytest.mark.parametrize("model", [misspelt, branches, includes])
def test_ten_times_the_size_takes_at_most_fifteen_times_the_calls(model, folder):
    def calls(count):
        read = reader({"m.mzn": model(count)})
        with cProfile.Profile() as profile:
            Loader().load(Instance("m.mzn"), read, Deadline())
        return pstats.Stats(profile).total_calls

    assert calls(400) <= 15 * calls(40)


def test_errors_are_shown_although_time_runs_out():
    read, checks = reader({"m.mzn": misspelt(50)}), iter(range(150))
    deadline = Deadline(cancelled=lambda: next(checks, None) is None)
    problems = Loader().load(Instance("m.mzn"), read, deadline).problems
    assert 0 < len(problems) < 50 and {problem.code for problem in problems} == {"unknown-name"}
