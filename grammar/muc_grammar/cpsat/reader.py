"""A CP-SAT model as a `Model`. Each constraint and each assumption is a member."""

from __future__ import annotations

import json
import os
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress

from muc_engine.deadline import Deadline
from muc_engine.results import Constraint
from muc_engine.terms import build
from muc_engine.terms.domain import BOOLEAN, Domain
from muc_engine.terms.terms import Term, Variable
from muc_grammar.cpsat import protos
from muc_grammar.cpsat.meaning import Message, Translator, domain_of
from muc_grammar.cpsat.protos import Part
from muc_grammar.cpsat.recording import Origin, Recording
from muc_grammar.cpsat.wording import Wording
from muc_grammar.model import Declared, Description, Model
from muc_grammar.printing import set_text
from muc_grammar.program.instance import Instance, Reader
from muc_grammar.text import limits
from muc_grammar.text.problems import Problem, UnsupportedError, skipped_message
from muc_grammar.text.source import Source, Span


class CpSatModel(Model):
    """Its places are a program's lines, a `.pbtxt` file's, or else those of our own listing."""

    is_handwritten = True

    def __init__(self, instance: Instance, read: Reader, deadline: Deadline) -> None:
        super().__init__({})
        self._path, self._recording, self._spans = instance.path, None, dict[Part, Span]()
        self._variables: list[Variable] = []
        stem = instance.recording
        if stem or instance.path.lower().endswith(".pb"):
            self._proto = protos.from_binary(f"{stem}.pb" if stem else instance.path)
            self.sources[self._path] = Source(self._path, "")
        else:
            source = self.sources[self._path] = read(self._path)
            try:
                self._proto, self._spans = protos.from_text(source), protos.fields_in(source)
            except protos.FormatError as error:
                self._refuse("syntax-error", str(error), error.span)
                return
        if stem and os.path.exists(f"{stem}.json"):
            self._recording = Recording(f"{stem}.json")
            self.sources |= self._recording.sources
        self._read(_answer(stem), deadline)

    def _read(self, answer: dict[str, Message], deadline: Deadline) -> None:
        proto, names = self._proto, self._names()
        self._wording = Wording(proto, names)
        # CP-SAT has looked at a model that it has answered, which for a large one takes seconds.
        fault = None if answer and not answer["complaint"] else protos.fault_in(proto)
        if not (self._recording or self.sources[self._path].text):
            self._list(names, is_valid=not fault)
        if fault or answer.get("complaint"):
            message, part = fault or (answer["complaint"], ("solve", 0))
            self._refuse(
                "invalid-value",
                f"CP-SAT calls this invalid: {' '.join(message.split())[:300]}",
                self._site(part),
            )
        elif max(len(proto.constraints), len(proto.variables)) > limits.CONSTRAINTS:
            self._refuse("limit-exceeded", limits.TOO_MANY_CONSTRAINTS, self._site(("solve", 0)))
        else:
            values = [self._value(number, name) for number, name in enumerate(names)]
            self._translate(values, deadline)
            self.was_refuted = answer.get("is_infeasible", False)
            pairs = zip(values, answer.get("solution", ()), strict=False)
            self.suggested = {v: value for v, value in pairs if isinstance(v, Variable)}

    def _refuse(self, code: str, message: str, span: Span) -> None:
        self.problems.append(Problem(code, message, span))
        self.is_checkable = self.is_complete = False

    def _names(self) -> list[str]:
        """OR-Tools stores a constant as a fixed variable with no name."""
        names, seen = [], Counter[str]()
        for number, variable in enumerate(self._proto.variables):
            name = variable.name
            if not name and self._recording:
                name = self._recording.assigned_name(("variables", number))
            if _is_constant(variable):
                names.append(str(variable.domain[0]))
            else:
                seen[name] += 1
                names.append(name if name and seen[name] == 1 else f"{name or 'var'}#{number}")
        return names

    def _value(self, number: int, name: str) -> Term:
        if _is_constant(declared := self._proto.variables[number]):
            return build.as_term(declared.domain[0])
        domain, part = domain_of(declared.domain), ("variables", number)
        # Variables of one origin are one declaration to the analysis.
        origin = self._origin(part)._replace(bindings={})[:2]
        self._variables.append(Variable(name, None if domain == BOOLEAN else domain, origin))
        return self._variables[-1]

    def _parts(self) -> Iterator[Part]:
        proto = self._proto
        yield from (("constraints", number) for number in range(len(proto.constraints)))
        yield from (("assumptions", number) for number in range(len(proto.assumptions)))
        if proto.objective.domain:
            yield "objective", 0
        if self._recording and self._recording.fixes_hints:
            yield from (("hints", number) for number in range(len(proto.solution_hint.vars)))

    def _translate(self, values: list[Term], deadline: Deadline) -> None:
        proto = self._proto

        def auxiliary(name: str, domain: Domain) -> Variable:
            return Variable(name, domain, self._origin(part)[:2])

        translator = Translator(proto, values, auxiliary, deadline)
        if is_foreign := protos.has_unknown_fields(proto):
            message = "OR-Tools 9.15 does not know some fields of this model, so they are skipped"
            self.problems.append(Problem("unsupported", message, self._site(("solve", 0))))
            self.is_complete = False
        for part in self._parts():
            deadline.check()
            field, number = part
            try:
                if (
                    is_foreign
                    and field == "constraints"
                    and protos.has_unknown_fields(proto.constraints[number])
                ):
                    raise UnsupportedError("a constraint of another version of OR-Tools")
                if field == "constraints":
                    term = translator.constraint(proto.constraints[number])
                elif field == "assumptions":
                    term = translator.literal(proto.assumptions[number])
                else:
                    term = translator.linear(self._linear(part))
            except UnsupportedError as error:
                message = skipped_message(str(error))
                self.problems.append(Problem("unsupported", message, self._site(part)))
                self.is_complete = False
                continue
            group = self._recording.group(part) if self._recording else None
            self.constraints.append(Constraint(term, group, origin=part))

    def _linear(self, part: Part) -> Message:
        """The limits on the objective, or a hint that the solver is told to keep."""
        if part[0] == "objective":
            return self._proto.objective
        hint, equation = self._proto.solution_hint, type(self._proto)().constraints.add().linear
        equation.vars.append(hint.vars[part[1]])
        equation.coeffs.append(1)
        equation.domain.extend([hint.values[part[1]]] * 2)
        return equation

    def _text(self, part: Part) -> tuple[str, str | None]:
        """With its label."""
        field, number = part
        if field == "constraints":
            constraint = self._proto.constraints[number]
            return self._wording.constraint(constraint), constraint.name or None
        if field == "assumptions":
            return self._wording.literal(self._proto.assumptions[number]), "assumption"
        return self._wording.linear(self._linear(part)), field.removesuffix("s")

    def _list(self, names: list[str], is_valid: bool) -> None:
        """A line for each part of a binary proto. An invalid one is shown as it is stored."""
        lines: dict[Part, str] = {}
        for number, variable in enumerate(self._proto.variables):
            values = set_text(domain_of(variable.domain)) if is_valid else variable.domain
            lines["variables", number] = f"{names[number]} in {values}"
        # Wording them all would take longer than the check. A core's members are worded anyway.
        is_long = len(self._proto.constraints) > 10_000
        for field, number in self._parts():
            stored = getattr(self._proto, field)
            stored = stored if field == "objective" else stored[number]
            if not is_valid:
                lines[field, number] = str(stored)
            elif is_long:
                lines[field, number] = f"{field}[{number}]"
            else:
                lines[field, number] = self._text((field, number))[0]
        texts = [" ".join(text.split()) for text in lines.values()]
        self.sources[self._path] = Source(self._path, "\n".join(texts))
        for line, (part, text) in enumerate(zip(lines, texts, strict=True), 1):
            self._spans[part] = Span(self._path, line, 1, line, len(text) + 1)

    def _origin(self, part: Part) -> Origin:
        if self._recording:
            return self._recording.origin(part)
        # In text, one field can hold a whole list.
        span = self._spans.get(part) or self._spans.get((part[0], 0))
        return Origin(span or Span(self._path, 1, 1, 1, 1))

    def _site(self, part: Part) -> Span:
        origin = self._origin(part)
        return (*origin.calls, origin.span)[0]

    def variables(self) -> list[Variable]:
        return self._variables

    def span(self, constraint: Constraint) -> Span:
        return self._origin(constraint.origin).span

    def describe(self, constraint: Constraint) -> Description:
        def written(span: Span) -> str:
            source = self.sources[span.path]
            return " ".join(source.text_at(span).split())

        _, calls, bindings = self._origin(constraint.origin)
        return Description(
            *self._text(constraint.origin), bindings, tuple((written(c), c) for c in calls)
        )

    def declared(self, variable: Variable) -> Declared:
        span, calls = variable.origin
        return Declared(variable.name.partition("[")[0], (*calls, span)[0])


def _is_constant(variable: Message) -> bool:
    return not variable.name and len(variable.domain) == 2 and len(set(variable.domain)) == 1


def _answer(stem: str | None) -> dict[str, Message]:
    """What CP-SAT told the program, unless that was stopped first. A solution is only a start."""
    with (
        suppress(OSError, ValueError),
        open(f"{stem}.answer" if stem else os.devnull, "rb") as file,
    ):
        return dict(json.load(file))
    return {}
