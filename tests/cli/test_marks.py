"""A conflict is shown on the user's own lines, in every format."""

import json
import re

import pytest

from checks import write
from commands import run, run_json

pytestmark = pytest.mark.usefixtures("folder")
PREDICATE = "predicate before(var int: a, int: d, var int: b) = a + d <= b;\n"
CALLS = """\
var 0..10: x; var 0..10: y; var 0..10: z;
constraint before(x, 6, y);
constraint before(y, 6, z);
"""


@pytest.mark.parametrize(("head", "body"), [(PREDICATE, "m.mzn"), ('include "p.mzn";\n', "p.mzn")])
def test_a_member_is_shown_at_its_call_and_the_body_is_a_related_place(head, body):
    write({"m.mzn": head + CALLS, "p.mzn": PREDICATE})
    (file,) = run_json("m.mzn")
    assert [(d["path"], d["line"]) for d in file["diagnostics"]] == [("m.mzn", 3), ("m.mzn", 4)]
    members = file["cores"][0]["members"]
    assert [(m["path"], m["line"], m["calls"][0]["line"]) for m in members] == [
        (body, 1, 3),
        (body, 1, 4),
    ]
    assert re.findall(r"(\d) \| .*\n  \| +\^", run("m.mzn").out) == ["3", "4"]
    for result in json.loads(run("--output-format", "sarif", "m.mzn").out)["runs"][0]["results"]:
        places = [each["physicalLocation"] for each in result["relatedLocations"]]
        assert (body, 1) in [
            (p["artifactLocation"]["uri"], p["region"]["startLine"]) for p in places
        ]


def test_a_question_that_only_a_domain_rules_out_marks_that_domain():
    write({"m.mzn": "\nvar 0..10: x;\n"})
    (file,) = run_json("m.mzn", "--assume", "x > 11")
    marks = [(d["path"], d["line"], d["column"]) for d in file["diagnostics"] if d["core"] == 0]
    assert ("m.mzn", 2, 5) in marks
