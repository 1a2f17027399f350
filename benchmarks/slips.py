"""How often the first fix gives back what the author wrote, after one slip in a public model.

    python benchmarks/slips.py                 every figure, for ../shared/everyday/SLIPS.tsv
    python benchmarks/slips.py --set own       the same for our own slips in ../shared/models
    python benchmarks/slips.py --every 5 --parts ranks,time

`ranks` and `history` run each slip in a fork of this process. `time` runs whole processes, and
`claims` asks MiniZinc about the fixes that `ranks` found.
"""

from __future__ import annotations

import argparse
import csv
import json
import multiprocessing
import os
import shutil
import signal
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any, NamedTuple

from measuring import MISSED, MUC_LINT, ROOT, SHARED, judge, median_runs
from muc_engine.deadline import Deadline
from muc_grammar.program.instance import Instance
from muc_grammar.program.program import Program
from muc_grammar.syntax.lexer import tokenize
from muc_grammar.text.source import Span
from muc_lint.analysis.analyzer import lint, reader
from muc_lint.findings import Report
from muc_lint.settings import Settings
from muc_lint.text.edits import edited

SETS = {
    "everyday": (SHARED / "everyday", SHARED / "everyday" / "SLIPS.tsv"),
    "large": (SHARED / "large", SHARED / "large" / "SLIPS.tsv"),
    "own": (SHARED / "models", ROOT / "benchmarks" / "own-slips.tsv"),
}
DEBIAN_MINIZINC = ["minizinc", "-G", "std"]
CURRENT_MINIZINC = [str(SHARED / "judge" / "minizinc-current")]
MARKS = {b"-" * 10: "sat", b"=====UNSATISFIABLE=====": "unsat", b"=====UNKNOWN=====": "unknown"}
Result = dict[str, Any]


class Slip(NamedTuple):
    number: int
    model: str
    data: tuple[str, ...]
    kind: str
    start: int
    end: int
    replacement: str

    @property
    def original(self) -> str:
        return Path(self.model).read_bytes().decode()

    @property
    def text(self) -> str:
        return self.original[: self.start] + self.replacement + self.original[self.end :]


def read_slips(table: Path) -> list[Slip]:
    with table.open(newline="", encoding="utf-8") as file:
        rows = list(csv.reader(file, delimiter="\t", quoting=csv.QUOTE_NONE))[1:]
    return [
        Slip(number, model, () if data == "-" else (data,), kind, int(start), int(end), text)
        for number, (model, data, kind, start, end, text) in enumerate(rows)
    ]


def words(text: str) -> list[str]:
    return "\0".join(token.text for token in tokenize(text, 0)).split("\0")


def forked(work: Callable[..., Any], *arguments: object) -> Any:
    """So that no run gains from another, and a crash costs only one."""
    with multiprocessing.get_context("fork").Pool(1) as pool:
        return pool.apply_async(work, arguments).get(timeout=300)


def is_in_the_item(slip: Slip, report: Report, span: Span) -> bool:
    program = Program(Instance(slip.model), reader({slip.model: slip.text}), Deadline())
    if span.path != slip.model:
        return False
    places = (slip.start, report.sources()[span.path].offsets(span)[0])
    items = [found and found[0] for found in (program.item_at(slip.model, at) for at in places)]
    return items[0] is not None and items[0] is items[1]


def mend(slip: Slip, settings: Settings) -> Result:
    started = time.process_time()
    report = lint(Instance(slip.model, slip.data), settings, {slip.model: slip.text})
    seconds, wanted = time.process_time() - started, words(slip.original)
    fixes, ranks = [], []
    for rank, fix in enumerate(report.fixes, 1):
        texts = {path: source.text for path, source in edited(report.sources(), fix.edits).items()}
        fixes.append({"title": fix.title, "outcome": fix.outcome, "texts": texts})
        ranks += [rank] * (texts.keys() == {slip.model} and words(texts[slip.model]) == wanted)
    return {
        "status": report.status,
        "errors": [d.message for d in report.diagnostics if d.code == "internal-error"],
        "rank": min(ranks, default=0),
        "suspected": any(is_in_the_item(slip, report, span) for span, *_ in report.suspects[:1]),
        "seconds": seconds,
        "fixes": fixes,
    }


def mend_each(slips: list[Slip], settings: Settings) -> list[Result]:
    results = []
    for slip in slips:
        results.append(result := forked(mend, slip, settings))
        first = result["errors"] or [fix["title"] for fix in result["fixes"]] or [result["status"]]
        print(f"{slip.number:3} {slip.kind:10} rank {result['rank']}  {first[0]}", flush=True)
    return results


def share(flags: Iterable[object]) -> float:
    return 100 * statistics.mean(map(bool, flags))


def report_ranks(slips: list[Slip], results: list[Result]) -> None:
    for kind in sorted({slip.kind for slip in slips}):
        ranks = [r["rank"] for slip, r in zip(slips, results, strict=True) if slip.kind == kind]
        in_three = sum(0 < rank <= 3 for rank in ranks)
        print(f"{kind:12} {ranks.count(1):3} first, {in_three:3} in three, of {len(ranks)}")
    print(f"with a fix: {sum(bool(r['fixes']) for r in results)} of {len(results)}")
    judge("fix 1 is the original, %", share(r["rank"] == 1 for r in results), at_least=50)
    judge("one of the first three is, %", share(0 < r["rank"] <= 3 for r in results), at_least=70)
    judge("the first suspect is its item, %", share(r["suspected"] for r in results), at_least=80)


def report_history(slips: list[Slip], settings: Settings) -> None:
    identity = ("-c", "user.name=benchmark", "-c", "user.email=benchmark@example.invalid")
    for command in (("init", "-q"), ("add", "."), ("commit", "-qm", "The sound models")):
        subprocess.run(["git", *identity, *command], check=True)
    results = mend_each(slips, settings._replace(since="HEAD"))
    judge("with history, fix 1 is, %", share(r["rank"] == 1 for r in results), at_least=98)


def with_texts(texts: dict[str, str], work: Callable[[], Any]) -> Any:
    originals = {path: Path(path).read_bytes() for path in texts}
    try:
        for path, text in texts.items():
            Path(path).write_bytes(text.encode())
        return work()
    finally:
        for path, content in originals.items():
            Path(path).write_bytes(content)


def report_time(slips: list[Slip]) -> None:
    pairs = []
    for slip in slips:
        command = [MUC_LINT, "--no-cache", slip.model, *slip.data]
        commands = [command, [*command, "--no-fixes"]]
        runs = with_texts({slip.model: slip.text}, lambda both=commands: median_runs(both, 1))
        pairs.append([run.seconds for run in runs])
    with_fixes, without = map(statistics.median, zip(*pairs, strict=True))
    print(f"median seconds: {with_fixes:.3f} with fixes, {without:.3f} without")
    print(f"median of each slip's own ratio: {statistics.median(a / b for a, b in pairs):.2f}")
    judge("median time with fixes over that without", with_fixes / without, at_most=2)


def minizinc(command: list[str], files: Iterable[object], seconds: int) -> str:
    """The verdict, as soon as there is one. MiniZinc's own limit is what reaches its solver."""
    flags = ["--solver", "gecode", "--intermediate", "--time-limit", str(1000 * seconds)]
    with subprocess.Popen(
        ["timeout", str(seconds + 30), *command, *flags, *map(str, files)],
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        start_new_session=True,
    ) as process:
        marks = (MARKS[line.strip()] for line in process.stdout or () if line.strip() in MARKS)
        verdict = next(marks, "error")
        os.killpg(process.pid, signal.SIGINT)
    return verdict


def report_claims(slips: list[Slip], results: list[Result], depth: int) -> None:
    counts = dict.fromkeys(("confirmed", "undecided", "false"), 0)
    for slip, result in zip(slips, results, strict=True):
        for fix in result["fixes"][:depth]:
            claim = "sat" if fix["outcome"] == "satisfiable" else "unsat"
            if claim == "unsat" and "others remain" not in fix["title"]:
                continue

            def ask(slip: Slip = slip, claim: str = claim) -> str:
                # Debian's is quick. The current one settles whatever that does not confirm.
                for command in (DEBIAN_MINIZINC, CURRENT_MINIZINC):
                    verdict = minizinc(command, [slip.model, *slip.data], 5)
                    if verdict in (claim, "unknown"):
                        break
                return verdict

            verdict = with_texts({slip.model: slip.text} | fix["texts"], ask)
            counts[{claim: "confirmed", "unknown": "undecided"}.get(verdict, "false")] += 1
            if verdict not in (claim, "unknown"):
                print(f"{slip.number:3} MiniZinc says {verdict}: {fix['title']}", flush=True)
    print(counts)
    judge("false claims", counts["false"], at_most=0)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("--set", choices=SETS, default="everyday")
    parser.add_argument("--parts", default="ranks,history,time,claims")
    parser.add_argument("--every", type=int, default=1, help="take every Nth slip")
    parser.add_argument("--first", type=int, default=0, help="starting from this one")
    parser.add_argument("--depth", type=int, default=5, help="fixes of each slip for MiniZinc")
    parser.add_argument("--time-limit", type=float, default=Settings().time_limit)
    parser.add_argument("--results", type=Path, help="written by `ranks`, or else read")
    options = parser.parse_args()
    (source, table), parts = SETS[options.set], options.parts.split(",")
    slips = read_slips(table)[options.first :: options.every]
    settings, store = (
        Settings(time_limit=options.time_limit),
        options.results and options.results.resolve(),
    )
    with tempfile.TemporaryDirectory() as folder:
        for name in {Path(slip.model).parent for slip in slips}:
            shutil.copytree(
                source / name, Path(folder, name), dirs_exist_ok=True, copy_function=shutil.copyfile
            )
        os.chdir(folder)
        lint(Instance("m.csp"), settings, {"m.csp": "var 0..1: x; constraint x > 1;"})  # imports
        if "ranks" in parts:
            report_ranks(slips, results := mend_each(slips, settings))
            if store:
                store.write_text(json.dumps(results))
        if "history" in parts:
            report_history(slips, settings)
        if "time" in parts:
            report_time(slips)
        if "claims" in parts:
            results = results if "ranks" in parts else json.loads(store.read_text())
            report_claims(slips, results, options.depth)


if __name__ == "__main__":
    sys.exit(main() or bool(MISSED))
