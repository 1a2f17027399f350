"""Each slip is written as `«wrong¦right»`, and its mend must be among the first fixes."""

import re

import pytest

from checks import applied, check

X = "int: n = 4;\narray[1..n] of var 1..n: x;\n"
GRID = "int: n = 3; int: m = 2;\narray[1..n, 1..m] of var 0..1: y;\n"
GLOBALS = 'include "globals.mzn";\n'


def versions(text):
    return [re.sub("«(.*?)¦(.*?)»", rf"\{side}", text) for side in (1, 2)]


def mends(text, **settings):
    report = check(text, fixes=True, **settings)
    return [applied(report, fix.edits) for fix in report.fixes], report


WEIGHTS = "int: n = 4; array[1..n] of int: w = [4, 5, 6, 3];\n"
FIRST = {
    "a name twice in a list": "var 1..4: a; var 1..4: b; var 1..4: c; var 1..4: d;\nconstraint all_different([a, «d¦b», c, d]);",
    "an entry too many": X + "constraint all_different([x[1], x[2], x[3], x[4]«, x[2]¦»]);",
    "a sum without its choice": WEIGHTS
    + "array[1..n] of var 0..1: take;\nconstraint sum(i in 1..n)(w[i]«¦ * take[i]») <= 10;",
    "a sum over all groups": WEIGHTS
    + "array[1..n] of var 1..2: bin;\nconstraint forall(b in 1..2)(sum(i in 1..n«¦ where bin[i] = b»)(w[i]) <= 10);",
    "a sum without its row": WEIGHTS
    + "array[1..n, 1..2] of var 0..1: y;\nconstraint forall(b in 1..2)(sum(i in 1..n)(«w[i] + 1¦(w[i] + 1) * y[i, b]») <= 12);",
    "adding up as a program does": X
    + "var 0..99: total;\nconstraint «total = 5¦true /* total = 5 */»;\nconstraint «forall(i in 1..n)(total = total + x[i])¦total = 5 + sum(i in 1..n)(x[i])»;",
    "adding in both branches": X
    + "var 0..99: t;\nconstraint «forall(i in 1..n)(if x[i] > 1 then t = t + 3 else t = t + 1 endif)¦t = sum(i in 1..n)(if x[i] > 1 then 3 else 1 endif)»;",
    "a count from 0": X + "constraint forall(i in 1..n)(x[i« - 1¦»] != i);",
    "a range too long for a recurrence": X
    + "constraint forall(i in 1..n«¦ - 1»)(x[i] < x[i + 1]);",
    "a count below 0": X + "constraint sum(i in 1..n)(x[i] = 2) «<¦>» 0;",
    "a domain shorter than the loops": "int: n = 4; array[1..n] of var 1..n« - 1¦»: at; array[1..n] of int: wish = [2, 4, 1, 3];\nconstraint forall(i in 1..n)(at[i] = wish[i]);",
    "a term on both sides": "array[1..3] of var 0..9: start; array[1..3] of var 0..9: end; array[1..3] of int: d = [1, 2, 3];\nconstraint forall(i in 1..3)(«start¦end»[i] = start[i] + d[i]);",
    "data where a variable belongs": WEIGHTS
    + "array[1..n] of var 0..1: take;\nconstraint sum(i in 1..n)(w[i] * «w¦take»[i]) = 9;",
    "counting as a program does": X
    + "array[1..n] of var 0..9: c;\nconstraint «forall(v in 1..n)(forall(i in 1..n)(x[i] = v -> c[v] = c[v] + 1))¦forall(v in 1..n)(c[v] = sum(i in 1..n)(if x[i] = v then 1 else 0 endif))»;",
    "a side for an area": "int: n = 3; array[1..n, 1..n] of var 1..n«¦ * n»: m;\nconstraint all_different(m);",
    "the longest for the total": WEIGHTS
    + "int: horizon = «max¦sum»(w); array[1..n] of var 0..horizon: s;\nconstraint disjunctive(s, w);",
    "values for indices": X
    + "constraint all_different(x);\nconstraint forall(i in «x¦1..n - 1»)(x[i] < x[i + 1]);",
    "one order of two": WEIGHTS
    + "array[1..n] of var 0..20: s;\nconstraint forall(i, j in 1..n where i != j)(s[i] + w[i] <= s[j]«¦ \\/ s[j] + w[j] <= s[i]»);",
    "a test that lets an index out": X
    + "constraint forall(i in 1..n)(if i «<=¦<» n then x[i] < x[i + 1] else x[i] > 2 endif);",
    "data that nothing reads": "array[1..3, 1..3] of 0..1: edge = [|0, 1, 0|1, 0, 1|0, 1, 0|]; array[1..3] of var 1..2: c;\nconstraint forall(i, j in 1..3 where i < j«¦ /\\ edge[i, j] > 0»)(c[i] != c[j]);",
    "none as minus one": "array[1..3] of int: zone = [0, -1, 2]; array[0..2] of var 0..1: open;\nconstraint forall(o in 1..3«¦ where zone[o] >= 0»)(open[zone[o]] = 1);",
    "an array that has no shape": X
    + "array[int] of var int: y = [x[i «+¦-» 1] | i in 2..n];\nconstraint sum(y) > 3;",
    "an offset added": X
    + "constraint forall(i in 2..n)(x[i«¦ - 1»] < x[i]);\nconstraint x[1] = 1;",
    "an offset turned round": X + "constraint forall(i in 2..n)(x[i «+¦-» 1] < x[i]);",
    "an offset dropped": X + "constraint forall(i in 0..n - 1)(x[i + «2¦1»] > i);",
    "indices swapped": GRID + "constraint forall(i in 1..n)(sum(j in 1..m)(y[«j, i¦i, j»]) = 1);",
    "the wrong loop variable": GRID
    + "constraint forall(i in 1..n)(sum(j in 1..m)(y[i, «i¦j»]) = 1);",
    "the wrong bound": GRID
    + "int: k = 7;\nconstraint forall(i in 1..n, j in 1..«k¦m»)(y[i, j] = (i + j) mod 2);",
    "the end of an inner range": X
    + "constraint forall(i in 1..n, j in i«¦ + 1»..n)(x[i] != x[j]);",
    "a guard on pairs": X + "constraint forall(i, j in 1..n«¦ where i < j»)(x[i] < x[j]);",
    "a weak guard": X + "constraint forall(i, j in 1..n where i «<=¦<» j)(x[i] != x[j]);",
    "a guard on data": "array[1..4] of int: demand = [2, 0, 3, 0];\narray[1..4] of var 1..5: load;\nconstraint forall(f in 1..4«¦ where demand[f] > 0»)(load[f] <= 2 * demand[f]);",
    "a guard on the end of a set": "set of int: S = 1..4; array[S] of var 1..9: x;\nconstraint forall(i in S«¦ where i < max(S)»)(x[i] < x[i + 1]);",
    "and for or": "array[1..3] of var 0..9: s;\nconstraint forall(i, j in 1..3 where i < j)(s[i] + 2 <= s[j] «/\\¦\\/» s[j] + 2 <= s[i]);",
    "and for implies": X
    + "array[1..n] of var bool: b;\nconstraint forall(i, j in 1..n)((x[i] = j) «/\\¦->» b[j]);",
    "plus for times": "array[1..3] of int: w = [40, 60, 90]; array[1..3] of var 0..1: take;\nconstraint sum(i in 1..3)(w[i] «+¦*» take[i]) <= 100;",
    "plus for minus": "var 5..9: a; var 5..9: b;\nconstraint abs(a «+¦-» b) = 2;",
    "a test that is required": X + "constraint forall(i in 1..n)(i < n «/\\¦->» x[i] < x[i + 1]);",
    "else false": X
    + "constraint forall(i in 1..n)(if i > 2 then x[i] = 1 else «false¦true» endif);",
    "a successor that wraps to 0": X
    + "constraint forall(i in 1..n)(x[i] != x[«(i + 1) mod n¦i mod n + 1»]);",
    "a number for the loop variable": X + "constraint forall(i in 1..n)(x[«0¦i»] > 1);",
    "a single value": "array[1..5] of var «1¦0»..1: pick;\nconstraint sum(pick) = 2;",
}
HARD = " % muc-lint: hard\n"
OFFERED = {
    "the wrong global, with its file": '«¦include "alldifferent_except_0.mzn"; »include "alldifferent.mzn";\narray[1..4] of var 0..4: seat;\nconstraint «alldifferent¦alldifferent_except_0»(seat);\nconstraint seat[1] = 0 /\\ seat[2] = 0; % muc-lint: hard',
    "data that counts from 0": X
    + "array[1..2, 1..2] of int: e = [|0, 1|3, 0|];\nconstraint forall(k in 1..2)(x[e[k, 1]«¦ + 1»] != x[e[k, 2]«¦ + 1»]);",
    "another array": "array[1..2] of var 0..9: start; array[1..2] of var 0..9: finish;\nconstraint forall(t in 1..2)(«start¦finish»[t] = start[t] + 3);",
    "brackets in logic": f"var bool: p; var bool: q; var bool: r; var bool: s;\nconstraint not (p \\/ q \\/ r \\/ s);{HARD}constraint «¦(»p -> q«¦)» /\\ «¦(»r -> s«¦)»;",
    "a switch": "bool: strict = «true¦false»; var 0..3: a;\nconstraint if strict then a > 7 else true endif;",
    "a strict global": f"{GLOBALS}array[1..2] of var 0..1: a; array[1..2] of var 0..1: b;\nconstraint a = b;{HARD}constraint «lex_less¦lex_lesseq»(a, b);",
    "an index set": "array[«1¦0»..3] of var 0..9: stock;\nconstraint forall(t in 1..3)(stock[t] = stock[t - 1] + 1);",
    "a function's result": "function var 1..«7¦8»: next(var int: d) = d + 1;\nvar 1..7: a; var 1..9: b;\nconstraint b = next(a);\nconstraint a = 7;",
    "a function's parameter": "predicate small(var 1..«3¦4»: v) = v > 0;\nvar 4..9: a;\nconstraint small(a);",
    "an optional's domain": "var opt 9..«17¦18»: t;\nconstraint occurs(t);\nconstraint absent(t) \\/ deopt(t) > 17;",
    "a field's domain": "record(var 1..«3¦4»: size, var bool: open): shop;\nconstraint shop.size > 3;",
    "a set's candidates": "var set of 1..«3¦4»: team;\nconstraint card(team) >= 4;",
    "an element that a set lacks": "var set of 1..«3¦4»: team;\nconstraint 4 in team;",
    "a stretch of days": "array[1..20] of var 0..1: on;\nconstraint forall(d in 1..15)(sum(e in d..d + 5)(on[e]) <= 5);\nconstraint forall(d in 10..«16¦14»)(on[d] = 1);",
}
# Each of these edits gives a solution, but nothing says that it is what the author meant.
GUESSES = {
    "equivalence for implication": "var bool: rain; var bool: wet; var bool: hose;\nconstraint rain «<->¦->» wet;\nconstraint hose -> wet;\nconstraint hose /\\ not rain; % muc-lint: hard",
    "forall for exists": "array[1..3] of int: a = [4, 6, 9]; var 0..9: v;\nconstraint «forall¦exists»(i in 1..3)(v = a[i]);",
    "a lost not": f"var bool: p; var bool: q;\nconstraint p /\\ not q;{HARD}constraint p -> «¦not »q;",
    "brackets in arithmetic": f"var 0..30: a; var 0..30: b; var 0..30: mean;\nconstraint a = 20 /\\ b = 30 /\\ mean = 25;{HARD}constraint mean = «¦(»a + b«¦)» div 2;",
    "a lost abs": "var 0..2: a; var 3..9: b;\nconstraint «¦abs(»a - b«¦)» >= 3;",
    "min for max": f"array[1..2] of var 0..9: end; var 0..9: last;\nconstraint end[1] < end[2] /\\ last >= end[2];{HARD}constraint last = «min¦max»(end);",
    "div for mod": f"var 0..99: k;\nconstraint k = 47;{HARD}constraint k «div¦mod» 10 = 7;",
    "arguments swapped": f"predicate before(var int: a, var int: b) = a + 3 <= b;{HARD}var 0..2: s; var 4..9: t;\nconstraint before(«t, s¦s, t»);",
    "a limit turned round": "var 0..9: x;\nconstraint x «>=¦<=» 10;",
    "an equation denied": X + "constraint sum(x) «=¦!=» 99;",
    "two rules made alternatives": "var 0..9: a; var 0..9: b;\nconstraint (a + b > 15 «/\\¦\\/» b < 3);",
    "a definition that the objective exploits": X
    + "var 0..3: cost;\nconstraint forall(i in 1..n)(cost «=¦<=» x[i] + 3);\nsolve minimize cost;",
}


@pytest.mark.parametrize("name", GUESSES)
def test_a_guess_is_not_shown(name):
    wrong, guess = versions(GUESSES[name])
    texts, report = mends(wrong, all_fixes=True)
    assert check(guess).status == "sat"
    assert texts and guess not in texts
    assert {fix.kind for fix in report.fixes} == {"relaxation"}


@pytest.mark.parametrize("name", FIRST)
def test_the_first_fix_mends_the_slip(name):
    wrong, right = versions(FIRST[name])
    texts, report = mends(wrong)
    assert texts[0] == right, [fix.title for fix in report.fixes]
    assert (report.fixes[0].kind, report.fixes[0].outcome) == ("correction", "satisfiable")
    assert report.suspects[0].span.line in {edit.span.line for edit in report.fixes[0].edits}


@pytest.mark.parametrize("name", OFFERED)
def test_the_mend_is_among_the_first_five(name):
    wrong, right = versions(OFFERED[name])
    texts, report = mends(wrong)
    assert right in texts[:5], [fix.title for fix in report.fixes]


def test_a_domain_loses_its_offset_rather_than_gain_a_zero():
    wrong, right = versions(
        "int: n = 5; array[1..n] of var 1..n« - 1¦»: q; constraint all_different(q);"
    )
    assert mends(wrong)[0][0] == right


def test_a_plain_slip_comes_first_although_it_hides_another_conflict():
    wrong, right = versions(
        "array[1..3] of var 1..2: c; constraint forall(a, b in 1..3«¦ where a != b»)(c[a] != c[b]);"
    )
    texts, report = mends(wrong)
    assert (texts[0], report.fixes[0].outcome) == (right, "resolves-core")


def test_a_global_is_not_mended_by_denying_it():
    texts, _ = mends("array[1..9] of var 1..3: x;\nconstraint all_different(x);")
    assert texts and not any("not all_different" in text for text in texts)


def test_a_latin_square_is_not_given_a_value_for_each_cell():
    text = "int: n = 3; array[1..n, 1..n] of var 1..n: x;\nconstraint all_different(x[1, ..]) /\\ sum(x[1, ..]) = 7;"
    assert not any("n * n" in mended for mended in mends(text, all_fixes=True)[0])


def test_no_edit_puts_an_integer_where_an_enum_belongs():
    text = "enum P = {A, B, C}; array[P, 1..2] of var 0..1: x;\n"
    text += "constraint forall(p in P, d in 1..2)(x[p, d] = 1 /\\ x[enum_next(p), d] = 1);"
    swapped = "array[P, 1..2] of var 0..1: x; enum P = {A, B};\n"
    swapped += "constraint forall(p in P, d in 1..2)(x[p, d] != x[p, d]);"
    for wrong in (text, swapped):
        texts, _ = mends(wrong, all_fixes=True)
        assert texts and not any("x[d, " in each for each in texts)
