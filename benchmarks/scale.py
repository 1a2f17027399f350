"""Large models against MiniZinc with Gecode: whole processes, both sides in one run.

Usage: scale.py [roster] [timetable] [deliveries] [growth]
"""

from __future__ import annotations

import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

from large_models import deliveries, roster, timetable, written
from measuring import MISSED, Run, judge, lint, run

MINIZINC = ["minizinc", "--solver", "gecode", "-G", "std"]
# MiniZinc is stopped here, which can only make its side of a ratio smaller.
PATIENCE = 60
FIRST_CORE = ["--no-fixes", "--max-cores", 1, "--time-limit", 600]


def first_core(paths: list[Path]) -> Run:
    result = lint(*FIRST_CORE, *paths)
    assert result.report["status"] == "unsat" and result.report["cores"][0]["minimal"]
    return result


def against_minizinc(folder: Path, model: Callable[[bool], tuple[str, str]]) -> None:
    name, paths = model.__name__, written(folder, "conflict", model(True))
    ours, theirs = first_core(paths), run([*MINIZINC, *paths], PATIENCE)
    assert theirs.timed_out or "UNSATISFIABLE" in theirs.output
    report, said = ours.report, "no answer in" if theirs.timed_out else "UNSATISFIABLE in"
    size, members = report["stats"]["constraints"], report["cores"][0]["members"]
    print(f"{name}: {size:,} constraints, and a core of {len(members)}")
    title = f"{name}: the core, {ours.seconds:.2f} s, over MiniZinc's {said} {theirs.seconds:.1f} s"
    judge(title, ours.seconds / theirs.seconds, at_most=1 / 3)
    whole = lint(*paths)
    title = f"{name}: MB for the core ({whole.megabytes:.0f} with further cores and fixes)"
    judge(title, ours.megabytes, at_most=500)
    mends = [fix for fix in whole.report["fixes"] if fix["outcome"] == "satisfiable"]
    judge(
        f"{name}: fixes that satisfy it, at the default limit ({whole.seconds:.1f} s)",
        len(mends),
        at_least=1,
    )
    paths = written(folder, "twin", model(False))
    ours = lint("--time-limit", 600, *paths)
    theirs = run([*MINIZINC, "--compile", "--no-output-ozn", "--fzn", folder / "twin.fzn", *paths])
    assert ours.report["status"] == "sat" and (folder / "twin.fzn").stat().st_size
    title = (
        f"{name}: its twin, {ours.seconds:.2f} s, over MiniZinc's compiling, {theirs.seconds:.1f} s"
    )
    judge(title, ours.seconds / theirs.seconds, at_most=1)


def growth(folder: Path) -> None:
    for name, has_conflict in (("the roster's core", True), ("its twin", False)):
        sizes = [written(folder, f"{n}", roster(has_conflict, n, 182)) for n in (100, 1000)]
        small, large = (lint(*FIRST_CORE, *paths) for paths in sizes)
        assert (
            small.report["status"] == large.report["status"] == ("unsat" if has_conflict else "sat")
        )
        name = f"{name}, 1,000 nurses over 100"
        judge(
            f"{name}: {large.seconds:.1f} s over {small.seconds:.1f} s",
            large.seconds / small.seconds,
            at_most=10,
        )
        judge(
            f"{name}: {large.megabytes:.0f} MB over {small.megabytes:.0f} MB",
            large.megabytes / small.megabytes,
            at_most=10,
        )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        wanted = sys.argv[1:] or ["roster", "timetable", "deliveries", "growth"]
        for shape in (roster, timetable, deliveries):
            if shape.__name__ in wanted:
                against_minizinc(Path(scratch), shape)
        if "growth" in wanted:
            growth(Path(scratch))
    sys.exit(bool(MISSED))
