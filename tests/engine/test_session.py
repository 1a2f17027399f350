import itertools

import pytest
from hypothesis import given

from muc_engine import budgets
from muc_engine.deadline import Deadline
from muc_engine.options import Options
from muc_engine.results import Constraint
from muc_engine.session import Session
from muc_engine.terms import build
from muc_engine.terms.domain import Domain
from muc_engine.terms.evaluation import violated
from muc_engine.terms.terms import Variable
from random_networks import RandomNetwork, seeds


def integers(count, lo, hi):
    return [Variable(f"x{i}", Domain.between(lo, hi)) for i in range(count)]


def check(terms, **options):
    return Session(Options(max_cores=1, **options)).check(list(map(Constraint, terms)), Deadline())


def ruler(count, length):
    marks = integers(count, 0, length)
    pairs = list(itertools.combinations(marks, 2))
    gaps = [build.absolute(build.linear([(1, b), (-1, a)])) for a, b in pairs]
    return [
        *itertools.starmap(build.less, pairs),
        *itertools.starmap(build.not_equal, itertools.combinations(gaps, 2)),
    ]


@given(seeds)
def test_suggested_values_and_suspects_are_tested_and_never_trusted(seed):
    network, session, heard = RandomNetwork(seed), Session(Options()), []
    dice, constraints = network.random, network.constraints
    session.check(constraints[:1], Deadline())
    session.suggest({variable: dice.randint(-3, 4) for variable in network.variables})
    suspects = dice.sample(constraints, 2)
    outcome = session.check(constraints, Deadline(), suspects=suspects, on_conflict=heard.append)
    assert (outcome.verdict == "sat") == network.is_satisfiable(constraints)
    assert set(heard) == set(outcome.conflicts)
    assert all(network.is_minimal_core(conflict.members) for conflict in heard)
    if outcome.verdict == "sat":
        assert all(value in variable.domain for variable, value in outcome.solution.items())
        again = Session(Options())
        again.suggest(outcome.solution)
        warm = again.check(constraints, Deadline())
        assert warm.verdict == "sat" and not (outcome.solution and warm.statistics.oracle_calls)


@pytest.mark.parametrize(("length", "verdict"), [(16, "unsat"), (17, "sat")])
def test_spare_cores_change_neither_the_verdict_nor_the_core(length, verdict, monkeypatch):
    monkeypatch.setattr(budgets, "FIRST_TURN", 30)
    monkeypatch.setattr(budgets, "WORK_PER_OPERAND", 0)
    terms, results = ruler(6, length), []
    for spare in (0, 1):
        monkeypatch.setattr(
            "muc_engine.oracles.cpsat.oracle.spare_cores", lambda spare=spare: spare
        )
        outcome = check(terms)
        assert outcome.verdict == verdict and "cpsat" in outcome.statistics.seconds
        assert verdict == "unsat" or not violated(terms, outcome.solution)
        results.append([conflict.terms for conflict in outcome.conflicts])
    assert results[0] == results[1]


def test_when_proofs_are_dear_local_search_saves_most_of_them(monkeypatch):
    terms = ruler(7, 20)
    plain = check(terms)
    monkeypatch.setattr(budgets, "COSTLY_PROOF_WORK", 0)
    monkeypatch.setattr(budgets, "GUESS_LEAST_WORK", 100_000)
    guessed = check(terms)
    assert guessed.conflicts[0].minimal and len(guessed.conflicts[0].members) == 21
    assert 2 * guessed.statistics.work < plain.statistics.work


def test_domains_too_wide_for_64_bits_get_a_solution_or_a_core():
    xs = integers(40, 1, 1 << 40)
    product = xs[0]
    for x in xs[1:]:
        product = build.product(product, x)
    large = build.less(5, product)
    assert check([large]).verdict == "sat"
    a, b = xs[:2]
    odd = [build.equal(build.modulo(a, 4), 1), build.equal(a, build.product(b, 2))]
    assert check([large, *odd]).conflicts[0].terms == odd
