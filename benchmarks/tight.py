"""Bounds on an objective that are just too tight, against Gecode's bare refutation of each."""

from __future__ import annotations

import argparse
import statistics
import sys
import tempfile
from pathlib import Path

from large import GECODE, TO_THE_CORE, proven_core, rows
from measuring import MISSED, SHARED, geometric_mean, judge, lint, run


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", nargs="?", type=Path, default=SHARED / "large" / "TIGHT.tsv")
    parser.add_argument("--match", default="", help="only models whose path matches")
    parser.add_argument("--lstc", action="store_true", help="also run without a booster")
    options = parser.parse_args()
    chosen, ratios, gains, wholes = rows(options.table, options.match), [], [], []
    for row in chosen:
        files = [options.table.parent / row[key] for key in ("model", "data")]
        question = ("--assume", row["assumption"], *files)
        wholes.append(whole := lint(*question))
        core = lint(*TO_THE_CORE, *question)
        with tempfile.NamedTemporaryFile("w", suffix=".mzn") as bound:
            print(f"constraint {row['assumption']};", file=bound, flush=True)
            peer = run([*GECODE, "-t", "10000", *files, bound.name], 20)
        ratios.append(core.seconds / peer.seconds if proven_core(core) else float("inf"))
        if options.lstc and proven_core(core):
            gains.append(lint(*TO_THE_CORE, "--booster", "none", *question).seconds / core.seconds)
        first = next(iter(whole.report["cores"]), {})
        reached = next((key for key in ("minimal", "minimal_by_line") if first.get(key)), "-")
        print(
            f"{files[0].parent.name:34}{whole.report['status']:8}{reached:16}"
            f"{len(whole.report['fixes'])} fixes in {whole.seconds:5.2f} s,"
            f" core in {core.seconds:5.2f} s, Gecode {peer.seconds:5.2f} s",
            flush=True,
        )
    mended = sum(bool(proven_core(whole) and whole.report["fixes"]) for whole in wholes)
    judge(f"with a minimal core and a fix, of {len(chosen)}", mended, at_least=len(chosen) - 1)
    judge("time to the core over Gecode's, median", statistics.median(ratios), at_most=1.5)
    judge("peak memory in MB", max(whole.megabytes for whole in wholes), at_most=1024)
    judge("longest overrun, in seconds", max(whole.seconds for whole in wholes) - 10, at_most=1)
    if gains:
        judge("times as fast with LSTC", geometric_mean(gains), at_least=2)
    return any(whole.report["status"] in ("sat", "error") for whole in wholes)


if __name__ == "__main__":
    sys.exit(main() or bool(MISSED))
