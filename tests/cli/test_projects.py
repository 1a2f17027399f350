"""Folders, configuration, data and the cache."""

import os
import re
from pathlib import Path

import pytest

from checks import CLASH, HARD_MODEL, git, write
from commands import run, run_json

pytestmark = pytest.mark.usefixtures("folder")
NEEDS_DATA = "int: n;\nint: m;\nvar 1..n: x;\nconstraint x > m;\n"


def statuses(*arguments, **options):
    return [
        (Path(file["path"]).as_posix(), file["status"]) for file in run_json(*arguments, **options)
    ]


def test_folders_are_searched_in_order_without_ignored_or_included_files():
    write(
        {
            ".git/HEAD": "",
            ".gitignore": "build/\n*.tmp.csp\n[\n",
            "muc-lint.toml": 'exclude = ["old/"]',
            "z.csp": CLASH,
            "A.CSP": "",
            "sub/.gitignore": "!keep.tmp.csp",
            "sub/keep.tmp.csp": "",
            "sub/main.mzn": 'include "part.mzn"; var 1..2: x;',
            "sub/part.mzn": "constraint x > 2;",
            "pom.xml": "<project/>",
            **dict.fromkeys(
                ["build/a.csp", "old/a.csp", ".hidden/a.csp", "a.tmp.csp", "sub/build/a.csp"], "!"
            ),
        }
    )
    inner = [("sub/keep.tmp.csp", "sat"), ("sub/main.mzn", "unsat")]
    assert statuses(".") == [("A.CSP", "sat"), ("z.csp", "unsat"), *inner]
    assert statuses("sub") == inner
    assert statuses("old/a.csp") == [("old/a.csp", "error")]


def test_the_nearest_configuration_wins_and_flags_beat_it():
    two = CLASH + "var 0..9: y; constraint y > 9;"
    write(
        {
            "pyproject.toml": "[tool.muc-lint]\nmax-cores = 1",
            "a.csp": two,
            "sub/muc-lint.toml": "fixes = false",
            "sub/b.csp": two,
        }
    )
    write({"other/pyproject.toml": "[project]", "other/c.csp": two})
    assert [(len(file["cores"]), bool(file["fixes"])) for file in run_json(".")] == [
        (1, True),
        (1, True),
        (2, False),
    ]
    assert len(run_json("--max-cores", 2, "a.csp")[0]["cores"]) == 2


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (
            "\ntime_limit = 3",
            "muc-lint.toml:2: unknown key `time_limit`; did you mean `time-limit`?",
        ),
        ("max-cores = true", "`max-cores` must be a positive integer"),
        ('select = ["conflit"]', "did you mean `conflict`?"),
        ("data = 3", "`data` must be a table"),
        ("oracle = ", "not valid TOML"),
    ],
)
def test_a_bad_configuration_is_an_error(content, message):
    write({"muc-lint.toml": content, "m.csp": CLASH})
    result = run("m.csp")
    assert result.returncode == 2 and message in result.err


def test_a_slip_in_the_configuration_is_shown_on_its_line_and_costs_one_key():
    lines = ["time-limt = 3", "ignore = ['conflict'", "seed = 'x'", "[data]", "'m.csp' = 'd/a.dzn'"]
    write({"muc-lint.toml": "\n".join(lines), "m.csp": NEEDS_DATA, "d/a.dzn": "n = 2; m = 2;"})
    result = run("m.csp")
    assert re.findall(r"muc-lint.toml:(\d): (\S+ \S+)", result.err) == [
        ("1", "unknown key"),
        ("2", "this is"),
        ("3", "`seed` must"),
    ]
    assert "  time-limt = 3\n  ^^^^^^^^^\n" in result.err
    assert result.returncode == 2 and "1 unsatisfiable" in result.out
    assert run("--apply", 1, "m.csp").returncode == 2 and "n = 2" in Path("d/a.dzn").read_text()


def test_included_files_are_sought_on_the_include_paths():
    write({"src/m.csp": 'include "rules.mzn"; var 1..2: x;', "lib/rules.mzn": "constraint x > 2;"})
    assert statuses("src/m.csp") == [("src/m.csp", "error")]
    assert statuses("-I", "lib", "src/m.csp") == [("src/m.csp", "unsat")]
    write({"muc-lint.toml": 'include-paths = ["lib"]'})
    assert statuses(".") == statuses("--changed", "lib/rules.mzn") == [("src/m.csp", "unsat")]


def test_a_model_is_checked_with_each_of_its_data_sets():
    write(
        {
            "muc-lint.toml": '[data]\n"m.csp" = [["base.dzn", "weeks/*.dzn"]]',
            "m.csp": NEEDS_DATA,
            "base.dzn": "n = 5;",
        }
    )
    write(
        {
            "weeks/1.dzn": "m = 4;",
            "weeks/2.dzn": "m = 5;",
            "own.dzn": "n = 2; m = 1;",
            "other.csp": "",
        }
    )
    assert [status for _, status in statuses("m.csp")] == ["sat", "unsat"]
    assert "(with base.dzn, weeks" in run("m.csp").words
    assert statuses("m.csp", "own.dzn") == [("m.csp", "sat")]
    assert statuses("weeks/2.dzn") == [("m.csp", "unsat")]
    assert statuses("--changed", "other.csp", "weeks/2.dzn", "own.dzn") == [
        ("other.csp", "sat"),
        ("m.csp", "unsat"),
    ]
    assert run("own.dzn").returncode == 2


def test_each_data_directive_is_a_data_set():
    write({"m.csp": f"% muc-lint: data=n.dzn, m.dzn\n% muc-lint: data=all.dzn\n{NEEDS_DATA}"})
    write({"n.dzn": "n = 5;", "m.dzn": "m = 1;", "all.dzn": "n = 1; m = 1;"})
    assert statuses("m.csp") == [("m.csp", "sat"), ("m.csp", "unsat")]


def test_missing_data_is_named():
    write({"m.csp": NEEDS_DATA})
    (file,) = run_json("m.csp")
    assert file["status"] == "unknown"
    assert (
        file["diagnostics"][0]["message"] == "not checked, since no data gives a value to `n`, `m`"
    )


class TestCache:
    @pytest.fixture(autouse=True)
    def project(self, folder, tmp_path, monkeypatch):
        monkeypatch.setenv("MUC_LINT_CACHE_DIR", str(tmp_path / ".cache"))
        write(
            {
                "m.csp": 'include "alldifferent.mzn"; include "part.mzn";',
                "part.mzn": NEEDS_DATA,
                "d.dzn": "n = 5; m = 5;",
                "muc-lint.toml": 'include-paths = ["."]',
            }
        )

    @staticmethod
    def entries():
        return [(path, path.stat().st_mtime_ns) for path in Path(".cache").glob("*.report")]

    def test_an_unchanged_model_is_not_checked_again(self):
        first, entries = run_json("m.csp", "d.dzn"), self.entries()
        assert len(entries) == 1
        assert run_json("m.csp", "d.dzn") == first and self.entries() == entries
        assert run_json("--no-fixes", "m.csp", "d.dzn")[0]["fixes"] == []

    @pytest.mark.parametrize(
        ("name", "content", "status"),
        [
            ("d.dzn", "n = 5; m = 4;", "sat"),
            ("part.mzn", NEEDS_DATA.replace(">", "<"), "sat"),
            ("alldifferent.mzn", "!", "error"),
        ],
    )
    def test_any_file_that_changes_or_appears_is_noticed(self, name, content, status):
        assert statuses("m.csp", "d.dzn") == [("m.csp", "unsat")]
        write({name: content})
        assert statuses("m.csp", "d.dzn") == [("m.csp", status)]

    def test_a_corrupt_or_unwritable_cache_is_harmless(self, monkeypatch):
        statuses("m.csp", "d.dzn")
        for path in Path(".cache").iterdir():
            path.write_bytes(path.read_bytes()[:-40] + b"x" * 9)
        assert statuses("m.csp", "d.dzn") == [("m.csp", "unsat")]
        monkeypatch.setenv("MUC_LINT_CACHE_DIR", os.path.join("m.csp", "x"))
        assert statuses("m.csp", "d.dzn") == [("m.csp", "unsat")]

    def test_a_result_is_not_reused_once_the_revision_has_moved(self):
        git(".", "init")
        git(".", "add", "*.csp", "*.mzn", "*.dzn")
        git(".", "commit", "--message", "First")
        run("--changed", "m.csp")
        entries = self.entries()
        run("--changed", "m.csp")
        assert entries and self.entries() == entries
        git(".", "commit", "--allow-empty", "--message", "Second")
        run("--changed", "m.csp")
        assert self.entries() != entries

    def test_nor_once_another_data_set_has_changed(self):
        write({"muc-lint.toml": 'data = {"m.csp" = ["d.dzn", "e.dzn"]}', "e.dzn": "n = 5; m = 1;"})
        run("m.csp", "d.dzn")
        entries = self.entries()
        write({"e.dzn": "n = 5; m = 10;"})
        run("m.csp", "d.dzn")
        assert entries and self.entries() != entries

    def test_an_undecided_result_is_not_kept(self):
        write({"hard.csp": HARD_MODEL})
        assert statuses("--time-limit", 0.5, "hard.csp") == [("hard.csp", "unknown")]
        assert not self.entries()
