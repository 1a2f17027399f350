import pytest

from checks import check, codes

X = "int: w = 6; array[1..4] of var 0..9: x; array[1..4] of var bool: b; constraint sum(b) > 0;\n"
CASES = {
    "forall(w in 1..4)(x[w] <= w)": "shadowed-name",
    "forall(i in 1..4)(x[1] >= sum(i in 2..3)(x[i]))": "shadowed-name",
    "forall(w in 1..4)(x[w] <= 3)": None,
    "forall(i in 1..4)(x[i] >= sum(i in 2..3)(x[i]) - 20)": None,
    "forall(i in 1..4)(if b[i] then x[i + 1] = 0 else x[i] > 1 endif)": "forced-condition",
    "forall(i in 1..3)(if b[i] then x[i + 1] = 0 else x[i] > 1 endif)": None,
    "forall(i in 1..4)(if i < 4 /\\ b[i] then x[i + 1] = 0 else x[i] > 1 endif)": None,
    "forall(i in 1..4)(if b[i] then x[i + 1] = 0 \\/ x[i] = 1 endif)": None,
}


@pytest.mark.parametrize("text", CASES)
def test_a_loop_is_warned_of_only_where_a_mistake_is_likely(text):
    found = {"shadowed-name", "forced-condition"}.intersection(
        codes(check(f"{X}constraint {text};"))
    )
    assert found == {CASES[text]} - {None}
