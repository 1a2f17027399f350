"""Each call in judges/calls.tsv has the solutions that MiniZinc gave it, in every context."""

import re

import pytest

from judges.calls import calls, summary
from judges.variants import ASSERTED, REFUSED, variants
from muc_engine.deadline import Deadline
from muc_engine.oracles.auto import make_oracle
from muc_engine.terms import build
from muc_engine.terms.evaluation import Valuation, violated
from muc_grammar.library import catalogue
from muc_grammar.loader import Loader
from muc_grammar.program.instance import Instance
from muc_lint.analysis.analyzer import reader

CALLS = calls()
# How many solutions, and how many other worlds, each solver is asked about.
SAMPLE = 2
# MiniZinc's own definition fails on these, and we apply the meaning. docs/language.md says so.
LENIENT = (
    "strictly_increasing([a, c, d][1..0]",
    "sliding_sum(2, 4, 2, [a, b, c, d][1..0]",
    "sliding_among(1, 1, 2, [a, b, c, d][1..0]",
    "regular([a, b, c][1..0], 3, 0..2",
    "table([a, c][1..0], [|0, 1|2, 2",
    "var_perm_sym([a, b, c][1..0]",
    "link_set_to_booleans(s1, ns[1..0]",
    "roots([a, b, 2][1..0]",
    "range([a, 2, 1][1..0]",
    "cumulatives([a, b, 1], [2, 1, 2], [1, 2, 1], [1, c, 2], upper_bound: [d, 2, 2][1..2]",
    "arg_sort([a, 2, b], array1d(0..2",
    "mdd(array1d(0..2, [a, b, c]), 5, [",
    "cost_mdd(array1d(0..1, [a, b]), 3, [",
)


def is_solved(oracle, terms, variables, world):
    fixed = list(map(build.equal, variables, world))
    verdict = make_oracle(oracle).solve(terms + fixed, Deadline(), want_core=False).verdict
    return {"sat": True, "unsat": False}[verdict]


@pytest.mark.parametrize("call", CALLS, ids=lambda call: call.text[:50])
def test_a_call_has_the_same_solutions_plain_negated_and_implied(call):
    first = next(iter(call.domains))
    forms = [call.text, f"not ({call.text})", f"{first} = 1 -> ({call.text})"]
    text = call.header + "".join(f"constraint {form};\n" for form in forms)
    model = Loader().load(Instance("m"), reader({"m": text}), Deadline())
    assert model.is_complete and model.is_checkable, model.problems
    plain, negated, implied = (
        [member.term for member in model.constraints if model.span(member).line == line]
        for line in (2, 3, 4)
    )
    named = {variable.name: variable for variable in model.variables()}
    variables, solutions, others = [named[name] for name in call.domains], [], []
    has_locals = any(variable not in variables for term in plain for variable in term.scope)
    for world in call.worlds:
        values = Valuation(dict(zip(variables, world, strict=True)))
        holds, fails, follows = (
            is_solved("sat", terms, variables, world)
            if has_locals
            else all(values[t] for t in terms)
            for terms in (plain, negated, implied)
        )
        assert fails == (not holds) and follows == (holds or world[0] != 1), world
        (solutions if holds else others).append(world)
    assert summary(solutions) == call.summary and solutions and others

    # CP-SAT uses its own versions of some globals, so it must agree too.
    for worlds, terms in ((solutions, plain), (others, negated)):
        for world in worlds[len(worlds) // 3 :: len(worlds) // SAMPLE + 1]:
            for name in ("sat", "cpsat"):
                for form in (plain, negated):
                    assert is_solved(name, form, variables, world) == (form is terms), (name, world)


@pytest.mark.parametrize("call", variants(), ids=lambda call: call.text[:90])
def test_a_global_on_shifted_short_and_empty_arrays(call):
    assert call.summary, "run `python -m judges.variants`"
    text = f"{call.header}constraint {call.text};"
    model = Loader().load(Instance("m"), reader({"m": text}), Deadline())
    if call.text.startswith(LENIENT):
        assert model.is_complete and call.summary in (ASSERTED, summary([]))
        return
    if call.summary in (ASSERTED, REFUSED):
        # We take index sets that differ, though not in size.
        assert "[1.." not in call.text or call.summary == REFUSED or not model.is_checkable
        return
    assert model.is_complete and model.is_checkable, model.problems
    named, terms = {v.name: v for v in model.variables()}, [c.term for c in model.constraints]
    variables = [named[name] for name in call.domains]
    if any(variable not in variables for term in terms for variable in term.scope):
        found = [world for world in call.worlds if is_solved("sat", terms, variables, world)]
    else:
        worlds = ((world, dict(zip(variables, world, strict=True))) for world in call.worlds)
        found = [world for world, values in worlds if not violated(terms, values)]
    assert summary(found) == call.summary


def test_every_global_is_compared():
    called = {name for call in CALLS for name in re.findall(r"(\w+)\(", call.text)}
    compared = {id(catalogue.functions(name)[0]) for name in called if catalogue.functions(name)}
    firsts = {name: catalogue.functions(name)[0] for name in catalogue.public_names()}
    assert not [
        name
        for name, function in firsts.items()
        if catalogue.is_global(function) and id(function) not in compared
    ]


@pytest.mark.parametrize("kind", ["function", "annotation", "declaration"])
def test_every_name_is_described(kind):
    assert catalogue.public_names(kind)
    for name in catalogue.public_names(kind):
        assert all(text and name != signature for signature, text in catalogue.documentation(name))


def test_standard_files_and_names():
    shipped = "globals alldifferent count_fn lex_less_set fzn_circuit ide/vis redefinitions-2.0"
    assert all(catalogue.is_standard_file(f"{name}.mzn") for name in shipped.split())
    assert not any(map(catalogue.is_standard_file, ["mine.mzn", "globals", "circuit.dzn"]))
    assert catalogue.functions("increasing_int") and not catalogue.functions("circuit_int")
    assert catalogue.is_annotation("dom_w_deg") and not catalogue.functions("int_search")
    assert catalogue.declaration("mzn_absent_zero") and not catalogue.declaration("sum")
