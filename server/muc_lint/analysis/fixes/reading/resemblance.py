"""Whether an edit makes a line more like the rest of the model, by the runs of tokens they share.

People repeat themselves, and a slip stands out (Ray et al., On the "naturalness" of buggy code).
"""

from __future__ import annotations

from bisect import bisect_left
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from muc_grammar.syntax import nodes
from muc_grammar.syntax.lexer import Token, tokenize
from muc_lint import budgets
from muc_lint.analysis.fixes.reading.code import Code, Splice

# Runs of this many tokens are compared with the rest of the model: a phrase, and its setting.
_RESEMBLANCE_RUN_LENGTHS = (3, 5)


def _views(tokens: Iterable[Token]) -> tuple[list[str], list[str]]:
    """Without the numbers, and also without the names."""
    pairs = [
        ("0", "0") if t.text[:1].isdigit() else (t.text, "a" if t.kind == "NAME" else t.text)
        for t in tokens
    ]
    return [named for named, _ in pairs], [shape for _, shape in pairs]


def _runs(words: Sequence[str]) -> Iterator[tuple[str, ...]]:
    for length in _RESEMBLANCE_RUN_LENGTHS:
        yield from zip(*(words[skip:] for skip in range(length)), strict=False)


class Resemblance:
    def __init__(self, code: Code) -> None:
        self._code = code
        self._tokens: dict[nodes.Item, tuple[list[int], tuple[list[str], list[str]]]] = {}
        self._counts = Counter[tuple[str, ...]](), Counter[tuple[str, ...]]()
        room = 20_000
        for item in code.program.items:
            is_code = isinstance(item, nodes.ConstraintItem | nodes.Function) or (
                isinstance(item, nodes.Declaration) and item.type.is_var
            )
            if is_code and item.end - item.start <= room:
                room -= item.end - item.start
                tokens = code.tokens(item)
                views = _views(tokens)
                self._tokens[item] = [token.start for token in tokens], views
                for counts, words in zip(self._counts, views, strict=True):
                    counts.update(_runs(words))

    def gain(self, splices: Sequence[Splice]) -> float:
        """At most 1."""
        start, end = min(s.start for s in splices), max(s.end for s in splices)
        item = next((item for item in self._tokens if item.start <= start <= item.end), None)
        if item is None or end - start > budgets.QUOTE_WIDTH:
            return 0.0
        starts, views = self._tokens[item]
        first, last = bisect_left(starts, start), bisect_left(starts, end)
        new = _views(tokenize(self._code.after(nodes.Node(start, end), splices), 0))
        reach, total = max(_RESEMBLANCE_RUN_LENGTHS) - 1, 0.0
        for counts, words, middle in zip(self._counts, views, new, strict=True):
            left, right = words[max(first - reach, 0) : first], words[last : last + reach]
            before = Counter(_runs(left + words[first:last] + right))
            after = Counter(_runs(left + middle + right))
            for runs, sign in ((after - before, 1), (before - after, -1)):
                known = [min(counts[run] - before[run], 2) / 2 for run in runs]
                total += sign * sum(known) / max(len(known), 1)
        # An unfamiliar edit loses little, since much that is right is written only once.
        return max(total / len(views), -0.2)
