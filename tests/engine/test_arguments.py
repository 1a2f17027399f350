"""Every step of an argument must follow from those that it cites, and from nothing else."""

import itertools
import random
from collections import Counter

import pytest
from hypothesis import given, settings

from muc_engine.cores.bounds import relied_bounds
from muc_engine.deadline import Deadline
from muc_engine.options import Options
from muc_engine.reasoning.arguments import WITH_CASES, WITHOUT_CASES, Arguer, find_argument
from muc_engine.reasoning.checking import is_sound
from muc_engine.reasoning.formulas import pieces_of
from muc_engine.reasoning.kinds.covers import counting_rows
from muc_engine.reasoning.kinds.divisibility import Remainder
from muc_engine.reasoning.kinds.equalities import Coincidence
from muc_engine.reasoning.kinds.rows import Rows, added_up
from muc_engine.reasoning.kinds.sums import Total
from muc_engine.reasoning.narrowing import Narrowing
from muc_engine.reasoning.prover import Way
from muc_engine.reasoning.refutation import refute
from muc_engine.reasoning.steps import Contradiction, Overall, Split
from muc_engine.session import Session
from muc_engine.terms import build
from muc_engine.terms.domain import INTEGERS, Domain
from muc_engine.terms.evaluation import Valuation
from muc_engine.terms.terms import Hint, Variable, variables_of
from random_networks import RandomNetwork, seeds

WAYS = (*WITHOUT_CASES, Way(overall_first=True), *WITH_CASES)


@pytest.fixture(autouse=True)
def unchecked(monkeypatch):
    """The engine's own check would hide a wrong step from brute force, so it must pass as well."""

    def passes(argument, pieces):
        assert is_sound(argument, pieces)
        return True

    monkeypatch.setattr("muc_engine.reasoning.arguments.is_sound", passes)


def worlds(constraints, cites, others=()):
    """They go past the declared domains, so that a step cannot lean on a bound unless it cites it."""
    variables = variables_of([*constraints, *others, *(step.subject for step in cites)])
    domains = {v: v.domain if v.is_bool else Domain.between(v.lo - 1, v.hi + 1) for v in variables}
    for step in cites:
        if step.subject in domains:
            domains[step.subject] &= step.domain
    for values in itertools.product(*domains.values()):
        world = Valuation(dict(zip(variables, values, strict=True)))
        if all(world[c] for c in constraints) and all(world[s.subject] in s.domain for s in cites):
            yield world


def check_chain(chain, given_pieces, visible=()):
    visible = set(visible)
    for step in chain.steps:
        assert visible.issuperset(step.cites)
        if step.kind == "declared":
            assert step.variable.domain <= step.domain
        else:
            assert step.constraint in given_pieces
            assert all(
                w[step.subject] in step.domain for w in worlds([step.constraint], step.cites)
            )
        visible.add(step)
    ending = chain.ending
    assert visible.issuperset(ending.cites)
    match ending:
        case Split(cases, cites, constraint):
            used, conditions = [constraint] if constraint else [], [case for case, _ in cases]
            assert set(used) <= given_pieces
            assert all(any(w[c] for c in conditions) for w in worlds(used, cites, conditions))
            for condition, inner in cases:
                check_chain(inner, given_pieces | set(pieces_of(condition)), visible)
            return
        case Contradiction(constraint, cites, needs, demands):
            used = [constraint]
            if demands:
                others = [step for step in cites if step.subject is not demands[0]]
                assert all(world[demands[0]] in demands[1] for world in worlds(used, others))
            if needs:
                assert all(any(world[need] for need in needs) for world in worlds(used, []))
                assert not any(world[need] for world in worlds([], cites, needs) for need in needs)
        case Overall(finding, cites, sources):
            used = list(sources.values())
            if isinstance(finding, Total | Remainder):  # the sum that is shown follows
                coefs, bound = added_up(finding.weighted)
                totals = (sum(c * w[a] for a, c in coefs.items()) for w in worlds(used, cites))
                assert all(total <= bound for total in totals)
    assert set(used) <= given_pieces
    assert next(worlds(used, ending.cites), None) is None


def check_all_ways(core):
    """Returns the endings that were seen."""
    arguer, pieces = Arguer(core, Deadline()), {p for c in core for p in pieces_of(c)}
    endings = []
    for way in WAYS:
        # Cases come into it only where propagation stalls, and bold steps are tried by themselves.
        if (way.splits and endings and not way.bold) or not (
            argument := arguer.argument(way, 50_000)
        ):
            continue
        check_chain(argument.chain, pieces)
        endings += [chain.ending for chain in argument.chain.chains()]
    return endings


@given(seeds)
def test_every_step_follows_from_those_it_cites(seed):
    network = RandomNetwork(seed)
    possible = [c for c in network.constraints if network.is_satisfiable([c]) or seed % 4 == 0]
    for conflict in Session(Options()).check(possible, Deadline()).conflicts:
        check_all_ways(conflict.terms)


def integers(count, lo, hi):
    return [Variable(f"x{i}", Domain.between(lo, hi)) for i in range(count)]


def cumulative(starts, durations, demands, capacity):
    tasks = list(zip(starts, durations, demands, strict=True))
    loads = (
        build.linear(
            (r, build.conjunction((build.less_equal(s, t), build.less(t, build.total((s, d))))))
            for s, d, r in tasks
        )
        for t in starts
    )
    columns = (starts, durations, demands, [capacity])
    hint = Hint("cumulative", tuple(tuple(map(build.as_term, column)) for column in columns))
    return build.hinted(build.conjunction(build.less_equal(load, capacity) for load in loads), hint)


def circuit(successors):
    visited = [successors[0]]
    for _ in successors[1:]:
        visited.append(build.element(visited[-1], successors))
    inside = [build.member(each, Domain.between(0, len(successors) - 1)) for each in successors]
    definition = build.conjunction(
        [*inside, build.all_different(visited), build.equal(visited[-1], 0)]
    )
    return build.hinted(definition, Hint("circuit", (tuple(successors),)))


def structured(seed):
    """Constraints of the kinds that random terms seldom make: counts, sums, channels and tasks."""
    rng = random.Random(seed)
    x = integers(rng.choice((3, 3, 4)), 0, rng.choice((2, 2, 3)))
    pairs, number = list(itertools.combinations(x, 2)), rng.randint

    def linear(op):
        return build.compare(op, [(number(-3, 3), v) for v in rng.sample(x, 3)], number(-3, 4))

    def count(value):
        return build.total(build.equal(v, value) for v in x)

    def before(a, b):
        return build.less_equal(build.total((a, number(1, 2))), b)

    def some(lo, hi):
        return [number(lo, hi) for _ in x]

    def both(a, b, value):
        return build.conjunction((build.equal(a, value), build.equal(b, value)))

    def load(value, weights):
        tests = (build.equal(v, value) for v in x)
        return build.compare("le", zip(weights, tests, strict=True), 9 * (value < 2))

    kinds = [
        lambda: [linear("le") for _ in range(4)],
        lambda: [linear("eq"), linear("eq"), build.equal(build.modulo(x[0], 2), number(0, 1))],
        lambda: [build.less_equal(number(1, 2), count(value)) for value in range(3)],
        lambda: [
            build.compare("eq", [(1, x[0]), (2, x[1]), (-2, x[2])], 1),
            build.compare("eq", [(number(2, 3), x[1]), (-1, x[0]), (-2, x[2])], number(-2, 0)),
        ],
        lambda: [build.all_different(x), linear("le")],
        lambda: [build.not_equal(a, b) for a, b in pairs],
        lambda: [build.equal(build.element(v, x[:3]), n) for n, v in enumerate(x)],
        lambda: [build.disjunction((before(a, b), before(b, a))) for a, b in pairs],
        lambda: [
            build.less_equal(2, build.absolute(build.linear([(1, a), (-1, b)]))) for a, b in pairs
        ],
        lambda: [cumulative(x, [number(1, 3) for _ in x], [number(1, 2) for _ in x], 2)],
        lambda: [
            cumulative(x, [2] * len(x), [1] * len(x), 1),
            build.equal(x[0], build.total((x[1], 1))),
        ],
        lambda: [*(build.not_equal(a, b) for a, b in pairs), linear("eq")],
        lambda: [build.less(build.product(x[0], x[1]), x[2]), build.less(x[2], x[1])],
        lambda: [
            build.equal(build.element(x[0], x[1:]), 2),
            build.less_equal(build.total(x[1:]), 1),
        ],
        lambda: [build.disjunction(before(a, b) for b in x if b is not a) for a in x],
        lambda: [build.less(build.element(x[0], x[1:]), v) for v in x[number(1, 2) :]],
        lambda: [cumulative(x, [number(1, 3) for _ in x], [2] * len(x), 3)],
        lambda: [circuit(x), build.less_equal(x[0], number(1, 2)), build.less_equal(x[1], 1)],
        lambda: [
            build.disjunction(
                build.conjunction((build.equal(x[0], n), build.equal(x[1], (n + k) % 3)))
                for n in range(3)
            )
            for k in (0, number(0, 2))
        ],
        lambda: [build.equal(x[0], x[1]), build.equal(x[1], x[2]), build.not_equal(x[0], x[2])],
        lambda: [build.less_equal(a, b) if number(0, 1) else build.less(b, a) for a, b in pairs],
        lambda: [load(value, weights) for weights in [some(4, 7)] for value in x[0].domain],
        lambda: [
            *(build.negation(both(a, b, value)) for a, b in pairs for value in (1, 2)),
            build.less_equal(number(2, 3), build.total((count(1), count(2)))),
        ],
        lambda: [
            build.less_equal(build.total(both(a, b, 1) for a, b in pairs), number(0, 1)),
            build.less_equal(2, count(1)),
        ],
        lambda: [
            build.compare("eq", zip(some(1, 6), x, strict=True), number(3, 14)),
            build.compare("eq", zip(some(-4, 4), x, strict=True), number(-3, 3)),
        ],
        lambda: [
            build.member(row := build.total((x[0], x[1])), Domain.between(1, 2)),
            build.equal(
                build.element(build.linear([(3, row), (1, x[2])]), some(0, 3) * 2, 3), number(0, 3)
            ),
            build.equal(x[2], number(0, 2)),
        ],
        lambda: [
            build.disjunction(build.not_equal(v, rng.choice((0, 0, 2))) for v in x[1:]),
            build.equal(rng.choice((build.maximum, build.minimum))(x[1:]), x[0]),
            build.equal(x[0], rng.choice((0, 2))),
        ],
        lambda: [
            build.disjunction(
                build.conjunction((build.equal(v, 1), linear("le"), build.less(number(0, 2), v)))
                for v in x
            )
        ],
    ]
    extra = [build.not_equal(rng.choice(x), number(0, 2))] * number(0, 1)
    return x, [term for term in kinds[seed % len(kinds)]() + extra if term is not build.TRUE]


def test_every_kind_of_argument_is_found_and_is_right():
    seen = Counter()
    for seed in range(settings().max_examples + 20):
        x, constraints = structured(seed)
        rows = itertools.product(*(variable.domain for variable in x))
        solutions = (Valuation(dict(zip(x, row, strict=True))) for row in rows)
        if any(all(world[c] for c in constraints) for world in solutions):
            assert not check_all_ways(constraints) and not refute(constraints, Deadline())
        else:
            endings = check_all_ways(constraints)
            seen.update(type(getattr(e, "finding", e)).__name__ for e in endings)
    assert set(seen) == {
        *("Contradiction", "Split", "Cycle", "Pigeonhole", "Overload"),
        *("Total", "Remainder", "Coincidence", "Endless", "Subtour"),
    }


def packed(weights, bins, capacity):
    """With a flag for each item and bin. An item is in just one."""
    flags = [integers(bins, 0, 1) for _ in weights]
    columns = zip(*flags, strict=True)
    return [
        *(build.equal(build.total(item), 1) for item in flags),
        *(build.compare("le", zip(weights, each, strict=True), capacity) for each in columns),
    ]


@given(seeds)
def test_what_is_counted_as_too_heavy_is(seed):
    """Some items come in two forms, of which one at most is taken."""
    rng, x = random.Random(seed), integers(6, 0, 1)
    weights = [rng.choice((-2, 3, 4, 5, 6, 6, 7, 8)) for _ in x]
    limit = build.compare(
        rng.choice(("le", "eq")), zip(weights, x, strict=True), rng.randint(6, 16)
    )
    constraints = [limit, *(build.less_equal(build.total(rng.sample(x, 2)), 1) for _ in range(2))]
    values = Narrowing(lambda variable: variable.domain).values
    stated = Rows(values).stated(constraints)
    for row in (row for most in (1, 2, 3) for row in counting_rows(stated, most, values)):
        for choice in itertools.product((0, 1), repeat=len(x)):
            world = Valuation(dict(zip(x, choice, strict=True)))
            if all(world[each] for each in row.constraints):
                assert sum(world[atom] for atom in row.coefs) <= row.bound


def test_more_heavy_items_than_bins_are_refuted_without_search():
    assert refute(packed([7] * 13, 12, 13), Deadline())
    assert refute(packed([5] * 9, 4, 14), Deadline())
    assert not refute(packed([7] * 12 + [6], 12, 13), Deadline())


def test_a_step_that_does_not_follow_is_caught():
    x, y = integers(2, 0, 9)
    core = [build.less(5, x), build.less(x, y), build.less(y, 7)]
    argument = Arguer(core, Deadline()).argument(Way(), 1_000)
    argument.chain.steps[-1].domain = Domain.between(8, 9)
    assert not is_sound(argument, core)


def test_an_odd_ring_of_two_colours_needs_cases():
    ring = integers(5, 1, 2)
    core = [build.not_equal(a, b) for a, b in zip(ring, ring[1:] + ring[:1], strict=True)]
    chain = find_argument(core, Deadline())
    assert isinstance(chain.ending, Split)
    check_chain(chain, set(core))


def test_all_different_is_narrowed_to_the_crowded_variables():
    roomy, crowded = integers(3, 1, 9), integers(3, 1, 2)
    crowd = find_argument([build.all_different(roomy + crowded)], Deadline()).ending.finding
    assert crowd.pigeons == crowded
    assert list(crowd.values) == [1, 2]


def test_unbounded_equations_are_refuted_by_algebra():
    x, y, z = (Variable(name, INTEGERS) for name in "xyz")
    odd = build.equal(x, build.linear([(2, y), (1, 1)]))
    parity = [odd, build.equal(x, build.linear([(4, z)]))]
    assert isinstance(find_argument(parity, Deadline()).ending.finding, Remainder)
    same = [build.equal(build.total((x, z)), 5), build.equal(build.total((y, z)), 5)]
    found = find_argument([*same, build.not_equal(x, y)], Deadline()).ending.finding
    assert isinstance(found, Coincidence)


def test_a_shortage_among_many_is_refuted_without_search():
    shifts = integers(200, 0, 3)
    covers = [
        build.less_equal(67, build.total(build.equal(v, s) for v in shifts)) for s in (1, 2, 3)
    ]
    assert refute(covers, Deadline()) == covers
    assert not refute(covers[:2], Deadline())


def test_only_the_bounds_that_matter_are_named():
    x, y, z = integers(3, 0, 4)

    def sides(*core):
        return {(b.variable, b.side) for b in relied_bounds(core, Deadline(), id)}

    assert sides(build.less(x, y), build.less(y, z), build.less(z, x)) == set()
    assert sides(build.less(build.total([x, 5]), y)) == {(x, "lower"), (y, "upper")}
    assert sides(build.equal(build.product(x, x), 25)) == {(x, "lower"), (x, "upper")}
