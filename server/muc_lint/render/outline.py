"""What a report says to people, in any format: its problems, suspects and best fixes."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence

from muc_grammar.program.instance import is_assumption
from muc_grammar.text.source import Source, Span
from muc_lint import budgets
from muc_lint.findings import Core, Diagnostic, Edit, Nearest, Note, Report, Suspect
from muc_lint.project.file_kinds import DEFINITIONS
from muc_lint.text.edits import edited
from muc_lint.text.phrases import counted, line_list, loop_summary, place, question, shortened

NO_CORRECTION = "There is no confident correction. A relaxation only loosens, and may hide a bug."


def problems(report: Report, numbers: Iterable[int]) -> list[list[int]]:
    """These cores, in groups that have one cause or lie on the same lines."""
    group_of: dict[int | frozenset[Span] | None, list[int]] = {}
    groups: list[list[int]] = []
    for number in sorted(set(numbers)):
        core = report.cores[number]
        sites = frozenset(core.sites)
        group = group_of.get(core.same_cause_as) or group_of.get(sites) or []
        if not group:
            groups.append(group)
        group.append(number)
        group_of[number] = group_of[sites] = group
    return groups


def best_fixes(report: Report, groups: Sequence[Sequence[int]]) -> list[int]:
    """The positions of a handful of fixes, among which each problem has its first, if it can."""
    chosen = dict.fromkeys(range(len(report.fixes))[:1])
    for group in groups:
        own = [i for i, fix in enumerate(report.fixes) if not set(group).isdisjoint(fix.cores)]
        chosen |= dict.fromkeys(own[:1])
    chosen |= dict.fromkeys(range(len(report.fixes)))
    return sorted(list(chosen)[: budgets.HANDFUL])


def lacks_a_correction(report: Report) -> bool:
    """Where only the data gives way, nobody looks for one."""
    return not (
        any(f.kind == "correction" for f in report.fixes) or all(f.summary for f in report.fixes)
    )


def remarks(report: Report, group: Sequence[int]) -> Iterator[str]:
    """What else there is to say of a problem, once its first core has been shown."""
    core, *others = (report.cores[number] for number in group)
    if report.supplied and not question(report, (m.span.path for m in core.hard + core.members)):
        yield "this conflict is in the model itself, whatever is supplied or assumed"
    if sets := core.data_sets[1:]:
        yield f"the same lines clash with {counted(len(sets), 'more data set')}: {'; '.join(sets)}"
    if repeats := [other for other in others if other.sites.keys() == core.sites.keys()]:
        values = [f"for {text}" for other in repeats if (text := loop_summary(other.members))]
        if len(values) > 4:
            values[3:] = [f"and in {len(values) - 3:,} more ways"]
        yield f"the same lines also clash {'; '.join(values) or 'in other ways'}"
    if rest := [other for other in others if other.sites.keys() != core.sites.keys()]:
        yield f"the same cause is behind {counted(len(rest), 'more conflict')}, {_where(rest)}"


def _where(cores: Sequence[Core]) -> str:
    spans = [span for core in cores for span in core.sites]
    if len(paths := {span.path for span in spans}) > 1:
        return f"in {len(paths)} files"
    return f"on {line_list(span.line for span in spans)}"


def answer(report: Report) -> str:
    """The answer to "why not?", when nothing stands in the way."""
    if report.status != "sat" or not report.supplied:
        return ""
    claim = f"; {report.nearest.claim}" if report.nearest and report.nearest.claim else ""
    return f"nothing rules out {question(report, report.supplied)}{claim}"


def worth_naming(report: Report) -> list[Suspect]:
    """A longer list points nowhere."""
    return [
        *report.suspects[:1],
        *(s for s in report.suspects[1:3] if s.message and s.chance >= 0.15),
    ]


def diagnoses(report: Report) -> tuple[str, Sequence[Note], str]:
    """A heading, the places under it, and whether they are all."""
    if report.diagnoses:
        heading = "any one of these" if report.diagnoses[1:] else "this"
        rest = (
            "no other constraint or range would do"
            if report.diagnoses_complete
            else "there may be more"
        )
        return f"{heading} gives the model a solution", report.diagnoses, rest
    rest = "no one constraint or range would do" * report.diagnoses_complete
    return "all of these together give the model a solution", report.correction_set, rest


def nearest_heading(nearest: Nearest) -> str:
    return f"it breaks {counted(len(nearest.breaks), 'rule')} ({nearest.claim})"


def suspects(report: Report, sources: Mapping[str, Source]) -> Iterator[tuple[Span, str, str]]:
    """The likeliest few, each with its code, unless the reason quotes that, and the reason."""
    cells = {span: name for core in report.cores for span, name in core.data}
    for span, reason, *_ in worth_naming(report):
        code = quoted(span, sources)
        if code.isdecimal() and span in cells:
            code = f"{cells[span]} = {code}"
        elif code.isdecimal():  # which says too little without its item
            line = sources[span.path].line(span.line)
            item = line[line.rfind(";", 0, span.column) + 1 :].partition(";")[0].strip()
            code = item if len(item) <= 50 else code
        yield span, "" if f"`{code}`" in reason else code, reason


def quoted(span: Span, sources: Mapping[str, Source]) -> str:
    """The start of the code at a place, on one line."""
    source = sources.get(span.path)
    code = source.text_at(span) if source else ""
    return shortened(" ".join(code.split()), 50)


def on_disk(span: Span, report: Report) -> Span:
    """A flag's text is in no file, so a host of annotations gets the head of the model instead."""
    return (
        Span(report.path, 1, 1, 1, 1)
        if is_assumption(span.path) or span.path == DEFINITIONS
        else span
    )


def advice(report: Report, diagnostic: Diagnostic) -> list[str]:
    """What follows the message of a conflict, in formats that show one diagnostic at a time."""
    if diagnostic.core is None:
        return []
    reason = report.cores[diagnostic.core].reason
    lines = [f"because: {reason}"] if reason else []
    for span, message, confidence, *_ in report.suspects[:1]:
        lines.append(f"suspect: {place(span, diagnostic.span.path)}: {message} ({confidence})")
    return lines


def after(
    sources: Mapping[str, Source], edits: Sequence[Edit]
) -> tuple[dict[str, Source], list[Span]]:
    """The files that the edits change, and where the text of each stands in them, in order."""
    changed, spans = edited(sources, edits), []
    growth = dict.fromkeys(changed, 0)
    for span, text in sorted(edits):
        start, end = sources[span.path].offsets(span)
        moved = start + growth[span.path] + len(text) - len(text.lstrip())
        spans.append(changed[span.path].span(moved, moved + len(text.strip())))
        growth[span.path] += len(text) - (end - start)
    return changed, spans
