"""A model with its included and data files: what each name means, and where each node is."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterator

from muc_engine.deadline import Deadline
from muc_grammar.library import catalogue
from muc_grammar.program.instance import Instance, Reader
from muc_grammar.program.reading import Reading
from muc_grammar.syntax import nodes
from muc_grammar.syntax.chunks import ParsedFile
from muc_grammar.syntax.nodes import Item, Name, Node
from muc_grammar.text.problems import LINTS, ModelError, Problem, Speller, did_you_mean
from muc_grammar.text.source import Source, Span


class Program:
    """`previous` lends its parsed chunks. Raises UnreadableError for a file of `instance`."""

    def __init__(
        self,
        instance: Instance,
        read: Reader,
        deadline: Deadline,
        previous: Program | None = None,
    ) -> None:
        self.instance, self.path = instance, instance.path
        reading = Reading(instance, read, deadline, previous.files if previous else {})
        self.files: dict[str, ParsedFile] = reading.files
        self.absent_files = reading.absent_files
        self.items, self.errors = reading.items, reading.errors
        self.hard, self.ignored = reading.hard, reading.ignored
        self.expects_unsat, self.lacks_include = reading.expects_unsat, reading.lacks_include
        self.costs = reading.costs
        # Values for variables from a solution. They are constraints, not definitions.
        self.supplied: set[Item] = set()
        self.declarations: dict[str, nodes.Declaration | nodes.EnumDeclaration] = {}
        self.assignments: dict[str, nodes.Assignment] = {}
        self.aliases: dict[str, nodes.TypeAlias] = {}
        self.functions: dict[str, list[nodes.Function]] = {}
        # The cases and constructors of enums: where each is named, and its enum.
        self.cases: dict[str, tuple[Name, str]] = {}
        self.constructors: dict[str, tuple[Name, str]] = {}
        self.broken_names: set[str] = set()
        self._chunk_index: tuple[list[int], dict[int, tuple[ParsedFile, int]]] | None = None
        self._suggest = Speller()
        self._declare_all()
        for item in reading.supplied:
            self._supply(item)

    @property
    def sources(self) -> dict[str, Source]:
        return {path: file.source for path, file in self.files.items()}

    def _declare_all(self) -> None:
        enums = []
        for item in self.items:
            if type(item) is nodes.ConstraintItem:
                continue
            if isinstance(item, nodes.Declaration | nodes.EnumDeclaration):
                if self.declarations.setdefault(item.name.name, item) is not item:
                    self._report_twice(item.name, "declared", self.declarations[item.name.name])
                elif isinstance(item, nodes.EnumDeclaration):
                    enums.append(item.name.name)
            elif isinstance(item, nodes.Assignment):
                if self.assignments.setdefault(item.name.name, item) is not item:
                    self._report_twice(item.name, "given a value", self.assignments[item.name.name])
            elif isinstance(item, nodes.Function):
                self.functions.setdefault(item.name.name, []).append(item)
            elif isinstance(item, nodes.TypeAlias):
                if self.aliases.setdefault(item.name.name, item) is not item:
                    self._report_twice(item.name, "declared", self.aliases[item.name.name])
            elif isinstance(item, nodes.Broken):
                self.broken_names.update(item.names if item.may_declare else ())
        for name, assignment in self.assignments.items():
            self._check_assignment(name, assignment)
        for enum in enums:
            self._declare_cases(enum)
        for name, constructor in self.constructors.items():
            if name not in self.declarations:
                self.cases.setdefault(name, constructor)

    def _declare_cases(self, enum: str) -> None:
        """Constructors are functions, so their names do not clash with those of values."""
        parts = enum_parts(self.value_of(enum))
        callees = {part.callee for part in parts if isinstance(part, nodes.Call)}
        for case in enum_cases(self.value_of(enum)):
            names = self.constructors if case in callees else self.cases
            earlier: Node | None = names.setdefault(case.name, (case, enum))[0]
            if earlier is case:
                earlier = None if case in callees else self.declarations.get(case.name)
            if earlier:
                self._report_twice(case, "declared", earlier)

    def constructor(self, name: str) -> tuple[Name, str] | None:
        """Where it is named, and its enum. `name` may be that of its inverse."""
        return self.constructors.get(name.removesuffix("⁻¹"))

    def _supply(self, item: Item) -> None:
        if isinstance(item, nodes.Assignment):
            name, declaration = item.name, self.declarations.get(item.name.name)
            if not declaration:
                if not name.name.startswith("_"):  # as MiniZinc's own `_objective` does
                    self._check_assignment(name.name, item)
                return
            if isinstance(declaration, nodes.EnumDeclaration):
                message = f"`{name.name}` is an enum, whose cases belong in the data"
                self.errors.append(ModelError("type-error", message, name.start, name.end))
                return
            if nodes.is_annotated(declaration.annotations, "output_only"):
                return
            self.supplied.add(item)
        self.items.append(item)
        self.hard.add(item)

    def _check_assignment(self, name: str, assignment: nodes.Assignment) -> None:
        declaration, place = self.declarations.get(name), assignment.name
        if declaration and declaration.value:
            self._report_twice(place, "given a value", declaration)
        elif not self.declaration_of(name) and name not in self.broken_names:
            suggestion = self._suggest(name, self.declarations)
            message = f"`{name}` is given a value, but is not declared{did_you_mean(suggestion)}"
            self.errors.append(
                ModelError("unknown-name", message, place.start, place.end, suggestion)
            )

    def _report_twice(self, name: Name, verb: str, earlier: Node) -> None:
        first = self.span(earlier)
        elsewhere = "" if first.path == self.span(name).path else f" of {first.path}"
        message = f"`{name.name}` is already {verb} on line {first.line}{elsewhere}"
        self.errors.append(ModelError("duplicate-name", message, name.start, name.end))

    def declaration_of(self, name: str) -> nodes.Declaration | nodes.EnumDeclaration | None:
        """The model's own, or else that of one of MiniZinc's options."""
        return self.declarations.get(name) or catalogue.declaration(name)

    def value_of(self, name: str) -> Node | None:
        assignment = self.assignments.get(name)
        return assignment.value if assignment else self.declarations[name].value

    def locate(self, address: int) -> tuple[Source, int] | None:
        """The file and offset of an address, or None if it is in the library."""
        if self._chunk_index is None:
            places = {
                chunk.base: (file, position)
                for file in self.files.values()
                for position, chunk in enumerate(file.chunks)
            }
            self._chunk_index = sorted(places), places
        bases, places = self._chunk_index
        if not (rank := bisect_right(bases, address)):
            return None
        file, position = places[bases[rank - 1]]
        chunk = file.chunks[position]
        if address > chunk.base + len(chunk.text):
            return None
        return file.source, file.offsets[position] + address - chunk.base

    def span(self, place: Node | ModelError) -> Span:
        located = self.locate(place.start)
        if located is None:
            return Span(self.path, 1, 1, 1, 1)
        source, offset = located
        return source.span(offset, offset + place.end - place.start)

    def text(self, node: Node) -> str:
        located = self.locate(node.start)
        return located[0].text[located[1] : located[1] + node.end - node.start] if located else ""

    def item_at(self, path: str, offset: int) -> tuple[Item, int] | None:
        """The item at an offset in a file, and the offset's address."""
        file = self.files.get(path)
        if not file or not file.chunks:
            return None
        position = min(bisect_right(file.offsets, offset), len(file.chunks)) - 1
        chunk = file.chunks[position]
        address = chunk.base + offset - file.offsets[position]
        return next(((i, address) for i in chunk.items if i.start <= address <= i.end), None)

    def problem(self, error: ModelError) -> Problem:
        mends = [
            (title, self.span(Node(start, end)), new) for title, start, end, new in error.mends
        ]
        return Problem(error.code, error.message, self.span(error), error.replacement, tuple(mends))

    def is_ignored(self, code: str, span: Span) -> bool:
        if code in LINTS and span.path in self.instance.supplied_paths:
            return True
        if not self.ignored or span.path not in self.files:
            return False
        found = self.item_at(span.path, self.files[span.path].source.offsets(span)[0])
        return found is not None and not self.ignored.get(found[0], set()).isdisjoint((code, "*"))


def enum_parts(definition: Node | None) -> list[Node]:
    """The lists of cases, and the constructors, that `++` joins."""
    definition = definition and nodes.unwrapped(definition)
    if isinstance(definition, nodes.Operation) and definition.op == "++":
        return [part for operand in definition.operands for part in enum_parts(operand)]
    return [definition] if definition else []


def enum_cases(definition: Node | None) -> Iterator[Name]:
    """The names that the definition of an enum introduces."""
    for part in enum_parts(definition):
        if isinstance(part, nodes.SetLiteral | nodes.ArrayLiteral):
            yield from (item for item in part.items if isinstance(item, Name))
        elif isinstance(part, nodes.Call) and part.callee.name not in ("anon_enum", "_"):
            yield part.callee
