"""Small pieces of English that several kinds of output share."""

from __future__ import annotations

import os
from collections.abc import Iterable, Sequence

from muc_grammar.program.instance import is_assumption
from muc_grammar.text.source import Span
from muc_lint.findings import Core, Fix, Member, Note, Report


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(words: Sequence[str], limit: int = 6) -> str:
    if len(words) > limit:
        return f"{', '.join(words[: limit - 1])} and {len(words) - limit + 1:,} more"
    return " and ".join(filter(None, (", ".join(words[:-1]), *words[-1:])))


def shortened(text: str, width: int = 100) -> str:
    return text if len(text) <= width else f"{text[: width - 3]}..."


def line_list(numbers: Iterable[int]) -> str:
    distinct = [str(number) for number in sorted(set(numbers))]
    return f"line{'s' if len(distinct) > 1 else ''} {listed(distinct, 8)}"


def short_path(path: str, folder: str = os.curdir) -> str:
    """An absolute path inside the folder becomes relative to it."""
    inside = os.path.join(os.path.abspath(folder), "")
    return path.removeprefix(inside)


def place(span: Span, model: str) -> str:
    """`line 3` in the model, and `line 3 of data/week.dzn` in a file near it."""
    if span.path == model:
        return f"line {span.line}"
    if is_assumption(span.path):
        return span.path.strip("<>")
    name = short_path(os.path.abspath(span.path), os.path.dirname(model))
    return f"line {span.line} of {min(name, short_path(span.path), key=len)}"


def fix_label(fix: Fix) -> str:
    """The title, led by the kind of fix."""
    return f"[{fix.kind}] {fix.title}"


def loop_summary(members: Sequence[Member]) -> str:
    """The values that each loop variable takes, as in `i in 1..19999`."""
    values: dict[str, dict[str, None]] = {}
    for member in members:
        for name, value in member.bindings.items():
            values.setdefault(name, {})[value] = None
    return ", ".join(f"{name} {_values(list(taken))}" for name, taken in values.items())


def _values(texts: list[str]) -> str:
    if len(texts) == 1:
        return f"= {texts[0]}"
    if all(text.removeprefix("-").isdecimal() for text in texts):
        numbers = sorted(map(int, texts))
        if numbers[-1] - numbers[0] + 1 == len(numbers):
            return f"in {numbers[0]}..{numbers[-1]}"
        texts = list(map(str, numbers))
    return f"in {{{', '.join(texts if len(texts) <= 6 else [*texts[:4], '...', texts[-1]])}}}"


def site_summary(members: Sequence[Member]) -> str:
    """What the members at one place in the source say."""
    first = members[0]
    if len(members) > 1:
        values = loop_summary(members)
        text = f"{counted(len(members), 'instance')}{f' with {values}' if values else ''}"
        text += f", such as `{shortened(first.text)}`"
    else:
        text = f"`{shortened(first.text)}`{f' for {first.loop_values}' if first.bindings else ''}"
    return f"{first.label}: {text}" if first.label else text


def callees(members: Sequence[Member]) -> list[Note]:
    """The way from one site into the predicates that it calls: inner calls, and bodies."""
    notes = {call.span: f"by way of `{call.message}`" for m in members for call in m.calls[1:]}
    bodies: dict[Span, list[Member]] = {}
    for member in members:
        if member.calls:
            bodies.setdefault(member.span, []).append(member)
    notes |= {span: f"the call leads to {site_summary(own)}" for span, own in bodies.items()}
    return [Note(*note) for note in notes.items()]


def question(report: Report, paths: Iterable[str]) -> str:
    """Names what was supplied in these of the report's files: a solution, or assumptions."""
    names = [
        f"`{shortened(report.texts[path].strip(), 60)}`"
        if is_assumption(path)
        else f"the solution in {short_path(path)}"
        for path in dict.fromkeys(paths)
        if path in report.supplied
    ]
    return " with ".join(filter(None, (*names[:1], listed(names[1:]))))


def headline(core: Core, report: Report | None = None) -> str:
    """With its report, a core that rests on supplied values reads as an answer to "why not?"."""
    count, first = len(core.members), core.members[0]
    if report and (asked := question(report, (m.span.path for m in core.hard + core.members))):
        count = sum(member.span.path not in report.supplied for member in core.members)
        rules = "this constraint" if count == 1 else f"these {count:,} constraints"
        if count or core.bounds:
            text = f"{asked} is ruled out by {rules if count else 'the declared domains'}"
        else:
            text = f"{asked} cannot hold"
    elif count > 1:
        text = f"these {count:,} constraints cannot {'both' if count == 2 else 'all'} hold"
    elif first.undefined and not first.variables and not (report and core.reason):
        where = f"for {first.loop_values}, " if first.bindings else ""
        text = f"this constraint cannot hold: {where}{first.undefined}"
    elif core.hard:
        text = "this constraint cannot hold together with the hard ones"
    else:
        text = "this constraint cannot hold" + (
            " within the declared domains" if core.bounds else ""
        )
    return text if core.minimal else f"{text} (not proven minimal)"


def explanation_rows(core: Core, path: str) -> list[tuple[str, str]]:
    """Each claim, indented, with its grounds. Lines in the file `path` go by their number alone."""
    return [
        ("  " * depth + claim, ": ".join(filter(None, (span and place(span, path), reason))))
        for claim, reason, span, depth in core.explanation
    ]


def explanation_lines(core: Core, path: str) -> list[str]:
    """The explanation as aligned plain text."""
    rows = explanation_rows(core, path)
    width = max((len(claim) for claim, grounds in rows if grounds and len(claim) <= 60), default=0)
    return [f"{claim:{width}}  {grounds}".rstrip() for claim, grounds in rows]


def squeezed(text: str) -> str:
    """Without white space, so that code can be compared whatever its layout."""
    return "".join(text.split())
