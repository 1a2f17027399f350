"""Cheap checks for likely mistakes, one to a file. Each is quiet unless a mistake is likely."""

from __future__ import annotations

from collections.abc import Sequence

from muc_grammar.grounding.members import Grounded
from muc_grammar.grounding.top_level import TopLevel
from muc_grammar.lints import (
    always_true,
    empty_forall,
    forced_condition,
    index_out_of_range,
    missing_brackets,
    never_true,
    shadowed_name,
    unguarded_index,
)
from muc_grammar.lints.duplicate_constraint import check as duplicate_constraints
from muc_grammar.lints.probing import Probe
from muc_grammar.lints.unused_variable import check as unused_variables
from muc_grammar.syntax.nodes import Item
from muc_grammar.text.problems import ModelError

__all__ = ["ProbingLints", "duplicate_constraints", "item_lints", "unused_variables"]
_PROBING = (missing_brackets, never_true, unguarded_index, forced_condition, shadowed_name)


def item_lints(grounded: Grounded, top_level: TopLevel) -> list[ModelError]:
    """The lints that depend on one item's members alone, and so can be kept with it."""
    return [
        *index_out_of_range.check(grounded),
        *empty_forall.check(grounded, top_level),
        *always_true.check(grounded),
    ]


class ProbingLints:
    """The lints that evaluate a few instances of their own. Unchanged items are not tried again."""

    def __init__(self) -> None:
        self._kept: dict[Grounded | Item, list[ModelError]] = {}

    def run(self, top_level: TopLevel, items: Sequence[Grounded]) -> list[ModelError]:
        functions = [f for overloads in top_level.program.functions.values() for f in overloads]
        keys: list[Grounded | Item] = [*items, *functions]
        kept, self._kept, found = self._kept, {}, []
        for key in keys:
            if (errors := kept.get(key)) is None:
                probe = Probe(top_level, key.item if isinstance(key, Grounded) else key)
                errors = [error for lint in _PROBING for error in lint.check(probe)]
            self._kept[key] = errors
            found += errors
        return unguarded_index.confirmed(found, items)
