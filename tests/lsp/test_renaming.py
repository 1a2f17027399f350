"""A renaming leaves nothing broken that reads the name."""

from lsprotocol import types

RULES = "int: crews;\nvar 1..crews: boss;\n"


async def renamed(editor, name, line, character):
    params = types.RenameParams(editor.document(name), types.Position(line, character), "teams")
    edit = await editor.client.text_document_rename_async(params)
    prefix = f"{editor.folder.as_uri()}/"
    return {c.text_document.uri.removeprefix(prefix): len(c.edits) for c in edit.document_changes}


async def test_it_reaches_every_model_that_includes_the_name_and_all_data_that_fits(extension):
    files = {
        "rules.mzn": RULES,
        "b/other.mzn": 'include "../rules.mzn";\nint: vans;\nconstraint boss < crews + vans;\n',
        "b/both.json": '{"crews": 2, "vans": 1}',
        "data/1.dzn": "crews = 1;",
        "data/2.dzn": "crews = 2;",
        "c/unrelated.mzn": "int: crews = 3;",
    }
    for name, text in files.items():
        extension.write(name, text)
    extension.open("m.mzn", 'include "rules.mzn";\nconstraint boss <= crews;\n')
    await extension.run("muc-lint.useData", extension.uri("m.mzn"), [extension.uri("data/1.dzn")])
    del files["c/unrelated.mzn"]
    expected = dict.fromkeys([*files, "m.mzn"], 1) | {"rules.mzn": 2}
    assert await renamed(extension, "m.mzn", 1, 20) == expected
    context = types.ReferenceContext(include_declaration=True)
    params = types.ReferenceParams(context, extension.document("m.mzn"), types.Position(1, 20))
    places = await extension.client.text_document_references_async(params)
    assert {place.uri for place in places} == set(map(extension.uri, expected))


async def test_a_question_follows_a_renaming_and_its_undoing(extension):
    text = "var 1..3: crews;\nconstraint crews > 1;\n"
    extension.open("m.mzn", text)
    await extension.run("muc-lint.whyNot", extension.uri("m.mzn"), "", ["crews < 2"])
    assert await renamed(extension, "m.mzn", 0, 11) == {"m.mzn": 2}
    for name in ("teams", "crews"):
        extension.type("m.mzn", text.replace("crews", name))
        verdict = f"unsatisfiable assuming {name} < 2"
        await extension.status("m.mzn", lambda s, wanted=verdict: s.text.startswith(wanted))
