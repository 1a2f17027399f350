"""What a search of a folder passes over, which must be just what git does."""

import random
from pathlib import Path

import pytest

from checks import CLASH, git, write
from commands import run
from muc_lint.project.config import Configs
from muc_lint.project.folders import Folders

pytestmark = pytest.mark.usefixtures("folder")
FILES = [
    f"{folder}{name}.csp"
    for folder in ("", "d/", "d/d/", "d/e/", "e/", "a b/")
    for name in ("a", "z", "keep", "[", "-", "A1")
]
PIECES = r"* * ** / / / d e a keep z .csp *.csp ? [a-k] [!a] [z-a] []a] [a-] [[:upper:]] [ \[ \ a\ b".split()


def found():
    return {Path(path).as_posix() for path in Folders(Configs({})).models_in(".")}


def pattern_lists():
    yield from (["*", "!*/", "!*.csp"], ["d/**", "!d/keep.csp"], ["[z-a].csp"], ["d/", "!d/a.csp"])
    yield from (["**/d/*.csp  "], ["/a.csp", "#z.csp"], ["d/**/z.csp"], ["a\\ b"], ["d/*/"])
    dice = random.Random(0)
    for _ in range(40):
        yield [
            dice.choice(["", "", "!"]) + "".join(dice.choices(PIECES, k=dice.randint(1, 3)))
            for _ in range(6)
        ]


def test_ignore_files_and_exclude_patterns_mean_what_they_do_to_git(monkeypatch):
    git(".", "init")
    write(dict.fromkeys(FILES, ""))
    for patterns in pattern_lists():
        write({".gitignore": "\n".join(patterns)})
        listed = git(".", "ls-files", "-z", "--others", "--exclude-standard").split("\0")
        expected = set(listed) & set(FILES)
        assert found() == expected, patterns
        with monkeypatch.context() as without_git:
            without_git.setenv("PATH", "")
            assert found() == expected, patterns
            write(
                {
                    ".gitignore": "",
                    "muc-lint.toml": f"exclude = {list(map(str, patterns))}".replace("\\\\", "\\"),
                }
            )
            assert found() == expected, patterns
        Path("muc-lint.toml").unlink()


def test_a_tracked_model_is_checked_whatever_the_patterns_say():
    git(".", "init")
    write({".gitignore": "*", "sub/m.csp": CLASH, "sub/untracked.csp": "!", "built/m.csp": CLASH})
    git(".", "add", "--force", "sub/m.csp")
    assert found() == {"sub/m.csp"}
    assert run(".").returncode == run("--changed", "sub/m.csp").returncode == 1
    assert "1 unsatisfiable" in run("built").out  # asked for by name


def test_a_repository_inside_another_has_its_own_patterns():
    write(
        {"inner/.gitignore": "b.csp", "inner/a.csp": "", "inner/b.csp": "", ".gitignore": "a.csp"}
    )
    git(".", "init")
    git("inner", "init")
    assert found() == {"inner/a.csp"}
