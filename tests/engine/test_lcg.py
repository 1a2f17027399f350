"""Networks too large for brute force, on which the lazy solver has to learn and to restart."""

import itertools
import random

import pytest
from hypothesis import given, settings

from muc_engine import budgets
from muc_engine.deadline import Deadline
from muc_engine.oracles import Advice
from muc_engine.oracles.auto import make_oracle
from muc_engine.results import Branching
from muc_engine.terms import build
from muc_engine.terms.domain import Domain
from muc_engine.terms.evaluation import violated
from muc_engine.terms.terms import Hint, Variable
from random_networks import RandomNetwork, WideNetwork, seeds


def integers(count, lo, hi):
    return [Variable(f"x{i}", Domain.between(lo, hi)) for i in range(count)]


def checked_verdict(terms, advice=None):
    answer = make_oracle("lcg").solve(terms, Deadline(), advice=advice)
    if answer.verdict == "sat":
        assert not violated(terms, answer.solution)
        assert all(value in variable.domain for variable, value in answer.solution.items())
    else:
        assert make_oracle("sat").solve(answer.core, Deadline()).verdict == "unsat"
    return answer.verdict


@given(seeds)
def test_it_is_right_on_bounds_alone(seed):
    network = RandomNetwork(seed)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(budgets, "LCG_SMALL_DOMAIN", 0)
        patch.setattr(budgets, "LCG_LARGEST_COLUMN", 0)
        for size in (1, 2, len(network.constraints)):
            subset = network.random.sample(network.constraints, size)
            verdict = checked_verdict(list(dict.fromkeys(c.term for c in subset)))
            assert (verdict == "sat") == network.is_satisfiable(subset)


@settings(max_examples=settings().max_examples // 8)
@given(seeds)
def test_its_solutions_and_cores_hold_on_wider_networks(seed):
    network = WideNetwork(seed)
    terms = list(dict.fromkeys(constraint.term for constraint in network.constraints))
    guide = [Branching(network.integers, "first_fail", "indomain_split")]
    checked_verdict(terms, Advice({}, lambda: guide, 0, any_will_do=True))


@pytest.mark.parametrize(("length", "verdict"), [(24, "unsat"), (25, "sat")])
def test_it_knows_the_shortest_golomb_ruler_of_seven_marks(length, verdict):
    marks = integers(7, 0, length)
    gaps = [build.linear([(1, b), (-1, a)]) for a, b in itertools.combinations(marks, 2)]
    terms = [*map(build.less, marks, marks[1:]), build.all_different(gaps)]
    assert checked_verdict(terms) == verdict


@given(seeds)
def test_a_circuit_is_one_cycle(seed):
    dice = random.Random(seed)
    count = dice.randint(2, 5)
    nodes = [Variable("x", Domain.of(dice.sample(range(-1, count + 1), 3))) for _ in range(count)]
    orbit = [nodes[0]]
    for _ in nodes[1:]:
        orbit.append(build.element(orbit[-1], nodes))
    inside = [build.member(node, Domain.between(0, count - 1)) for node in nodes]
    meaning = build.conjunction([*inside, build.all_different(orbit), build.equal(orbit[-1], 0)])
    circuit = build.hinted(meaning, Hint("circuit", (tuple(nodes),)))
    flag = Variable("flag")
    terms = [build.disjunction([circuit, flag]), build.disjunction([circuit, build.negation(flag)])]
    worlds = (
        dict(zip(nodes, row, strict=True)) for row in itertools.product(*(n.domain for n in nodes))
    )
    is_possible = any(not violated([meaning], world) for world in worlds)
    assert (checked_verdict(terms) == "sat") == is_possible


def test_a_shallow_conflict_is_found_before_the_rest_is_encoded():
    xs, huge = integers(4000, 0, 9), Variable("huge", Domain.between(0, 1 << 60))
    clash = [build.less(xs[0], 3), build.less(5, xs[0])]
    unencodable = build.less(build.absolute(build.product(huge, huge)), xs[0])
    terms = [unencodable, *map(build.less_equal, xs[1:], xs[2:]), *clash]
    answer = make_oracle("lcg").solve(terms, Deadline(), advice=Advice({}, tuple, 0, True))
    assert answer.core == clash
