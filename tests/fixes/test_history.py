from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from checks import applied, git, write
from muc_engine.deadline import Deadline
from muc_grammar.program.instance import Instance
from muc_lint.analysis.analyzer import Analyzer, lint, reader
from muc_lint.settings import Settings
from muc_lint.text.differences import hunks

MODEL = """\
int: n;
array[1..n] of int: need;
array[1..n] of var 0..9: x;
constraint forall(i in 1..n)(x[i] >= need[i]);
constraint sum(x) <= 12;
"""
DATA = "n = 3;\nneed = [4, 2, 5];\n"


def after_commit(model=MODEL, data=DATA, **settings):
    write({"sub/m.csp": MODEL, "sub/d.dzn": DATA})
    for command in (["init", "-q"], ["add", "."], ["commit", "-qm", "sound"]):
        git(".", *command)
    write({"sub/m.csp": model, "sub/d.dzn": data})
    return lint(Instance("sub/m.csp", ("sub/d.dzn",)), Settings(**{"since": "HEAD"} | settings))


def test_only_the_guilty_part_of_a_change_is_undone(folder):
    report = after_commit(MODEL.replace("0..9", "0..8  /* less */"), DATA.replace("4, 2", "3, 7"))
    assert applied(report, report.fixes[0].edits, "sub/d.dzn") == DATA.replace("4, 2", "3, 2")
    assert report.fixes[0].title.startswith("Change need[2] from 7 back to 2 on line 2 of d.dzn")
    assert (report.suspects[0].span.path, report.suspects[0].message) == (
        "sub/d.dzn",
        "changed since HEAD",
    )
    assert any("<= 15" in fix.title for fix in report.fixes), "a mend that keeps the new intent"


def test_changes_that_belong_together_are_undone_together(folder):
    report = after_commit(MODEL.replace("0..9", "0..8"), "n = 4;\nneed = [4, 2, 5, 6];\n")
    assert applied(report, report.fixes[0].edits, "sub/d.dzn") == DATA
    assert applied(report, report.fixes[0].edits) == MODEL.replace("0..9", "0..8")


def test_a_new_constraint_is_commented_out_and_not_lost(folder):
    report = after_commit(MODEL + "constraint x[1] != x[2];\nconstraint x[1] < 4;\n")
    assert (
        applied(report, report.fixes[0].edits)
        == MODEL + "constraint x[1] != x[2];\n% constraint x[1] < 4;\n"
    )


def test_without_fixes_the_change_is_still_the_suspect(folder):
    report = after_commit(MODEL.replace("12", "10"), fixes=False)
    assert [(note.span.line, note.message) for note in report.suspects[:1]] == [
        (5, "changed since HEAD")
    ]


@pytest.mark.parametrize(
    "trouble", ["no repository", "no commit", "renamed", "no git", "no such revision"]
)
def test_it_carries_on_without_history(folder, monkeypatch, trouble):
    write({"old.csp": "var 0..9: x;\nconstraint x > 6;\n"})
    monkeypatch.setenv("GIT_CEILING_DIRECTORIES", str(Path.cwd().parent))
    commands = [["init", "-q"], ["add", "."], ["commit", "-qm", "sound"]]
    for command in commands[: {"no repository": 0, "no commit": 2}.get(trouble, 3)]:
        git(".", *command)
    name = "new.csp" if trouble == "renamed" else "old.csp"
    write({name: "var 0..9: x;\nconstraint x > 16;\n"})
    if trouble == "no git":
        monkeypatch.setenv("PATH", "")
    report = lint(Instance(name), Settings(since="v9" if trouble == "no such revision" else "HEAD"))
    assert report.fixes == lint(Instance(name), Settings()).fixes != ()


def test_an_analyser_remembers_the_last_text_with_a_solution():
    analyzer, sound = (
        Analyzer(Instance("m.csp"), Settings()),
        "var 0..9: x;\r\nconstraint x mod 4 = 3;\r\n",
    )
    for text in (sound, sound.replace("mod", "*"), sound.replace(" mod ", "*")):
        report = analyzer.analyse(reader({"m.csp": text}), Deadline(), print)
        report = analyzer.advise(report, Deadline(), print)
    assert applied(report, report.fixes[0].edits) == sound
    assert report.suspects[0].message == "changed since the model last had a solution"


WORDS = st.lists(
    st.sampled_from(["x", "y", "12", "+", "(", ")", ";", "div", ",", "\n", "% note\n"]), max_size=14
)


@given(WORDS, WORDS)
def test_undoing_every_hunk_gives_back_the_old_tokens(old, new):
    text = " ".join(new)
    for start, end, replacement in reversed(hunks(" ".join(old), text, 100)):
        text = text[:start] + replacement + text[end:]
    assert hunks(" ".join(old), text, 100) == []
    assert "".join(text.replace("% note", "").split()) == "".join(
        "".join(old).replace("% note", "").split()
    )
