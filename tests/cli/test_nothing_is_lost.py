"""What the command line writes, and what is left of a run that is cut short."""

import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from checks import CLASH, write
from checks import run as run_in_a_process
from commands import run, run_json
from muc_lint.analysis.analyzer import Analyzer
from muc_lint.project import atomic

pytestmark = pytest.mark.usefixtures("folder")
posix = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX")


@pytest.mark.parametrize("target", ["other.mzn", "m.mzn", "week.dzn", "link.mzn"])
def test_an_output_never_replaces_a_model_or_data(target):
    model = f"% muc-lint: data=week.dzn\nint: n;\n{CLASH}"
    files = {"m.mzn": model, "other.mzn": CLASH, "week.dzn": "n = 1;\n"}
    write(files)
    os.link("other.mzn", "link.mzn")
    result = run("--emit-core", target, "m.mzn")
    assert result.returncode == 2
    assert target in result.err
    assert {name: Path(name).read_text() for name in files} == files


def test_an_output_replaces_an_empty_file_and_its_own_unless_that_is_read_only():
    write({"m.mzn": CLASH, "core.mzn": ""})
    for bound in ("<= 3", "<= 2"):
        write({"m.mzn": CLASH.replace("< 4", bound)})
        assert run("--emit-core", "core.mzn", "m.mzn").returncode == 1
        assert bound in Path("core.mzn").read_text()
    write({"m.mzn": CLASH})
    os.chmod("core.mzn", 0o444)
    assert run("--emit-core", "core.mzn", "m.mzn").returncode == 2
    assert "<= 2" in Path("core.mzn").read_text()


@posix
@pytest.mark.parametrize("is_linked", [False, True])
def test_a_fix_keeps_the_owner_the_mode_and_the_links_of_a_file_with_a_long_name(is_linked):
    name = "m" * 248 + ".mzn"
    write({name: CLASH})
    os.chmod(name, 0o640)
    if os.getuid() == 0:
        os.chown(name, 1234, 5678)
    if is_linked:
        os.link(name, "twin")
    before = os.stat(name)
    assert run("--apply", 1, name).returncode == 0
    after = os.stat(name)
    for field in ("st_uid", "st_gid", "st_mode", "st_nlink"):
        assert getattr(after, field) == getattr(before, field)
    assert len({path.read_text() for path in Path().iterdir()} - {CLASH}) == 1
    assert len(os.listdir()) == 1 + is_linked


def test_an_edit_by_another_between_two_files_undoes_the_first(monkeypatch):
    write({"a": "old", "b": "old"})
    replace = os.replace

    def replace_and_meddle(*paths):
        replace(*paths)
        write({"b": "theirs"})

    monkeypatch.setattr(os, "replace", replace_and_meddle)
    with pytest.raises(atomic.ChangedError):
        atomic.replace_all({"a": b"new", "b": b"new"}, {"a": b"old", "b": b"old"})
    assert {path.name: path.read_text() for path in Path().iterdir()} == {"a": "old", "b": "theirs"}


def run_after(prelude, *arguments):
    """The real entry point, in a process that the prelude has prepared."""
    script = f"import os, signal, sys\n{prelude}\nfrom muc_lint.cli.main import run\nrun()"
    command = [sys.executable, "-c", script, *arguments]
    return subprocess.run(command, capture_output=True, text=True, check=False)


@posix
@pytest.mark.parametrize("name", ["SIGTERM", "SIGINT", "SIGHUP"])
def test_a_signal_waits_until_the_fix_is_whole(name):
    write({"m.mzn": CLASH})
    prelude = f"os.fsync = lambda _: os.kill(os.getpid(), signal.{name})"
    result = run_after(prelude, "--apply", "1", "m.mzn")
    assert result.returncode in (130, -getattr(signal, name))
    assert "applied" in result.stderr
    assert os.listdir() == ["m.mzn"]
    assert run("m.mzn").returncode == 0


@posix
def test_ctrl_c_during_the_first_imports_shows_no_traceback():
    prelude = """
def interrupt(event, arguments):
    if event == "import" and arguments[0].startswith(("muc_engine", "muc_grammar")):
        signal.raise_signal(signal.SIGINT)
sys.addaudithook(interrupt)"""
    result = run_after(prelude, "m.mzn")
    assert (result.returncode, result.stderr) == (130, "interrupted\n")


def test_workers_that_are_spawned_as_on_windows_give_the_same_report():
    write({"a.mzn": CLASH, "b.mzn": "var 0..1: x;\n"})
    arguments = ("--no-cache", "--output-format", "concise", ".")
    prelude = """
from muc_lint.workers.protocol import Worker
start = Worker.__init__
Worker.__init__ = lambda self, may_fork=False: start(self)
os.fork = None"""
    result = run_after(prelude, *arguments)
    assert (result.returncode, result.stdout) == (1, run(*arguments).out)


@posix
@pytest.mark.parametrize("failure", [lambda *_: os._exit(3), lambda *_: 1 / 0])
def test_a_conflict_stands_when_the_worker_fails_afterwards(failure, monkeypatch):
    write({"m.mzn": CLASH})
    run("--version")  # the warm-up must not meet the failure
    monkeypatch.setattr(Analyzer, "advise", failure)
    (file,) = run_json("m.mzn")
    assert file["status"] == "unsat"
    assert {d["code"] for d in file["diagnostics"]} == {"conflict", "internal-error"}


@pytest.mark.skipif(not shutil.which("patch"), reason="needs patch")
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "cp1252"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
def test_a_diff_applies_with_patch(encoding, line_end):
    text = CLASH.replace("\n", f" % café €{line_end}")
    write({"my model.mzn": text.encode(encoding)})
    patch = run_in_a_process("--diff", "my model.mzn")
    subprocess.run(["patch", "-p0", "--binary"], input=patch.stdout, check=True)
    assert run("my model.mzn").returncode == 0
    assert Path("my model.mzn").read_bytes().count("café €".encode(encoding)[-6:]) == 3


@pytest.mark.parametrize("form", ["full", "concise"])
def test_no_line_of_output_is_a_command_to_github_actions(form):
    label = '"::error::a ##[error]b"'
    write({"::x.mzn": f'var 0..9: x;\nconstraint :: {label} x > 6;\nconstraint\n:: "b" x < 4;\n'})
    result = run("--output-format", form, "::x.mzn")
    assert result.returncode == 1
    assert "##[" not in result.out
    assert not any(line.lstrip().startswith("::") for line in result.out.splitlines())


@posix
def test_the_cache_notices_a_link_that_has_become_a_file():
    write({"m.mzn": 'var 0..9: x;\ninclude "a.mzn";\ninclude "b.mzn";\n'})
    write({"a.mzn": "constraint x > 6;\n"})
    os.symlink("a.mzn", "b.mzn")
    assert run("m.mzn").returncode == 0
    os.unlink("b.mzn")
    write({"b.mzn": "constraint x < 4;\n"})
    assert run("m.mzn").returncode == 1
