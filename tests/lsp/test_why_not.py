MODEL = "var 0..9: x;\nvar 0..9: y;\nconstraint x > 6;\nconstraint y > x;\n"


async def test_a_question_stands_through_edits_until_it_is_dropped(extension):
    extension.open("m.csp", MODEL)
    uri = extension.uri("m.csp")

    def ask(solution="", *assumptions):
        return extension.run("muc-lint.whyNot", uri, solution, assumptions)

    assert "nothing rules it out" in (await ask("", "y < 9"))["text"]
    answer = await ask("", "y < 8")
    assert answer == {"state": "unsat", "text": "unsatisfiable assuming y < 8: 1 conflict"}
    for diagnostic in await extension.diagnostics("m.csp", ["conflict", "conflict"]):
        assert {note.location.uri for note in diagnostic.related_information} == {uri}
    assert "y &lt; 8" in (await extension.run("muc-lint.conflict", uri, 0))["body"]
    extension.save("m.csp", MODEL.replace("> 6", "> 5"))
    await extension.status("m.csp", lambda status: status.text == "satisfiable assuming y < 8")

    extension.write("plan.dzn", "x = 7;\ny = 7;\n")
    assert (await ask(extension.uri("plan.dzn")))["state"] == "unsat"
    (broken,) = await extension.diagnostics("m.csp", ["conflict"])
    assert broken.range.start.line == 3

    assert "`z`" in (await ask("", "z < 8"))["text"]
    await extension.status("m.csp", lambda s: s.text.startswith("unsatisfiable with the values"))
    assert "gone.dzn" in (await ask(extension.uri("gone.dzn")))["text"]
    assert (await ask())["text"] == "satisfiable"
    assert {params.uri for params in extension.published} <= {uri, extension.uri("plan.dzn")}
