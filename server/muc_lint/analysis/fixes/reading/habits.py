"""What the rest of the model is like, for a suspect line to be compared with."""

from __future__ import annotations

from collections import Counter
from functools import cached_property
from itertools import islice

from muc_grammar.syntax import nodes
from muc_grammar.syntax.nodes import Node
from muc_grammar.syntax.precedence import COMPARISONS
from muc_grammar.typing.types import Type
from muc_lint import budgets
from muc_lint.analysis.fixes.reading.code import Code, names_in
from muc_lint.analysis.fixes.reading.resemblance import Resemblance
from muc_lint.text.phrases import squeezed


class Habits:
    def __init__(self, code: Code) -> None:
        self._code, self._program = code, code.program

    @cached_property
    def resemblance(self) -> Resemblance:
        return Resemblance(self._code)

    @cached_property
    def users(self) -> Counter[str]:
        """How many items use each name, apart from its own, the output and the search."""
        return Counter(
            name
            for item in self._program.items
            if isinstance(item, nodes.ConstraintItem | nodes.Function | nodes.Declaration)
            for name in item.names - {getattr(getattr(item, "name", None), "name", "")}
        )

    @cached_property
    def _rules(self) -> list[Node]:
        kinds = nodes.ConstraintItem | nodes.Function
        rules = (item for item in self._program.items if isinstance(item, kinds))
        return list(islice((part for item in rules for part in item.walk()), budgets.LOCATIONS))

    @cached_property
    def guarded_generators(self) -> list[nodes.Generator]:
        return [part for part in self._rules if isinstance(part, nodes.Generator) and part.where]

    @cached_property
    def comparisons(self) -> list[nodes.Operation]:
        return [n for n in self._rules if isinstance(n, nodes.Operation) and n.op in COMPARISONS]

    @cached_property
    def accesses(self) -> Counter[str]:
        found = (node for node in self._rules if isinstance(node, nodes.Index))
        return Counter(squeezed(self._code.text(node)) for node in found)

    @cached_property
    def ranges(self) -> Counter[str]:
        """Those of loops, index sets and domains."""
        sets = (item for item in self._program.items if isinstance(item, nodes.Declaration))
        parts = [*self._rules, *(part for item in sets for part in item.type.walk())]
        return Counter(squeezed(self._code.text(n)) for n in parts if isinstance(n, nodes.Range))

    @cached_property
    def names_by_type(self) -> dict[Type, list[str]]:
        """The top-level names, with the cases of enums."""
        found: dict[Type, list[str]] = {}
        for name, declaration in self._program.declarations.items():
            found.setdefault(self._code.type_of(declaration.name, {}), []).append(name)
        for name, (_, enum) in self._program.cases.items():
            found.setdefault(Type("int", enum=enum), []).append(name)
        return found

    @cached_property
    def sizes(self) -> set[str]:
        """The names in the index sets of arrays."""
        items = self._program.declarations.values()
        axes = (
            axis for i in items if isinstance(i, nodes.Declaration) for axis in i.type.dimensions
        )
        return {name for axis in axes if axis for name in names_in(axis)}
