"""The paper's experiment, and the comparison with other tools, on a folder of XCSP3 instances.

Prints Markdown tables, and writes the raw results and the plots to benchmarks/results.
"""

from __future__ import annotations

import argparse
import csv
import json
import re
import sys
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

import core_check
import families
import peers
from measuring import MISSED, ROOT, SHARED, Run, geometric_mean, judge, lint, run

BOOSTERS = ("none", "recursive-rotation", "lstc")
OTHER_STRATEGIES = ("destructive", "quickxplain")
SECONDS_TO_REPEAT = 8
DEFAULT = "auto/lstc"
RESULTS = ROOT / "benchmarks" / "results"


def extract(
    instance: Path, limit: float, boosters: Sequence[str], flags: Sequence[str], rounds: int = 1
) -> dict[str, dict]:
    """The result with each booster. They take turns, and the median run counts."""
    flags = ("--no-fixes", "--max-cores", "1", "--time-limit", str(limit), *flags)
    runs: dict[str, list[Run]] = {booster: [] for booster in boosters}
    for _ in range(rounds):
        for booster in boosters:
            runs[booster].append(lint(*flags, "--booster", booster, instance))
        if sum(run.seconds for run in runs["lstc"]) > SECONDS_TO_REPEAT:
            break
    return {booster: outcome(sorted(done)[len(done) // 2]) for booster, done in runs.items()}


def outcome(run: Run) -> dict:
    report = run.report
    core = next((core for core in report["cores"] if core["minimal"]), None)
    return {
        "seconds": run.seconds,
        "megabytes": run.megabytes,
        "size": core and len(core["members"]),
        "calls": report["stats"]["oracle_calls"],
        "found": report["stats"]["by_booster"],
        "core": core,
    }


def best_peer(instance: Path, commands: dict[str, list[str]], limit: float) -> dict:
    """Only the fastest matters, so each peer is stopped once it cannot win."""
    best = {"name": "none", "seconds": limit, "size": None}
    for name, command in commands.items():
        result = run([instance if word == "{}" else word for word in command], best["seconds"])
        if not result.timed_out and (size := peers.core_size(result.output)):
            best = {"name": name, "seconds": result.seconds, "size": size}
    return best


def measure(instance: Path, options: argparse.Namespace, commands: dict[str, list[str]]) -> dict:
    limit = options.time_limit
    settings = {"auto": extract(instance, limit, BOOSTERS, (), rounds=7)}
    if "mac" in options.oracles:
        settings["mac"] = extract(instance, options.mac_time_limit, BOOSTERS, ("--oracle", "mac"))
    for strategy in OTHER_STRATEGIES if settings["auto"]["lstc"]["seconds"] < 3 else ():
        settings[strategy] = extract(instance, limit, ("none", "lstc"), ("--strategy", strategy))
    row = {
        f"{family}/{booster}": result
        for family, results in settings.items()
        for booster, result in results.items()
    }
    cores = {frozenset(m["index"] for m in r["core"]["members"]) for r in row.values() if r["core"]}
    verdicts = [core_check.check(instance, core, commands) for core in cores]
    row = {key: {k: v for k, v in result.items() if k != "core"} for key, result in row.items()}
    if commands:
        row["peer"] = best_peer(instance, commands, options.peer_time_limit)
    return row | {"checks": verdicts}


def cell(result: dict | None) -> str:
    if not result or not result["size"]:
        return "-"
    return f"{result['seconds']:.2f} s, {result['size']}, {result['calls']}, {result['found']}"


def print_row(*cells: object) -> None:
    print(f"| {' | '.join(map(str, cells))} |")


def print_heading(*titles: str) -> None:
    print_row(*titles)
    print("|---" * len(titles) + "|")


def print_tables(results: dict, paper: dict, oracles: list[str]) -> None:
    for oracle in oracles:
        print(f"\n`{oracle}`: time, core size, oracle calls, members found by the booster\n")
        print_heading("instance", *BOOSTERS, "the paper, with LSTC")
        for name, row in results.items():
            theirs = paper.get(name)
            quoted = (
                "{lstc_s} s, {lstc_size}, {lstc_calls}, {by_ls}".format(**theirs) if theirs else ""
            )
            print_row(name, *(cell(row[f"{oracle}/{b}"]) for b in BOOSTERS), quoted)
    if any("peer" in row for row in results.values()):
        print()
        print_heading("instance", "muc-lint", "size", "fastest peer", "time", "size", "ratio")
        for name, row in results.items():
            ours, peer = row[DEFAULT], row["peer"]
            bound = "" if peer["size"] else "> "
            theirs = peer["name"], f"{bound}{peer['seconds']:.2f} s", peer["size"] or "-"
            ratio = f"{bound}{peer['seconds'] / ours['seconds']:.1f}"
            print_row(name, f"{ours['seconds']:.2f} s", ours["size"], *theirs, ratio)
    print()


def ratios(results: dict, measure: str, top: str, bottom: str) -> dict[str, float]:
    """Over the instances on which both finished."""
    pairs = {name: (row.get(top), row.get(bottom)) for name, row in results.items()}
    return {
        n: a[measure] / b[measure]
        for n, (a, b) in pairs.items()
        if a and b and a["size"] and b["size"]
    }


def print_summary(results: dict, paper: dict) -> None:
    default = {name: row[DEFAULT] for name, row in results.items()}
    judge(
        "proven cores",
        sum(bool(result["size"]) for result in default.values()),
        at_least=len(results),
    )
    judge(
        "longest run in seconds", max(result["seconds"] for result in default.values()), at_most=60
    )
    judge(
        "peak memory in MB", max(result["megabytes"] for result in default.values()), at_most=1024
    )
    if rows := [name for name in results if name in paper]:
        small = sum(
            (default[name]["size"] or sys.maxsize) <= int(paper[name]["lstc_size"]) for name in rows
        )
        judge(f"cores no larger than the paper's, of {len(rows)}", small, at_least=22)
    if speedups := [
        row["peer"]["seconds"] / row[DEFAULT]["seconds"]
        for row in results.values()
        if "peer" in row
    ]:
        judge(
            "times faster than the best peer, geometric mean", geometric_mean(speedups), at_least=10
        )
        judge("times faster than the best peer, least", min(speedups), at_least=1)
    if on_mac := [
        row["mac/lstc"] for row in results.values() if row.get("mac/lstc", {}).get("size")
    ]:
        most = sum(2 * result["found"] > result["size"] for result in on_mac)
        judge(
            "mac: rows where LSTC finds over half of the core", most, at_least=len(results) // 2 + 1
        )
        fewer = ratios(results, "calls", "mac/none", "mac/lstc")
        judge(
            f"mac: times fewer calls with LSTC, over {len(fewer)} rows",
            geometric_mean(fewer.values()),
            at_least=5,
        )
    costs = ratios(results, "seconds", DEFAULT, "auto/none")
    judge(
        f"auto: time with LSTC over none, worst ({max(costs, key=costs.get)})",
        max(costs.values()),
        at_most=1.15,
    )
    for family in ("auto", "mac", *OTHER_STRATEGIES):
        for baseline in BOOSTERS[:2]:
            times, calls = (
                ratios(results, m, f"{family}/{baseline}", f"{family}/lstc")
                for m in ("seconds", "calls")
            )
            if times:
                print(
                    f"{family}: LSTC against {baseline}, over {len(times)} rows: "
                    f"{geometric_mean(times.values()):.2f} times as fast "
                    f"(best {max(times.values()):.1f}), "
                    f"{geometric_mean(calls.values()):.1f} times fewer calls"
                )
    print(
        "cores confirmed by:",
        dict(Counter(name for row in results.values() for name in row["checks"])),
    )


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, help="by default, generated families")
    parser.add_argument("--match", default="", help="only instances whose name matches")
    parser.add_argument(
        "--paper-table", type=Path, default=SHARED / "instances" / "paper-table.tsv"
    )
    parser.add_argument("--time-limit", type=float, default=60)
    parser.add_argument("--mac-time-limit", type=float, default=10)
    parser.add_argument(
        "--no-mac", dest="oracles", action="store_const", const=["auto"], default=["auto", "mac"]
    )
    parser.add_argument("--peer-time-limit", type=float, default=40)
    parser.add_argument(
        "--peer-python", default=sys.executable, help="an interpreter that has the peers"
    )
    parser.add_argument(
        "--ace", type=Path, metavar="JAR", help="ACE 2.0, from the pycsp3 2.1 wheel"
    )
    options = parser.parse_args()
    folder, paper = options.folder or RESULTS / "families", {}
    RESULTS.mkdir(exist_ok=True)
    if options.folder is None:
        families.write_all(folder)
    elif options.paper_table.exists():
        with open(options.paper_table, newline="") as file:
            paper = {row["name"]: row for row in csv.DictReader(file, delimiter="\t")}
    commands, results = peers.commands(options.peer_python, options.ace), {}
    for instance in sorted(
        path for path in folder.glob("*.xml") if re.search(options.match, path.stem)
    ):
        print(instance.stem, file=sys.stderr, flush=True)
        results[instance.stem] = measure(instance, options, commands)
        (RESULTS / "experiment.json").write_text(json.dumps(results, indent=1))
    print_tables(results, paper, options.oracles)
    print_summary(results, paper)
    try:
        import plots
    except ImportError:
        print("no plots: they need matplotlib, from the `benchmarks` extra")
    else:
        for oracle in options.oracles:
            limit = options.time_limit if oracle == "auto" else options.mac_time_limit
            plots.draw(results, oracle, BOOSTERS, limit, RESULTS / f"plots-{oracle}.png")
    return any("WRONG" in row["checks"] for row in results.values())


if __name__ == "__main__":
    sys.exit(main() or bool(MISSED))
