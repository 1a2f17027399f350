"""The expressions that the cores depend on, each with a sample of the scopes that it is read in."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple, TypeVar

from muc_grammar.syntax import nodes
from muc_grammar.syntax.nodes import Node
from muc_grammar.values.values import Scope
from muc_lint.analysis.fixes.reading.code import contains

T = TypeVar("T")


class Location(NamedTuple):
    """`polarity` is 1 where a weaker expression makes a weaker model, -1 for the reverse, else 0.

    A location that `is_split` stands above the members, as the `forall` that makes them does. Any
    other may be inside the member that is written at `site`.
    """

    node: Node
    parent: Location | None
    scopes: Sequence[Scope]
    cores: frozenset[int]
    polarity: int = 1
    is_split: bool = False
    site: Node | None = None

    def __hash__(self) -> int:
        return id(self)

    def __eq__(self, other: object) -> bool:
        return self is other

    def outwards(self) -> Iterator[Location]:
        location: Location | None = self
        while location:
            yield location
            location = location.parent

    @property
    def outer(self) -> Node | None:
        """The nearest expression around it, other than brackets."""
        around = (location.node for location in islice(self.outwards(), 1, None))
        return next((n for n in around if not isinstance(n, nodes.Group | nodes.Annotated)), None)

    def is_within(self, *kinds: type[Node]) -> bool:
        return any(
            isinstance(location.node, kinds) for location in islice(self.outwards(), 1, None)
        )

    def binders(self) -> dict[str, Node]:
        """The loop variables and arguments in reach, outermost first, with what declares each."""
        found: dict[str, Node] = {}
        for location in reversed(list(self.outwards())):
            if isinstance(location.node, nodes.Function):
                found |= {
                    parameter.name.name: location.node for parameter in location.node.parameters
                }
            for generator in getattr(location.node, "generators", ()):
                if not contains(generator.source, self.node):
                    found |= {name.name: location.node for name in generator.names}
                if contains(generator, self.node):
                    break
        found.pop("_", None)
        return found

    def loop_names(self) -> list[str]:
        """The loop variables in reach whose values are known numbers."""
        return [
            name
            for name, binder in self.binders().items()
            if isinstance(binder, nodes.Comprehension)
            and all(isinstance(scope.get(name), int) for scope in self.scopes)
        ]

    def local_names(self) -> dict[str, nodes.Name]:
        """Where each name in reach is declared, those of a `let` too."""
        declared: list[nodes.Name] = []
        for node in (location.node for location in self.outwards()):
            declared += [name for each in getattr(node, "generators", ()) for name in each.names]
            parts = node.items if isinstance(node, nodes.Let) else getattr(node, "parameters", ())
            declared += [part.name for part in parts if isinstance(part, nodes.Declaration)]
        in_reach = self.scopes[0] if self.scopes else {}
        return {name.name: name for name in reversed(declared) if name.name in in_reach}


def thinned(items: Sequence[T], count: int) -> list[T]:
    """Evenly spread, with the first and the last."""
    if len(items) <= count:
        return list(items)
    return [items[rank * (len(items) - 1) // (count - 1)] for rank in range(count)]
