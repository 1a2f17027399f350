"""Sets, optional values, structures and floats, as the integers and Booleans that they become."""

import pytest

from checks import check, codes, core_lines
from muc_grammar.grounding import compiled as running
from muc_grammar.text import limits

NAMES = """enum E = {A, B, C}; var 0..4: x; var 0..4: y; var bool: b; var opt 1..3: o; var opt 1..3: p;
var opt bool: q; var set of 1..3: s; var set of 1..3: t; var record(1..2: n, bool: on): r;
array[1..2] of var tuple(0..2, set of 1..2): pairs; opt int: none = <>;
"""


@pytest.mark.parametrize(
    "law",
    [
        "card(s union t) + card(s intersect t) = card(s) + card(t)",
        "s symdiff t = (s diff t) union (t diff s) /\\ s intersect t subset s",
        "x in s <-> exists(e in s)(e = x)",
        "sum(s) = sum(e in 1..3)(e * (e in s)) /\\ (min(s) <= max(s) <-> card(s) > 0)",
        "(s < t) + (s = t) + (s > t) = 1 /\\ (s = {1, 3} /\\ t = {2} -> s < t) /\\ {} <= s",
        "{e + 1 | e in s} subset 2..4 /\\ card({x, y, o}) <= 3 /\\ array_union([s, t]) = s union t",
        "[s, t][1 + b] = if b then t else s endif /\\ card(x..y) = max(0, y - x + 1)",
        "(o = p) <-> (absent(o) /\\ absent(p) \\/ occurs(o) /\\ occurs(p) /\\ deopt(o) = deopt(p))",
        "absent(o) -> o < 0 /\\ o ~= 9 /\\ o != 1 /\\ not (o in 1..3) /\\ deopt(o) = 0",
        "o + p = (o default 0) + (p default 0) /\\ o * 2 = 2 * (o default 1)",
        "absent(o - 1) = absent(o) /\\ occurs(o ~+ p) = (occurs(o) /\\ occurs(p)) /\\ 4 - none = 4",
        "absent(q) -> (q /\\ true) /\\ not (q \\/ false) /\\ (q -> false) /\\ absent(not q)",
        "absent([4, 5, 6][o]) = absent(o) /\\ (max([o, p]) > 0 <-> occurs(o) \\/ occurs(p))",
        "(6 div x) default 9 = if x = 0 then 9 else 6 div x endif",
        "(r = (on: true, n: 2)) = (r.on /\\ r.n = 2) /\\ (x, y) <= (x, 4) /\\ ((x, y) < (y, x)) = (x < y)",
        "pairs[r.n].1 = pairs.1[r.n] /\\ (pairs[1] ++ (b,)).3 = b /\\ pairs[r.n].2 subset 1..2",
        "(x / 2 = 1.5) = (x = 3) /\\ (x / 3 + y / 3 <= 1) = (x + y <= 3) /\\ 0.5 * x <= x",
        "y != 2 -> (x / (y - 2) < 0) = (x > 0 /\\ y < 2)",
        "floor(x / 2) = x div 2 /\\ ceil(-x / 2) = -(x div 2) /\\ round(x / 2) = (x + 1) div 2",
        "max(x / 2, 1.25) >= 1.25 /\\ abs(-0.25 * x) = x / 4 /\\ (sqrt(2.0) * x > 4.2) = (x >= 3)",
        "'+'(x, 1) = x + 1 /\\ {1} union {2} intersect {3} = {1} /\\ -x ^ 2 <= 0 /\\ 12 div -2 * 3 = -18",
        'show([{1, 3}, {2}]) = "[{1,3}, 2..2]" /\\ "\\x41\\101" = "AA"',
        "exists([[<>, true][x]]) = (x = 2) /\\ absent([<>, true][x]) = (x = 1) /\\ deopt([o]) = [deopt(o)]",
        "(A<..) = B..C /\\ (..<C) = {A, B} /\\ x in 0.. /\\ 0x1p2 = 4",
    ],
)
def test_a_law_holds_for_every_value_and_for_some(law, shortcuts):
    assert check(f"{NAMES} constraint not ({law});").status == "unsat"
    assert check(f"{NAMES} constraint {law};").status == "sat"


@pytest.mark.parametrize(
    ("text", "status"),
    [
        ("array[1..1] of var {true}: b; constraint not b[1];", "unsat"),
        (
            "function var int: max(var int: a, var int: b) = let { var 0..0: m } in m; int: k = max(1, 2); constraint k = 2;",
            "sat",
        ),
        ("var set(2) of 1..3: s; constraint s = {1};", "unsat"),
        ("var set of 1..3: s; var set of 1..2: t = s; constraint 3 in s;", "unsat"),
        ("var opt 1..0: o; array[1..0] of var 1..0: none; constraint absent(o);", "sat"),
        ("var opt 1..5: o; var opt 1..2: p = o; constraint o = 4;", "unsat"),
        ("type Small = 1..2; var tuple(Small, Small): t; constraint t.1 + t.2 > 4;", "unsat"),
        ("array[i in 1..3] of var 1..i: x; constraint x[2] = 3;", "unsat"),
        ("array[1..2] of array[1..2] of var 1..2: x; constraint x[1][2] > x[2][1];", "sat"),
        ("var 0..9: x; var 0.0..1.0: share = x / 4; constraint x > 4;", "unsat"),
        ("var 0..9: x; constraint 0.1 * x > 0.95;", "unsat"),
        ("var 0..9: x; constraint 0.1 * x <= 0.3;", "sat"),
        ("enum G = Of({1, 5}); var G: g; constraint Of⁻¹(g) = 2;", "unsat"),
        ("function int: f(int: a, int: b = 7) = a - b; constraint f(9) = f(b: 1, a: 3);", "sat"),
        (
            "function var int: '+'(tuple(var int): a, tuple(var int): b) = a.1 * b.1; constraint (3,) + (3,) = 9;",
            "sat",
        ),
        ("predicate p(array[int] of var int: a) = a[2] > a[1]; constraint p([1, _]);", "sat"),
        ("array[1..2] of var 1..2: x; constraint x = [_, 3];", "unsat"),
        ("var 1..9: x; constraint let { var 1..4: y = x } in ub(y) = 4;", "sat"),
        (
            "var 1..3: x; var 0..9: y = x + 1; var 2..2: k; constraint dom(y) = 2..4 /\\ fix(k) = 2;",
            "sat",
        ),
        (
            "array[1..3] of var 1..2: c; solve :: int_search([c[4]], input_order, indomain) satisfy;",
            "unsat",
        ),
        ("var 0..0: x; annotation note(var int: v); var 1..2: y :: note(1 div x);", "unsat"),
        (
            "function int: f(var int: v) = let { constraint v > 1 } in 1; var 0..1: x; int: k = f(x);",
            "unsat",
        ),
        ("function 1..3: f(int: n) = n; constraint f(5) > 0;", "unsat"),
        (
            "array[1..40] of var 1..1000: x; constraint x[1] > 1000 \\/ false; var int: p = product(x);",
            "unsat",
        ),
    ],
)
def test_a_verdict(text, status, shortcuts):
    assert check(text).status == status


def test_a_parameter_that_only_old_minizinc_gives_a_value_is_skipped():
    report = check("int: most = max({}); var 1..2: x; constraint x > most;")
    assert report.status == "unknown" and set(codes(report)) == {"unsupported"}


def test_an_objective_is_a_member_if_it_must_be_defined():
    text = (
        "array[1..3] of int: c = [4, 5, 6]; var 0..3: i;\nconstraint i < 1;\nsolve minimize c[i];"
    )
    assert core_lines(check(text)) == [[2, 3]]


@pytest.mark.parametrize(
    ("objective", "code"), [("not x", "type-error"), ("[x]", "type-error"), ("y", "unknown-name")]
)
def test_a_mistake_in_an_objective_is_an_error(objective, code):
    assert codes(check(f"var 1..2: x; solve minimize x + ({objective});")) == [code]


DATA = """enum E = {A, B, C, D, F, G}; array[0..5] of int: a = array1d(0..5, [3, -1, 4, 1, -5, 9]);
array[E, 1..2] of set of int: z = array2d(E, 1..2, [i mod 3..i div 2 | i in 1..12]);
test odd(int: n) = let { int: rest = n mod 2 } in rest != 0;
"""


@pytest.mark.parametrize(
    "loop",
    [
        "[a[i] * j - i div (j + 1) | i, j in 0..5 where i < j \\/ odd(a[j])]",
        "[a[i - j] default 0 | i, j in 0..5]",
        "[i | i, j in 0..5 where a[i - j] > 0 xor 6 div j = 2]",
        "{max(z[e, 1] union {0}) + card(z[f, 2] diff {2}) | e, f in E where e <= f -> 2 in z[f, 1]}",
        "[if exists(k in 0..i)(a[k] > j) then true elseif i = j then 2 else -a[i] mod 3 endif | i, j in 0..5]",
        "[(e, k) | e, f in E where z[e, 1] = z[f, 2], k = sum(z[e, 2])]",
        "[max(e, f) | e, f in E where forall(v in z[e, 1], w in z[f, 2])(v <= w)]",
    ],
)
def test_a_compiled_loop_gives_what_the_evaluator_does(loop, monkeypatch):
    def shown():
        return check(f"{DATA} constraint assert(false, show({loop}));").diagnostics[0]

    results, run = [], running.run
    monkeypatch.setattr(running, "run", lambda *given: results.append(run(*given)) or results[-1])
    compiled = shown()
    # It is tried on each, and gives up on an undefined value.
    assert any(result is not None for result in results) == ("a[i - j]" not in loop) and results
    monkeypatch.setattr(limits, "COMPILED_TURNS", 10**9)
    results.clear()
    assert compiled == shown() and compiled.code == "assertion-failed" and not results
