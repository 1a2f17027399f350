"""An XCSP3 instance as a model. Each <args> of a group, and each window of a slide, is a member."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from muc_engine.deadline import Deadline
from muc_engine.results import Constraint
from muc_engine.terms import build
from muc_engine.terms.terms import Variable
from muc_grammar.model import Declared, Description, Model
from muc_grammar.printing import Printer, set_text
from muc_grammar.text import limits
from muc_grammar.text.problems import ModelError, Problem, UnsupportedError, skipped_message
from muc_grammar.text.source import Source, Span
from muc_grammar.xcsp3.constraints import Translator
from muc_grammar.xcsp3.document import Document, Element, invalid
from muc_grammar.xcsp3.variables import Variables, integer

_PARAMETER = re.compile(r"%([0-9]{1,9}|\.\.\.)")


class _Origin(NamedTuple):
    place: Element
    template: Element
    arguments: Sequence[Any]
    label: str | None


class XcspModel(Model):
    def __init__(self, source: Source, deadline: Deadline) -> None:
        super().__init__({source.path: source})
        self._document, self._deadline = Document(source), deadline
        self._variables = Variables()
        self._translator = Translator(self._variables, deadline)
        try:
            root = self._document.parse(deadline)
        except ModelError as error:
            self._report(error, error.start, error.end)
            return
        if root.tag != "instance" or root.attributes.get("format") != "XCSP3":
            self._fail(ModelError("syntax-error", 'expected <instance format="XCSP3" ...>'), root)
        elif (kind := root.attributes.get("type", "CSP")) not in ("CSP", "COP"):
            self._fail(UnsupportedError(f"the instance type {kind}"), root)
        else:
            self._read(root)

    def _read(self, root: Element) -> None:
        for section in root.children:
            if section.tag not in ("variables", "constraints", "objectives", "annotations"):
                self._fail(UnsupportedError(f"<{section.tag}>"), section)
        sections = root.all("variables")
        if not (self._is_plain(root, "format", "type") and all(map(self._is_plain, sections))):
            return
        for element in (child for section in sections for child in section.children):
            self._deadline.check()
            try:
                self._variables.declare(element)
            except (ModelError, UnsupportedError) as error:
                self._fail(error, element)
        for section in root.all("constraints") if self.is_checkable else ():
            self._read_all(section, None)
        if empty := self._variables.empty:
            self.has_empty_domain = True
            self.constraints = [
                Constraint(build.FALSE, origin=_Origin(e, e, (), None)) for e in empty
            ]

    def _is_plain(self, element: Element, *attributes: str) -> bool:
        try:
            element.allow(attributes)
            # A block could then hold itself.
            if "as" in element.attributes:
                raise UnsupportedError(f"the attribute `as` of <{element.tag}>")
        except UnsupportedError as error:
            self._fail(error, element)
            return False
        return True

    def _fail(self, error: ModelError | UnsupportedError, element: Element) -> None:
        if isinstance(error, UnsupportedError):
            error = ModelError("unsupported", skipped_message(str(error)))
        opening_tag_end = element.start + len(element.tag) + 1
        self._report(error, element.start, opening_tag_end if element.children else element.end)

    def _report(self, error: ModelError, start: int, end: int) -> None:
        self.is_complete = False
        is_first_error = self.is_checkable and error.code != "unsupported"
        self.is_checkable &= error.code == "unsupported"
        if len(self.problems) < limits.REPEATED_PROBLEMS or is_first_error:
            self.problems.append(
                Problem(error.code, error.message, self._document.span(start, end))
            )

    def _read_all(self, section: Element, label: str | None) -> None:
        for element in section.children if self._is_plain(section) else ():
            own_label = element.attributes.get("id") or element.attributes.get("note") or label
            if element.tag == "block":
                self._read_all(element, own_label)
                continue
            self._place = element
            try:
                self._read_one(element, own_label)
            except (ModelError, UnsupportedError) as error:
                self._fail(error, self._place)

    def _read_one(self, element: Element, label: str | None) -> None:
        translator, template = self._translator, element
        if element.tag in ("group", "slide"):
            others = [child for child in element.children if child.tag not in ("args", "list")]
            if len(others) != 1:
                raise invalid(f"<{element.tag}> needs one constraint as its template")
            is_slide, template = element.tag == "slide", others[0]
            element.allow(("circular",) * is_slide)
            for child in element.all("args") + element.all("list"):
                if child.tag != ("list" if is_slide else "args"):
                    raise UnsupportedError(f"<{child.tag}> in <{element.tag}>")
                child.allow(("offset", "collect") * is_slide)
        handler, translator.rest = translator.handler(template), _parameter_count(template)
        for place, arguments in self._instances(element, translator.rest):
            self._deadline.check()
            translator.arguments = arguments
            term = translator.term(handler, template)
            group = place if element.tag == "slide" else None
            self.constraints.append(
                Constraint(term, group, False, _Origin(place, template, arguments, label))
            )
            if len(self.constraints) > limits.CONSTRAINTS:
                raise ModelError("limit-exceeded", limits.TOO_MANY_CONSTRAINTS)

    def _instances(self, element: Element, arity: int) -> Iterator[tuple[Element, Sequence[Any]]]:
        translator = self._translator
        translator.arguments = ()
        if element.tag == "group":
            for self._place in element.all("args"):
                translator.conditions.clear()
                arguments = translator.words(self._place.text)
                if translator.conditions:
                    raise UnsupportedError("a division by a variable in <args>")
                yield self._place, arguments
        elif element.tag != "slide":
            yield element, ()
        elif len(element.all("list")) != 1 or not arity:
            raise UnsupportedError("this form of <slide>")
        elif integer(element.child("list").attributes.get("collect", str(arity))) != arity:
            raise UnsupportedError("a `collect` that is not the number of parameters")
        else:
            items = translator.operands(element.child("list"))
            step = max(integer(element.child("list").attributes.get("offset", "1")), 1)
            is_circular = element.flag("circular")
            for start in range(0, len(items) if is_circular else len(items) - arity + 1, step):
                yield (
                    element,
                    [
                        items[(start + shift) % len(items)]
                        for shift in range(min(arity, len(items)))
                    ],
                )

    def variables(self) -> list[Variable]:
        return list(self._variables.named.values())

    def span(self, constraint: Constraint) -> Span:
        return self._document.span(constraint.origin.place.start, constraint.origin.place.end)

    def describe(self, constraint: Constraint) -> Description:
        _, template, arguments, label = constraint.origin
        words = [_word(argument) for argument in arguments]

        def filled(element: Element) -> str:
            def argument(match: re.Match[str]) -> str:
                if match[1] == "...":
                    return " ".join(words[_parameter_count(template) :])
                return "".join(words[int(match[1]) :][:1])

            return _PARAMETER.sub(
                argument, " ".join(element.text[: 4 * limits.XCSP3_TEXT_WIDTH].split())
            )

        if template.tag == "intension":
            text = filled(template.find("function") or template)
        else:
            parts = [f"{child.tag}: {filled(child)}" for child in template.children]
            text = f"{template.tag}({'; '.join(parts) or filled(template)})"
        return Description(
            text
            if len(text) <= limits.XCSP3_TEXT_WIDTH
            else f"{text[: limits.XCSP3_TEXT_WIDTH]}...",
            label,
        )

    def declared(self, variable: Variable) -> Declared:
        name, place, kind = variable.origin
        names = list(self._variables.symbols) if kind == "symbolic" else []
        return Declared(name, self._document.span(place.start, place.end), names)


def _word(argument: Any) -> str:
    if isinstance(argument, int | Variable):
        return str(argument)
    return Printer().text(argument) if hasattr(argument, "op") else set_text(argument)


def _parameter_count(template: Element) -> int:
    texts = [template.text, *(child.text for child in template.children)]
    numbers = [n for text in texts if "%" in text for n in _PARAMETER.findall(text) if n != "..."]
    return max(map(int, numbers), default=-1) + 1
