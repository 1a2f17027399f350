"""The formats for a terminal. Findings are planted, so that these tests are about their layout."""

import json
import re
import unicodedata

import pytest

from checks import CLASH, ROOT, check
from muc_grammar.program.instance import Instance
from muc_grammar.text.source import Span
from muc_lint.analysis.analyzer import lint
from muc_lint.findings import Edit, Fix, Note, Suspect
from muc_lint.render import formats
from muc_lint.settings import Settings

LOOP = 'array[1..2] of var 0..9: x;\n\nconstraint :: "big" forall(i in 1..1)(\n\tx[i] > 6);\nconstraint x[2] + x[1] < 5;\n'
TWO = CLASH + "var 0..9: y;\nconstraint y > 6;\nconstraint y < 4;\n"


@pytest.fixture(autouse=True)
def eighty_columns(monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")


def planted(report, **fields):
    """Only the given advice, on the first core."""
    blank = {"reason": "", "parts": (), "data": [], "same_cause_as": None}
    first, *rest = (core._replace(**blank) for core in report.cores)
    return report._replace(cores=(first._replace(**fields), *rest), suspects=(), diagnoses=())


def full(*reports, **options):
    return formats.render("full", reports, False, **options)


def at(line, column, end_column):
    return Span("model.csp", line, column, line, end_column)


def cells(line):
    """A character for each column of the terminal."""
    kept = [c for c in line if not unicodedata.combining(c)]
    return [
        cell for c in kept for cell in ([c, ""] if unicodedata.east_asian_width(c) == "W" else [c])
    ]


def underlined(output):
    """The code that stands above each run of carets."""
    pieces, code = [], ""
    for line in output.splitlines():
        if re.match(r" *\d+ \|", line):
            code = cells(line)
        elif re.match(r" +\| +\^", line):
            pieces += ["".join(code[slice(*run.span())]) for run in re.finditer(r"\^+", line)]
    return pieces


def test_the_full_output():
    report = planted(check(LOOP), reason="the sum is at least 7")
    assert full(report).splitlines() == [
        "error[conflict]: these 2 constraints cannot both hold",
        "because: the sum is at least 7",
        " --> model.csp:4:2",
        "  |",
        "1 | array[1..2] of var 0..9: x;",
        "  |                    ---- relies on x[2] >= 0",
        "...",
        "4 |     x[i] > 6);",
        "  |     ^^^^^^^^ big",
        "  |     i = 1: x[1] > 6",
        "5 | constraint x[2] + x[1] < 5;",
        "  |            ^^^^^^^^^^^^^^^",
        "  |",
        "  = this is minimal: without any one of them, the others can hold",
        "",
        "Checked 1 model: 1 unsatisfiable.",
    ]


@pytest.mark.parametrize("columns", [40, 61, 80])
@pytest.mark.parametrize(
    "lead",
    [
        "",
        "\t\t",
        "/* 夜勤は二人まで */ ",
        "/* e\u0301\te\u0301 */",
        " " * 150,
        "/*" + "長い 注釈 " * 40 + "*/",
    ],
    ids=["plain", "tabs", "wide", "accents", "indented", "long"],
)
def test_carets_stay_under_their_code_at_any_width(lead, columns, monkeypatch):
    monkeypatch.setenv("COLUMNS", str(columns))
    text = f"var 0..9: '数';\n{lead}constraint '数' > 6; {lead}constraint '数' < 4; % {'and so on ' * 9}"
    output = full(planted(check(text)))
    assert underlined(output) == ["'数' > 6", "'数' < 4"]
    assert max(len(cells(line)) for line in output.splitlines()) <= columns


def test_a_member_that_is_wider_than_the_terminal_is_folded():
    condition = " + ".join(f"{n} * x" for n in range(1, 18)) + " < 0"
    output = full(planted(check(f"var 0..9: x;\nconstraint {condition};")))
    assert "".join(underlined(output)) == condition and len(underlined(output)) > 1


@pytest.mark.parametrize("path", sorted(ROOT.glob("examples/*.csp")), ids=lambda path: path.stem)
def test_each_example_fits_eighty_columns(path, monkeypatch):
    monkeypatch.chdir(ROOT)
    output = full(check(path.read_text(), str(path), explain=True, fixes=True))
    assert max(map(len, output.splitlines())) <= 80 and "--> examples" in output


def test_parts_are_underlined_in_place_of_their_member_and_cells_are_marked():
    text = "array[1..3] of int: a = [7, 1, 8];\nvar 0..9: x;\nconstraint x > a[1] \\/ x > a[3];\nconstraint x < 4;"
    parts = (Note(at(3, 12, 20), ""), Note(at(3, 24, 32), "needs 9"))
    data = [Note(at(1, 26, 27), "a[1]"), Note(at(1, 32, 33), "a[3]")]
    output = full(planted(check(text), parts=parts, data=data))
    assert underlined(output) == ["x > a[1]", "x > a[3]", "x < 4"]
    assert "^ needs 9\n" in output and f"  | {' ' * 25}-     - a[1] and a[3]\n" in output


@pytest.mark.parametrize("name", ["full", "concise", "github", "json", "sarif", "html"])
def test_every_format_has_the_reason_and_the_suspect(name):
    report = planted(check(CLASH), reason="7 is above 3")
    output = formats.render(
        name, [report._replace(suspects=(Suspect(at(3, 12, 17), "it is new"),))], False
    )
    assert "7 is above 3" in output and "it is new" in output
    assert name != "full" or output.startswith(
        "suspect: model.csp:3:12 (possible)\n         `x < 4`: it is new\n"
    )


def test_cores_with_one_cause_are_one_problem():
    report = planted(check(TWO))
    assert full(report).count("error[conflict]") == 2
    output = full(
        report._replace(cores=(report.cores[0], report.cores[1]._replace(same_cause_as=0)))
    )
    assert output.count("error[conflict]") == 1
    assert "the same cause is behind 1 more conflict, on lines 5 and 6" in output


def test_five_fixes_keep_their_numbers_and_leave_no_problem_out():
    edits = (Edit(at(2, 14, 15), "<"),)
    fixes = [Fix(f"Try {n}", (n // 7,), "resolves-core", edits) for n in range(1, 9)]
    fixes[0] = fixes[0]._replace(kind="correction")
    report = planted(check(TWO))._replace(fixes=tuple(fixes))

    def numbers(output):
        return [
            (int(a), int(b)) for a, b in re.findall(r"^fix (\d+): \[\w+\] Try (\d)", output, re.M)
        ]

    best = [(n, n) for n in (1, 2, 3, 4, 7)]
    assert numbers(full(report, report._replace(path="other.csp"))) == best + [
        (n + 8, n) for n, _ in best
    ]
    assert len(numbers(full(report, all_fixes=True))) == 8
    assert "--all-fixes" in full(report) and "--all-fixes" not in full(report, all_fixes=True)
    assert f"[correction] Try 1\n2 | constraint x < 6;\n  | {' ' * 13}+\n" in full(report)


def test_what_follows_a_preview_repeats_nothing_and_loses_nothing():
    final = planted(check(TWO), reason="7 is above 3")
    early = planted(final)._replace(
        cores=planted(final).cores[:1],
        diagnostics=tuple(d for d in final.diagnostics if d.core == 0),
    )
    preview = formats.preview(early, False)
    assert "x > 6" in preview and "Checked" not in preview
    lines = (preview + full(final, shown=early)).splitlines()
    assert sorted(filter(None, lines)) == sorted(filter(None, full(final).splitlines()))


@pytest.mark.parametrize(
    ("asked", "answer"),
    [
        ({"assumptions": ("x < 3",)}, "error[conflict]: `x < 3` is ruled out by this constraint"),
        (
            {"solution": "s.dzn"},
            "error[conflict]: the solution in s.dzn is ruled out by this constraint",
        ),
        (
            {"assumptions": ("x > 9",)},
            "error[conflict]: `x > 9` is ruled out by the declared domains",
        ),
        ({"assumptions": ("x > 7", "x < 9")}, "allowed: nothing rules out `x > 7` with `x < 9`"),
    ],
)
def test_a_question_gets_an_answer(asked, answer):
    texts = {"m.csp": "var 0..9: x; constraint x > 6;", "s.dzn": "x = 2;"}
    report = lint(Instance("m.csp", **asked), Settings(time_limit=60), texts)
    assert answer in full(report).splitlines()
    assert json.loads(formats.render("json", [report], False))["files"][0]["data"] == []
    assert "file=<" not in formats.render("github", [report], False)
    assert "%3C" not in formats.render("sarif", [report], False)


def test_the_slip_in_the_example_is_suspected_explained_and_corrected():
    report = check((ROOT / "examples" / "delivery-round.csp").read_text(), fixes=True)
    output = full(report)
    assert output.startswith("diagnosis: ") and "\nsuspect: model.csp:10:3 (likely)\n" in output
    assert output.count("error[conflict]") == 1
    assert underlined(output) == ["arrival[s - 1]"]
    assert re.search(r"fix 1: \[correction\][^|]*10 \|   arrival\[s \+ 1\] >=", output)
