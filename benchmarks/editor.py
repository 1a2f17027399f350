"""The language server's speed, over real standard input and output, on large models.

Usage: editor.py [plan] [nurses]
"""

from __future__ import annotations

import asyncio
import os
import statistics
import sys
import tempfile
import time
from pathlib import Path

from lsprotocol import types
from pygls.lsp.client import LanguageClient

from large_models import roster
from measuring import MISSED, MUC_LINT, judge, median_runs

CAPABILITIES = types.ClientCapabilities(
    workspace=types.WorkspaceClientCapabilities(apply_edit=True),
    text_document=types.TextDocumentClientCapabilities(
        publish_diagnostics=types.PublishDiagnosticsClientCapabilities(version_support=True),
        code_action=types.CodeActionClientCapabilities(
            code_action_literal_support=types.ClientCodeActionLiteralOptions(
                types.ClientCodeActionKindOptions([types.CodeActionKind.QuickFix])
            )
        ),
    ),
)
TASKS = 1250
HARD = """array[1..60] of var 0..1: x;
constraint forall(k in 1..7)(
  sum(i in 1..60)(((i * i * 7919 + k * k * i * 104729 + k) mod 997) * x[i]) = 14000 + 37 * k);
"""


def schedule(edited_task: int = 0, deadline: int = 60) -> str:
    """One connected plan: each task follows two others, and has a deadline on a line of its own."""
    lines = []
    for task in range(TASKS):
        lines.append(f"var 0..60: start{task};")
        for gap, earlier in ((2, task // 2), (3, task // 3)):
            lines.append(f"constraint start{earlier} + {gap} <= start{task};" if task else "%")
        lines.append(
            f"constraint start{task} <= {deadline if task == edited_task else 50 + task % 7};"
        )
    return "\n".join([*lines, ""])


def _conflicts(result: types.PublishDiagnosticsParams) -> list[types.Diagnostic]:
    """The marks of a conflict that is out of date are not errors."""
    error = types.DiagnosticSeverity.Error
    return [d for d in result.diagnostics if d.code == "conflict" and d.severity == error]


class Editor:
    def __init__(self, path: Path) -> None:
        self.path, self.version = path, 1
        self.document = types.TextDocumentIdentifier(path.as_uri())
        self.client, self.published = LanguageClient("benchmark", "1"), asyncio.Queue()

        @self.client.feature(types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS)
        def publish(params: types.PublishDiagnosticsParams) -> None:
            self.published.put_nowait(params)

    async def start(self, text: str) -> None:
        await self.client.start_io(MUC_LINT, "server")
        await self.client.initialize_async(types.InitializeParams(CAPABILITIES))
        self.open(self.path, text)
        await self.settled()

    async def stop(self) -> None:
        await self.client.shutdown_async(None)
        self.client.exit(None)
        await self.client.stop()

    def open(self, path: Path, text: str) -> None:
        path.write_text(text)
        item = types.TextDocumentItem(path.as_uri(), "csp", 1, text)
        self.client.text_document_did_open(types.DidOpenTextDocumentParams(item))

    async def settled(self) -> str:
        """Waits for the verdict, and for the fixes that follow it."""
        while True:
            (lens,) = await self.client.text_document_code_lens_async(
                types.CodeLensParams(self.document)
            )
            if "satisfiable" in lens.command.title:
                top = types.Range(types.Position(0, 0), types.Position(0, 0))
                menu = types.CodeActionContext([], None, types.CodeActionTriggerKind.Invoked)
                params = types.CodeActionParams(self.document, top, menu)
                await self.client.text_document_code_action_async(params)
                return lens.command.title
            await asyncio.sleep(0.05)

    async def save(self, text: str, has_conflict: bool) -> tuple[float, float]:
        """Types, waits for what typing shows, and times from the save to its verdict and fix."""
        self.version += 1
        identifier = types.VersionedTextDocumentIdentifier(self.version, self.document.uri)
        change = types.TextDocumentContentChangeWholeDocument(text)
        self.client.text_document_did_change(
            types.DidChangeTextDocumentParams(identifier, [change])
        )
        while (await self.published.get()).version != self.version:
            pass
        self.path.write_text(text)
        started = time.perf_counter()
        self.client.text_document_did_save(types.DidSaveTextDocumentParams(self.document))
        while has_conflict != bool(conflicts := _conflicts(await self.published.get())):
            pass
        seconds = fix_seconds = time.perf_counter() - started
        if conflicts:
            context = types.CodeActionContext([], None, types.CodeActionTriggerKind.Automatic)
            params = types.CodeActionParams(self.document, conflicts[-1].range, context)
            actions = await self.client.text_document_code_action_async(params)
            fix_seconds = time.perf_counter() - started
            assert any("satisfiable" in action.title for action in actions)
        assert ("unsatisfiable" in await self.settled()) == has_conflict
        return seconds, fix_seconds

    async def hover_time(self) -> float:
        times = []
        for _ in range(100):
            started = time.perf_counter()
            assert await self.client.text_document_hover_async(
                types.HoverParams(self.document, types.Position(2001, 14))
            )
            times.append(time.perf_counter() - started)
            await asyncio.sleep(0.01)
        return statistics.median(times)


async def plan(folder: Path) -> None:
    editor = Editor(folder / "plan.csp")
    editor.path.write_text(schedule(700, 5))
    (cold,) = median_runs([[MUC_LINT, "--no-cache", "--no-fixes", editor.path]], 3)
    await editor.start(schedule())
    making, mending = [], []
    for task in range(100, TASKS, 100):
        making.append((await editor.save(schedule(task, 5), has_conflict=True))[0])
        mending.append((await editor.save(schedule(task, 45), has_conflict=False))[0])
    for name, times in (("makes", making), ("mends", mending)):
        typical = statistics.median(times)
        title = (
            f"a save that {name} a conflict, {1000 * typical:.0f} ms "
            f"(worst {1000 * max(times):.0f}), over a cold run, {cold.seconds:.2f} s"
        )
        judge(title, typical / cold.seconds, at_most=0.1)
    idle = await editor.hover_time()
    editor.open(folder / "hard.csp", HARD)
    await asyncio.sleep(1)
    busy = await editor.hover_time()
    judge(
        f"hover during a hard solve, {1000 * busy:.1f} ms, over idle, {1000 * idle:.1f} ms",
        busy / idle,
        at_most=2,
    )
    await editor.stop()


async def nurses(folder: Path) -> None:
    """Each pair of saves gives another nurse a week of training, and then cuts it to five days."""
    model, data = roster(True, 100, 91)
    model = model.replace("int: N; int: D;", f"int: N; int: D; {data}")

    def trained(nurse: int, last_day: int) -> str:
        return model.replace("10..16)(s[5,", f"10..{last_day})(s[{nurse},")

    editor = Editor(folder / "roster.csp")
    await editor.start(trained(5, 12))
    making, mending = [], []
    # These nurses have no leave in that week, which would be a conflict of its own.
    for nurse in [n for n in range(6, 100) if all((7 * n + 3 * d) % 23 for d in range(10, 17))][:9]:
        making.append(await editor.save(trained(nurse, 16), has_conflict=True))
        mending.append(await editor.save(trained(nurse, 14), has_conflict=False))
    for name, times, limit in (
        ("a save that makes the conflict", [seconds for seconds, _ in making], 200),
        ("a save that mends it", [seconds for seconds, _ in mending], 200),
        ("the first fix", [seconds for _, seconds in making], 1000),
    ):
        title = f"100 nurses, ms to {name} (worst {1000 * max(times):.0f})"
        judge(title, 1000 * statistics.median(times), at_most=limit)
    await editor.stop()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        os.environ["MUC_LINT_CACHE_DIR"] = os.path.join(scratch, "cache")
        for benchmark in (plan, nurses):
            if not sys.argv[1:] or benchmark.__name__ in sys.argv:
                asyncio.run(benchmark(Path(scratch)))
    sys.exit(bool(MISSED))
