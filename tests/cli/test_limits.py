"""Past a limit the refusal names it, within a cap on memory and CPU time. Below it, models work."""

import gzip
import sys

import pytest

from checks import check, run_json, write

INSTANCE = '<instance format="XCSP3" type="CSP"><variables>\n{}</variables><constraints>{}</constraints></instance>'
DEEP = 20_000
TOO_MUCH = {
    "parentheses.csp": (f"\nconstraint {'(' * DEEP}true{')' * DEEP};", "limit of 500"),
    "negations.csp": (f"\nconstraint {'not ' * DEEP}true;", "limit of 500"),
    "implications.csp": (f"\nconstraint true{' -> true' * DEEP};", "limit of 500"),
    "recursion.csp": (
        "\nfunction int: f(int: n) = f(n + 1); constraint f(0) > 0;",
        "limit of 2,000",
    ),
    "predicate.csp": (
        "\npredicate p(var int: n) = p(n); var 1..2: x; constraint p(x);",
        "limit of 2,000",
    ),
    "variables.csp": ("\narray[1..100000, 1..100000] of var bool: x;", "limit of 1,000,000"),
    "loop.csp": ("\nconstraint forall(i in 1..1000000000000)(i > 0);", "limit of 5,000,000"),
    "loops.csp": ("var bool: p;\nconstraint forall(i, j in 1..100000)(p);", "limit of 1,000,000"),
    "doubling.csp": (
        '\nfunction string: f(string: s) = f(s ++ s); string: s = f("a");',
        "limit of 5,000,000",
    ),
    "literal.csp": (f"\nint: n = {'9' * 5000};", "64 bits"),
    "power.csp": ("\nint: n = pow(9, pow(9, 9));", "64 bits"),
    "product.csp": ("var 0..4000000000: x;\nconstraint x * x * x > 5;", "64 bits"),
    "cycle.csp": ("\nint: a = b; int: b = a;", "in terms of itself"),
    "variables.xml": (
        INSTANCE.format('<array id="x" size="[99999][99999]">0 1</array>', ""),
        "limit of 1,000,000",
    ),
    "blocks.xml": (INSTANCE.format("", "<block>" * DEEP + "</block>" * DEEP), "limit of 500"),
    "entities.xml": (
        '\n<!DOCTYPE a [<!ENTITY b "c">]><instance format="XCSP3">&b;</instance>',
        "DTD",
    ),
}


def capped():
    import resource

    resource.setrlimit(resource.RLIMIT_AS, (2 << 30, 2 << 30))
    resource.setrlimit(resource.RLIMIT_CPU, (90, 90))


CAP = {} if sys.platform == "win32" else {"preexec_fn": capped}


@pytest.mark.parametrize("name", TOO_MUCH)
def test_a_refusal_names_the_line_and_the_limit(name, folder):
    write({name: TOO_MUCH[name][0]})
    (file,) = run_json("--time-limit", 80, name, **CAP)
    (diagnostic,) = file["diagnostics"]
    assert (file["status"], diagnostic["line"]) == ("error", 2) and TOO_MUCH[name][1] in diagnostic[
        "message"
    ]


def test_a_file_that_expands_past_the_size_limit(folder):
    write({"m.xml.gz": gzip.compress(b" " * (70 << 20), 1)})
    assert "limit of 64 MB" in run_json("m.xml.gz", **CAP)[0]["diagnostics"][0]["message"]


def test_files_may_include_each_other_but_not_without_end(folder):
    write({"a.csp": 'include "b.csp"; var 1..2: x;', "b.csp": 'include "a.csp"; constraint x > 2;'})
    assert [file["status"] for file in run_json(".")] == ["unsat"]
    write({f"{number}.mzn": f'include "{number + 1}.mzn";' for number in range(60)})
    assert "limit of 50" in run_json("0.mzn")[0]["diagnostics"][0]["message"]


@pytest.mark.parametrize(
    "text",
    [
        "function int: f(int: n, int: k) = if n = 0 then 1 else f(n - 1, 2 * k) + f(n - 1, 2 * k + 1) endif; constraint f(50, 1) > 0;",
        "constraint forall(i, j, k in 1..100000 where i + j + k < 0)(false);",
        "constraint true;" * 400_000,
    ],
    ids=["recursion", "loops", "parsing"],
)
def test_the_time_limit_covers_parsing_and_grounding(text):
    report = check(text, time_limit=0.2)
    assert (
        report.status == "unknown"
        and "while the model was being read" in report.diagnostics[0].message
    )


def test_a_repeated_call_is_computed_once():
    text = "function int: f(int: n) = if n = 0 then 1 else f(n - 1) + f(n - 1) endif;"
    verdicts = [check(f"{text} constraint f(50) = {2**50 + off};").status for off in (0, 1)]
    assert verdicts == ["sat", "unsat"]


@pytest.mark.parametrize(
    ("joint", "part", "ending", "members"),
    [
        (" + ", "x[{}]", " > 10000", 1),
        (" /\\ ", "x[{}] = 1", " /\\ x[7] = 0", 2),
        (" \\/ ", "x[{}] > 1", "", 1),
    ],
)
def test_ten_thousand_terms(joint, part, ending, members):
    body = joint.join(part.format(index) for index in range(1, 10_001))
    report = check(f"array[1..10000] of var 0..1: x; constraint {body}{ending};")
    assert [len(core.members) for core in report.cores] == [members]


def test_deep_recursion_and_nesting_below_the_limits():
    text = """var 0..9: x;
        function var int: f(int: n) = if n = 0 then x else abs(f(n - 1) - 1) endif;
        constraint f(1900) > 5;"""
    assert check(text, explain=True, export=True).status == "unsat"
    assert check("var bool: p; constraint " + "(p xor not " * 150 + "p" + ")" * 150).status == "sat"
