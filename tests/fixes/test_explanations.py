import pytest

from checks import CASES, ROOT, check


def explanation(text):
    return [
        (line.claim, line.reason, line.span and line.span.line)
        for line in check(text, explain=True).cores[0].explanation
    ]


def claims(text):
    return [claim for claim, _, _ in explanation(text)]


def test_a_chain_in_the_models_own_names():
    text = (CASES / "horizon-too-short.csp").read_text()
    text = text.replace("constraint forall(a", 'constraint :: "order" forall(a')
    assert explanation(
        text.replace("constraint forall(t", 'constraint :: "deadline" forall(t')
    ) == [
        ("start[Cut] >= 0", "its domain", 5),
        ("start[Weld] >= 3", "order, a = Cut, b = Weld", 6),
        ("start[Paint] >= 8", "order, a = Weld, b = Paint", 6),
        ("but start[Paint] <= 6", "deadline, t = Paint", 7),
    ]


def test_a_cycle_is_said_as_a_cycle():
    assert (
        claims((CASES / "paper-figure-1.csp").read_text())[-1] == "which is a cycle: i < j < k < i"
    )


def test_a_global_is_narrowed_to_the_variables_at_fault():
    text = (
        "array[1..3] of var 1..2: a; array[1..9] of var 1..99: b; constraint all_different(b ++ a);"
    )
    assert (
        claims(text)[-1]
        == "but these 3 variables must differ, and share 2 values, 1..2: a[1], a[2] and a[3]"
    )


def test_demand_above_capacity_is_added_up():
    text = """array[1..6, 1..7] of var 0..1: on;
        constraint forall(d in 1..7)(sum(on[.., d]) >= 4); constraint forall(n in 1..6)(sum(on[n, ..]) <= 4);"""
    assert claims(text)[-1].startswith("but added up, the constraints give")


def example(name, **settings):
    path = ROOT / "examples" / name
    data = path.with_suffix(".dzn")
    text = path.read_text().replace("% muc-lint: data", "% data")
    return check(text, data=data.read_text() if data.exists() else None, **settings).cores[0]


def marked(text, notes):
    lines = text.split("\n")
    return [lines[span.line - 1][span[2] - 1 : span[4] - 1] for span, _ in notes]


def test_the_roster_is_told_as_a_person_would():
    assert [line.claim for line in example("roster.csp", explain=True).explanation] == [
        "Wed needs 2 + 1 + 1 = 4 nurses",
        "shift[Ben, Wed] = Off",
        "shift[Dee, Wed] = Off",
        "which leaves only 3: Ann, Cal and Eve",
    ]


def test_the_reason_comes_without_being_asked_for():
    core = example("roster.csp")
    assert not core.explanation
    assert (
        core.reason
        == """Wed needs 2 + 1 + 1 = 4 nurses, but "Ben's leave" and "Dee's exam" leave only 3"""
    )
    assert [note.message for note in core.data] == ["early_staff[Wed]", "loop", "Shift", "Day"]


def test_the_cells_of_a_data_file_are_marked():
    core = example("frequency-plan.csp")
    assert core.reason.endswith("a spread of 2 × 4 = 8, but 1..8 has a spread of only 7")
    assert {note.message: note.span[:3] for note in core.data} == {
        "separation[Hill, Market]": ("data.dzn", 4, 23),
        "separation[Hill, Station]": ("data.dzn", 4, 26),
        "separation[Market, Station]": ("data.dzn", 5, 26),
        "channels": ("data.dzn", 2, 12),
        "Site": ("data.dzn", 1, 8),
        "loop": ("model.csp", 9, 37),
    }


def test_cases_are_the_branches_and_their_comparisons_are_marked():
    text = """var 1..1000: grams; var 1..100: cm; var 1..9: size;
constraint (grams > 900 /\\ cm <= 30 /\\ size > 1) \\/ grams <= 20;
constraint (grams > 900 /\\ cm > 30) \\/ (grams < 900 /\\ grams > 20);"""
    core = check(text, explain=True).cores[0]
    assert [line.claim for line in core.explanation if line.claim.startswith("if ")] == [
        "if grams > 900 /\\ cm <= 30 /\\ size > 1:",
        "if grams <= 20:",
    ]
    assert marked(text, core.parts)[:3] == ["grams > 900", "cm <= 30", "grams <= 20"]


def test_a_chain_along_a_loop_is_told_once():
    found = claims((CASES / "long-chain.csp").read_text().replace("n = 20000", "n = 100"))
    assert len(found) <= 6 and any(claim.startswith("and so on for i = 3..") for claim in found)


def test_an_undefined_access_is_named_with_its_loop_values():
    text = """int: pumps = 4; array[1..pumps] of int: floor_of = [3, 4, 2, 3]; array[1..pumps] of var 0..6: level;
constraint forall(p in 1..pumps, mark in floor_of[pumps - p]..6)(level[p] != mark);"""
    core = check(text).cores[0]
    assert core.reason == "for p = 4, `floor_of[pumps - p]` is undefined: index 0 is outside 1..4"
    assert marked(text, core.parts) == ["floor_of[pumps - p]"]


def test_a_division_by_zero_is_named_as_the_cause():
    text = """var 0..8: guests; var 0..90: bill; var 0..90: share;
constraint share = [0, bill div guests][1 + (guests > 0)];
constraint guests = 0;"""
    core = check(text).cores[0]
    assert core.reason.endswith(
        "`bill div guests` divides by zero, even when another element is picked"
    )
    assert marked(text, core.parts) == ["bill div guests"]


REASONS = {
    "int: pupils = 4; int: lockers = 3; array[1..pupils] of var 1..lockers: locker; array[1..lockers] of var 1..pupils: owner; constraint forall(p in 1..pupils)(owner[locker[p]] = p);": "4 pupils need 4 different lockers, but there are only 3",
    "array[1..3] of int: m = [10, 20, 30]; var 1..3: a; var 1..3: b; var 1..3: c; constraint m[a] < m[b] /\\ m[b] < m[c] /\\ m[c] < m[a];": "a cycle: `m[a] < m[b] < m[c] < m[a]`",
    "enum Job = {Cut, Weld, Paint}; array[Job] of int: d = [3, 5, 4]; array[Job] of var 0..20: s; constraint disjunctive(s, d); constraint forall(j in Job)(s[j] + d[j] <= 11);": "Cut, Weld and Paint take 3 + 5 + 4 = 12 between 0 and 11, but that window is only 11 long",
    "var 0..999: x; var 0..999: y; var 0..999: z; constraint x = 2 * y + 1; constraint x = 4 * z;": "is even",
    "var 0..999: x; var 0..999: y; var 0..999: z; constraint x + z = 900; constraint y + z = 900; constraint x != y;": "gives `x = y`, but line 1 needs `x != y`",
    "array[1..3] of var 1..9: x; constraint sum(x) = 2;": "`sum(x)` is at least 3 within the declared domains, but line 1 needs it to be 2",
    "array[1..3] of var 1..9: x; constraint forall(i, j in 1..3)(x[i] != x[j]);": "both sides of `!=` are `x[1]`",
    "array[1..3] of var 1..9: x; constraint all_different([x[1] | i in 1..3]);": "`x[1]` is in the list twice",
    "array[1..3] of var 1..9: x; constraint sum(i in 1..3 where i > 5)(x[i]) >= 1;": "is over nothing",
    "var 0..2: x; var {1, 2, 3}: y = x div 0;": "`x div 0` is undefined",
    "predicate near(var 0..3: a, var int: b) = abs(a - b) <= 1; var -2..0: x; var 1..3: y; constraint y <= x div x; constraint near(y, x);": "`x div x` divides by zero",
    "int: talks = 7; array[1..talks] of var 1..3: slot; constraint forall(s in 1..3)(count(slot, s) <= 2);": "leaves room for 3 × 2 = 6 talks, but 7 need a place",
    "enum Item = {Tent, Stove, Food, Boat}; array[Item] of int: kg = [6, 3, 4, 8]; array[Item] of var 1..2: bag; constraint forall(b in 1..2)(sum(i in Item)(kg[i] * (bag[i] = b)) <= 10);": "allows 10 + 10 = 20 in all, but the 4 items come to at least 6 + 3 + 4 + 8 = 21",
    "array[1..5] of var 1..3: x; constraint global_cardinality(x, [1, 2, 3], [2, 2, 2]);": "the counts need 3 × 2 = 6 entries, but `x` has 5",
    "array[1..9] of var 1..9: next; array[1..9] of var 0..999: pos; constraint forall(i in 1..9)(pos[next[i]] = pos[i] + 1);": "each of the 9 of `pos[..]` needs a larger one among them, but one is the largest",
    "array[1..6] of var 1..6: s; constraint circuit(s); constraint s[1] = 2 /\\ s[2] = 3 /\\ s[3] = 1;": "`1 -> 2 -> 3 -> 1` closes a loop of 3",
    "array[1..3] of var 0..5: s; constraint cumulative(s, [4, 4, 4], [2, 2, 2], 3);": "take 3 × 4 = 12 between 0 and 9, one at a time",
    "array[1..4] of var 1..2: x; constraint regular(x, 2, 2, [|1, 2|1, 0|], 1, {1, 2}); constraint x[2] = 2 /\\ x[3] = 2;": "accepts no sequence with `x[2] = 2` and `x[3] = 2`",
    "var 0..9: boxes; constraint boxes = 17 / 5;": "`17 / 5` is 3.4, but `boxes` is a whole number",
    "var set of 1..5: s; constraint 3 in s; constraint s subset {1, 2};": "`3 not in s`",
    "var set of 1..5: s; constraint {2, 9} subset s;": "`s` can only hold 1..5, and so not 9",
    "var opt 1..5: x; constraint occurs(x); constraint absent(x);": "`absent(x)`",
    "record(var 1..3: size): box; constraint box.size > 3;": "`box.size <= 3`",
    "enum Job = {A, B, C, D, E}; array[Job] of int: hours = [5, 5, 6, 7, 2]; array[Job] of var 1..3: on; constraint forall(d in 1..3)(sum(j in Job where on[j] = d)(hours[j]) <= 9);": "no 2 of the heaviest fit together, as 5 + 5 = 10 > 9: line 1 leaves room for 1 + 1 + 1 = 3 jobs, but 4 need a place",
    "array[1..7] of var 1..3: bin; constraint bin_packing(14, bin, [5, 5, 6, 5, 5, 5, 6]);": "no 3 of the heaviest fit together, as 3 × 5 = 15 > 14",
    "array[1..4, 1..3] of var bool: at; constraint forall(e in 1..4)(exists(at[e, ..]));\nconstraint forall(e, f in 1..4, s in 1..3 where e < f)(not (at[e, s] /\\ at[f, s]));": "= 4 in all, but line 2 allows only 1 + 1 + 1 = 3",
    "array[1..4, 1..3] of var 0..1: at; constraint forall(e in 1..4)(sum(at[e, ..]) = 1);\nconstraint forall(e, f in 1..4, s in 1..3 where e < f)(at[e, s] + at[f, s] <= 1);": "= 4 in all, but line 2 allows only 1 + 1 + 1 = 3",
    "array[1..3] of var set of 1..7: t; constraint forall(i in 1..3)(card(t[i]) = 3);\nconstraint forall(i, j in 1..3 where i < j)(card(t[i] intersect t[j]) = 0);": "line 1 needs 3 × 3 = 9 in all, but line 2 allows only 7",
    "enum Nurse = {A, B, C, D}; enum Shift = {Off, Day, Night}; array[Nurse, 1..2] of var Shift: s; constraint forall(d in 1..2)(count(s[.., d], Night) >= 2 /\\ count(s[.., d], Day) >= 1); constraint forall(n in Nurse)(s[n, 1] = Night -> s[n, 2] = Off);": "5 nurses in `s[.., 2]` to be Off, Day or Night, but there are only 4",
    "array[1..9] of var 0..9: x; constraint exists(i in 1..9)(x[i] = 1 /\\ forall(j in 1..i)(x[j] > 1));": "or `x[9] = 1 /\\ x[9] > 1`, which cannot be",
    "var 1..3: row; var 1..3: col; var -1..1: down; var 1..9: seen; array[1..3, 1..3] of int: grid = [|1, 8, 4|6, 3, 9|5, 7, 2|]; constraint col = 2; constraint seen = grid[row + down, col];\nconstraint seen in {1, 2, 4};": "`seen` is at most 4 and other than 3, given line 2, but line 1 needs it to equal `grid[row + down, col]`, which is in {3, 7, 8}",
    "array[1..9] of var 0..3: x; constraint exists(i in 1..9)(x[i] != 0);\nconstraint 2 * max(x) <= 1;": "line 1 gives `max([x[1], x[2], ..., x[9]]) >= 1`",
    "var 0..9: a; var 0..9: b; var 0..9: c; constraint 100 * a = 3 * b + 2 * c + 130;": "`100 * a` would be in 130..175, between 100 × 1 = 100 and 100 × 2 = 200",
    "array[1..7] of var 0..3: x; array[1..7] of var 0..3: y; constraint diffn(x, y, [2 | i in 1..7], [2 | i in 1..7]);": "the rectangles cover 28, and have to fit within 5 × 5 = 25",
    "array[1..3] of var 1..2: b; constraint bin_packing_capa([5, 5], b, [4, 4, 4]);": "the items weigh 3 × 4 = 12, but the bins hold 5 + 5 = 10",
    "var 1..3: a; constraint circuit([a, 3, 0]);": "3 leads to 0, but the stops are 1..3",
    "var 1..3: a; constraint circuit([a, 2, 1]);": "2 leads to itself",
    "var 1..3: a; constraint subcircuit([3, 3, a]);": "1 leads to 3, and 2 leads to 3 as well",
    "var 1..3: a; constraint alldifferent_except_0([0, 0, 2, a, 2]);": "`2` is in the list twice",
    "array[1..3] of var set of 1..8: team; constraint partition_set(team, 1..9);": "9 has to be in one of the sets",
    "int: n = 3; int: last = n - 5; array[1..n] of var 0..last: x;": "`last` is -2, so `0..last` is empty",
    "set of int: Open = {}; var Open: x;": "`Open` is empty",
    "var 0..99: x; array[1..2] of int: by = [3, 5]; constraint forall(i in 1..2)(x div by[i] = i + 1);": "given other instances of line 1, but line 1, with i = 2, needs it to be 3",
    "array[1..3] of var 0..5: x; var 0..20: z;\nconstraint z = sum(x);\nconstraint z >= 9;\nconstraint forall(i in 1..3)(x[i] <= 2);": "`z` is at least 9, given line 3, but line 2 needs it to equal `sum(x)`, which is at most 6, given line 4",
}


@pytest.mark.parametrize("text", REASONS)
def test_the_reason_is_the_one_that_people_give(text):
    assert REASONS[text] in check(text).cores[0].reason


def test_without_a_short_argument_the_nearest_miss_is_given():
    found = claims("""array[1..5] of var 1..5: row; var 0..999: cost;
        constraint all_different(row);
        constraint cost = sum(i in 1..4)(row[i] * row[i + 1]);
        constraint cost <= 20;""")
    assert found[0].startswith("No short argument")
    assert "the other constraints allow no less than 22 for cost, and this needs 20" in found


def test_an_undefined_value_is_named_even_without_a_short_argument():
    core = check(
        """array[1..5] of var 1..5: row; constraint all_different(row);
constraint forall(i in 5..5)(sum(j in 1..4)(row[j] * row[j + 1]) <= 20 \\/ row[i + 1] = 1);""",
        explain=True,
    ).cores[0]
    assert "`row[i + 1]` is undefined" in core.reason
    assert core.explanation[1].claim.startswith("No short argument")


def test_remainders_keep_the_cases_few():
    found = claims("""var 0..9: a; var 0..9: b; var 0..9: c; var 0..9: d;
        constraint all_different([a, b, c, d]);
        constraint 10 * c + d = 4 * (10 * a + b);
        constraint 10 * d + a = 2 * (10 * b + c);""")
    assert len(found) <= 8 and "{0, 2" in found[1]


def test_a_range_on_a_result_is_shown_if_the_core_relies_on_it():
    text = """function var 1..7: next(var int: d) = d + 1; function var 0..50: half(var int: d) = d - 1;
var 0..9: day; constraint day = 7; constraint next(day) > half(day);"""
    messages = [note.message for note in check(text).cores[0].bounds]
    assert messages == ["relies on next(...) in 1..7"]


def test_an_exported_core_keeps_its_sets_and_optional_variables():
    text = """enum Team = {Red, Blue}; var set of Team: s; var opt 1..5: x;
constraint card(s) = 1; constraint Red in s -> absent(x); constraint Blue in s -> x = 9; constraint occurs(x);"""
    exported = check(text, export=True).cores[0].model_text
    assert "var set of 1..2: s_;" in exported and "var opt 1..5: x_;" in exported
    assert len(check(exported).cores[0].members) == 4
