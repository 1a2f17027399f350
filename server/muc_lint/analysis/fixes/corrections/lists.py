"""An entry that stands twice in a list: a slip for a name that the list lacks, or one too many."""

from __future__ import annotations

from collections.abc import Iterator
from math import log2

from muc_grammar.syntax import nodes
from muc_lint import budgets
from muc_lint.analysis.fixes.candidates import Candidate
from muc_lint.analysis.fixes.evidence import Sign
from muc_lint.analysis.fixes.reading.code import Splice, put
from muc_lint.analysis.fixes.reading.context import Context
from muc_lint.analysis.fixes.reading.locations import Location
from muc_lint.text.phrases import squeezed


def propose(context: Context, location: Location) -> Iterator[Candidate]:
    if not (isinstance(location.node, nodes.ArrayLiteral) and location.scopes):
        return
    items, scope = location.node.items, location.scopes[0]
    texts = [squeezed(context.text(item)) for item in items]
    if len(set(texts)) != len(texts) - 1:
        return  # a list with many repeats has them on purpose
    first, second = (rank for rank, text in enumerate(texts) if texts.count(text) > 1)
    if context.is_fixed(items[first], scope):
        return
    twice = Sign.REPEATED_ENTRY(reason=f"{context.quoted(items[first])} is in this list twice")
    declared = context.habits.names_by_type.get(context.type_of(items[first], scope), [])
    is_of_names = sum(text in declared for text in texts) > len(texts) / 2
    lacking = [name for name in declared if is_of_names and name not in texts]
    # Lists tend to follow the declarations, which tells the lost name and its place.
    in_order = [
        (rank, name)
        for name in lacking
        for rank in (first, second)
        if _neighbours(texts, rank) == _neighbours(declared, declared.index(name))
    ]
    options = in_order or [(second, name) for name in lacking]
    for rank, name in options[: budgets.OTHER_NAMES]:
        clues = [Sign.OTHER_NAME(), twice, Sign.CONVENTION(4 if in_order else 1)]
        clues.append(Sign.ONE_OF_MANY(log2(len(options))))
        yield context.propose(location, [put(items[rank], name)], clues)
    spare = Splice(items[second - 1].end, items[second].end, "")
    yield context.propose(location, [spare], [Sign.OTHER_NAME(), twice])


def _neighbours(names: list[str], rank: int) -> tuple[list[str], list[str]]:
    return names[max(rank - 1, 0) : rank], names[rank + 1 : rank + 2]
