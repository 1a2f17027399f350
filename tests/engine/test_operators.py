"""Every back end handles every operator of the table, as the evaluator does."""

from itertools import product

import numpy as np
import pytest

from checks import check
from muc_engine.deadline import Deadline
from muc_engine.lazy.layers import Layer
from muc_engine.options import ORACLES
from muc_engine.oracles.auto import make_oracle
from muc_engine.reasoning.narrowing import possible_values
from muc_engine.search.circuit import Circuit
from muc_engine.search.walk import TermWalk
from muc_engine.terms import build, terms
from muc_engine.terms.domain import Domain
from muc_engine.terms.evaluation import Valuation
from muc_engine.terms.operators import OPERATORS
from muc_engine.terms.terms import Hint, Relation, Variable
from muc_grammar.printing import Printer

X, Y = (Variable(name, Domain.between(-2, 2)) for name in "xy")
P, Q = build.less(X, 1), build.equal(Y, 0)
WORLDS = [{X: x, Y: y} for x, y in product(X.domain, Y.domain)]
EXAMPLES = {
    term.op: term
    for term in (
        *(build.as_term(3), build.linear([(2, X), (-1, Y)]), build.less(X, Y), build.equal(X, Y)),
        *(f(X, Y) for f in (build.product, build.division, build.modulo)),
        *(f([X, Y]) for f in (build.minimum, build.maximum, build.all_different)),
        *(build.absolute(X), build.element(X, [Y, 1, X]), build.member(X, Domain.of([-2, 1]))),
        *(build.negation(Q), build.conjunction([P, Q]), build.disjunction([P, Q])),
        build.table([X, Y], Relation([(0, 1), (2, -2)])),
        build.hinted(build.conjunction([build.equal(X, 1), Q]), Hint("circuit", ((X, Y),))),
    )
}
each_operator = pytest.mark.parametrize("op", OPERATORS)


def test_the_table_has_every_operator():
    names = {value for name, value in vars(terms).items() if name.lower() == value}
    assert names - {terms.VAR} == OPERATORS.keys() == EXAMPLES.keys()


@each_operator
@pytest.mark.parametrize("oracle", ORACLES)
def test_an_oracle_finds_its_value_and_no_other(op, oracle):
    solver, term = make_oracle(oracle), EXAMPLES[op]
    for world in [*WORLDS[1::4], {X: 1, Y: 0}]:
        fixed = [build.equal(variable, value) for variable, value in world.items()]
        claim = build.equal(term, Valuation(world)[term])
        assert solver.solve([*fixed, claim], Deadline()).verdict == "sat"
        assert solver.solve([*fixed, build.negation(claim)], Deadline()).verdict == "unsat"


@each_operator
def test_circuits_bounds_and_rewriting_agree_with_the_evaluator(op):
    term = EXAMPLES[op]
    circuit = Circuit([], [term, X, Y])
    node = circuit.node_of[term]
    inputs, coefs = np.array(circuit.inputs[node], int), np.array(circuit.coefs[node], int)
    starts, pool = np.array([0, len(inputs)]), np.array(circuit.pool, int)
    layer = Layer(
        circuit.kinds[node], np.array([circuit.constants[node]]), starts, inputs, coefs, pool
    )
    for world in WORLDS:
        value, values = Valuation(world)[term], TermWalk(circuit, world, 0).values
        assert values[node] == value == layer.evaluate(np.array(values))[0]
        assert term.lo <= value <= term.hi and value in possible_values(term, lambda v: v.domain)
        constants = {variable: build.as_term(number) for variable, number in world.items()}
        assert build.substitution(constants)(term).constant == value


@each_operator
def test_its_text_reads_back_as_the_same(op):
    term = EXAMPLES[op]
    values = [int(Valuation(world)[term]) for world in WORLDS]
    text = f"var -2..2: x; var -2..2: y; array[-2..2, -2..2] of int: v = array2d(-2..2, -2..2, {values});"
    assert (
        check(f"{text} constraint not (({Printer(exact=True).text(term)}) + 0 = v[x, y]);").status
        == "unsat"
    )
