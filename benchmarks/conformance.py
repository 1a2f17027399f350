"""Public MiniZinc models against their manifests: no error, no wrong verdict, and enough decided.

Each model is checked in a fork of this process, so that start-up is paid once and a crash costs one
model. Exits with 1 on an error or a wrong verdict, or if a whole collection has too few decided.
"""

from __future__ import annotations

import argparse
import csv
import multiprocessing
import re
import sys
import time
from multiprocessing.connection import Connection
from pathlib import Path
from typing import NamedTuple

from measuring import SHARED
from muc_grammar.program.instance import Instance
from muc_lint.analysis.analyzer import lint
from muc_lint.settings import Settings

# How many models without float variables must be decided.
COLLECTIONS = {"spec": 260, "everyday": 185, "large": 0, "models": 106}
# A model that runs this many times past its time limit is stopped, and counts as an error.
PATIENCE = 3
WARM_UP = "array[1..2] of var 1..2: x; constraint all_different(x) /\\ increasing(x);"


class Case(NamedTuple):
    name: str
    instance: Instance
    verdict: str
    has_floats: bool


class Result(NamedTuple):
    """`outcome` is `right`, `undecided`, `WRONG` or `ERROR`."""

    name: str
    outcome: str
    seconds: float
    remark: str


def cases_of(collection: str) -> list[Case]:
    folder, cases = SHARED / collection, []
    with open(folder / "MANIFEST.tsv", newline="") as file:
        for row in csv.DictReader(file, delimiter="\t"):
            if "folder" in row:
                name, model = row["folder"], folder / row["folder"] / "model.mzn"
                data = sorted(model.parent.glob("*.dzn"))
            else:
                name, model = row["model"], folder / row["model"]
                data = [folder / path for path in row["data"].split() if path != "-"]
            instance = Instance(str(model), tuple(map(str, data)))
            # The large models come without verdicts, and none is known to be unsatisfiable.
            verdict, has_floats = row.get("verdict", "sat"), row.get("float_variables") == "yes"
            cases.append(Case(f"{collection}/{name}", instance, verdict, has_floats))
    return cases


def _check(case: Case, settings: Settings, answer: Connection) -> None:
    report = lint(case.instance, settings)
    causes = [d for d in report.diagnostics if d.severity == "error"] or [
        d for d in report.diagnostics if d.code in ("unsupported", "timeout", "undecided")
    ]
    remark = "".join(f"{d.code}, line {d.span.line}: {d.message}" for d in causes[:1])
    if report.status == "error" or any(d.code == "internal-error" for d in report.diagnostics):
        outcome = "ERROR"
    else:
        outcome = {case.verdict: "right", "unknown": "undecided"}.get(report.status, "WRONG")
    remark = "" if outcome == "right" else " ".join(remark.split())
    answer.send(Result(case.name, outcome, round(time.process_time(), 2), remark))


def check(case: Case, settings: Settings) -> Result:
    context = multiprocessing.get_context("fork")
    receiver, sender = context.Pipe(duplex=False)
    process = context.Process(target=_check, args=(case, settings, sender))
    process.start()
    sender.close()
    try:
        if receiver.poll(PATIENCE * settings.time_limit):
            return receiver.recv()
        return Result(case.name, "ERROR", PATIENCE * settings.time_limit, "it did not stop")
    except EOFError:
        return Result(case.name, "ERROR", 0, "it crashed")
    finally:
        process.kill()
        process.join()


def read_results(path: Path | None) -> dict[str, Result]:
    lines = path.read_text().splitlines() if path and path.exists() else []
    rows = (line.split("\t") for line in lines)
    return {name: Result(name, outcome, float(cpu), remark) for name, outcome, cpu, remark in rows}


def passes(collection: str, cases: list[Case], results: dict[str, Result]) -> bool:
    outcomes = {case: results[case.name].outcome for case in cases if case.name in results}
    counted = [outcome for case, outcome in outcomes.items() if not case.has_floats]
    wrong, errors = (list(outcomes.values()).count(outcome) for outcome in ("WRONG", "ERROR"))
    is_short = len(outcomes) == len(cases) and counted.count("right") < COLLECTIONS[collection]
    print(
        f"{collection}: {len(outcomes)} models, {wrong} wrong, {errors} errors;",
        f"{counted.count('right')} decided of the {len(counted)} without float variables",
        *[f"(MISSED: at least {COLLECTIONS[collection]})"] * is_short,
    )
    return not (wrong or errors or is_short)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("collections", nargs="*", metavar="|".join(COLLECTIONS))
    parser.add_argument("--match", default="", help="only models whose name matches")
    parser.add_argument("--time-limit", type=float, default=Settings().time_limit)
    parser.add_argument("--results", type=Path, help="a table to update, with a row for each model")
    parser.add_argument("--shortcuts", choices=["on", "off"], help="force them all")
    parser.add_argument("--again", action="store_true", help="skip what is right in that table")
    options = parser.parse_args()
    if options.shortcuts:
        sys.path.append(str(Path(__file__).resolve().parent.parent / "tests"))
        from shortcuts import THRESHOLDS

        for table, name, on, off in THRESHOLDS:
            setattr(table, name, on if options.shortcuts == "on" else off)
    if unknown := set(options.collections) - set(COLLECTIONS):
        parser.error(f"there is no collection {unknown.pop()}")
    settings = Settings(time_limit=options.time_limit, max_cores=1, fixes=False)
    lint(Instance("warm.csp"), settings, {"warm.csp": WARM_UP})
    results = read_results(options.results)
    collections = {name: cases_of(name) for name in options.collections or COLLECTIONS}
    for case in (case for cases in collections.values() for case in cases):
        is_settled = options.again and case.name in results and results[case.name][1] == "right"
        if is_settled or not re.search(options.match, case.name):
            continue
        result = results[case.name] = check(case, settings)
        if result.outcome != "right":
            print(f"{result.outcome:9} {case.name}: {result.remark[:200]}", flush=True)
        if options.results:
            rows = ("\t".join(map(str, row)) + "\n" for row in results.values())
            options.results.write_text("".join(rows))
    failed = [name for name, cases in collections.items() if not passes(name, cases, results)]
    return bool(failed)


if __name__ == "__main__":
    sys.exit(main())
