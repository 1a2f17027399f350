"""Public MiniZinc models with known verdicts: what muc-lint decides, and how fast.

Exits with 1 on a wrong verdict or a failure. With --verdicts-only, nothing else is run.
"""

from __future__ import annotations

import argparse
import csv
import re
import signal
import statistics
import subprocess
import sys
import tempfile
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from measuring import MISSED, SHARED, Run, judge, lint
from muc_grammar.text.problems import LINTS

FAULT = re.compile(r"(\bfault\s*=\s*)true")


def files_of(folder: Path) -> list[Path]:
    return [folder / "model.mzn", *folder.glob("*.dzn")]


def minizinc_seconds(files: list[Path]) -> float:
    """Until its first solution or its refutation. Left alone, it would go on to optimise."""
    command = ["minizinc", "--solver", "gecode", "-G", "std", "-i", "--time-limit", "10000", *files]
    started = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        next((line for line in process.stdout if line.startswith((b"-----", b"====="))), None)
        seconds = time.perf_counter() - started
        process.send_signal(signal.SIGINT)  # which it passes on to Gecode
        process.communicate()
    return seconds


def without_fault(folder: Path, scratch: Path) -> list[Path] | None:
    texts = {path.name: path.read_text(errors="replace") for path in files_of(folder)}
    if not any(FAULT.search(text) for text in texts.values()):
        return None
    for name, text in texts.items():
        (scratch / name).write_text(FAULT.sub(r"\1false", text))
    return [scratch / name for name in texts]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--models", type=Path, default=SHARED / "models")
    parser.add_argument("--verdicts-only", action="store_true")
    parser.add_argument("--match", default="", help="only folders whose name matches")
    options = parser.parse_args()
    with open(options.models / "MANIFEST.tsv", newline="") as file:
        rows = [
            row
            for row in csv.DictReader(file, delimiter="\t")
            if re.search(options.match, row["folder"])
        ]

    def check(row: dict[str, str]) -> tuple[Run, float | None, str | None]:
        folder = options.models / row["folder"]
        ours = lint("--no-fixes", "--max-cores", 1, *files_of(folder))
        peer = None if options.verdicts_only else minizinc_seconds(files_of(folder))
        with tempfile.TemporaryDirectory() as scratch:
            sound = without_fault(folder, Path(scratch))
            return ours, peer, sound and lint("--no-fixes", *sound).report["status"]

    counts, wrong, timings, core_lines = Counter[str](), [], [], []
    with ThreadPoolExecutor(2 if options.verdicts_only else 1) as pool:
        for row, (ours, peer, sound_status) in zip(rows, pool.map(check, rows), strict=True):
            report, name = ours.report, row["folder"]
            status, cores = report["status"], report["cores"]
            remarks = [d["message"] for d in report["diagnostics"] if d["code"] != "conflict"]
            counts.update([status, *{d["code"] for d in report["diagnostics"]} & set(LINTS)])
            if status not in (row["verdict"], "unknown"):
                wrong.append(name)
            if cores:
                members = cores[0]["members"]
                lines = {(member["path"], member["line"]) for member in members}
                counts["proven"] += cores[0]["minimal"]
                remarks.append(
                    f"{len(members)} members on {len(lines)} lines, minimal: {cores[0]['minimal']}"
                )
                if sound_status:
                    counts["seeded"] += 1
                    counts["found"] += any(member["label"] == "BUGGY" for member in members)
                    core_lines.append(len(lines))
            if sound_status:
                remarks.append(f"without the fault: {sound_status}")
                if sound_status == "unsat" and "fault=false: sat" in row["note"]:
                    wrong.append(f"{name} without its fault")
            timings.append((ours, peer))
            oracle = report["stats"]["oracle"]
            head = f"{name[:40]:40} {status:7} {oracle:5} {ours.seconds:5.2f} s"
            print(head, "; ".join(remarks[-3:])[:150], flush=True)
    judge(f"decided, of {len(rows)}", counts["sat"] + counts["unsat"], at_least=106)
    judge(
        f"proven cores, of {sum(row['verdict'] == 'unsat' for row in rows)}",
        counts["proven"],
        at_least=25,
    )
    if core_lines:
        print(f"first core has the seeded fault: {counts['found']} of {counts['seeded']}")
        print(f"its source lines: median {statistics.median(core_lines):g}, most {max(core_lines)}")
    print("models with lints:", {code: counts[code] for code in LINTS})
    judge("peak memory in MB", max(ours.megabytes for ours, _ in timings), at_most=1024)
    if not options.verdicts_only:
        ours = statistics.median(run.seconds for run, _ in timings)
        theirs = statistics.median(seconds for _, seconds in timings)
        judge(
            f"median time, {ours:.3f} s, over minizinc's, {theirs:.3f} s", ours / theirs, at_most=3
        )
    print(f"{len(rows) - len(wrong)} passed, {len(wrong)} failed", *wrong, sep="\n")
    return bool(wrong)


if __name__ == "__main__":
    sys.exit(main() or bool(MISSED))
