"""How well the report points at real mistakes: ../shared/mistakes.tsv, and tests/cases/reports.

    python benchmarks/mistakes.py FOLDER          FOLDER holds a clone at OWNER/NAME for each row
    python benchmarks/mistakes.py FOLDER --fit    also fit the suspects' weights, and write them

The suspects' figures are cross-validated: each repository is ranked by weights that were fitted
to the others, and to seeded slips. The labels of both sets are model-labelled.
"""

from __future__ import annotations

import argparse
import csv
import pickle
import re
import statistics
import subprocess
import tempfile
import time
from collections.abc import Iterator, Sequence
from contextlib import chdir
from pathlib import Path, PurePosixPath
from typing import NamedTuple

import numpy as np

from measuring import ROOT, SHARED, judge
from muc_grammar.program.instance import Instance
from muc_grammar.text.source import Span
from muc_lint.analysis.analyzer import lint
from muc_lint.analysis.diagnosis import weights
from muc_lint.findings import Edit, Report
from muc_lint.render import outline
from muc_lint.settings import Settings
from muc_lint.text.edits import edited
from slips import CURRENT_MINIZINC, SETS, forked, minizinc, read_slips, share

PENALTY = 1.0  # on the squared weights: a unit Gaussian prior


class Mistake(NamedTuple):
    name: str
    source: str
    instance: Instance
    culprits: set[tuple[str, int]]

    def is_at(self, span: Span) -> bool:
        return not self.culprits.isdisjoint(lines_of(span))


class Choice(NamedTuple):
    """The suspects of one mistake: the features of each, and whether it is the culprit."""

    source: str
    features: list[dict[str, float]]
    is_right: list[bool]
    worth: float = 1.0


def lines_of(span: Span) -> set[tuple[str, int]]:
    return {(span.path, line) for line in range(span.line, span.end_line + 1)}


def rows(table: Path) -> list[dict[str, str]]:
    with table.open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE))


def labelled(row: dict[str, str], source: str, instance: Instance) -> Mistake:
    places = (each.rpartition(":") for each in row["culprit_lines"].split(","))
    culprits = {(instance.data[0] if data else instance.path, int(n)) for data, _, n in places}
    return Mistake(row["case"], source, instance, culprits)


def mistakes(clones: Path, scratch: Path) -> Iterator[Mistake]:
    for row in rows(SHARED / "mistakes.tsv"):

        def copy(commit: str, path: PurePosixPath, row: dict[str, str] = row) -> str:
            command = ["git", "-C", clones / row["repo"], "show", f"{commit}:{path}"]
            shown, target = (
                subprocess.run(command, capture_output=True, check=False),
                scratch / row["case"],
            )
            target.mkdir(exist_ok=True)
            if shown.returncode == 0:
                (target / path.name).write_bytes(shown.stdout)
            return str(target / path.name)

        model = copy(row["commit"], path := PurePosixPath(row["model"]))
        for name in re.findall(rb'include\s+"([^"]+)"', Path(model).read_bytes()):
            copy(row["commit"], path.parent / name.decode())
        commit = row["data_commit"].strip("-") or row["commit"]
        data = () if row["data"] == "-" else (copy(commit, PurePosixPath(row["data"])),)
        yield labelled(row, row["repo"], Instance(model, data))
    for row in rows(ROOT / "benchmarks" / "reports.tsv"):
        model = ROOT / "tests" / "cases" / "reports" / f"{row['case']}.csp"
        plan = str(model.with_suffix(".plan")) if model.with_suffix(".plan").exists() else None
        yield labelled(row, row["case"], Instance(str(model), solution=plan))


def check(instance: Instance, texts: dict[str, str] | None = None) -> tuple[Report, float]:
    started = time.perf_counter()
    return lint(instance, Settings(cache=False), texts), time.perf_counter() - started


def marked(report: Report) -> set[tuple[str, int]]:
    notes = [*report.diagnoses, *outline.worth_naming(report), *report.correction_set]
    spans = [note.span for note in notes]
    for core in report.cores:
        spans += [*core.places, *(note.span for note in (*core.bounds, *core.data))]
    return {line for span in spans for line in lines_of(span)}


def minizinc_agrees(instance: Instance, report: Report) -> bool | None:
    """Whether MiniZinc accepts the nearest plan just when what it breaks is left out.

    Each broken instance is excused by its loop values, and each must be needed. None if the plan
    breaks a definition, or MiniZinc cannot read the model.
    """
    assert report.nearest
    source, excuses = report.sources()[instance.path], dict[Span, list[str]]()
    for span, message in report.nearest.breaks:
        loop = re.match(r'(?:".*" )?for (.*?): ', message)
        excuses.setdefault(span, []).append(loop[1].replace(", ", " /\\ ") if loop else "true")
    ranges = {note.span for core in report.cores for note in core.bounds}

    def verdict(excused: dict[Span, list[str]]) -> str:
        edits = []
        for span, own in filter(lambda each: each[1], excused.items()):
            cases = (f"({each})" for each in (*own, source.text_at(span)))
            edits.append(Edit(span, "int" if span in ranges else "(" + " \\/ ".join(cases) + ")"))
        model = Path(instance.path).with_name("excused.mzn")
        model.write_text((edited(report.sources(), edits).get(instance.path) or source).text)
        model.with_name("plan.dzn").write_text(report.nearest.values)
        with chdir(model.parent):  # it sees only the files below its own folder
            files = [Path(path).name for path in (model, *instance.data, "plan.dzn")]
            return minizinc(CURRENT_MINIZINC, files, 20)

    if (whole := verdict(excuses)) in ("error", "unknown"):
        return None
    # A few stand for all, since each takes a run of MiniZinc.
    singles = [(span, each) for span, own in excuses.items() for each in own][:2]
    fewer = (excuses | {s: [e for e in excuses[s] if e != each]} for s, each in singles)
    # It refuses some plans with an error, such as one with a value outside its declared range.
    return whole == "sat" and all(verdict(each) in ("unsat", "error") for each in fewer)


def fit(choices: Sequence[Choice]) -> dict[str, float]:
    """The weights under which the culprits are likeliest, by gradient ascent.

    Each choice has one more option, with no features: that the culprit is none of the suspects.
    """
    names = sorted({name for choice in choices for each in choice.features for name in each})
    options = [each for choice in choices for each in (*choice.features, {})]
    table = np.array([[each.get(name, 0) for name in names] for each in options], float)
    is_right = np.array([right for c in choices for right in (*c.is_right, not any(c.is_right))])
    owner = np.repeat(np.arange(len(choices)), [len(choice.features) + 1 for choice in choices])
    worth, found = np.array([choice.worth for choice in choices])[owner], np.zeros(len(names))
    for _ in range(500):
        odds = np.exp(table @ found)
        chances = [each / np.bincount(owner, each)[owner] for each in (odds * is_right, odds)]
        found += 0.02 * (table.T @ (worth * (chances[0] - chances[1])) - PENALTY * found)
    return dict(zip(names, found.round(2).tolist(), strict=True))


def first_suspect(choice: Choice, fitted: dict[str, float]) -> tuple[float, bool]:
    """Its chance, and whether it is right."""
    odds = np.exp([sum(fitted.get(n, 0) * x for n, x in f.items()) for f in choice.features])
    if not choice.features:
        return 0.0, False
    first = int(np.argmax(odds))
    is_proven = "undecided" not in choice.features[first]
    return is_proven * odds[first] / (1 + odds.sum()), choice.is_right[first]


def seeded() -> Iterator[Choice]:
    """Together they count as much as half of the real mistakes. They teach the rarer features."""
    folder, table = SETS["everyday"]
    for slip in read_slips(table):
        slip = slip._replace(model=str(folder / slip.model))
        instance = Instance(slip.model, tuple(str(folder / name) for name in slip.data))
        report, _ = forked(check, instance, {slip.model: slip.text})
        here = slip.model, slip.text.count("\n", 0, slip.start) + 1
        is_right = [here in lines_of(suspect.span) for suspect in report.suspects]
        yield Choice("", [suspect.evidence for suspect in report.suspects], is_right, 0.25)


def report_suspects(choices: Sequence[Choice], slips: Sequence[Choice]) -> None:
    sources = {choice.source for choice in choices}
    fits = {each: fit([*slips, *(c for c in choices if c.source != each)]) for each in sources}
    firsts = [first_suspect(choice, fits[choice.source]) for choice in choices]
    likely = [is_right for chance, is_right in firsts if chance >= weights.LIKELY]
    judge("the first suspect is the culprit, %", share(r for _, r in firsts), at_least=60)
    judge("it is likely, %", 100 * len(likely) / len(firsts), at_least=25)
    judge("and then right, %", share(likely or [0]), at_least=80)


def write_weights(fitted: dict[str, float]) -> None:
    path = Path(weights.__file__)
    entries = "".join(f'    "{name}": {weight},\n' for name, weight in fitted.items())
    path.write_text(f"{path.read_text().partition('WEIGHTS =')[0]}WEIGHTS = {{\n{entries}}}\n")


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("clones", type=Path, metavar="FOLDER")
    parser.add_argument("--fit", action="store_true")
    parser.add_argument("--minizinc", action="store_true", help="confirm each nearest plan")
    parser.add_argument("--results", type=Path, help="keep the reports here, as a pickle")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        results, agreed = [], []
        for mistake in mistakes(options.clones, Path(scratch)):
            report, seconds = forked(check, mistake.instance)
            results.append((mistake, report))
            first = report.suspects[0] if report.suspects else None
            verdict = (
                f"{'right' if mistake.is_at(first.span) else 'wrong'}: {first.message}"
                if first
                else report.status
            )
            if options.minizinc and report.nearest and mistake.source != mistake.name:
                agreed.append(minizinc_agrees(mistake.instance, report))
                verdict = f"MiniZinc agrees: {agreed[-1]}; {verdict}"
            print(f"{mistake.name:30} {seconds:5.2f} s  {verdict[:100]}", flush=True)
    if options.results:
        options.results.write_bytes(pickle.dumps([(tuple(m), report) for m, report in results]))
    shown = [not mistake.culprits.isdisjoint(marked(report)) for mistake, report in results]
    judge("the culprit is in the report, %", share(shown), at_least=96)
    judge("median lines marked", statistics.median(len(marked(r)) for _, r in results), at_most=10)
    choices = [
        Choice(m.source, [s.evidence for s in r.suspects], [m.is_at(s.span) for s in r.suspects])
        for m, r in results
    ]
    store = options.results and options.results.with_suffix(".seeded")
    slips = pickle.loads(store.read_bytes()) if store and store.exists() else list(seeded())
    if store:
        store.write_bytes(pickle.dumps(slips))
    report_suspects(choices, slips)
    corrected = [
        any(mistake.is_at(edit.span) for edit in fix.edits)
        for mistake, report in results
        for fix in report.fixes[:1]
        if fix.kind == "correction"
    ]
    judge(
        f"of {len(corrected)} first corrections, on the culprit, %", share(corrected), at_least=80
    )
    public = [report for mistake, report in results if mistake.source != mistake.name]
    judge("rows with a nearest plan, %", share(report.nearest for report in public), at_least=85)
    if options.minizinc:
        print(
            f"MiniZinc confirms {agreed.count(True)} plans, and cannot judge {agreed.count(None)}"
        )
        judge("plans that it contradicts", agreed.count(False), at_most=0)
    if options.fit:
        write_weights(fit([*choices, *slips]))


if __name__ == "__main__":
    main()
