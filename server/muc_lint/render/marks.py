"""What to underline for a core: its members, and the calls, bounds and data that they rest on."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

from muc_grammar.text.source import Source, Span
from muc_lint import budgets
from muc_lint.findings import Core, Member, Note
from muc_lint.render.columns import width
from muc_lint.render.excerpts import Mark
from muc_lint.text.phrases import callees, counted, listed, loop_summary, shortened, squeezed

# Of each kind, so that notes do not outnumber the core's own lines.
_MARKED_NOTES = 8


def core_marks(core: Core, sources: Mapping[str, Source], supplied: Sequence[str]) -> list[Mark]:
    """The first is a member's."""
    sites, parts = (
        list(core.sites.items())[: budgets.MARKED_SITES],
        list(dict.fromkeys(core.parts))[: budgets.MARKED_SITES],
    )
    marks = []
    for span, members in sites:
        if core.parts:  # they say which value is undefined, and where
            members = [member._replace(undefined=None) for member in members]
        whole = _site(span, members, _written(span, sources))
        inside = sorted(part for part in parts if span.contains(part.span))
        parts = [part for part in parts if part not in inside]
        marks += _narrowed(whole, inside)
    marks += [Mark(span, "error", message) for span, message in parts]
    inner = {note.span: None for _, members in sites for note in callees(members)}
    marks += [
        Mark(span, "note", "reached by a call")
        for span in list(inner)[:_MARKED_NOTES]
        if not any(span.contains(part.span) for part in core.parts)
    ]
    hard = {m.site: None for m in core.hard if m.span.path not in supplied}
    marks += [Mark(span, "note", "hard") for span in list(hard)[:_MARKED_NOTES]]
    marks += [Mark(span, "note", message) for span, message in core.bounds[:_MARKED_NOTES]]
    given = [Note(m.span, m.text) for m in core.hard if m.span.path in supplied]
    return [*marks, *_cells(given, sources), *_cells(core.data, sources)]


def _written(span: Span, sources: Mapping[str, Source]) -> str:
    source = sources.get(span.path)
    return squeezed(source.text_at(span)) if source else ""


def _site(span: Span, members: list[Member], written: str) -> Mark:
    labels = list(dict.fromkeys(member.label for member in members))
    label = (labels[0] or "") if len(labels) == 1 else ""
    if len(members) > 8:
        values = loop_summary(members)
        details = [f"{counted(len(members), 'instance')}{f', for {values}' if values else ''}:"]
        # One call can lead to several rules, and then each is shown once.
        bodies = list({member.span: member for member in members}.values())
        shown = [*bodies[:8], None] if len(bodies) > 2 else [members[0], None, members[-1]]
        details += [shortened(member.text) if member else "..." for member in shown]
        return Mark(span, "error", label, details)
    heads = [
        ", ".join(filter(None, (member.label if len(labels) > 1 else "", member.loop_values)))
        for member in members
    ]
    widest = max(map(width, heads))
    details = [
        (f"{head}: {' ' * (widest - width(head))}" if head else "")
        + shortened(member.text)
        + (f"  ({member.undefined})" if member.undefined else "")
        for head, member in zip(heads, members, strict=True)
        if head or member.undefined or squeezed(member.text) != written
    ]
    return Mark(span, "error", label, details)


def _narrowed(whole: Mark, parts: Sequence[Note]) -> list[Mark]:
    """The parts are underlined in place of their member, and the last one speaks for it."""
    if not parts:
        return [whole]
    *marks, last = (Mark(span, whole.style, message) for span, message in parts)
    label = ": ".join(filter(None, (whole.label, last.label)))
    return [*marks, last._replace(label=label, details=whole.details)]


def _cells(notes: Sequence[Note], sources: Mapping[str, Source]) -> Iterator[Mark]:
    """Values on one line share one label, which leaves out what the line itself says."""
    lines: dict[tuple[str, int], list[Note]] = {}
    for note in sorted(set(notes)):
        lines.setdefault((note.span.path, note.span.line), []).append(note)
    for (path, number), cells in list(lines.items())[:_MARKED_NOTES]:
        line = squeezed(sources[path].line(number)) if path in sources else ""
        news = [message for _, message in cells if squeezed(message) not in line]
        *spans, last = list(dict.fromkeys(span for span, _ in cells))[:12]
        yield from (Mark(span, "note") for span in spans)
        yield Mark(last, "note", listed([shortened(text, 60) for text in news], 4))
