"""Evaluates a part of an item in some iterations of its loops, without grounding the item."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

from muc_engine.reasoning.narrowing import narrow
from muc_engine.terms import build
from muc_engine.terms.terms import Term
from muc_grammar.grounding.top_level import TopLevel
from muc_grammar.grounding.wording import one_line
from muc_grammar.queries.walker import Walker, guards, last_first, operands
from muc_grammar.syntax import nodes
from muc_grammar.syntax.nodes import Node
from muc_grammar.text import limits
from muc_grammar.typing.types import Type
from muc_grammar.values.values import Scope, Value

Path = tuple[Node, ...]  # from an item down to a part of it


class Iteration(NamedTuple):
    """A part counts in this scope only if each of the `guards` has the truth that goes with it."""

    scope: Scope
    guards: tuple[tuple[Node, bool, Scope], ...] = ()


def can_hold(*conditions: Term) -> bool:
    """False only if the declared domains plainly rule it out."""
    return narrow(build.conjunction(conditions), lambda variable: variable.domain) is not None


class Probe:
    def __init__(self, top_level: TopLevel, item: nodes.Item) -> None:
        self.item, self.program, self._top_level = item, top_level.program, top_level

    @cached_property
    def _walker(self) -> Walker:
        return Walker(self._top_level, limits.LINT_STEPS)

    @cached_property
    def _text(self) -> str:
        is_data = isinstance(self.item, nodes.Declaration) and not self.has_variables(
            self.item.name
        )
        return "" if is_data else self.program.text(self.item)

    def paths(self, hint: re.Pattern[str]) -> Sequence[Path]:
        """The way to every part, if the item's text has the hint. Most items cost only that."""
        return self._paths if hint.search(self._text) else ()

    @cached_property
    def _paths(self) -> list[Path]:
        paths: list[Path] = [(self.item,)]
        for path in paths:
            # What lies deeper in an item was not written by hand.
            if len(path) < 60:
                children = operands(path[-1])
                # Each of these is guarded by all before it, so a long chain takes quadratic time.
                if isinstance(path[-1], nodes.If) or getattr(path[-1], "op", "") == "\\/":
                    children = children[: limits.LINT_OPERANDS]
                paths += [(*path, child) for child in children]
        return paths

    def text(self, start: int, end: int) -> str:
        return self._text[start - self.item.start : end - self.item.start]

    def quote(self, first: Node, last: Node | None = None) -> str:
        text = one_line(self.text(first.start, (last or first).end))
        return (
            f"`{text}`"
            if len(text) <= limits.LINT_QUOTE_WIDTH
            else f"`{text[: limits.LINT_QUOTE_WIDTH - 3]}...`"
        )

    def type_of(self, node: Node) -> Type:
        return self._walker.type_of(node, {})

    def has_variables(self, node: Node) -> bool:
        return self.type_of(node).is_var

    def value(self, node: Node, scope: Scope) -> Value:
        return self._walker.value(node, scope)

    def condition(self, node: Node, scope: Scope) -> Term | None:
        value = self.value(node, scope)
        return build.as_term(value) if isinstance(value, bool | Term) else None

    def premise(self, iteration: Iteration) -> Term | None:
        """What holds wherever the part counts."""
        parts = []
        for node, truth, scope in iteration.guards:
            if (term := self.condition(node, scope)) is None:
                return None
            parts.append(term if truth else build.negation(term))
            if parts[-1] is build.FALSE:
                break
        return build.conjunction(parts)

    def iterations(self, path: Path, steps: int) -> Iterator[Iteration | None]:
        """The last of each loop comes first. A final None stands for those not reached."""
        walker = Walker(self._top_level, steps, order=last_first)
        is_known = not (isinstance(self.item, nodes.Function) or _rests_on_a_local_range(path))
        for iteration in _down(walker, path, Iteration({})) if is_known else ():
            if walker.has_gaps:
                break
            yield iteration
        if walker.has_gaps or not is_known:
            yield None

    def always(self, path: Path, steps: int, test: Callable[[Iteration], bool | None]) -> bool:
        """Whether the test passes in every iteration to which it applies, and there is one."""
        has_passed = False
        for count, iteration in enumerate(self.iterations(path, steps), 1):
            if iteration is None or (verdict := test(iteration)) is False:
                return False
            has_passed |= bool(verdict)
            # Iterations to which a test does not apply, before the search for one is given up.
            if count >= 16 and not has_passed:
                return False
        return has_passed


def _down(walker: Walker, path: Path, outer: Iteration) -> Iterator[Iteration]:
    if len(path) == 1:
        yield outer
        return
    for scope in walker.scopes(path[0], path[1], outer.scope):
        own = ((condition, truth, scope) for condition, truth in guards(*path[:2]))
        yield from _down(walker, path[1:], Iteration(scope, (*outer.guards, *own)))


def _rests_on_a_local_range(path: Path) -> bool:
    """What a `let` requires of its variables is not among the guards."""
    return any(
        isinstance(item, nodes.ConstraintItem)
        or (item.type.is_var and (item.type.domain or not item.value))
        for node in path[:-1]
        if isinstance(node, nodes.Let)
        for item in node.items
    )


def premise_of(implication: nodes.Operation) -> Node:
    return implication.operands[implication.op == "<-"]


def conclusion_of(node: nodes.Operation) -> Node | None:
    return node.operands[node.op == "->"] if node.op in ("->", "<-") else None
