"""The speed targets of the command line, each a ratio within one run."""

from __future__ import annotations

import os
import statistics
import sys
import tempfile
import time
from pathlib import Path

from measuring import MISSED, MUC_LINT, ROOT, judge, median_runs, run
from muc_engine.deadline import Deadline
from muc_grammar.program.instance import Instance
from muc_lint.analysis.analyzer import Analyzer, reader
from muc_lint.settings import Settings
from muc_lint.workers.resources import collect_garbage_rarely

CASES = ROOT / "tests" / "cases"
COLD = [MUC_LINT, "--no-cache", "--time-limit", 600]


def start_up(folder: Path) -> None:
    imports = [sys.executable, "-c", "import lark, numpy, pysat.solvers"]
    ours, theirs = median_runs([[*COLD, CASES / "horizon-too-short.csp"], imports], 21)
    name = (
        f"a small model with fixes, {ours.seconds:.3f} s, over the imports, {theirs.seconds:.3f} s"
    )
    judge(name, ours.seconds / theirs.seconds, at_most=1.5)


def growth(name: str, folder: Path, small_text: str, large_text: str) -> None:
    paths = [folder / "small.csp", folder / "large.csp"]
    for path, text in zip(paths, (small_text, large_text), strict=True):
        path.write_text(text)
    small, large = median_runs([[*COLD, path] for path in paths], 1)
    assert "unsatisfiable" in large.output and "not proven" not in large.output
    judge(
        f"{name}: time, {large.seconds:.1f} s over {small.seconds:.1f} s",
        large.seconds / small.seconds,
        at_most=15,
    )
    memory = f"{name}: memory, {large.megabytes:.0f} MB over {small.megabytes:.0f} MB"
    judge(memory, large.megabytes / small.megabytes, at_most=12)


def scaling(folder: Path) -> None:
    chain = (CASES / "long-chain.csp").read_text()
    growth(
        "long-chain.csp at ten times its size", folder, chain, chain.replace("20000;", "200000;")
    )
    for name, joint, part, ending in (
        ("sum", " + ", "x[{}]", " < 0"),
        ("conjunction", " /\\ ", "x[{}] = 1", " /\\ x[1] = 0"),
    ):
        bodies = {n: joint.join(map(part.format, range(1, n + 1))) for n in (10_000, 100_000)}
        texts = [
            f"array[1..{n}] of var 0..1: x; constraint {b}{ending};" for n, b in bodies.items()
        ]
        growth(f"a {name} of 100,000 terms against 10,000", folder, *texts)


def advice(folder: Path) -> None:
    """In one process, as in the editor's worker, after a first run has loaded the code."""
    collect_garbage_rarely()
    for path in sorted((ROOT / "examples").glob("*.csp")):
        finding, advising = [], []
        for _ in range(9):
            analyzer = Analyzer(Instance(str(path)), Settings(explain=True))
            started = time.perf_counter()
            report = analyzer.analyse(reader({}), Deadline(), lambda _: None)
            found = time.perf_counter()
            assert analyzer.advise(report, Deadline(), lambda _: None).fixes
            finding.append(found - started)
            advising.append(time.perf_counter() - found)
        core, extra = statistics.median(finding), statistics.median(advising)
        name = f"{path.name}: fixes and explanation in ms, after {1000 * core:.0f} ms for the core"
        judge(name, 1000 * extra, at_most=round(max(3000 * core, 100)))


def cache(folder: Path) -> None:
    models, text = folder / "models", (CASES / "horizon-too-short.csp").read_text()
    models.mkdir()
    for number in range(200):
        horizon = 11 if number % 10 == 0 else 12 + number
        (models / f"{number}.csp").write_text(text.replace("horizon = 10", f"horizon = {horizon}"))
    first = run([MUC_LINT, models])
    assert "20 unsatisfiable, 180 satisfiable" in first.output
    again, idle = median_runs([[MUC_LINT, models], [MUC_LINT, "--version"]], 21)
    assert again.output == first.output
    name = f"200 unchanged models, {again.seconds:.3f} s, over --version, {idle.seconds:.3f} s"
    judge(name, again.seconds / idle.seconds, at_most=3)


def data_sets(folder: Path) -> None:
    def project(count: int) -> Path:
        (data := folder / f"{count} sets" / "data").mkdir(parents=True)
        (data.parent / "m.mzn").write_text("int: n;\nvar 1..n: x;\nconstraint x > 4;\n")
        for number in range(count):
            (data / f"{number}.dzn").write_text(f"n = {4 if number % 10 == 0 else 5 + number};\n")
        return data.parent

    few, many = project(20), project(200)
    small, large = median_runs([[*COLD, few], [*COLD, many]], 3)
    assert "20 unsatisfiable, 180 satisfiable" in large.output
    judge("200 data sets against 20: time", large.seconds / small.seconds, at_most=15)
    judge("200 data sets against 20: memory", large.megabytes / small.megabytes, at_most=15)
    run([MUC_LINT, many])
    again, idle = median_runs([[MUC_LINT, many], [MUC_LINT, "--version"]], 11)
    extra = again.seconds - idle.seconds
    judge("200 unchanged data sets: seconds more than --version", extra, at_most=1)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        os.environ["MUC_LINT_CACHE_DIR"] = os.path.join(scratch, "cache")
        for benchmark in (start_up, cache, data_sets, scaling, advice):
            if not sys.argv[1:] or benchmark.__name__ in sys.argv:
                benchmark(Path(scratch))
    sys.exit(bool(MISSED))
