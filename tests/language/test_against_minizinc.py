"""MiniZinc is the judge of what the language means, and of the cores that are written out."""

import pytest

import judges
from checks import CASES, ROOT, check
from random_models.campaign import their_verdicts
from random_models.generator import PACK, RandomModel

pytestmark = pytest.mark.skipif(not judges.HAS_INSTALLED, reason="MiniZinc is not installed")


@pytest.mark.slow
@pytest.mark.skipif(not judges.HAS_CURRENT, reason="MINIZINC_NPM is not set")
def test_random_models_of_every_type():
    judge = judges.Current()
    for pack in range(6):
        models = [RandomModel(pack * PACK + seed, tame=True) for seed in range(10)]
        assert their_verdicts(models, judge) == [check(model.text).status for model in models]
    judge.close()


def test_plain_random_models_and_their_written_cores():
    compared = 0
    for seed in range(12):
        text = RandomModel(seed * PACK, depth=1, plain=True).text
        report, verdict = check(text, export=True), judges.installed(text).verdict
        compared += verdict is not None
        assert verdict in (None, report.status), text
        for core in report.cores[:1]:
            assert judges.installed(core.model_text).verdict == "unsat", core.model_text
    assert compared >= 10


@pytest.mark.parametrize(
    "path", sorted([*CASES.glob("*.csp"), *ROOT.glob("examples/*.csp")]), ids=lambda p: p.stem
)
def test_written_cores_of_the_cases_and_examples(path):
    if path.stem in ("wide-cycle", "long-chain"):
        pytest.skip("Gecode takes too long")
    report = check(path.read_text(), str(path), export=True)
    if report.cores:
        assert judges.installed(report.cores[0].model_text).verdict == "unsat"
    else:
        assert judges.installed(path.read_text()).verdict == report.status == "sat"
