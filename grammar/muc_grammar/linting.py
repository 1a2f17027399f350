"""Runs the lints on a model's items, without grounding its large loops for that alone."""

from __future__ import annotations

import sys
from collections import Counter
from copy import copy

from muc_engine.terms.terms import variables_of
from muc_grammar import lints
from muc_grammar.csp_model import CspModel
from muc_grammar.grounding.members import Grounded, Member
from muc_grammar.lints import unguarded_index
from muc_grammar.text.problems import ModelError

_ABOUT_ALL_INSTANCES = ("always-true",)


def lint(model: CspModel, items: list[Grounded], probing: lints.ProbingLints) -> None:
    found, samples = [], items
    if model.is_lazy:
        # Lints look at this many instances of a large loop, and at the rest only if they find
        # something.
        samples = [_with_instances(model, result, 8) for result in items]
    for result, sample in zip(items, samples, strict=True):
        if result.lints is None:
            result.lints = lints.item_lints(sample, model.top_level)
            if result.deferred and any(e.code in _ABOUT_ALL_INSTANCES for e in result.lints):
                whole = _with_instances(model, result, sys.maxsize)
                result.lints = lints.item_lints(whole, model.top_level)
        if result.lints:
            found += result.lints
    probed = probing.run(model.top_level, items)
    found += _confirmed(model, probed, items) if model.is_lazy else probed
    repeats = list(lints.duplicate_constraints(model.program, samples))
    if repeats and model.is_lazy:
        samples = _whole_if_alike(model, items, samples)
        repeats = list(lints.duplicate_constraints(model.program, samples))
    model.report([*found, *repeats, *lints.unused_variables(model.program)])


def _confirmed(model: CspModel, found: list[ModelError], items: list[Grounded]) -> list[ModelError]:
    """An index may be kept in range by instances that are not ground yet."""
    indices = [error.index for error in found if hasattr(error, "index")]
    if not (variables := set(variables_of(indices))):
        return found
    views = [_with_members(result, model.mentioning(result, variables)) for result in items]
    return unguarded_index.confirmed(found, views)


def _with_members(result: Grounded, members: list[Member]) -> Grounded:
    view = copy(result)
    view.members, view.deferred = members, []
    return view


def _with_instances(model: CspModel, result: Grounded, count: int) -> Grounded:
    """An item as if it had no templates, but about so many instances of each as members."""
    return _with_members(result, model.sample(result, count)) if result.deferred else result


def _whole_if_alike(
    model: CspModel, items: list[Grounded], samples: list[Grounded]
) -> list[Grounded]:
    """Loops with the same samples may yet differ elsewhere."""
    keys = [tuple([member.term for member in sample.members]) for sample in samples]
    counts = Counter(keys)
    return [
        _with_instances(model, result, sys.maxsize) if counts[key] > 1 else sample
        for result, sample, key in zip(items, samples, keys, strict=True)
    ]
