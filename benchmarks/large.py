"""Full-size instances of the MiniZinc Challenge, and slips in them, against MiniZinc with Gecode.

Every figure is of whole processes, at the default time limit. All of it takes about ten minutes.
"""

from __future__ import annotations

import argparse
import csv
import os
import re
import shutil
import statistics
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from measuring import MISSED, MUC_LINT, SHARED, Run, geometric_mean, judge, lint, median_runs, run

GECODE = ["minizinc", "--solver", "gecode", "-G", "std", "--fzn-flags", "-n 1"]
TO_THE_CORE = ["--no-fixes", "--max-cores", "1"]
# A slip that takes longer is timed once.
SECONDS_TO_REPEAT = 1


def rows(table: Path, pattern: str) -> list[dict[str, str]]:
    with open(table, newline="") as file:
        found = csv.DictReader(file, delimiter="\t")
        return [row for row in found if re.search(pattern, row["model"])]


def copied(row: dict[str, str], source: Path, scratch: Path) -> tuple[Path, Path]:
    """The model and its data, in a folder where they can be edited."""
    folder = Path(row["model"]).parent
    shutil.copytree(source / folder, scratch / folder, copy_function=shutil.copyfile)
    (scratch / folder).chmod(0o755)
    return scratch / row["model"], scratch / row["data"]


def is_decided(result: Run) -> bool:
    return bool(result.output) and result.report["status"] in ("sat", "unsat")


def proven_core(result: Run) -> dict | None:
    cores = result.report["cores"] if result.output else []
    return next((core for core in cores if core["minimal"]), None)


def instances(options: argparse.Namespace, scratch: Path) -> bool:
    """Returns whether all is well: none of them is known to be unsatisfiable."""
    chosen = rows(options.folder / "MANIFEST.tsv", options.match)
    statuses, warm, overruns = [], 0, [0.0]
    for row in chosen:
        model, data = copied(row, options.folder, scratch)
        command = [MUC_LINT, "--output-format", "json", *options.limit, model, data]
        first = run(command)
        statuses.append(first.report["status"] if first.output else "crashed")
        line = f"{model.parent.name:34}{statuses[-1]:8}{first.seconds:6.2f} s"
        if is_decided(first):
            model.write_bytes(b"% A harmless edit.\n" + model.read_bytes())
            again = run(command)
            calls = again.report["stats"]["oracle_calls"]
            warm += is_decided(again) and not calls
            line += f"  {first.report['stats']['oracle']:13}"
            line += f"after an edit {again.seconds:5.2f} s, {calls} calls"
        else:
            overruns.append(first.seconds - options.time_limit)
        print(line, flush=True)
    decided = statuses.count("sat") + statuses.count("unsat")
    judge(f"decided, of {len(chosen)}", decided, at_least=round(len(chosen) * 40 / 55))
    judge("of those, decided with no oracle call after an edit", warm, at_least=decided)
    judge("longest overrun of the time limit, in seconds", max(overruns), at_most=0.5)
    if options.minizinc:
        limit = f"{1000 * options.time_limit:.0f}"
        commands = [
            [*GECODE, "-t", limit, *(options.folder / row[key] for key in ("model", "data"))]
            for row in chosen
        ]
        with ThreadPoolExecutor(os.cpu_count()) as pool:  # Gecode uses one core
            results = pool.map(lambda command: run(command, options.time_limit), commands)
        print("solved by MiniZinc:", sum("----------" in result.output for result in results))
    return not {"unsat", "error", "crashed"} & set(statuses)


def slips(options: argparse.Namespace, scratch: Path) -> bool:
    """Returns whether all is well: none of them has a solution."""
    chosen = rows(options.folder / "SLIPS.tsv", options.match)
    ratios, gains, call_gains, proven, fixed, is_sound = [], [], [], 0, 0, True
    for number, row in enumerate(chosen):
        model, data = copied(row, options.folder, scratch / str(number))
        text = model.read_bytes().decode()
        slip = text[: int(row["start"])] + row["replacement"] + text[int(row["end"]) :]
        model.write_bytes(slip.encode())
        whole = lint(*options.limit, model, data)
        proven += bool(proven_core(whole))
        fixed += bool(whole.output and whole.report["fixes"])
        is_sound &= bool(whole.output) and whole.report["status"] in ("unsat", "unknown")
        ours = [MUC_LINT, "--no-cache", "--output-format", "json", *options.limit, *TO_THE_CORE]
        commands = [[*ours, model, data]]
        commands += [[*GECODE, "-t", "10000", model, data]] * options.minizinc
        commands += [[*ours, "--booster", "none", model, data]] * options.lstc
        core, *others = median_runs(commands, 1)
        if core.seconds < SECONDS_TO_REPEAT:
            core, *others = median_runs(commands, 3)
        found = proven_core(core)
        line = f"{model.parent.name:34}core of {len(found['members']) if found else '-':>3}"
        line += f" in {core.seconds:5.2f} s, {len(whole.report['fixes']) if whole.output else 0}"
        line += f" fixes in {whole.seconds:5.2f} s"
        if options.minizinc:
            ratios.append(core.seconds / others[0].seconds if found else float("inf"))
            line += f", MiniZinc {others[0].seconds:5.2f} s"
        if options.lstc and found:
            calls = [result.report["stats"]["oracle_calls"] for result in (others[-1], core)]
            gains.append(others[-1].seconds / core.seconds)
            call_gains.append(max(calls[0], 1) / max(calls[1], 1))
            line += f", without LSTC {others[-1].seconds:5.2f} s"
        print(line, flush=True)
    judge(f"slips with a proven core, of {len(chosen)}", proven, at_least=len(chosen))
    judge("slips with a fix", fixed, at_least=len(chosen))
    if ratios:
        judge("time to the core over MiniZinc's, median", statistics.median(ratios), at_most=1.5)
    if gains:
        print(
            f"LSTC against no booster: {geometric_mean(gains):.2f} times as fast "
            f"(from {min(gains):.2f} to {max(gains):.2f}), "
            f"{geometric_mean(call_gains):.1f} times fewer calls"
        )
    return is_sound


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, default=SHARED / "large")
    parser.add_argument("--only", choices=["instances", "slips"])
    parser.add_argument("--match", default="", help="only models whose path matches")
    parser.add_argument("--time-limit", type=float, default=10)
    parser.add_argument("--no-minizinc", dest="minizinc", action="store_false")
    parser.add_argument("--no-lstc", dest="lstc", action="store_false", help="skip its comparison")
    options = parser.parse_args()
    options.limit = ["--time-limit", options.time_limit]
    is_sound = True
    for part in (instances, slips):
        if options.only in (None, part.__name__):
            with tempfile.TemporaryDirectory() as scratch:
                os.environ["MUC_LINT_CACHE_DIR"] = str(Path(scratch, "cache"))
                is_sound &= part(options, Path(scratch))
    return not is_sound


if __name__ == "__main__":
    sys.exit(main() or bool(MISSED))
