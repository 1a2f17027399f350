import itertools
import random

import pytest
from hypothesis import given, settings

from muc_engine.cores.enumeration import Enumeration
from muc_engine.cores.shrinking import STRATEGIES as SHRINKERS
from muc_engine.cores.shrinking import Shrinking
from muc_engine.deadline import Deadline
from muc_engine.options import BOOSTERS, ORACLES, STRATEGIES, Options
from muc_engine.oracles import Answer, Oracle
from muc_engine.oracles.auto import make_oracle
from muc_engine.reasoning.refutation import refute
from muc_engine.results import Constraint, Statistics, Verdict
from muc_engine.search.boosters import Booster
from muc_engine.session import Session
from muc_engine.terms import build
from muc_engine.terms.domain import Domain
from muc_engine.terms.evaluation import violated
from muc_engine.terms.terms import Variable
from random_networks import RandomNetwork, seeds

pytestmark = pytest.mark.slow


def check_outcome(network, constraints, outcome):
    assert outcome.verdict == ("sat" if network.is_satisfiable(constraints) else "unsat")
    if outcome.verdict == "sat":
        assert not violated([c.term for c in constraints], outcome.solution)
        return
    members = [member for conflict in outcome.conflicts for member in conflict.members]
    assert members and len(set(members)) == len(members) and set(members) <= set(constraints)
    sizes = [len(conflict.members) for conflict in outcome.conflicts]
    assert sizes == sorted(sizes)
    hard = [constraint for constraint in constraints if constraint.hard]
    hard_alone_is_fine = network.is_satisfiable(hard)
    for conflict in outcome.conflicts:
        assert conflict.minimal
        assert network.is_minimal_core(conflict.members, conflict.background)
        if hard_alone_is_fine:
            assert network.is_minimal_core(conflict.members, hard)
            assert not any(member.hard for member in conflict.members)


@pytest.mark.parametrize("oracle", ORACLES)
@given(seeds)
def test_each_oracle_decides_each_subset(oracle, seed):
    network, solver = RandomNetwork(seed), make_oracle(oracle)
    for size in (1, 1, 2, 2, len(network.constraints)):
        subset = network.random.sample(network.constraints, size)
        terms = list(dict.fromkeys(constraint.term for constraint in subset))
        answer = solver.solve(terms, Deadline())
        assert answer.verdict == ("sat" if network.is_satisfiable(subset) else "unsat")
        if answer.verdict == "sat":
            assert not violated(terms, answer.solution)
        else:
            assert not network.is_satisfiable(map(Constraint, answer.core))


@pytest.mark.parametrize(
    ("strategy", "booster", "oracle"), list(itertools.product(STRATEGIES, BOOSTERS, ORACLES))
)
@settings(max_examples=settings().max_examples // 8)
@given(seeds)
def test_every_combination_finds_true_cores(strategy, booster, oracle, seed):
    network = RandomNetwork(f"{strategy}{booster}{oracle}{seed}", hard_share=0.1)
    outcome = Session(Options(strategy, booster, oracle)).check(network.constraints, Deadline())
    check_outcome(network, network.constraints, outcome)


@pytest.mark.parametrize("hard_share", [0, 0.15])
@given(seeds)
def test_a_session_stays_right_through_edits(hard_share, seed):
    network, session = RandomNetwork(seed), Session(Options())
    pool = [network.constraint(hard_share) for _ in range(12)]
    constraints = pool[:3]
    for _ in range(12):
        toggled = network.random.choice(pool)
        constraints = [c for c in pool if (c in constraints) != (c is toggled)]
        check_outcome(network, constraints, session.check(constraints, Deadline()))


class UnhelpfulOracle(Oracle):
    """Never makes a core smaller than it must, and sometimes does not answer."""

    def __init__(self, seed, unknown_share):
        self.inner, self.random = make_oracle("sat"), random.Random(seed)
        self.unknown_share = unknown_share

    def solve(self, constraints, deadline, budget=0, want_core=True):
        if self.random.random() < self.unknown_share:
            return Answer(Verdict.UNKNOWN)
        answer = self.inner.solve(constraints, deadline)
        padded = [t for t in constraints if t in answer.core or self.random.random() < 0.8]
        return answer._replace(core=padded)


@pytest.mark.parametrize("strategy", STRATEGIES)
@pytest.mark.parametrize("unknown_share", [0, 0.3, 1])
@settings(max_examples=settings().max_examples // 2)
@given(seeds)
def test_members_are_dropped_and_called_necessary_only_on_proof(strategy, unknown_share, seed):
    network = RandomNetwork(seed)
    if network.is_satisfiable(network.constraints):
        return
    terms = list(dict.fromkeys(constraint.term for constraint in network.constraints))
    booster = Booster(Options()) if seed % 2 else None
    oracle = UnhelpfulOracle(seed, unknown_share)
    core = Shrinking(terms, [], oracle, booster, Deadline(), Statistics())
    SHRINKERS[strategy](core)
    assert not core.candidates
    assert unknown_share or not core.undecided
    assert not network.is_satisfiable(map(Constraint, core.members))
    for term in core.necessary:
        assert network.is_satisfiable(Constraint(t) for t in core.members if t is not term)


@given(seeds)
def test_what_reasoning_refutes_is_unsatisfiable(seed):
    network = RandomNetwork(seed)
    for size in range(1, len(network.constraints) + 1):
        terms = [constraint.term for constraint in network.random.sample(network.constraints, size)]
        core = refute(terms, Deadline())
        assert not core or not network.is_satisfiable(map(Constraint, core))


@given(seeds)
def test_enumeration_finds_every_core_the_smallest_and_the_least_correction(seed):
    network = RandomNetwork(seed)
    constraints = network.constraints[:7]
    if network.is_satisfiable(constraints):
        return
    expected = {
        subset
        for size in range(1, 8)
        for subset in itertools.combinations(constraints, size)
        if network.is_minimal_core(subset)
    }
    enumeration = Enumeration(constraints, Options(), Deadline())
    found = [conflict.members for conflict in enumeration.all_cores()]
    assert len(found) == len(expected) and set(found) == expected
    smallest = enumeration.smallest_core().members
    assert smallest in expected and len(smallest) == min(map(len, expected))
    groups, _ = enumeration.smallest_correction([])
    assert network.is_satisfiable(c for c in constraints if c.group not in groups)
    for fewer in itertools.combinations(range(6), len(groups) - 1):
        assert not network.is_satisfiable(c for c in constraints if c.group not in fewer)


def test_cp_sat_takes_a_quotient_of_negative_numbers_as_a_divisor():
    x, y = Variable("x", Domain.between(-2, -2)), Variable("y", Domain.between(1, 3))
    constraint = build.equal(build.modulo(y, build.division(x, x)), 1)
    assert make_oracle("cpsat").solve([constraint], Deadline()).verdict == "unsat"


def test_cp_sat_survives_an_element_that_repeats_a_variable():
    x, y, i = (Variable("v", Domain.of(values)) for values in ([-3, 0, 3], [-3], [-2, 3]))
    constraint = build.equal(build.total((x, y)), build.element(i, [x, y, x], -1))
    assert make_oracle("cpsat").solve([constraint], Deadline()).verdict == "unsat"


@given(seeds)
def test_variables_that_are_split_into_digits_keep_their_meaning(seed):
    dice, lo = random.Random(seed), seed % 7
    x, y = (Variable(name, Domain.between(lo, lo + dice.randint(5, 14))) for name in "xy")
    operators = (build.division, build.modulo)
    parts = [op(v, base) for op in operators for v in (x, y) for base in (3, 3, 3, 2)]
    terms = [
        dice.choice(list(build.COMPARISONS.values()))(a, b)
        for a, b in (
            *((dice.choice(parts), dice.choice([*parts, dice.randint(0, 5)])) for _ in range(3)),
            (x, dice.choice([y, y, dice.randint(0, 20)])),
        )
    ]
    worlds = ({x: a, y: b} for a in x.domain for b in y.domain)
    answer = make_oracle("sat").solve(list(dict.fromkeys(terms)), Deadline())
    assert (answer.verdict == "sat") == any(not violated(terms, world) for world in worlds)
    if answer.verdict == "sat":
        assert not violated(terms, answer.solution)
        assert all(value in variable.domain for variable, value in answer.solution.items())
