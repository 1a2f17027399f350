"""What the cache remembers of a model saves calls, and is never believed unchecked."""

from functools import partial

import pytest

import checks
from checks import core_lines, write
from muc_grammar.program.instance import Instance
from muc_grammar.text import limits
from muc_lint import budgets
from muc_lint.analysis.analyzer import lint
from muc_lint.project import cache
from muc_lint.settings import Settings

check = partial(checks.check, cache=True)
QUEENS = """\
array[1..8] of var 1..8: q;
constraint forall(i, j in 1..8 where i < j)(q[i] != q[j] /\\ abs(q[i] - q[j]) != j - i);
constraint forall(i in 1..2)(let { var 1..4: half } in q[i] = 2 * half);
"""
CLASH = "constraint q[1] < 3;\nconstraint q[2] < 3;\n"


@pytest.fixture(autouse=True, params=["easy", "hard"])
def difficulty(request, folder, monkeypatch):
    if request.param == "hard":
        monkeypatch.setattr(budgets, "WARM_START_LEAST_WORK", 0)
    return request.param


def test_a_harmless_edit_needs_no_oracle():
    assert check(QUEENS).statistics.oracle_calls
    again = check("% queens\n" + QUEENS + "constraint sum(q) > 3;")
    assert (again.status, again.statistics.oracle_calls) == ("sat", 0)
    assert check(QUEENS, cache=False).statistics.oracle_calls


@pytest.mark.parametrize("edited", [QUEENS + CLASH, QUEENS.replace("var 1..8", "var 1..7")])
def test_an_old_solution_is_not_believed(edited):
    assert check(QUEENS).status == "sat"
    assert check(edited, max_cores=1).status == "unsat"


def test_an_old_core_is_not_believed():
    assert check(QUEENS + CLASH).status == "unsat"
    assert check(QUEENS + CLASH.replace("q[2] < 3", "q[2] > 3")).status == "sat"


def test_the_core_of_a_hard_model_is_tried_first(difficulty):
    first = check(QUEENS + CLASH, max_cores=1)
    edited = "constraint q[3] > 8;" + QUEENS + CLASH
    again, cold = (check(edited, max_cores=1, cache=cache) for cache in (True, False))
    assert core_lines(cold) != core_lines(first)
    assert core_lines(again) == core_lines(first if difficulty == "hard" else cold)


def test_local_variables_in_a_template_are_remembered(monkeypatch):
    monkeypatch.setattr(limits, "FIRST_TEMPLATE_WEIGHT", 0)
    text = "constraint let { array[1..9] of var 1..9: t } in forall(i in 2..9)(t[i - 1] > t[i]);"
    assert check(text).statistics.oracle_calls
    assert not check(text + "% again").statistics.oracle_calls


def test_a_damaged_entry_is_ignored():
    cache.store_warm_start(Instance("model.csp"), {"q[1]": None})
    assert check(QUEENS).status == "sat"


def test_a_supplied_solution_needs_no_oracle():
    write(
        {
            "model.mzn": QUEENS.rsplit("constraint", 1)[0],
            "plan.dzn": "q = [4, 2, 7, 3, 6, 8, 5, 1];",
        }
    )
    report = lint(Instance("model.mzn", solution="plan.dzn"), Settings(cache=False))
    assert (report.status, report.statistics.oracle_calls) == ("sat", 0)
