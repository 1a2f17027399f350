"""The verdict follows the text, also where no save announces a change."""

import asyncio
import os
import subprocess
import sys
from urllib.parse import quote

import pytest
from lsprotocol import types
from pygls.lsp.client import LanguageClient

from checks import CLASH, COMMAND

TWO = ["conflict", "conflict"]
SOUND = CLASH.replace("< 4", "< 9")


async def test_undoing_a_fix_brings_the_conflict_back(extension):
    extension.open("m.mzn", CLASH)
    await extension.diagnostics("m.mzn", TWO)
    extension.type("m.mzn", SOUND)
    await extension.run("muc-lint.check", extension.uri("m.mzn"), 0)
    await extension.diagnostics("m.mzn", [])
    extension.type("m.mzn", CLASH)
    await extension.diagnostics("m.mzn", TWO)


@pytest.mark.parametrize("is_disk_first", [True, False])
async def test_an_open_model_that_is_replaced_on_disk_is_checked(extension, is_disk_first):
    extension.open("m.mzn", SOUND)
    await extension.status("m.mzn", lambda status: status.state == "sat")
    if is_disk_first:
        extension.write("m.mzn", CLASH)
    extension.type("m.mzn", CLASH)
    if not is_disk_first:
        await extension.status("m.mzn", lambda status: status.state == "stale")
        extension.write("m.mzn", CLASH)
    await extension.diagnostics("m.mzn", TWO)


async def test_an_include_that_keeps_its_size_and_mtime_is_read_again(extension):
    def rewrite(text):
        extension.write("rules.mzn", text)
        os.utime(extension.folder / "rules.mzn", (1e9, 1e9))

    rewrite(SOUND)
    extension.open("m.mzn", 'include "rules.mzn";\n')
    await extension.status("m.mzn", lambda status: status.state == "sat")
    rewrite(CLASH)
    await extension.status("m.mzn", lambda status: status.state == "unsat")


async def test_a_question_outlasts_its_tab_and_can_be_given_to_the_next_server(unstarted):
    uri = unstarted.uri("m.mzn")
    await unstarted.start(richClient=True, questions={uri: ["", ["x < 2"]]})
    for _ in range(2):
        unstarted.statuses.clear()
        unstarted.open("m.mzn", SOUND)
        await unstarted.status("m.mzn", lambda s: s.text.startswith("unsatisfiable assuming x < 2"))
        unstarted.close("m.mzn")
        await unstarted.hover("nothing", 0, 0)


async def test_the_panel_names_its_model_and_data(extension):
    extension.write("a.dzn", "n = 1;")
    extension.open("m.mzn", f"% muc-lint: data=a.dzn\n% muc-lint: data=b.dzn\nint: n;\n{SOUND}")
    extension.open("b.dzn", "n = 2;")
    status = await extension.status("b.dzn", lambda status: status.state == "sat")
    page = await extension.run("muc-lint.conflict", extension.uri("b.dzn"), 0)
    assert "m.mzn with b.dzn" in page["body"]
    assert status.subjects == [page["subject"]]


async def test_the_editor_marks_the_calls_and_a_domain_that_answers_a_question(extension):
    extension.write("p.mzn", "predicate before(var int: a, var int: b) = a + 6 <= b;\n")
    model = 'include "p.mzn";\narray[1..3] of var 0..10: x;\nconstraint before(x[1], x[2]);\n'
    extension.open("m.mzn", f"{model}constraint before(x[2], x[3]);\n")
    for line, mark in enumerate(await extension.diagnostics("m.mzn", TWO), 2):
        assert mark.range.start.line == line
        assert extension.uri("p.mzn") in [note.location.uri for note in mark.related_information]
    extension.save("m.mzn", model)
    await extension.run("muc-lint.whyNot", extension.uri("m.mzn"), "", ["x[3] > 11"])
    (mark,) = await extension.diagnostics("m.mzn", ["conflict"])
    assert mark.range.start.line == 1


async def test_a_suspect_and_a_supplied_value_are_each_named_once(extension):
    extension.open("m.mzn", SOUND)
    await extension.status("m.mzn", lambda status: status.state == "sat")
    extension.save("m.mzn", CLASH)
    await extension.status("m.mzn", lambda s: "suspect" in [mark.kind for mark in s.marks])
    marks = await extension.diagnostics("m.mzn", TWO)
    both = marks[1].message + await extension.hover("m.mzn", 2, 13)
    assert both.lower().count("suspect") == 1

    extension.save("m.mzn", SOUND)
    extension.write("plan.dzn", "x = 1;")
    await extension.run("muc-lint.whyNot", extension.uri("m.mzn"), extension.uri("plan.dzn"), [])
    (mark,) = await extension.diagnostics("m.mzn", ["conflict"])
    page = await extension.run("muc-lint.conflict", extension.uri("m.mzn"), 0)
    for text in (page["body"], *(note.message for note in mark.related_information)):
        assert "supplied: supplied" not in text


async def test_the_server_ends_with_its_client(tmp_path):
    client, editor = (
        LanguageClient("test", "1"),
        subprocess.Popen([sys.executable], stdin=subprocess.PIPE),
    )
    await client.start_io(*COMMAND, "server")
    params = types.InitializeParams(types.ClientCapabilities(), process_id=editor.pid)
    await client.initialize_async(params)
    editor.communicate()
    assert await asyncio.wait_for(client._server.wait(), 40) == 1
    await client.stop()


async def test_the_panel_chooses_what_gives_way(extension):
    text = "int: least = 7;\nvar 0..9: x;\nconstraint x >= least;\nconstraint x < 4;\n"
    extension.open("m.mzn", text)
    uri = extension.uri("m.mzn")

    async def plan_has(value):
        async with asyncio.timeout(40):
            while (
                f"<pre>x = {value};"
                not in (page := await extension.run("muc-lint.conflict", uri, 0))["body"]
            ):
                await asyncio.sleep(0.05)
        return page["body"]

    for line, value in ((3, 3), (4, 7)):
        await extension.run("muc-lint.giveWay", uri, uri, line)
        assert f"giveWay,{quote(uri, safe='')},{line}" in await plan_has(value)
    await extension.run("muc-lint.blame", uri, "data")
    body = await plan_has(3)
    assert "blame,model" in body and "blame,data" not in body
