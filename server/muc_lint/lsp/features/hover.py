"""Hover: why the line is in a conflict, and then what the name stands for."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

from lsprotocol import types

from muc_grammar.text.source import Span
from muc_lint.findings import Core
from muc_lint.lsp.features.diagnostics import conflict_marks
from muc_lint.lsp.features.names import meaning
from muc_lint.lsp.state.client import Client
from muc_lint.lsp.state.models import Result, TrackedModel
from muc_lint.render import outline
from muc_lint.text.phrases import (
    counted,
    explanation_lines,
    headline,
    place,
    shortened,
    site_summary,
)
from muc_lint.text.printable import printable


class _Plain:
    kind = types.MarkupKind.PlainText
    rule = "\n\n"

    def prose(self, text: str, lead: str = "") -> str:
        return f"{lead} {printable(text)}".strip()

    def code(self, lines: Sequence[str], language: str) -> str:
        return "\n".join(shortened(printable(line), 400) for line in lines)


class _Markdown(_Plain):
    """The model's text is escaped, so that it can make no link or image."""

    kind = types.MarkupKind.Markdown
    rule = "\n\n---\n\n"

    def prose(self, text: str, lead: str = "") -> str:
        pieces = re.split(r"((?<!`)`[^`]+`(?!`))", printable(text))
        pieces[::2] = [re.sub(r"([\\`*_{}\[\]<>#|~&!$])", r"\\\1", piece) for piece in pieces[::2]]
        return (f"**{lead}** " if lead else "") + "".join(pieces)

    def code(self, lines: Sequence[str], language: str) -> str:
        body = super().code(lines, language)
        fence = "`" * max(3, 1 + max(map(len, re.findall("`+", body)), default=0))
        return f"{fence}{language}\n{body}\n{fence}"


def hover(
    here: Span, offset: int, models: Sequence[TrackedModel], client: Client
) -> types.Hover | None:
    style = _Markdown() if client.hovers_markdown else _Plain()
    results = [model.conflict for model in models if model.conflict]
    sections = ["\n\n".join(_conflict(here, result, client, style)) for result in results]
    sections += ["\n\n".join(_name(here.path, offset, model, style)) for model in models[:1]]
    text = style.rule.join(dict.fromkeys(filter(None, sections)))
    return types.Hover(types.MarkupContent(style.kind, text)) if text else None


def _name(path: str, offset: int, model: TrackedModel, style: _Plain) -> Iterator[str]:
    symbols = model.symbols()
    if symbols and path in symbols.model.sources:
        for lines, description in meaning(symbols, path, offset):
            yield f"{style.code(lines, 'csp')}\n{style.prose(description)}".rstrip()


def _conflict(here: Span, result: Result, client: Client, style: _Plain) -> Iterator[str]:
    report, is_current = result.report, result.is_current

    def is_here(span: Span) -> bool:
        followed = span.path == here.path and result.follow(span)
        return bool(followed and followed.shares_a_line(here))

    def is_under_pointer(span: Span) -> bool:
        return span.path == here.path and span[1:3] <= here[1:3] <= span[3:]

    cores = [core for core in report.cores if any(map(is_here, _places(core)))]
    # VS Code puts the diagnostics, with the reason and maybe the suspect, above this hover.
    marks = conflict_marks(here.path, result) if client.is_rich and is_current else ()
    said = [mark for mark in marks if is_under_pointer(mark.diagnostic.span)]
    for core in cores[:1]:
        lead = "Conflict:" if is_current else "Conflict, out of date:"
        reason = "" if said else core.reason
        yield style.prose(reason or headline(core, report), lead)
    for rank, suspect in enumerate(outline.worth_naming(report)):
        if any(mark.suspect == suspect for mark in said):
            continue
        if is_here(suspect.span):
            yield style.prose(suspect.message, "Lesser suspect:" if rank else "Suspect:")
        elif cores and rank == 0 and (span := result.follow(suspect.span)):
            yield style.prose(f"{place(span, here.path)}, {suspect.message}", "Suspect:")
    for core in cores[:1]:
        yield style.code(_argument(core, result, here.path), "text")
        number = report.cores.index(core)
        if alike := sum(other.same_cause_as == number for other in report.cores):
            yield style.prose(f"The same cause is behind {counted(alike, 'other conflict')}.")


def _places(core: Core) -> tuple[Span, ...]:
    return (*core.places, *(note.span for note in (*core.data, *core.parts)))


def _argument(core: Core, result: Result, path: str) -> list[str]:
    """With the line numbers of the present text."""
    steps = [
        line._replace(span=line.span and result.follow(line.span)) for line in core.explanation
    ]
    return explanation_lines(core._replace(explanation=tuple(steps)), path) or [
        f"{place(result.follow(span) or span, path)}: {site_summary(members)}"
        for span, members in list(core.sites.items())[:12]
    ]
