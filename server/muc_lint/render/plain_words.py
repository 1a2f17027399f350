"""A report for someone who does not read the model: what cannot be met, and the choices."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from muc_lint import budgets
from muc_lint.findings import Core, Fix, Report
from muc_lint.render import outline
from muc_lint.text.phrases import listed, place

_CODE = re.compile(r"[`\[(<>]")


class Section(NamedTuple):
    heading: str
    points: Sequence[str] = ()


def sections(report: Report) -> Iterator[Section]:
    if report.status != "unsat":
        yield Section(_verdict(report), report.notes)
        return
    groups = outline.problems(report, range(len(report.cores)))
    count = f"are {len(groups)} conflicts" if groups[1:] else "is a conflict"
    yield Section(f"No plan meets all the rules: there {count}.")
    for rank, group in enumerate(groups, 1):
        core = report.cores[group[0]]
        lead = f"Conflict {rank}. What" if groups[1:] else "What"
        reason = re.sub(r" of `[^`]*`", "", core.reason)
        because = [f"Why: {reason}."] if reason and not _CODE.search(reason) else []
        yield Section(f"{lead} cannot be met:", [*_requirements(core, report), *because])
    if report.nearest:
        yield Section("The nearest plan falls short in this way:", _cut(report.nearest.shortfalls))
    ways = [fix for fix in report.fixes if fix.summary]
    has_a_cure = any(fix.outcome == "satisfiable" for fix in ways)
    for fix in [fix for fix in ways if fix.outcome == "satisfiable"][:1]:
        ways.remove(fix)
        remark = f" ({fix.remark})" if fix.remark else ""
        yield Section(f"This gives a plan{remark}:", fix.summary.splitlines())
    for rank, group in enumerate(groups, 1):
        own = [_choice(fix) for fix in ways if not set(group).isdisjoint(fix.cores)]
        if own:
            which = f"Ways to end conflict {rank}" if groups[1:] else "Other choices"
            which = which if has_a_cure or groups[1:] else "These help, but may not be enough"
            yield Section(f"{which}:", own[: budgets.HANDFUL])
    if not any(fix.summary for fix in report.fixes):
        yield Section("No change to the data was found that helps. Ask the model's author.")


def _verdict(report: Report) -> str:
    if report.status == "sat":
        return "Yes: there is a plan that has this." if report.supplied else "There is a plan."
    if report.status == "unknown":
        return "It is not known whether there is a plan."
    first = next((d for d in report.diagnostics if d.severity == "error"), None)
    cause = f": {place(first.span, report.path)}: {first.message}" if first else ""
    return f"The files could not be checked{cause}."


def _requirements(core: Core, report: Report) -> Iterator[str]:
    rules: dict[str, dict[str, None]] = {}
    for member in core.members + core.hard:
        name = (
            f'"{member.label}"'
            if member.label
            else f"the rule on {place(member.site, report.path)}"
        )
        rules.setdefault(name, {})[member.about] = None
    for name, cases in rules.items():
        own = list(filter(None, cases))
        rest = f"; and {len(own) - 4} more" if own[4:] else ""
        yield f"{name}, for {'; '.join(own[:4])}{rest}" if own else name
    sources = report.sources()
    values = [(name, outline.quoted(span, sources)) for span, name in core.data]
    numbers = [f"{n} is {v}" for n, v in values if v.isdecimal() and v != n.partition(" ")[0]]
    if 0 < len(numbers) <= 6:  # a long list would hide the choices below
        yield f"In the data, {listed(numbers)}."


def _choice(fix: Fix) -> str:
    text = "; ".join(fix.summary.splitlines())
    return f"{text}. That alone gives a plan." if fix.outcome == "satisfiable" else text


def _cut(points: Sequence[str], most: int = 10) -> list[str]:
    return [*points[:most], *[f"and {len(points) - most} more"] * (len(points) > most)]
