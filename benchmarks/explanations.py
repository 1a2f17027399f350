"""How many conflicts get a real argument of at most 8 lines, on seeded slips and FindMUS's models.

An argument is real if each line is a step that the engine has checked. Not counted are the list of
what each line contributes (`fallback`), an argument with a step that only says that all
combinations fail (`bare`), and one that is too `long`. Only a model's first core is looked at.
"""

from __future__ import annotations

import argparse
import re
import statistics
import sys
import time
from collections.abc import Iterator
from pathlib import Path

from measuring import MISSED, SHARED, judge
from muc_engine.deadline import Deadline
from muc_grammar.program.instance import Instance
from muc_lint import budgets
from muc_lint.analysis.analyzer import Analyzer, reader
from muc_lint.analysis.explanations.explanation import explain
from muc_lint.settings import Settings
from muc_lint.text.phrases import explanation_lines
from slips import SETS, read_slips

Input = tuple[str, Instance, dict[str, str]]


def slips(name: str) -> Iterator[Input]:
    folder, table = SETS[name]
    for slip in read_slips(table):
        slip = slip._replace(model=str(folder / slip.model))
        instance = Instance(slip.model, tuple(str(folder / path) for path in slip.data))
        yield f"{slip.number}:{Path(slip.model).stem}", instance, {slip.model: slip.text}


def findmus() -> Iterator[Input]:
    for folder in sorted((SHARED / "models").glob("findmus__*")):
        data = tuple(map(str, folder.glob("*.dzn")))
        yield folder.name, Instance(str(folder / "model.mzn"), data), {}


def outcome(
    instance: Instance, texts: dict[str, str], options: argparse.Namespace
) -> tuple[str, str, float]:
    """The kind of explanation with `--explain` and without, and the time of the latter."""
    analyzer = Analyzer(instance, Settings(time_limit=options.time_limit, max_cores=1, fixes=False))
    report = analyzer.analyse(reader(texts), Deadline(options.time_limit), lambda _: None)
    if not report.cores:
        return "no core", "no core", 0.0
    subject = analyzer.model, analyzer.outcome.conflicts[0], report.cores[0]
    started = time.process_time()
    quick = explain(*subject, Deadline(), budgets.QUICK_EXPLANATION)
    seconds = time.process_time() - started
    full = explain(*subject, Deadline(), budgets.THOROUGH_EXPLANATION)
    if options.show:
        core = report.cores[0]._replace(explanation=full.lines)
        print(
            Path(instance.path).name,
            full.reason,
            *explanation_lines(core, instance.path),
            sep="\n  ",
        )
    is_long = full.kind == "argument" and len(full.lines) > budgets.SHORT_ARGUMENT_LINES
    return "long" if is_long else full.kind, quick.kind, seconds


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--sets", default="everyday,findmus", help=f"from findmus, {', '.join(SETS)}"
    )
    parser.add_argument("--match", default="", help="only models whose name matches")
    parser.add_argument(
        "--every", type=int, default=1, help="take a sample: one model in this many"
    )
    parser.add_argument("--time-limit", type=float, default=10, help="for finding each core")
    parser.add_argument("--show", action="store_true", help="print the explanations")
    options = parser.parse_args()
    for title in options.sets.split(","):
        inputs, target = (findmus(), 16 / 19) if title == "findmus" else (slips(title), 0.95)
        chosen = [each for each in inputs if re.search(options.match, each[0])][:: options.every]
        results = {name: outcome(instance, texts, options) for name, instance, texts in chosen}
        if not results:
            continue
        for kind in ("long", "bare", "fallback", "no core"):
            names = [name for name, result in results.items() if result[0] == kind]
            print(f"{title}, {kind}: {len(names)}", *names)
        real = sum(result[0] == "argument" for result in results.values())
        judge(
            f"{title} with a real argument, {real} of {len(results)}",
            real / len(results),
            at_least=target,
        )
        quick = sum(result[1] == "argument" for result in results.values())
        times = [1000 * result[2] for result in results.values()]
        print(f"without --explain, {quick} have a reason from an argument")
        print(f"its time: median {statistics.median(times):.1f} ms, most {max(times):.0f} ms")
    return 0


if __name__ == "__main__":
    sys.exit(main() or bool(MISSED))
