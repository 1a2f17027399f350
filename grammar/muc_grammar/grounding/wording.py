"""A member in the model's own words: its source text, with the values of its parameters put in."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from muc_engine.terms import build
from muc_engine.terms.terms import EQ, Term, Variable
from muc_grammar.grounding.members import EMPTY_DOMAIN, IN_LABEL, Member
from muc_grammar.grounding.top_level import TopLevel
from muc_grammar.library.builtins.strings import as_text
from muc_grammar.model import Description
from muc_grammar.printing import Printer
from muc_grammar.syntax import nodes
from muc_grammar.syntax.comments import name_in_comments
from muc_grammar.syntax.lexer import COMMENT
from muc_grammar.syntax.nodes import Node
from muc_grammar.text import limits
from muc_grammar.values.values import (
    Array,
    Maybe,
    Scope,
    Structure,
    Value,
    VariableSet,
    is_fixed,
    show,
)

_LAYOUT = re.compile(rf'("(?:[^"\\\r\n]|\\.)*")|(?:\s|{COMMENT})+')


def one_line(text: str) -> str:
    return _LAYOUT.sub(lambda match: match[1] or " ", text).replace("( ", "(").replace(" )", ")")


class _Template(NamedTuple):
    pattern: str
    parts: list[Node]


class Wording:
    def __init__(self, top_level: TopLevel) -> None:
        self.try_value = top_level.evaluator.try_value
        self._program = top_level.program
        self._templates: dict[Node, _Template] = {}
        self._comments: dict[Node, str | None] = {}

    def describe(self, member: Member) -> Description:
        label, calls = None, []
        for _, node, scope in member.steps():
            if isinstance(node, nodes.Call):
                calls.append((self.text(node, scope), self._program.span(node)))
            elif not isinstance(node, nodes.Comprehension | nodes.Declaration):
                value = self.try_value(node, {**scope, IN_LABEL: True})
                label = label if value is None else as_text(value)
        bindings = {name: show(value) for name, value in member.loop_values() if name != "_"}
        note = member.undefined.message if member.undefined else None
        if label is None:
            site = next((s.node for s in member.steps() if isinstance(s.node, nodes.Call)), None)
            label = self._comment(member.item, site or member.node)
        text, about = self._member_text(member), ", ".join(_in_plain_words(member))
        return Description(text, label, bindings, tuple(calls), note, about)

    def _comment(self, item: Node, site: Node) -> str | None:
        if site not in self._comments:
            is_rule, spans = (
                isinstance(item, nodes.ConstraintItem),
                map(self._program.span, (item, site)),
            )
            source = self._program.sources[self._program.span(item).path]
            self._comments[site] = name_in_comments(source, *spans) if is_rule else None
        return self._comments[site]

    def _member_text(self, member: Member) -> str:
        node, name = member.node, member.defines
        if name is None or name == EMPTY_DOMAIN:
            return self.text(node, member.scope)
        if isinstance(node, nodes.Declaration):
            node = self._program.value_of(node.name.name) or node
        elif (value := self._computed_entry(member)) is not None:
            return f"{name} = {Printer().text(value)}"
        return f"{name} = {self.text(node, member.scope)}"

    def _computed_entry(self, member: Member) -> Term | None:
        """The value of an entry that has no text of its own, as in a comprehension."""
        item, term = member.item, member.term
        if not isinstance(item, nodes.Declaration) or term.op != EQ or term.coefs[0] != 1:
            return None
        is_whole_array = member.node is self._program.value_of(item.name.name)
        if not is_whole_array or getattr(term.args[0], "name", None) != member.defines:
            return None
        return build.linear([(1, term.args[0]), (-1, build.left_side(term)), (1, term.constant)])

    def text(self, node: Node, scope: Scope) -> str:
        """The instances of a loop share a template, so that each costs only its own values."""
        template = self._templates.get(node)
        if template:
            values = [_short_text(self.try_value(part, scope)) for part in template.parts]
            if all(values):
                return template.pattern.format(*values)
        source, pieces, position = self._program.text(node), [], 0
        children = [node] if isinstance(node, nodes.Name) else node.children()
        bound = frozenset(_bound_by(node))
        found = [
            replacement
            for child in sorted(children, key=lambda child: child.start)
            for replacement in self._replacements(child, scope, bound)
        ]
        for part, _ in found:
            pieces.append(
                source[position : part.start - node.start].replace("{", "{{").replace("}", "}}")
            )
            position = part.end - node.start
        pieces.append(source[position:].replace("{", "{{").replace("}", "}}"))
        pattern = one_line("{}".join(pieces))
        self._templates[node] = _Template(pattern, [part for part, _ in found])
        return pattern.format(*[text for _, text in found])

    def _replacements(
        self, node: Node, scope: Scope, bound: frozenset[str]
    ) -> Iterator[tuple[Node, str]]:
        """The largest parts that have a short, fixed value. `bound` names have none here."""
        if isinstance(node, nodes.Literal | nodes.IntegerArray | nodes.Text):
            return
        if isinstance(node, nodes.Name):
            value = None if node.name in bound else self.try_value(node, scope)
            if (node.name in scope or isinstance(value, int | float)) and (
                text := _short_text(value)
            ):
                yield node, text
            return
        if isinstance(node, nodes.Operation | nodes.Index | nodes.Field | nodes.Call | nodes.Group):
            value = self.try_value(node, scope) if self._is_constant(node, scope, bound) else None
            if (
                isinstance(value, int | float)
                and not isinstance(value, bool)
                and (text := _short_text(value))
            ):
                yield node, text
                return
        bound = bound.union(_bound_by(node))
        skipped = (getattr(node, "callee", None), getattr(node, "annotation", None))
        for child in sorted(node.children(), key=lambda child: child.start):
            if child not in skipped:
                yield from self._replacements(child, scope, bound)

    def _is_constant(self, node: Node, scope: Scope, bound: frozenset[str]) -> bool:
        if isinstance(node, nodes.Name):
            value = None if node.name in bound else self.try_value(node, scope)
            sample = value.items[0] if isinstance(value, Array) and value.items else value
            return sample is not None and is_fixed(sample)
        if isinstance(node, nodes.Call):
            return all(self._is_constant(argument, scope, bound) for argument in node.arguments)
        if isinstance(node, nodes.Comprehension | nodes.Let):
            return False
        return all(self._is_constant(child, scope, bound) for child in node.children())


def _in_plain_words(member: Member) -> Iterator[str]:
    """A number goes by the name of its set, and a case of an enum or a row speaks for itself."""
    for _, loop, scope in member.steps():
        for generator in getattr(loop, "generators", ()):
            for name in (name.name for name in generator.names if name.name != "_"):
                noun, value = getattr(generator.source, "name", name), scope[name]
                is_record = isinstance(value, Structure) and not value.is_tuple
                parts = value.fields.items() if is_record else [(noun, value)]
                for word, part in sorted(parts, key=lambda each: type(each[1]) is int):
                    yield f"{word} {part}" if type(part) is int else show(part)


def _short_text(value: Value) -> str | None:
    if type(value) is int or isinstance(value, Variable):
        return show(value)
    if isinstance(value, Maybe | VariableSet):
        return None if show(value) == "_" else show(value)
    if (
        value is None
        or len(getattr(value, "items", ())) > limits.SHOWN_VALUE_WIDTH
        or not is_fixed(value)
    ):
        return None
    text = show(value)
    return text if len(text) <= limits.SHOWN_VALUE_WIDTH else None


def _bound_by(node: Node) -> Iterator[str]:
    if isinstance(node, nodes.Comprehension):
        yield from (name.name for generator in node.generators for name in generator.names)
    elif isinstance(node, nodes.Let):
        yield from (item.name.name for item in node.items if isinstance(item, nodes.Declaration))
    elif isinstance(node, nodes.Declaration):
        yield node.name.name
    elif isinstance(node, nodes.Call):
        yield node.callee.name
