"""Running and timing whole processes. The benchmarks need Linux or macOS."""

from __future__ import annotations

import json
import os
import signal
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Iterable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

ROOT = Path(__file__).resolve().parent.parent
SHARED = ROOT.parent / "shared"
MUC_LINT = str(Path(sys.executable).with_name("muc-lint"))
MISSED: list[str] = []  # the targets that were judged and not met, on which a script fails


class Run(NamedTuple):
    seconds: float
    megabytes: float
    output: str
    timed_out: bool

    @property
    def report(self) -> dict[str, Any]:
        """The first file's entry in muc-lint's JSON."""
        return json.loads(self.output)["files"][0]


def _stop(group: int) -> None:
    """MiniZinc must be asked, or its solver would live on. Some other tools ignore that."""
    with suppress(ProcessLookupError):
        os.killpg(group, signal.SIGTERM)
        time.sleep(1)
        os.killpg(group, signal.SIGKILL)


def run(command: Sequence[object], timeout: float = 600) -> Run:
    with tempfile.TemporaryFile() as output:
        started = time.perf_counter()
        process = subprocess.Popen(
            list(map(str, command)),
            stdout=output,
            stderr=subprocess.DEVNULL,
            start_new_session=True,
        )
        timer = threading.Timer(timeout, _stop, (process.pid,))
        timer.start()
        _, process.returncode, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - started
        timer.cancel()
        output.seek(0)
        megabytes = usage.ru_maxrss / (1 << (20 if sys.platform == "darwin" else 10))
        return Run(seconds, megabytes, output.read().decode(errors="replace"), seconds >= timeout)


def lint(*arguments: object) -> Run:
    return run([MUC_LINT, "--no-cache", "--output-format", "json", *arguments])


def median_runs(commands: Sequence[Sequence[object]], rounds: int) -> list[Run]:
    """The commands take turns, so that a change in the machine's speed affects all alike."""
    results = [[run(command) for command in commands] for _ in range(rounds)]
    return [sorted(runs)[rounds // 2] for runs in zip(*results, strict=True)]


def geometric_mean(values: Iterable[float]) -> float:
    numbers = list(values)
    return statistics.geometric_mean(numbers) if numbers else float("nan")


def judge(
    name: str, value: float, *, at_most: float | None = None, at_least: float | None = None
) -> None:
    is_met = value <= at_most if at_most is not None else value >= at_least
    target = f"at most {at_most:g}" if at_most is not None else f"at least {at_least:g}"
    print(f"{name}: {value:.3g} (target: {target}; {'met' if is_met else 'MISSED'})", flush=True)
    if not is_met:
        MISSED.append(name)
