import pytest
from hypothesis import assume, given, settings

from checks import check, core_lines
from muc_engine.deadline import Deadline
from muc_grammar.program.instance import Instance
from muc_lint.analysis.analyzer import Analyzer, reader
from muc_lint.settings import Settings
from random_models.generator import PACK, RandomModel
from random_models.judging import faults
from random_networks import seeds
from shortcuts import forced

# The campaigns look at many more. These tests keep each kind of check alive.
HALF = settings(max_examples=settings().max_examples // 2)
FEW = settings(max_examples=settings().max_examples // 5)


def varied(seed, **options):
    """Near seeds would share their declarations."""
    return RandomModel(seed * (PACK + 1), **options)


@pytest.mark.parametrize("oracle", ["auto", "cpsat", "mac"])
@HALF
@given(seeds)
def test_verdicts_and_cores_match_brute_force(oracle, seed):
    text = varied(seed + ord(oracle[0])).text
    report = check(text, oracle=oracle)
    # CP-SAT alone is not believed on numbers above 2^32, so there it may leave a model undecided.
    assume(not (oracle == "cpsat" and report.status == "unknown" and "4000000000" in text))
    assert not faults(text, report), text


@pytest.mark.parametrize("is_on", [True, False])
@HALF
@given(seeds)
def test_shortcuts_change_nothing(is_on, seed):
    text = varied(seed).text.replace("not not ", "")
    with forced(is_on):
        assert not faults(text, check(text)), text


@pytest.mark.slow
@FEW
@given(seeds)
def test_fixes_match_brute_force(seed):
    text = varied(seed, depth=1).text
    assert not faults(text, check(text, fixes=True)), text


def test_brute_force_notices_a_wrong_verdict_core_or_fix():
    text = "var 0..3: y;\n" + "".join(
        f'constraint :: "c{n}" not not (y {bound});\n'
        for n, bound in enumerate(["> 1", "< 1", "!= 0"])
    )
    report = check(text, fixes=True, max_cores=1)
    core, fix = report.cores[0], report.fixes[0]
    everything = [core.members[0]._replace(label=f"c{n}") for n in range(3)]
    wrong = {
        "wrong verdict": report._replace(status="sat"),
        "satisfiable core": report._replace(cores=(core._replace(members=core.members[:1]),)),
        "core not minimal": report._replace(cores=(core._replace(members=everything),)),
        "wrong fix": report._replace(fixes=(fix._replace(edits=()),)),
    }
    assert not faults(text, report)
    for kind, spoilt in wrong.items():
        assert faults(text, spoilt)[0].startswith(kind)


@FEW
@given(seeds)
def test_after_any_edits_the_result_is_that_of_a_cold_run(seed):
    model, analyzer = varied(seed, depth=1), Analyzer(Instance("m.csp"), Settings())
    rng = model.random

    def analyse(text):
        return analyzer.analyse(reader({"m.csp": text}), Deadline(), lambda _: None)

    for step in range(8):
        position = rng.randint(1, len(model.items))
        new = [model.constraint(f"new{step}")][: rng.randint(0, 1)]
        model.items[position : position + rng.randint(0, 1)] = new
        if rng.random() < 0.3:  # new domains, under the same constraints
            lo, rest = rng.randint(-2, 1), model.header.rpartition("array[1..3] of var")[0]
            model.header = f"{rest}array[1..3] of var {lo}..{lo + 2}: x;\n"
        if rng.random() < 0.4:  # a state in the middle of typing
            cut = rng.randrange(len(model.text))
            typed = model.text[:cut] + rng.choice(["", ";", "%", "/*", '"', "let {", "\n", "'"])
            typed += model.text[cut + rng.randint(0, 9) :]
            warm, cold = analyse(typed), check(typed, "m.csp")
            assert warm.status == cold.status
            assert [d for d in warm.diagnostics if d.core is None] == [
                d for d in cold.diagnostics if d.core is None
            ]
        report = analyse(model.text)
        assert not faults(model.text, report), model.text
        if rng.random() < 0.2:  # trying fixes must leave the state as it was
            analyzer.advise(report, Deadline(), lambda _: None)


@HALF
@given(seeds)
def test_a_core_written_as_a_model_is_unsatisfiable_and_minimal(seed):
    report = check(varied(seed).text, export=True)
    for core in report.cores[:1]:
        again = check(core.model_text)
        assert again.status == "unsat", core.model_text
        assert len(core_lines(again)[0]) == len(core.members), core.model_text
