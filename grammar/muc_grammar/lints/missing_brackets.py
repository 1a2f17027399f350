"""`a /\\ b -> c` reads as `(a /\\ b) -> c`. Its layout or meaning may show another intent."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import partial
from itertools import pairwise

from muc_engine.terms import build
from muc_grammar.lints.probing import Iteration, Path, Probe, can_hold
from muc_grammar.syntax import nodes
from muc_grammar.syntax.nodes import Node
from muc_grammar.text import limits
from muc_grammar.text.problems import ModelError

_ARROWS = ("->", "<-", "<->")
_AND = "/\\"
_HINT = re.compile(r"->|<-")


def check(probe: Probe) -> Iterator[ModelError]:
    for path in probe.paths(_HINT):
        node = path[-1]
        if isinstance(node, nodes.Operation) and _is_arrow(node) and not _is_arrow(path[-2]):
            chain = _Chain(probe, node)
            if _AND in chain.operators and len(chain.operands) <= limits.LINT_OPERANDS:
                cuts = chain.between_arrows() or chain.by_layout() or chain.by_meaning(path)
                yield from [chain.warning(cuts)] if cuts else ()


def _is_arrow(node: Node) -> bool:
    return isinstance(node, nodes.Operation) and node.op in _ARROWS


class _Chain:
    """Operands joined by arrows and `/\\`, as written. A cut is a `/\\` meant to bind last."""

    def __init__(self, probe: Probe, node: nodes.Operation) -> None:
        self._probe, self._node = probe, node
        self.operands: list[Node] = []
        self.operators: list[str] = []
        waiting: list[Node | str] = [node]
        while waiting:
            part = waiting.pop()
            if isinstance(part, str):
                self.operators.append(part)
            elif isinstance(part, nodes.Operation) and part.op in (*_ARROWS, _AND):
                waiting += [each for o in part.operands[::-1] for each in (part.op, o)][1:]
            else:
                self.operands.append(part)
        self._arrows = [i for i, operator in enumerate(self.operators) if operator != _AND]

    def _breaks(self, position: int) -> bool:
        left, right = self.operands[position : position + 2]
        return bool(re.search("[\r\n]", self._probe.text(left.end, right.start)))

    def between_arrows(self) -> list[int]:
        """In `a -> b /\\ c -> d`, the first implication is the premise of the second."""
        cuts: list[int] = []
        for first, second in pairwise(self._arrows):
            between = range(first + 1, second)
            if not between or self.operators[first] != self.operators[second]:
                return []
            cuts += [i for i in between if self._breaks(i)] or between[-1:]
        return cuts

    def by_layout(self) -> list[int]:
        """The implication has a line to itself, in a column of conjuncts."""
        arrow, span = self._arrows[0], self._probe.program.span
        others = [i for i in range(len(self.operators)) if i != arrow]
        if len(self._arrows) > 1 or self._breaks(arrow):
            return []
        cuts = [i for i in others if self._breaks(i)]
        start = max((i + 1 for i in cuts if i < arrow), default=0)
        if 0 < start < arrow:
            return []  # a long premise, which fills its lines
        column = span(self.operands[start]).column
        return [i for i in cuts if i < arrow or span(self.operands[i + 1]).column == column]

    def by_meaning(self, path: Path) -> list[int]:
        """As a premise, the head makes no sense: it is a rule, or it follows from the rest."""
        arrow = self._arrows[0]
        if len(self._arrows) > 1 or self.operators[arrow] != "->" or arrow == 0:
            return []
        rules = [i for i in range(arrow + 1) if _is_arrow(nodes.unwrapped(self.operands[i]))]
        if rules and rules[-1] < arrow:
            return rules[-1:]
        if not all(map(self._probe.has_variables, self.operands[: arrow + 1])):
            return []
        for cut in reversed(range(arrow)):
            if self._probe.always(path, limits.LINT_STEPS, partial(self._is_idle, cut)):
                return [cut]
        return []

    def _is_idle(self, cut: int, iteration: Iteration) -> bool:
        written = self.operands[: self._arrows[0] + 1]
        if any(isinstance(part, nodes.Comprehension) for node in written for part in node.walk()):
            return False  # too dear to evaluate again
        terms = [t for node in written if (t := self._probe.condition(node, iteration.scope))]
        if len(terms) < len(written):
            return False
        fails, rest = build.negation(terms[cut]), terms[cut + 1 :]
        return not can_hold(*rest, fails) and can_hold(*rest) and can_hold(fails)

    def warning(self, cuts: list[int]) -> ModelError:
        probe, node, operands = self._probe, self._node, self.operands
        starts, ends = [0, *(cut + 1 for cut in cuts)], [*cuts, len(operands) - 1]
        pieces = list(zip(starts, ends, strict=True))
        rules = [(a, b) for a, b in pieces if any(a <= arrow < b for arrow in self._arrows)]
        if len(rules) > 1:
            effect = f"these are not {len(rules)} separate rules"
        else:
            a, b = next(piece for piece in pieces if piece not in rules)
            effect = f"{probe.quote(operands[a], operands[b])} is not enforced on its own"
        meant = self._bracketed([(operands[a].start, operands[b].end) for a, b in rules])
        sides = [side for side in node.operands if getattr(side, "op", "") in (*_ARROWS, _AND)]
        read = self._bracketed([(side.start, side.end) for side in sides])
        (a, b), *more = rules
        subject = "each rule" if more else probe.quote(operands[a], operands[b])
        mends = (
            (f"Put {subject} in brackets", *meant),
            ("Keep the meaning, and show it with brackets", *read),
        )
        message = f"`/\\` binds more tightly than `{node.op}`, so {effect}"
        return ModelError("missing-brackets", message, node.start, node.end, mends=mends)

    def _bracketed(self, ranges: list[tuple[int, int]]) -> tuple[int, int, str]:
        text, position = "", ranges[0][0]
        for start, end in ranges:
            text += f"{self._probe.text(position, start)}({self._probe.text(start, end)})"
            position = end
        return ranges[0][0], position, text
