"""Reads the files of an instance: the model, what it includes, its data, and what is supplied."""

from __future__ import annotations

import os
from bisect import bisect_left
from collections.abc import Mapping

from muc_engine.deadline import Deadline
from muc_grammar.library import catalogue
from muc_grammar.program.instance import Instance, Reader
from muc_grammar.syntax import nodes
from muc_grammar.syntax.chunks import Chunk, ParsedFile
from muc_grammar.syntax.directives import Directive
from muc_grammar.syntax.nodes import Item, Node
from muc_grammar.text import limits
from muc_grammar.text.problems import ModelError
from muc_grammar.text.source import Source, UnreadableError


class Reading:
    """`reusable` lend their chunks. `supplied` are the items that ask "why not?"."""

    def __init__(
        self,
        instance: Instance,
        read: Reader,
        deadline: Deadline,
        reusable: Mapping[str, ParsedFile],
    ) -> None:
        self.files: dict[str, ParsedFile] = {}
        self.absent_files: list[str] = []
        self.items: list[Item] = []
        self.supplied: list[Item] = []
        self.errors: list[ModelError] = []
        self.costs: dict[Item, Node] = {}
        self.hard: set[Item] = set()
        self.ignored: dict[Item, set[str]] = {}
        self.expects_unsat = False
        self.lacks_include = False  # one of MiniZinc's own, which may declare any name
        self._real_paths: set[str] = set()
        self._instance, self._read = instance, read
        self._deadline, self._reusable = deadline, reusable
        self._named: dict[str, list[tuple[tuple[str, ...], Directive]]] = {
            "data": [],
            "solution": [],
        }
        self._json: dict[str, Source] = {}
        for path in dict.fromkeys((instance.path, *instance.data)):
            self._load(read(path), ())
        if self._named["data"] and not instance.data:
            paths, directive = self._named["data"][: instance.directive + 1][-1]
            for path in paths:
                self._load_named(path, directive, ())
        if self._json:
            self._load_json()
        if instance.supplied_paths:
            self._load_supplied()

    def _load(self, source: Source, including: tuple[str, ...]) -> None:
        if source.path.lower().endswith(".json"):
            self._json[source.path] = source
            return
        old = self._reusable.get(source.path)
        if old is not None and old.source.text == source.text:
            file = old
        else:
            file = ParsedFile(source, old, self._deadline)
        self.files[source.path] = file
        self._real_paths.add(os.path.realpath(source.path))
        for chunk in file.remarkable:
            self.errors += chunk.errors
            for directive in chunk.directives:
                self._apply(directive, file, chunk)
        for item in file.items:
            self.items.append(item)
            if type(item) is nodes.Include:
                self._include(item, source.path, including)

    def _include(self, item: nodes.Include, parent: str, including: tuple[str, ...]) -> None:
        name = item.file.value if isinstance(item.file, nodes.Literal) else ""
        candidates = self._instance.places_of(str(name), parent)
        path = next(filter(os.path.isfile, candidates), None)
        self.absent_files += [other for other in candidates if not os.path.isfile(other)]
        if len(including) >= limits.INCLUDE_DEPTH:
            message = f"includes are nested more deeply than the limit of {limits.INCLUDE_DEPTH}"
            self.errors.append(ModelError("limit-exceeded", message, item.start, item.end))
        elif path or not catalogue.is_standard_file(str(name)):
            self._load_named(path or candidates[-2], item.file, (*including, parent))
        elif catalogue.is_extension(str(name)):
            self.lacks_include = True

    def _load_named(self, path: str, place: Node | Directive, including: tuple[str, ...]) -> None:
        """As in MiniZinc, a file is read once however often it is named, so cycles are harmless."""
        is_read = "\0" not in path and os.path.realpath(path) in self._real_paths
        if not is_read and (source := self._read_named(path, place)):
            self._load(source, including)

    def _read_named(self, path: str, place: Node | Directive) -> Source | None:
        try:
            if os.path.exists(path) and not os.path.isfile(path):
                raise UnreadableError(path, "it is not a regular file")
            return self._read(path)
        except UnreadableError as error:
            message = f"cannot read `{path}`: {error}"
            self.errors.append(ModelError("missing-file", message, place.start, place.end))
            self.absent_files.append(path)
            return None

    def _load_json(self) -> None:
        """It comes last, since what it means depends on the declared types."""
        from muc_grammar.syntax.json.files import JsonFile
        from muc_grammar.syntax.json.meaning import Kinds

        kinds = Kinds(self.items, catalogue.declaration)
        for path, source in self._json.items():
            self._add(JsonFile(source, self._reusable.get(path), self._deadline, kinds), self.items)

    def _add(self, file: ParsedFile, items: list[Item]) -> None:
        self.files[file.source.path] = file
        self.errors += [error for chunk in file.remarkable for error in chunk.errors]
        items += file.items

    def _load_supplied(self) -> None:
        from muc_grammar.syntax.supplied import read_assumption, read_solution

        instance, files = self._instance, []
        if instance.solution and (source := self._solution_source(instance.solution)):
            old = self._reusable.get(source.path)
            files.append(read_solution(source, old, self.items, self._deadline))
        for path, text in zip(instance.assumption_paths, instance.assumptions, strict=True):
            files.append(read_assumption(Source(path, text), self._reusable.get(path)))
        for file in files:
            self._add(file, self.supplied)

    def _solution_source(self, path: str) -> Source | None:
        if os.path.abspath(path) in map(os.path.abspath, self.files):
            message = f"`{path}` is part of the model or its data, so it cannot be the solution too"
            self.errors.append(ModelError("invalid-value", message))
            return None
        directive = next((each for paths, each in self._named["solution"] if path in paths), None)
        return self._read_named(path, directive) if directive else self._read(path)

    def _apply(self, directive: Directive, file: ParsedFile, chunk: Chunk) -> None:
        if directive.kind == "expect-unsat":
            self.expects_unsat = True
        elif directive.kind in self._named:
            self._named[directive.kind].append((directive.paths(file.source.path), directive))
        elif not (item := _item_of(directive, file, chunk)):
            message = f"`{directive.kind}` belongs at the end of an item, or on the line above it"
            self.errors.append(ModelError("bad-directive", message, directive.start, directive.end))
        elif directive.kind == "cost":
            from muc_grammar.syntax.supplied import read_expression

            if cost := read_expression(directive.arguments[0], directive.start):
                self.costs[item] = cost
            else:
                message = "expected an expression after `cost=`, and nothing else"
                self.errors.append(ModelError("bad-directive", message, *directive[2:]))
        elif directive.kind == "hard":
            self.hard.add(item)
        else:
            self.ignored.setdefault(item, set()).update(directive.arguments or ("*",))


def _item_of(directive: Directive, file: ParsedFile, chunk: Chunk) -> Item | None:
    """The item that the comment is inside, or ends the line of, or else stands above."""
    if chunk.items and directive.start > chunk.items[0].start:
        return chunk.items[bisect_left(chunk.items, directive.start, key=lambda i: i.start) - 1]
    before, position = chunk.text[: directive.start - chunk.base], file.chunks.index(chunk)
    is_trailing = position and "\n" not in before and "\r" not in before
    items = file.chunks[position - 1].items[-1:] if is_trailing else chunk.items
    return items[0] if items else None
