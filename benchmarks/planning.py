"""Ways out for sound public models whose data is made to ask too much, with `--blame data`.

    python benchmarks/planning.py [SEED]

A change moves one number of the data far enough that the model has no solution, and leaves its
variables and its indices as they were. Two changes are
unrelated if their cores share no variable. MiniZinc confirms each model's first way out.
"""

from __future__ import annotations

import random
import re
import sys
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import chdir
from pathlib import Path

from measuring import SHARED, judge
from muc_grammar.program.instance import Instance
from muc_grammar.text.source import Source
from muc_lint.analysis.analyzer import lint
from muc_lint.findings import Edit, Report
from muc_lint.render import outline
from muc_lint.settings import Settings
from muc_lint.text.edits import edited
from slips import CURRENT_MINIZINC, DEBIAN_MINIZINC, forked, minizinc, share

QUICK = Settings(fixes=False, cache=False, time_limit=1.5, max_cores=1)
TRIES = 20  # changes drawn for each model


def instances() -> Iterator[Instance]:
    for data in sorted((SHARED / "models").glob("*/data.dzn")):
        yield Instance(str(data.with_name("model.mzn")), (str(data),))


def with_changes(
    instance: Instance, data: Source, changes: Sequence[Edit], settings: Settings
) -> Report:
    text = edited({data.path: data}, changes)[data.path].text if changes else data.text
    return lint(instance, settings, {data.path: text})


def variables(report: Report) -> set[str]:
    return {name for core in report.cores for member in core.members for name in member.variables}


def drawn(instance: Instance, data: Source, seed: int) -> list[list[Edit]]:
    """One change, and two unrelated ones, as far as they are found. All keep their width."""
    if (sound := with_changes(instance, data, (), QUICK)).status != "sat":
        return []
    draw, found = random.Random(seed), list[tuple[Edit, Report]]()
    text = re.sub(r"%.*", lambda comment: " " * len(comment[0]), data.text)
    values = [
        list(re.finditer(r"(?<![\w.-])\d+(?![\w.])", item[0].rjust(item.end())))
        for item in re.finditer("[^;]+", text)
    ]
    for numbers in draw.choices(list(filter(None, values)), k=TRIES) if any(values) else ():
        number = draw.choice(numbers)
        old = int(number[0])
        new = draw.choice((old // 3, 10 ** len(number[0]) - 1))
        change = Edit(data.span(*number.span()), str(new).rjust(len(number[0])))
        report = with_changes(instance, data, [change], QUICK)
        is_alike = report.statistics.variables == sound.statistics.variables
        members = [member for core in report.cores if core.minimal for member in core.members]
        if is_alike and members and not any(member.undefined for member in members):
            for other, earlier in found:
                if other.span != change.span and variables(report).isdisjoint(variables(earlier)):
                    return [[found[0][0]], [other, change]]
            found.append((change, report))
    return [[found[0][0]]] if found else []


def is_undone(change: Edit, data: Source, report: Report) -> bool:
    """Whether a way out takes this number back, all the way or part of it, or drops its row."""
    start, end = data.offsets(change.span)
    low, high = sorted((int(data.text[start:end]), int(change.new_text)))
    return any(
        not edit.new_text or low <= int(edit.new_text) <= high
        for fix in report.fixes
        for edit in fix.edits
        if edit.span.contains(change.span) or change.span.contains(edit.span)
    )


def is_confirmed(instance: Instance, report: Report) -> bool | None:
    for fix in [fix for fix in report.fixes if fix.outcome == "satisfiable"][:1]:
        with tempfile.TemporaryDirectory() as folder, chdir(folder):
            files = report.sources() | edited(report.sources(), fix.edits)
            paths = [Path(folder, Path(path).name) for path in files]
            for path, source in zip(paths, files.values(), strict=True):
                path.write_text(source.text)
            own = [Path(path).name for path in (instance.path, *instance.data)]
            verdicts = (minizinc(each, own, 10) for each in (DEBIAN_MINIZINC, CURRENT_MINIZINC))
            return {"sat": True, "unsat": False}.get(
                next((v for v in verdicts if v != "error"), "")
            )
    return None


def main() -> None:
    seed, undone, shown, confirmed, rule_edits = (
        int(sys.argv[1]) if sys.argv[1:] else 0,
        [],
        [],
        [],
        0,
    )
    for instance in instances():
        data = Source.decode(instance.data[0], Path(instance.data[0]).read_bytes())
        for changes in forked(drawn, instance, data, seed):
            settings = Settings(cache=False, blame="data")
            report = forked(with_changes, instance, data, changes, settings)
            undone += [is_undone(change, data, report) for change in changes]
            groups = outline.problems(report, range(len(report.cores)))
            shown += [len(groups) > 1] * (len(changes) > 1)
            confirmed.append(is_confirmed(instance, report))
            rule_edits += sum(not fix.summary for fix in report.fixes)
            places = [f"{c.span.line}:{c.span.column} to {c.new_text.strip()}" for c in changes]
            first = report.fixes[0].title[:90] if report.fixes else report.status
            print(
                Path(instance.path).parent.name, places, undone[-len(changes) :], first, flush=True
            )
    judge(f"of {len(undone)} changes, undone by a way out, %", share(undone), at_least=90)
    judge(f"of {len(shown)} pairs, both conflicts shown, %", share(shown), at_least=100)
    judge("ways out that edit a rule", rule_edits, at_most=0)
    print(f"MiniZinc confirms {confirmed.count(True)} of {len(confirmed)} first ways out")
    judge("those that it contradicts", confirmed.count(False), at_most=0)


if __name__ == "__main__":
    main()
