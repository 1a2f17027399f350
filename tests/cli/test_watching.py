"""A worker that crashes or hangs, and a conflict that is shown while the rest is worked out."""

import html
import io
import os
import re
import signal
import sys
import time
from contextlib import redirect_stdout

import pytest

from checks import CLASH, write
from commands import run, run_json
from muc_lint.cli import display
from muc_lint.cli.main import main
from muc_lint.workers import worker

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="only a fork inherits the patches")


@pytest.fixture
def after_the_core(folder, monkeypatch):
    """Has the worker do something just after it has published its first core."""
    write({"m.csp": CLASH})
    lint = worker.lint

    def install(action):
        def patched(instance, settings, overlays, progress, publish, deadline, parsed):
            def publish_and_act(report):
                publish(report)
                action()

            return lint(instance, settings, overlays, progress, publish_and_act, deadline)

        monkeypatch.setattr(worker, "lint", patched)

    return install


def crash(*_):
    signal.signal(signal.SIGSEGV, signal.SIG_DFL)
    os.kill(os.getpid(), signal.SIGSEGV)


def hang(*_):
    time.sleep(300)


def test_a_native_crash_ends_with_a_message_and_status_2(folder, monkeypatch):
    write({"m.csp": CLASH})
    monkeypatch.setattr(worker, "lint", crash)
    result = run("m.csp")
    assert result.returncode == 2 and "ended with signal 11" in result.words


def test_a_hang_ends_undecided(folder, monkeypatch):
    write({"m.csp": CLASH})
    monkeypatch.setattr(worker, "lint", hang)
    (file,) = run_json("--time-limit", 0.01, "m.csp")
    assert file["status"] == "unknown" and "time limit" in file["diagnostics"][0]["message"]


@pytest.mark.parametrize(("action", "limit"), [(crash, 60), (hang, 1.5)])
def test_a_core_outlives_its_worker_but_is_not_cached(after_the_core, action, limit):
    after_the_core(action)
    (file,) = run_json("--time-limit", limit, "m.csp")
    assert (file["status"], len(file["cores"]), file["fixes"]) == ("unsat", 1, [])
    after_the_core(lambda: None)
    assert run_json("--time-limit", limit, "m.csp")[0]["fixes"]


class Terminal(io.StringIO):
    """It lets the worker go on once a conflict is on the screen."""

    def isatty(self):
        return True

    def write(self, text):
        if "error[conflict]" in text:
            write({"seen": ""})
        return super().write(text)


@pytest.mark.parametrize("height", [50, 5])
def test_a_terminal_shows_the_core_before_the_fixes_are_sought(after_the_core, monkeypatch, height):
    def wait_until_seen():
        while not os.path.exists("seen"):
            time.sleep(0.02)

    whole = run("--no-cache", "m.csp").out
    after_the_core(wait_until_seen)
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr(display, "_size", lambda _: os.terminal_size((100, height)))
    with redirect_stdout(Terminal()) as terminal:
        assert main(["--no-cache", "--color", "never", "m.csp"]) == 1
    shown = terminal.getvalue()
    if height == 50:
        early, lines, final = re.split(r"\x1b\[(\d+)F\x1b\[J", shown)
        assert (early.count("\n"), final) == (int(lines), whole) and "fix 1" not in early
    else:
        assert shown.count("error[conflict]") == 1 and "fix 1" in shown and "\x1b" not in shown


@pytest.mark.parametrize("flags", [[], ["--diff"], ["--output-format", "html"]])
def test_redirected_output_is_utf_8_on_windows(folder, monkeypatch, flags):
    write({"m.csp": CLASH.replace("x", "δ")})
    stream = io.TextIOWrapper(io.BytesIO(), "cp1252")
    monkeypatch.delenv("PYTHONIOENCODING", raising=False)
    with redirect_stdout(stream):
        with monkeypatch.context() as windows:
            windows.setattr(sys, "platform", "win32")
            windows.setattr(sys, "stderr", io.StringIO())
            display.set_up_streams()
        main([*flags, "m.csp"])
    stream.flush()
    assert "δ" in html.unescape(stream.buffer.getvalue().decode("utf-8"))
