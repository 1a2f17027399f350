"""Line 1 of each file in tests/cases gives its answer."""

import re
from functools import cache

import pytest

from checks import CASES, check, codes, core_lines
from muc_grammar.program.instance import Instance
from muc_lint.analysis.analyzer import lint
from muc_lint.settings import Settings


@cache
def report_on(name, **settings):
    return check((CASES / f"{name}.csp").read_text(), **settings)


@pytest.mark.parametrize("path", sorted(CASES.glob("*.csp")), ids=lambda path: path.stem)
def test_a_case_gives_the_answer_on_its_first_line(path):
    first_line, report = path.read_text().splitlines()[0], report_on(path.stem)
    assert report.status == re.match(r"% expect: (\w+)", first_line)[1]
    assert all(core.minimal for core in report.cores)
    if listed := re.search(r"lines ([\d ]+(?:, (?:or|and) [\d ]+)*)", first_line):
        expected = [list(map(int, part.split())) for part in re.split(", (?:or|and)", listed[1])]
        assert report.cores and all(lines in expected for lines in core_lines(report))
        assert "two cores" not in first_line or core_lines(report) == expected


@pytest.mark.parametrize(
    "path", sorted([*CASES.glob("trust/*.csp"), *CASES.glob("reading/*.csp")]), ids=lambda p: p.stem
)
def test_a_case_is_read_as_minizinc_reads_it(path, shortcuts):
    expected = re.match(r"% expect: (\w+)", path.read_text())[1]
    folders = (str(path.parent / "lib"),) if "-I lib" in path.read_text() else ()
    settings = Settings(fixes=False, cache=False, time_limit=60)
    report = lint(Instance(str(path), include_paths=folders), settings)
    assert "internal-error" not in codes(report)
    may_be_undecided = path.stem in ("large-products", "assert-on-a-derived-bound")
    assert report.status in (expected, "unknown" if may_be_undecided else expected)


def test_an_empty_domain_is_blamed_on_its_declaration():
    assert [(d.code, d.span.line) for d in report_on("empty-domain").diagnostics] == [
        ("empty-domain", 3)
    ]


def test_an_undefined_index_is_named_with_its_loop_value():
    assert (
        "for i = 4, index 5 is outside 1..4"
        in report_on("index-past-the-end").diagnostics[0].message
    )


def test_loop_values_are_shown_by_name():
    assert report_on("pair-with-itself").cores[0].members[0].bindings == {"a": "Red", "b": "Red"}


def test_the_bound_that_matters_is_named():
    assert [(n.span.line, n.message) for n in report_on("outside-domain").cores[0].bounds] == [
        (2, "relies on floor_number >= 1")
    ]


def test_a_long_chain_is_whole_and_needs_few_oracle_calls():
    report = report_on("long-chain")
    assert len(report.cores[0].members) == 20001
    assert report.statistics.oracle_calls < 30 and report.statistics.by_booster > 19900


def test_overlapping_cores_are_enumerated_and_the_smallest_is_found():
    assert sorted(core_lines(report_on("paper-three-cores", all_cores=True))) == [
        [3, 4, 5],
        [5, 6, 7],
    ]
    text = "var 0..9: x; var 0..9: y; var 0..9: z;\n"
    text += "".join(f"constraint {c};\n" for c in ("x < y", "y < z", "z < x", "x < z"))
    assert core_lines(check(text, all_cores=True)) == [[4, 5], [2, 3, 4]]
    assert core_lines(check(text, smallest=True)) == [[4, 5]]
