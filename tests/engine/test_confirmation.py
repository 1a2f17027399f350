"""Each core is proven twice, by provers that share no encoding."""

import subprocess
import sys

import pytest

from checks import CASES, HARD_MODEL, check, codes
from muc_engine.cores.confirmation import confirm
from muc_engine.deadline import Deadline
from muc_engine.results import Conflict, Constraint, SelfCheckError
from muc_engine.terms import build
from muc_engine.terms.domain import Domain
from muc_engine.terms.terms import Variable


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
