import json
import re

from checks import CLASH, check, write
from muc_grammar.text.problems import ERRORS, WARNINGS
from muc_lint.render import formats
from muc_lint.render.rules import RULES, rule


def run_of(report):
    return json.loads(formats.render("sarif", [report], False))["runs"][0]


def test_every_code_has_a_meaning_and_advice():
    assert set(RULES) == {*ERRORS, *WARNINGS} and all(all(rule(code)) for code in RULES)


def test_github_gets_descriptions_relative_paths_and_a_link_to_each_related_location(folder):
    run = run_of(check(CLASH, str(folder.resolve() / "sub" / "m.csp")))
    (conflict,) = run["tool"]["driver"]["rules"]
    assert conflict["fullDescription"]["text"] and conflict["help"]["text"]
    for result, other in zip(run["results"], (3, 2), strict=True):
        links = re.findall(r"\[([^\]]+)\]\((\d+)\)", result["message"]["text"])
        assert links[0] == (f"line {other}", "1")
        assert [int(number) for _, number in links] == [p["id"] for p in result["relatedLocations"]]
        assert result["locations"][0]["physicalLocation"]["artifactLocation"]["uri"] == "sub/m.csp"


def test_the_size_grows_with_the_core_and_not_with_its_square():
    def size(length):
        chain = "".join(f"constraint x[{i}] < x[{i + 1}];\n" for i in range(length))
        report = check(f"array[0..{length}] of var 1..{length}: x;\n{chain}", fixes=True)
        run = run_of(report)
        assert len(run["results"]) == length and "fixes" in run["results"][0]
        return len(json.dumps(run))

    assert size(100) < 11 * size(10)


def test_brackets_in_the_text_of_a_link_are_escaped(folder):
    write({"a[1].mzn": "constraint x > 6;"})
    run = run_of(check('include "a[1].mzn"; var 0..9: x; constraint x < 4;'))
    assert any(r"[line 1 of a\[1\].mzn](1)" in each["message"]["text"] for each in run["results"])
