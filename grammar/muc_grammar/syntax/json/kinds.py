"""As much of a declared type as it takes to tell what a value of JSON means."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import NamedTuple

from muc_grammar.syntax import nodes


class Kind(NamedTuple):
    """`base` is a keyword, `enum` for the cases of one, or empty for a domain that may be an enum.
    It is `number` for a range whose ends do not show whether it holds integers or floats.

    An array has `dimensions` and an `element`, and a set has just the latter.
    """

    base: str
    is_optional: bool = False
    dimensions: tuple[nodes.Node | None, ...] = ()
    element: Kind | None = None
    fields: tuple[tuple[str, Kind], ...] = ()


ANY = Kind("any", is_optional=True)


class Kinds:
    """Those of the names that these items declare, or else the `library`."""

    def __init__(
        self,
        items: Iterable[nodes.Item],
        library: Callable[[str], nodes.Item | None] = lambda _: None,
    ) -> None:
        self._library = library
        named = (nodes.Declaration, nodes.EnumDeclaration, nodes.TypeAlias)
        self._declared = {item.name.name: item for item in items if isinstance(item, named)}

    def of(self, name: str) -> Kind | None:
        declaration = self._declared.get(name) or self._library(name)
        if isinstance(declaration, nodes.Declaration):
            return self._of_type(declaration.type, frozenset())
        return Kind("enum") if isinstance(declaration, nodes.EnumDeclaration) else None

    def _of_type(self, written: nodes.TypeInst, within: frozenset[str]) -> Kind:
        """`within` are the aliases that are being resolved, which may form a cycle."""
        if written.element:
            kind = self._of_type(written.element, within)
        elif written.fields:
            fields = [(each.name.name, self._of_type(each.type, within)) for each in written.fields]
            kind = Kind(written.base, fields=tuple(fields))
            kind = _joined([part for _, part in fields]) if written.base == "++" else kind
        elif written.domain:
            kind = self._of_domain(nodes.unwrapped(written.domain), within)
        else:
            kind = ANY if written.base == "any" else Kind(written.base)
        if written.is_set:
            kind = Kind("set", element=kind)
        if written.is_optional:
            kind = kind._replace(is_optional=True)
        return Kind("array", False, tuple(written.dimensions), kind) if written.dimensions else kind

    def _of_domain(self, domain: nodes.Node, within: frozenset[str]) -> Kind:
        if isinstance(domain, nodes.Name) and domain.name not in within:
            alias = self._declared.get(domain.name)
            if isinstance(alias, nodes.TypeAlias):
                return self._of_type(alias.type, within | {domain.name})
        if isinstance(domain, nodes.Operation) and domain.op == "++":
            return _joined([self._of_domain(part, within) for part in domain.operands])
        if isinstance(domain, nodes.Range):
            ends = {type(getattr(end, "value", None)) for end in (domain.lo, domain.hi)}
            return Kind(
                "float"
                if float in ends
                else "int"
                if ends == {int}
                else "number"
                if int in ends
                else ""
            )
        return Kind("")


def _joined(parts: list[Kind]) -> Kind:
    return Kind(parts[0].base, fields=tuple(field for part in parts for field in part.fields))
