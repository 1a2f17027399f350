"""A loop means the same as a template as it does when it is ground in the ordinary way."""

import random
import re

import numpy as np
import pytest

from checks import check
from conftest import SCALE
from muc_engine.deadline import Deadline
from muc_engine.lazy.layers import Layer
from muc_engine.terms.evaluation import Valuation
from muc_grammar.loader import Loader
from muc_grammar.program.instance import Instance
from muc_grammar.templates import descent
from muc_grammar.templates.bulk.loops import expand
from muc_grammar.text import limits
from muc_lint.analysis.analyzer import lint, reader
from muc_lint.settings import Settings
from random_loops import RandomLoops
from shortcuts import forced


def loaded(text, monkeypatch, weight):
    monkeypatch.setattr(limits, "FIRST_TEMPLATE_WEIGHT", weight)
    monkeypatch.setattr(limits, "LATER_TEMPLATE_WEIGHT", weight)
    return Loader().load(Instance("model.mzn"), reader({"model.mzn": text}), Deadline())


def described(model):
    return [
        (model.span(c), re.sub(" at 0x\\w+", "", repr(c.term)), model.describe(c)[:4])
        for c in model.all_constraints()
    ]


def compare(text, monkeypatch):
    """Whether the model had a template."""
    eager, lazy = loaded(text, monkeypatch, 1 << 60), loaded(text, monkeypatch, 0)
    # A constant index may be seen to be out of range where an undefined value hides it otherwise.
    assert [
        p for p in lazy.problems if p in eager.problems or p.code != "index-out-of-range"
    ] == eager.problems
    if not (lazy.is_lazy and lazy.is_checkable):
        return False
    assert described(lazy) == described(eager)
    instances, rng = lazy.instances, random.Random(0)
    for _ in range(6):
        values = {v: rng.choice(list(v.domain)) for v in lazy.variables()}
        valuation = Valuation(values)
        for template, failing in instances.failures(values).instances.items():
            members = [
                instances.ground(template, n, Deadline()) for n in range(template.instance_count)
            ]
            assert sorted(failing) == [
                n for n, own in enumerate(members) if not all(valuation[m.term] for m in own)
            ]
    assert [instances.position(c) for c in lazy.all_constraints()] == list(range(eager.size))
    assert lazy.size == eager.size
    assert {c.term for c in instances.sample()} <= {c.term for c in lazy.all_constraints()}
    return True


@pytest.mark.parametrize("batch", range(2 * SCALE))
def test_random_loops(batch, monkeypatch):
    templates = 0
    for seed in range(40 * batch, 40 * batch + 40):
        text = RandomLoops(seed).text
        print(seed, text[text.index("\nconstraint") :])
        templates += compare(text, monkeypatch)
    assert templates > 25, "too few of the loops became templates"


LOOP = "array[1..40] of var 0..9: x; constraint forall(i in 1..40 where i != 7)(x[i] {});"


def test_a_template_that_is_too_weak_is_caught(monkeypatch):
    monkeypatch.setattr(Layer, "evaluate", lambda layer, _: np.ones(layer.size, np.int64))
    with forced(True):
        report = lint(Instance("m"), Settings(cache=False), {"m": LOOP.format(">= 5")})
    assert report.status == "error" and "SelfCheckError" in report.diagnostics[0].message


def test_a_template_with_an_iteration_too_many_gives_no_conflict(monkeypatch):
    def without_where(bulk, generators, frame, **options):
        return expand(
            bulk,
            [type(g)(0, 0, g.names, g.source, None, False) for g in generators],
            frame,
            **options,
        )

    monkeypatch.setattr(descent, "expand", without_where)
    with forced(True):
        assert check(LOOP.format("!= x[7]")).status == "sat"
