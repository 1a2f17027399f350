import subprocess
import sys

import pytest

from checks import git, write

pytestmark = pytest.mark.shipping

CONFIG = """\
repos:
  - repo: {url}
    rev: {revision}
    hooks:
      - id: muc-lint
"""


def commit(files):
    """What the hook prints if it stops the commit, or None."""
    write(files)
    git(".", "add", ".")
    try:
        git(".", "commit", "--message", "Change")
    except subprocess.CalledProcessError as refusal:
        git(".", "reset", "--hard")
        return refusal.stderr
    return None


def test_the_hook_checks_the_models_that_a_commit_affects(repository, folder, monkeypatch):
    monkeypatch.setenv("PRE_COMMIT_HOME", str(repository.with_name("pre-commit")))
    git(".", "init")
    subprocess.run([sys.executable, "-m", "pre_commit", "install"], check=True)
    revision = git(repository, "rev-parse", "HEAD").strip()
    sound = {
        ".pre-commit-config.yaml": CONFIG.format(url=repository.as_uri(), revision=revision),
        "plan/week.csp": '% muc-lint: data=week.dzn\ninclude "rules.mzn";\nint: n;\nvar 0..n: x;\n',
        "plan/rules.mzn": "constraint x >= 3;\n",
        "plan/week.dzn": "n = 5;\n",
    }
    assert commit(sound) is None

    assert "relies on x <= 2" in commit({"plan/week.dzn": "n = 2;\n"})
    assert "rules.mzn:1:12" in commit({"plan/rules.mzn": "constraint x >= 6;\n"})
    assert "unknown key `time_limit`" in commit({"muc-lint.toml": "time_limit = 5\n"})
    assert commit({"plan/week.dzn": "n = 3;\n", "unrelated.dzn": "k = 0;\n"}) is None
    git(".", "rm", "plan/rules.mzn")
    assert "missing-file" in commit({})

    write({"needs.mzn": "int: days;\n"})
    git(".", "add", ".")
    passed = subprocess.run(["git", "hook", "run", "pre-commit"], capture_output=True, check=True)
    assert b"1 not checked" in passed.stdout + passed.stderr
