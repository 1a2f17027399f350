"""The outline of a document."""

from __future__ import annotations

from collections.abc import Iterator

from lsprotocol import types

from muc_grammar.program.program import enum_cases
from muc_grammar.queries import one_line
from muc_grammar.symbols import Symbols
from muc_grammar.syntax import nodes
from muc_lint.lsp.state.documents import Documents
from muc_lint.text.phrases import shortened
from muc_lint.text.printable import printable

Kind = types.SymbolKind


def outline(
    symbols: Symbols, path: str, documents: Documents
) -> list[types.DocumentSymbol] | list[types.SymbolInformation]:
    entries = list(_entries(symbols, path, documents))
    if documents.client.nests_symbols:
        return entries
    return [
        types.SymbolInformation(
            types.Location(documents.uri(path), entry.range),
            entry.name,
            entry.kind,
            container_name=None if entry is parent else parent.name,
        )
        for parent in entries
        for entry in (parent, *(parent.children or ()))
    ]


def _entries(symbols: Symbols, path: str, documents: Documents) -> Iterator[types.DocumentSymbol]:
    program = symbols.program

    def entry(
        name: str, kind: Kind, whole: nodes.Node, part: nodes.Node, detail: str = ""
    ) -> types.DocumentSymbol:
        ranges = [documents.range(program.span(node)) for node in (whole, part)]
        kind = documents.client.kind(kind, Kind.Constant)
        return types.DocumentSymbol(
            printable(name).strip() or "_", kind, ranges[0], ranges[1], detail or None
        )

    for item in program.files[path].items if path in program.files else ():
        if isinstance(item, nodes.ConstraintItem):
            text = shortened(one_line(program.text(item.condition)[:300]), 60)
            label = item.label and program.text(item.label)[1:-1]
            yield entry(
                label or text, Kind.Boolean, item, item.label or item.condition, "constraint"
            )
        elif isinstance(item, nodes.Declaration | nodes.Function):
            is_variable = isinstance(item, nodes.Declaration) and item.type.is_var
            kind = Kind.Function if isinstance(item, nodes.Function) else Kind.Constant
            yield entry(
                item.name.name,
                Kind.Variable if is_variable else kind,
                item,
                item.name,
                symbols.heading(item),
            )
        elif isinstance(item, nodes.TypeAlias):
            yield entry(item.name.name, Kind.Class, item, item.name)
        elif isinstance(item, nodes.EnumDeclaration | nodes.Assignment):
            is_enum = isinstance(program.declarations.get(item.name.name), nodes.EnumDeclaration)
            symbol = entry(item.name.name, Kind.Enum if is_enum else Kind.Constant, item, item.name)
            if is_enum:
                symbol.children = [
                    entry(case.name, Kind.EnumMember, case, case) for case in enum_cases(item.value)
                ]
            yield symbol
