"""The texts that ask "why not?": a solution, as people or MiniZinc write one, and assumptions."""

from __future__ import annotations

import re
from collections.abc import Sequence

from muc_engine.deadline import Deadline
from muc_grammar.syntax import nodes
from muc_grammar.syntax.chunks import Chunk, ParsedFile
from muc_grammar.syntax.lexer import tokenize
from muc_grammar.syntax.parser import ChunkParser
from muc_grammar.text.problems import ModelError
from muc_grammar.text.source import Source

_KEYWORD = "constraint "
_END_OF_SOLUTION = re.compile(r"(?<![^\r\n])-{10}[ \t]*(?![^\r\n])")
_REMARK = re.compile(r"(?<![^\r\n])(?:={5}\w*={5}|%[^\r\n]*)")


def read_assumption(source: Source, previous: ParsedFile | None) -> ParsedFile:
    if previous and previous.source.text == source.text:
        return previous
    file = ParsedFile(source, None, Deadline(), _Condition)
    return file if file.items or file.remarkable else _refused(source, "expected a condition")


def read_expression(text: str, address: int) -> nodes.Node | None:
    parsed = _Condition(text, address)
    is_sound = len(parsed.items) == 1 and not parsed.errors
    return getattr(parsed.items[0], "condition", None) if is_sound else None


def read_solution(
    source: Source, previous: ParsedFile | None, model: Sequence[nodes.Item], deadline: Deadline
) -> ParsedFile:
    """The items of the `model` say what the values of JSON mean."""
    last = source.with_text(_last_solution(source.text))
    file: ParsedFile
    if last.text.lstrip().startswith("{") or source.path.lower().endswith(".json"):
        from muc_grammar.syntax.json.files import JsonFile
        from muc_grammar.syntax.json.meaning import Kinds

        file = JsonFile(last, previous, deadline, Kinds(model), is_solution=True)
    elif previous and previous.source.text == source.text:
        return previous
    else:
        file = ParsedFile(last, None, deadline, _Values)
    file.source = source
    return file if file.items or file.remarkable else _refused(source, "this gives no values")


def _last_solution(text: str) -> str:
    """MiniZinc prints ever better solutions. All else becomes space, so that places stay true."""

    def blank(part: str) -> str:
        return re.sub(r"[^\r\n]", " ", part)

    text = _REMARK.sub(lambda match: blank(match[0]), text)
    lines = list(_END_OF_SOLUTION.finditer(text))
    start, end = lines[-2].end() if len(lines) > 1 else 0, lines[-1].start() if lines else len(text)
    return blank(text[:start]) + text[start:end] + blank(text[end:])


def _refused(source: Source, message: str) -> ParsedFile:
    class Refusal:
        def __init__(self, text: str, base: int) -> None:
            self.items: list[nodes.Item] = []
            self.errors = [ModelError("syntax-error", message, base, base)]

    return ParsedFile.of(source, [Chunk(source.text, Refusal)])


class _Condition:
    """An expression, as a constraint item. The keyword is made up, unless it is written."""

    label = "assumed"

    def __init__(self, text: str, base: int) -> None:
        first = next(tokenize(text, base), None)
        keyword = (
            self._keyword(text, base) if first and first.kind not in ("constraint", ";") else ""
        )
        parser = ChunkParser(keyword + text, base - len(keyword))
        self.items, self.errors = parser.items, parser.errors
        places: list[nodes.Item | ModelError] = [*self.items, *self.errors]
        for place in places:
            place.start, place.end = max(place.start, base), max(place.end, base)
        for item in self.items:
            if isinstance(item, nodes.ConstraintItem):
                item.label = nodes.Literal(item.start, item.start, self.label)
            elif not isinstance(item, nodes.Assignment | nodes.Broken):
                message = "expected a value for a variable, such as `x = 3;`, or a condition"
                self.errors.append(ModelError("syntax-error", message, item.start, item.end))
        self.items = [
            i for i in self.items if isinstance(i, nodes.ConstraintItem | nodes.Assignment)
        ]

    def _keyword(self, text: str, base: int) -> str:
        return _KEYWORD


class _Values(_Condition):
    """An assignment, or the value of one cell or field, as in `x[2] = 3`."""

    label = "supplied"

    def _keyword(self, text: str, base: int) -> str:
        tokens = tokenize(text, base)
        first, second = next(tokens), next(tokens, None)
        return _KEYWORD if first.kind == "NAME" and second and second.kind != "=" else ""
