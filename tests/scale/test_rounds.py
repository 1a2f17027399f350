"""A model with templates gets the verdicts and the cores that it would get without them."""

import subprocess
import sys

import pytest

from checks import CLASH, ROOT, check, codes, core_lines
from conftest import SCALE
from muc_engine import budgets
from muc_engine.deadline import Deadline
from muc_engine.options import Options
from muc_engine.results import Verdict
from muc_engine.session import Session
from muc_engine.terms.evaluation import violated
from muc_grammar.loader import Loader
from muc_grammar.program.instance import Instance
from muc_grammar.text import limits
from muc_lint.analysis.analyzer import Analyzer, reader
from muc_lint.analysis.deciding import Decider
from muc_lint.settings import Settings
from random_loops import RandomLoops

ROSTER = """\
enum Shift = {Early, Late, Off};
array[1..40, 1..60] of var Shift: s;
constraint forall(n in 1..40, d in 1..54)(sum(e in d..d + 6)(s[n, e] != Off) <= 5);
constraint forall(d in 1..60, k in Shift where k != Off)(sum(n in 1..40)(s[n, d] = k) >= 6);
constraint forall(n in 1..40)(forall(d in 1..59)(s[n, d] = Late -> s[n, d + 1] != Early));
"""
TRAINING = "constraint forall(d in 10..15)(s[5, d] = Early);\n"


def analysed(text, analyzer=None):
    analyzer = analyzer or Analyzer(Instance("model.csp"), Settings(cache=False, time_limit=100))
    return analyzer, analyzer.analyse(reader({"model.csp": text}), Deadline(), lambda _: None)


def ground_so_far(analyzer):
    return sum(len(template.offsets) for template in analyzer.model.instances.templates)


@pytest.mark.parametrize("seed", range(25 * SCALE))
def test_random_models(seed, monkeypatch):
    monkeypatch.setattr(limits, "FIRST_TEMPLATE_WEIGHT", 0)
    monkeypatch.setattr(limits, "LATER_TEMPLATE_WEIGHT", 0)
    monkeypatch.setattr(budgets, "ROUND_FIRST_ALLOWANCE", 2)
    monkeypatch.setattr(budgets, "ROUNDS_LEAST_MENTIONS", 0)
    monkeypatch.setattr(budgets, "GROUNDING_WORK_PER_MENTION", 10_000)
    text = RandomLoops(seed, count=3, depth=2).text
    model = Loader().load(Instance("model.mzn"), reader({"model.mzn": text}), Deadline())
    outcome = Decider(Options()).decide(model, Deadline())

    def verdict(constraints):
        return Session(Options()).check(constraints, Deadline(), 0).verdict

    assert outcome.verdict == verdict(model.all_constraints())
    if outcome.verdict == Verdict.SAT:
        assert not violated([c.term for c in model.all_constraints()], outcome.solution)
    for members, *_ in outcome.conflicts:
        assert verdict(members) == Verdict.UNSAT
        assert all(verdict([m for m in members if m is not one]) == Verdict.SAT for one in members)


def test_a_small_conflict_is_found_with_few_instances_ground():
    analyzer, report = analysed(ROSTER + TRAINING)
    assert core_lines(report) == [[3, 6]] and report.cores[0].minimal
    total = 40 * 54 + 120 + 40 * 59 + 6
    assert report.statistics.constraints == total and ground_so_far(analyzer) < total / 5
    week, *training = report.cores[0].members
    assert week.position == 4 * 54 + int(week.bindings["d"]) - 1
    assert [member.position for member in training] == list(range(total - 6, total))


def test_edits_make_and_mend_a_conflict():
    analyzer, report = analysed(ROSTER)
    assert report.status == "sat" and ground_so_far(analyzer) < 1000
    assert analysed(ROSTER + TRAINING, analyzer)[1].status == "unsat"
    assert analysed(ROSTER + TRAINING.replace("15", "14"), analyzer)[1].status == "sat"
    terms = [constraint.term for constraint in analyzer.model.all_constraints()]
    assert not violated(terms, analyzer.outcome.solution)


def test_a_conflict_between_wide_instances():
    assert core_lines(analysed(ROSTER.replace(">= 6", ">= 6 + 15 * (d = 33)"))[1]) == [[4]]


def test_hard_loops_are_not_blamed(monkeypatch):
    monkeypatch.setattr(limits, "FIRST_TEMPLATE_WEIGHT", 500)
    text = ROSTER.replace("constraint", "% muc-lint: hard\nconstraint", 1).replace("1..54", "9..10")
    analyzer, report = analysed(text + TRAINING)
    assert analyzer.model.is_lazy
    assert core_lines(report) == [[7]] and report.cores[0].hard


def test_a_fix_is_verified_on_all_instances():
    report = check(ROSTER + TRAINING, fixes=True)
    assert report.fixes[0].outcome == "satisfiable"


@pytest.mark.parametrize(
    ("body", "code"),
    [
        ('assert(i != 777, "no", x[i] > 0)', "assertion-failed"),
        ("x[i] * (if i = 777 then 4611686018427387904 else 1 endif) > 0", "overflow"),
        ("x[i] > 0 \\/ x[0] > i", "index-out-of-range"),
        ("x[i] < 10", "always-true"),
    ],
)
def test_what_is_wrong_with_an_instance_is_not_lost(body, code, monkeypatch):
    monkeypatch.setattr(limits, "FIRST_TEMPLATE_WEIGHT", 1000)
    text = f"array[1..1000] of var 0..5: x;\nconstraint forall(i in 1..1000)({body});"
    assert codes(check(text)) == [code]


@pytest.mark.parametrize(
    ("bound", "expected"), [("4", ["duplicate-constraint"]), ("4 - (i = 77)", [])]
)
def test_loops_repeat_only_if_all_of_their_instances_do(bound, expected, monkeypatch):
    monkeypatch.setattr(limits, "FIRST_TEMPLATE_WEIGHT", 1000)
    loops = "".join(f"constraint forall(i in 1..1000)(x[i] < {each});" for each in ("4", bound))
    assert codes(check("array[1..1000] of var 0..5: x;" + loops)) == expected


@pytest.mark.parametrize("guard", ["", "constraint forall(i in 1..200)(x[i] < 5);"])
def test_a_lint_sees_what_a_template_says_of_its_variable(guard, monkeypatch):
    text = "array[1..200] of var 1..5: x; array[1..5] of var 0..9: y; constraint y[x[77] + 1] > 2;"
    eager = codes(check(text + guard))
    monkeypatch.setattr(limits, "FIRST_TEMPLATE_WEIGHT", 100)
    assert codes(check(text + guard)) == eager == ([] if guard else ["unguarded-index"])


def test_a_loop_that_only_the_template_reaches(monkeypatch):
    monkeypatch.setattr(limits, "FIRST_TEMPLATE_WEIGHT", 0)
    text = """array[1..3] of var 0..5: x;
    constraint forall(i in 1..3)(
      let { var int: y = if x[i] > 1 then x[i + 1] else x[2 * i] endif } in forall(j in 1..3)(y >= x[j]));"""
    assert [[m.bindings for m in core.members] for core in check(text).cores] == [[{"i": "3"}]]


def test_one_instance_that_is_plainly_false():
    text = "array[1..20000] of var 0..5: x;\nconstraint forall(i in 1..20000)(x[i] <= x[i + 1]);"
    ((member,),) = [core.members for core in check(text).cores]
    assert (member.position, member.undefined) == (19999, "index 20001 is outside 1..20000")


def test_a_loop_is_weighed_with_its_arguments_converted():
    text = "predicate p(array[int] of int: a) = forall(i in index_set(a))(a[i] > 0);"
    assert check(text + "constraint forall(i in 1..3)(p(1..i));").status == "sat"


def test_a_small_model_imports_no_numpy():
    loop = "constraint forall(i in 1..50, j in 1..50)(x + i != j + 100);"
    script = f"import sys, checks; assert checks.check({CLASH + loop!r}).cores; assert 'numpy' not in sys.modules"
    subprocess.run([sys.executable, "-c", script], cwd=ROOT / "tests", check=True)
