"""Reads a `CpModelProto`, and asks CP-SAT whether it is valid."""

from __future__ import annotations

import re
from bisect import bisect_left
from importlib import import_module

from muc_grammar.cpsat.meaning import Message
from muc_grammar.text.source import Source, Span, UnreadableError, read_bytes

# A part of a model: the name of one of the proto's fields, and a position in it.
Part = tuple[str, int]


class FormatError(Exception):
    def __init__(self, message: str, span: Span) -> None:
        super().__init__(message)
        self.span = span


def _empty(path: str) -> Message:
    try:
        return import_module("ortools.sat.cp_model_pb2").CpModelProto()
    except ImportError:
        raise UnreadableError(
            path, "a CP-SAT model needs OR-Tools, which muc-lint was installed without"
        ) from None


def from_binary(path: str) -> Message:
    proto = _empty(path)
    try:
        proto.ParseFromString(read_bytes(path))
    except import_module("google.protobuf.message").DecodeError:
        raise UnreadableError(
            path, "it is not a CpModelProto, or is larger than the limit"
        ) from None
    return proto


def from_text(source: Source) -> Message:
    proto, text_format = _empty(source.path), import_module("google.protobuf.text_format")
    try:
        return text_format.Parse(source.text, proto)
    except text_format.ParseError as error:
        line, column = min(error.GetLine() or 1, len(source.line_starts)), error.GetColumn() or 1
        cause = str(error).split(" : ", 1)[-1].rpartition("': ")[2]
        span = Span(source.path, line, column, line, column)
        raise FormatError(f"this is not a CpModelProto: {cause}", span) from None


def fields_in(source: Source) -> dict[Part, Span]:
    """Where the outermost fields of a proto's text start."""
    spans: dict[Part, Span] = {}
    counts: dict[str, int] = {}
    depth, tokens = 0, r""""(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'|#.*|[{<]|[}>]|([a-z_]+)"""
    for token in re.finditer(tokens, source.text):
        depth += (token[0] in "{<") - (token[0] in "}>")
        if (field := token[1]) and not depth:
            counts[field] = counts.get(field, 0) + 1
            spans[field, counts[field] - 1] = source.span(*token.span())
    return spans


def _known(message: Message) -> Message:
    known = type(message)()
    known.CopyFrom(message)
    known.DiscardUnknownFields()
    return known


def has_unknown_fields(message: Message) -> bool:
    """Another version of OR-Tools wrote it, and it may mean more than we can read."""
    return bool(_known(message).ByteSize() != message.ByteSize())


def _complaint(proto: Message) -> str:
    helper = import_module("ortools.sat.python.cp_model_helper")
    native = helper.CpModelProto()
    native.parse_text_format(str(_known(proto)))
    return str(helper.CpSatHelper.validate_model(native))


def fault_in(proto: Message) -> tuple[str, Part] | None:
    """CP-SAT's message, and the part with which a growing model first draws it."""
    if not (message := _complaint(proto)):
        return None
    grown = type(proto)()
    for field in ("variables", "constraints", "assumptions"):
        whole, part = getattr(proto, field), getattr(grown, field)

        def is_faulty(last: int, whole: Message = whole, part: Message = part) -> bool:
            del part[:]
            part.extend(whole[: last + 1])
            return _complaint(grown) == message

        if is_faulty(len(whole) - 1):
            return message, (field, bisect_left(range(len(whole)), True, key=is_faulty))
    return message, ("objective", 0)
