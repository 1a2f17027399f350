"""From the first keystroke in a conflict to the check after its fix."""

import re
from urllib.parse import unquote

import pytest

from checks import CLASH
from muc_grammar.text.source import Source
from muc_lint.lsp.state.positions import PositionMap

TWO = ["conflict", "conflict"]
MODEL = "% muc-lint: data=week.dzn\nint: least;\nvar 0..9: x;\nconstraint x >= least;\nconstraint x < 4;\n"


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("a;\nc «x > 6»;\n", "c y > 1;\na;\nc y > 6;\nc «x > 6»;\n"),
        ("c «x < 4»;", "c «x < 40»;"),
        ("c «x < 4»;", "c «x < 4» /\\ y;"),
        ("c «x < 4»;", "c not «x < 4»;"),
        ("c «x < 4»;", "c «x <\n  y + 4»;"),
        ("a;\r\nc «x»;\r\nb;", "aa;\r\n\r\nc «x»;\r\nbb;"),
        ("c 1;\nc «x < 4»;\nc 2;\n", "c 11;\nc «x <= 4»;\nc 22;\n"),
        ("a;\nc «x < 4»;\nb;\n", "a;\nb;\n"),
        ("c «x < 4»;", ""),
        ("«x»", "\n«x»\n"),
    ],
)
def test_a_place_follows_the_edits(before, after):
    def marked(text):
        source = Source("m", text.replace("«", "").replace("»", ""))
        return source, source.span(text.index("«"), text.index("»") - 1) if "«" in text else None

    (old, span), (new, expected) = marked(before), marked(after)
    assert PositionMap(old, new).span(span) == expected


async def test_the_marks_stay_while_mending_and_offer_no_fix(editor):
    editor.open("m.csp", CLASH)
    await editor.diagnostics("m.csp", TWO)
    assert await editor.fixes("m.csp", 1)
    editor.type("m.csp", "% a note\n" + CLASH.replace("< 4", "< 45"))
    first, second = await editor.diagnostics("m.csp", ["out of date"] * 2)
    assert (first.range.start.line, second.range.start.line) == (2, 3)
    assert second.range.end.character == len("constraint x < 45")
    assert first.related_information[0].location.range == second.range
    assert await editor.fixes("m.csp", 2) == []
    hover = await editor.hover("m.csp", 2, 2)
    assert hover.startswith("**Conflict, out of date:**") and "line 4" in hover
    editor.save("m.csp", CLASH.replace("< 4", "<"))
    await editor.verdict("m.csp")
    await editor.diagnostics("m.csp", ["out of date", "out of date", "syntax-error"])
    editor.save("m.csp", CLASH.replace("< 4", "< 9"))
    await editor.diagnostics("m.csp", [])


async def test_a_fix_in_another_file_is_shown_and_checked_unsaved(editor):
    editor.write("week.dzn", "least = 7;\n")
    editor.open("m.csp", MODEL)
    await editor.diagnostics("m.csp", TWO)
    changes = [fix.edit.document_changes[0] for fix in await editor.fixes("m.csp", 3)]
    (edit,) = next(c.edits for c in changes if c.text_document.uri == editor.uri("week.dzn"))
    editor.open("week.dzn", "least = 7;\n")
    editor.type("week.dzn", f"least = {edit.new_text};\n")
    await editor.diagnostics("m.csp", [])
    assert "satisfiable (with unsaved week.dzn)" in (await editor.verdict("m.csp")).title
    (shown,) = editor.client.shown_documents
    assert (shown.uri, shown.selection) == (editor.uri("week.dzn"), edit.range)
    editor.save("week.dzn", f"least = {edit.new_text};\n")
    assert "unsaved" not in (await editor.verdict("m.csp")).title


async def test_the_panel_follows_the_text_and_hands_out_only_fixes_that_stand(extension):
    extension.write("week.dzn", "least = 7;\n")
    extension.open("m.csp", MODEL)
    uri = extension.uri("m.csp")
    await extension.diagnostics("m.csp", TWO)
    await extension.fixes("m.csp", 3)
    body = (await extension.run("muc-lint.conflict", uri, 0))["body"]
    assert f"{uri},4,11" in unquote(body)
    token = re.search(r'href="#apply,([^"]+)"', body)[1]
    (file,) = (await extension.run("muc-lint.changes", uri, token))["files"]
    assert file["before"] in (MODEL, "least = 7;\n") and file["after"] != file["before"]

    extension.type("m.csp", f"{MODEL[:26]}\n{MODEL[26:]}")
    body = (await extension.run("muc-lint.conflict", uri, 0))["body"]
    assert (
        f'{uri},5,11">line 6<' in unquote(body) and "out of date" in body and "#apply" not in body
    )
    assert await extension.run("muc-lint.changes", uri, token) is None
    extension.type("m.csp", MODEL)
    assert await extension.run("muc-lint.changes", uri, token)
    extension.write("week.dzn", "least = 8;\n")
    assert await extension.run("muc-lint.changes", uri, token) is None


async def test_a_fix_lapses_when_another_data_set_changes(editor):
    editor.write("week.dzn", "least = 7;\n")
    editor.write("other.dzn", "least = 1;\n")
    editor.write("m.csp", f"% muc-lint: data=other.dzn\n{MODEL}")
    editor.open("other.dzn", "least = 1;\n")
    editor.open("week.dzn", "least = 7;\n")
    await editor.diagnostics("week.dzn", ["conflict"])
    assert await editor.fixes("week.dzn", 0)
    editor.type("other.dzn", "least = 2;\n")
    assert await editor.fixes("week.dzn", 0) == []
