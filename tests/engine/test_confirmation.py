"""Each core is proven twice, by provers that share no encoding."""

import subprocess
import sys

import pytest

from checks import CASES, HARD_MODEL, check, codes
from muc_engine import budgets
from muc_engine.cores.confirmation import confirm
from muc_engine.deadline import Deadline
from muc_engine.reasoning.refutation import refute
from muc_engine.results import Conflict, Constraint, SelfCheckError
from muc_engine.terms import build
from muc_engine.terms.domain import Domain
from muc_engine.terms.terms import Variable
from muc_grammar.loader import Loader
from muc_grammar.program.instance import Instance
from muc_lint.analysis.analyzer import lint, reader
from muc_lint.settings import Settings


def queens(count, size):
    xs = [Variable(f"x{i}", Domain.between(1, size)) for i in range(count)]
    pairs = [(xs[i], xs[j], j - i) for i in range(count) for j in range(i + 1, count)]
    terms = [
        build.not_equal(a, build.total([b, shift])) for a, b, d in pairs for shift in (0, d, -d)
    ]
    return tuple(map(Constraint, terms))


@pytest.mark.parametrize("prover", ["sat", "lcg", "mac", "cpsat", "reasoning"])
def test_the_second_prover_shares_nothing_with_the_first(prover):
    found = confirm(Conflict(queens(6, 5), True, prover=prover), Deadline())
    assert found not in (None, prover) and {found, prover} != {"sat", "lcg"}


@pytest.mark.parametrize("prover", ["lcg", "mac", "cpsat"])
@pytest.mark.parametrize("count", [2, 8])
def test_a_core_that_has_a_solution_is_caught(prover, count):
    with pytest.raises(SelfCheckError):
        confirm(Conflict(queens(count, 8), True, prover=prover), Deadline())


def test_a_core_that_is_not_confirmed_says_so(monkeypatch):
    text = (CASES / "paper-figure-1.csp").read_text()
    report = check(text)
    assert report.cores[0].confirmed_by and report.cores[0].minimal_by_line
    assert "undecided" not in codes(report)
    monkeypatch.setattr("muc_engine.session.confirm", lambda *_: None)
    report = check(text)
    assert report.status == "unsat" and not report.cores[0].confirmed_by
    assert "undecided" in codes(report)


def test_cpsat_is_not_believed_on_large_numbers():
    report = check((CASES / "trust" / "large-coefficients.csp").read_text(), oracle="cpsat")
    assert report.status == "sat"


def test_without_or_tools_the_rest_works_and_the_loss_is_named(tmp_path):
    hiding = "import sys; sys.modules['ortools'] = None; from muc_lint.cli.main import run; run()"

    def output(text, *flags):
        (tmp_path / "m.mzn").write_text(text)
        command = [sys.executable, "-c", hiding, "--no-cache", *flags, tmp_path / "m.mzn"]
        result = subprocess.run(command, capture_output=True, text=True, check=False)
        return " ".join(result.stdout.split())

    clash = (CASES / "paper-figure-1.csp").read_text()
    assert "conflict" in output(clash)
    assert "OR-Tools is not installed" in output(clash, "--oracle", "cpsat")
    assert "OR-Tools is not installed" in output(HARD_MODEL, "--time-limit", "2")


def test_a_weighted_sum_is_refuted_without_search():
    text = """array[1..30, 1..20] of var 0..3: x;
        constraint forall(p in 1..30)(sum(d in 1..20)(x[p, d] != 0) >= 10);
        constraint sum(p in 1..30, d in 1..20)((100 + 7 * p) * (x[p, d] != 0)) < 14000;"""
    model = Loader().load(Instance("m"), reader({"m": text}), Deadline())
    assert 2 < len(refute([constraint.term for constraint in model.constraints], Deadline())) < 8


def test_a_costly_conflict_is_published_when_proven_and_when_minimal_by_line(monkeypatch):
    monkeypatch.setattr(budgets, "COSTLY_PROOF_WORK", 0)
    text = "array[1..20] of var 1..19: x;\nconstraint forall(i in 1..19)(x[i] < x[i + 1]);"
    reports = []
    lint(Instance("m"), Settings(fixes=False, cache=False), {"m": text}, publish=reports.append)
    assert {report.status for report in reports} == {"unsat"}
    stages = [[(core.minimal_by_line, core.minimal) for core in r.cores] for r in reports[:3]]
    assert stages == [[], [(True, False)], [(True, True)]] and codes(reports[0]) == ["conflict"]


def test_a_search_for_more_conflicts_that_is_cut_short_says_so():
    report = check(f"{HARD_MODEL}constraint 1 > 2;", time_limit=0.5)
    assert report.status == "unsat" and "undecided" in codes(report)
