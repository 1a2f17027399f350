import asyncio
import os
import signal

import pytest
from lsprotocol import types

from checks import CLASH, HARD_MODEL

MENDED = CLASH.replace("< 4", "< 9")
TWO = ["conflict", "conflict"]


def place(item):
    return item.range.start.line, item.range.start.character, item.range.end.character


async def test_a_conflict_shows_on_open_and_clears_on_save_and_close(editor):
    editor.open("m.csp", "var 0..9: x;\nvar 0..9: y;\nconstraint x + y > 16;\nconstraint x < 4;\n")
    first, second = await editor.diagnostics("m.csp", TWO)
    assert (place(first), place(second)) == ((2, 11, 21), (3, 11, 16))
    related = [(note.location.range.start.line, note.message) for note in first.related_information]
    assert related == [(3, "`x < 4`"), (1, "relies on y <= 9")]
    editor.save("m.csp", MENDED)
    await editor.diagnostics("m.csp", [])
    assert "satisfiable: show a solution" in (await editor.verdict("m.csp")).title
    editor.save("m.csp", CLASH)
    await editor.diagnostics("m.csp", TWO)
    editor.close("m.csp")
    await editor.diagnostics("m.csp", [])


@pytest.mark.parametrize(("encoding", "width"), [("utf-8", 4), ("utf-16", 2), ("utf-32", 1)])
async def test_positions_follow_the_encoding_and_only_real_line_ends(unstarted, encoding, width):
    await unstarted.start(encoding)
    for name, line_end in (("lf.csp", "\n"), ("crlf.csp", "\r\n"), ("cr.csp", "\r")):
        text = "var 0..9: x; % \f \u2028 \x85\n/*😀*/constraint x > 9;\n".replace("\n", line_end)
        unstarted.open(name, text)
        (found,) = await unstarted.diagnostics(name, ["conflict"])
        assert place(found) == (1, 15 + width, 20 + width)
        assert "var 0..9: x" in await unstarted.hover(name, 1, 15 + width)
        (edit,) = (await unstarted.fixes(name, 1))[0].edit.document_changes[0].edits
        assert (place(edit), edit.new_text) == ((1, 17 + width, 18 + width), ">=")


async def test_errors_show_while_typing_and_conflicts_wait_for_the_save(editor):
    editor.open("m.csp", MENDED)
    await editor.verdict("m.csp")
    editor.type(
        "m.csp", "var 0..9: size;\nconstraint sise > 1 && true;\nconstraint sise;\nconstraint size;"
    )
    await editor.diagnostics("m.csp", ["syntax-error", "unknown-name", "type-error"])
    assert [action.title for action in await editor.fixes("m.csp", 1)] == ["Write `/\\`"]
    editor.type("m.csp", CLASH)
    await editor.diagnostics("m.csp", [])
    (lens,) = await editor.client.text_document_code_lens_async(
        types.CodeLensParams(editor.document("m.csp"))
    )
    await editor.client.workspace_execute_command_async(
        types.ExecuteCommandParams(lens.command.command, lens.command.arguments)
    )
    await editor.diagnostics("m.csp", TWO)


async def test_a_setting_finds_conflicts_while_typing(unstarted):
    await unstarted.start(checkOnType=True, debounceMilliseconds=10)
    unstarted.open("m.csp", MENDED)
    unstarted.type("m.csp", CLASH)
    assert len(await unstarted.diagnostics("m.csp", TWO)) == 2


async def test_rapid_edits_never_get_a_stale_result(editor):
    editor.open("m.csp", CLASH)
    for version in range(2, 81):
        editor.save("m.csp", "\n" * version + (CLASH if version % 2 == 0 else MENDED))
        await asyncio.sleep(0.004 * (version % 7))
    await editor.diagnostics("m.csp", TWO)
    for params in editor.published:
        current = [d for d in params.diagnostics if "out of date" not in d.message]
        lines = [diagnostic.range.start.line for diagnostic in current]
        shift = params.version if params.version > 1 else 0
        assert lines in ([], [shift + 1, shift + 2] if shift % 2 == 0 else [])


async def test_conflicts_reach_into_included_and_data_files(editor):
    editor.write("rules.mzn", "constraint x >= least;\n")
    editor.write("week.dzn", "least = 7;\n")
    model = '% muc-lint: data=week.dzn\ninclude "rules.mzn";\nint: least;\nvar 0..9: x;\nconstraint x < 4;\n'
    editor.open("m.csp", model)
    (here,) = await editor.diagnostics("m.csp", ["conflict"])
    assert here.related_information[0].location.uri == editor.uri("rules.mzn")
    await editor.diagnostics("rules.mzn", ["conflict"])
    editor.open("week.dzn", "least = 7;\n")
    (there,) = await editor.diagnostics("week.dzn", ["conflict"])
    assert "`least` takes part" in there.message
    assert any("least from 7 to 3" in action.title for action in await editor.fixes("week.dzn", 0))
    editor.save("week.dzn", "least = 3;\n")
    await editor.diagnostics("m.csp", [])
    await editor.diagnostics("rules.mzn", [])
    editor.open("rules.mzn", "constraint x >= least;\n")
    editor.save("rules.mzn", "constraint x > least;\n")
    await editor.diagnostics("m.csp", ["conflict"])


async def test_opening_a_part_alone_checks_the_model_that_includes_it(editor):
    editor.write("m.csp", 'include "rules.csp";\nvar 0..9: x;\nconstraint x < 4;\n')
    editor.open("rules.csp", "constraint x > 6;\n")
    await editor.diagnostics("rules.csp", ["conflict"])
    await editor.diagnostics("m.csp", ["conflict"])
    editor.close("rules.csp")
    assert await editor.diagnostics("m.csp", []) == []


async def test_the_configuration_applies_and_its_errors_are_shown(editor):
    editor.write("muc-lint.toml", 'ignore = ["unused-variable"]')
    editor.open("m.csp", f"var 0..1: idle;\n{CLASH}")
    await editor.diagnostics("m.csp", TWO)
    editor.write("muc-lint.toml", "time-limt = 3")
    event = types.FileEvent(editor.uri("muc-lint.toml"), types.FileChangeType.Changed)
    editor.client.workspace_did_change_watched_files(types.DidChangeWatchedFilesParams([event]))
    await editor.diagnostics("m.csp", ["unused-variable", *TWO])
    assert "did you mean `time-limit`" in editor.client.messages[0].message


async def start_hard_solve(editor):
    editor.write("muc-lint.toml", "time-limit = 300")
    editor.open("hard.csp", HARD_MODEL)
    await editor.until(lambda: editor.progress)
    assert editor.progress[0].value["cancellable"]


async def test_the_user_can_cancel_a_hard_solve_and_hover_meanwhile(private):
    await start_hard_solve(private)
    assert "array[1..60] of var 0..1: x" in await private.hover("hard.csp", 0, 26)
    private.client.window_work_done_progress_cancel(
        types.WorkDoneProgressCancelParams(private.progress[0].token)
    )
    (found,) = await private.diagnostics("hard.csp", ["undecided"])
    assert "cancelled" in found.message
    await private.until(lambda: private.progress[-1].value["kind"] == "end")


async def test_a_newer_save_stops_older_work_and_other_files_get_their_turn(private):
    await start_hard_solve(private)
    private.open("other.csp", CLASH)
    await private.diagnostics("other.csp", TWO)
    private.save("hard.csp", CLASH)
    assert len(await private.diagnostics("hard.csp", TWO)) == 2


async def test_a_killed_worker_is_reported_and_replaced(private):
    await start_hard_solve(private)
    (worker,) = private.worker_ids()
    os.kill(int(worker), signal.SIGKILL)
    await private.diagnostics("hard.csp", ["internal-error"])
    assert "muc-lint failed" in (await private.verdict("hard.csp")).title
    assert "signal 9" in private.client.messages[0].message
    private.save("hard.csp", CLASH)
    await private.diagnostics("hard.csp", TWO)


async def test_a_worker_that_runs_out_of_memory_is_reported_and_replaced(private):
    (worker,) = private.worker_ids()
    private.write("muc-lint.toml", "memory-limit = 150\ntime-limit = 300")
    private.open(
        "m.csp",
        "array[1..900000] of var 0..9: x;\nconstraint forall(i in 2..900000)(x[i - 1] != x[i]);",
    )
    await private.until(lambda: private.client.messages)
    assert "memory" in private.client.messages[0].message
    private.save("m.csp", CLASH)
    await private.diagnostics("m.csp", TWO)
    assert private.worker_ids() != [worker]


async def test_the_worker_does_not_outlive_a_killed_server(private):
    await start_hard_solve(private)
    (worker,) = private.worker_ids()
    private.client._server.kill()
    await private.client._server.wait()
    async with asyncio.timeout(60):
        while private.parent_of(worker):
            await asyncio.sleep(0.05)
    assert private.parent_of(worker) is None
