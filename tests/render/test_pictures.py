import re
from itertools import combinations
from xml.etree import ElementTree

import pytest

from checks import ROOT, check
from muc_grammar.program.instance import Instance
from muc_lint.analysis.analyzer import lint
from muc_lint.render import markup, pages
from muc_lint.settings import Settings

EXAMPLES = {path.stem: path for path in sorted(ROOT.glob("examples/*.csp"))}
LONG = "a_variable_with_a_name_that_goes_on_and_on_and_on_for_more_than_a_line"
AWKWARD = {
    "clique": "array[1..5] of var 1..4: x; constraint forall(i, j in 1..5 where i < j)(x[i] != x[j]);",
    "chain": "array[1..90] of var 0..99: x; constraint forall(i in 1..89)(x[i] + 2 <= x[i + 1]);",
    "no-variables": "constraint 1 > 2;",
    "long-names": f'array[1..2] of var 10000000..10000005: {LONG}; constraint :: "{"夜勤" * 30}" {LONG}[1] + 90000000 <= {LONG}[2];',
}


def core_of(text, path="model.csp"):
    return check(text, path, explain=True).cores[0]


def example(name):
    return core_of(EXAMPLES[name].read_text(), str(EXAMPLES[name]))


def box(element):
    """Left, top, right and bottom. A character is 7.3 pixels wide, and a wide one twice that."""
    x, y = float(element.get("x")), float(element.get("y"))
    if element.tag == "rect":
        return x, y, x + float(element.get("width")), y + float(element.get("height"))
    width = 7.3 * sum(1 + (ord(character) > 0x3000) for character in element.text)
    x -= width / 2 if element.get("class") == "tick" else 0
    return x, y - 11, x + width, y + 3


def overlap(a, b):
    return a[0] < b[2] and b[0] < a[2] and a[1] < b[3] and b[1] < a[3]


def inside(a, b):
    return b[0] - 1 <= a[0] and b[1] <= a[1] and a[2] <= b[2] + 1 and a[3] <= b[3]


@pytest.mark.parametrize("name", [*EXAMPLES, *AWKWARD])
def test_nothing_overlaps_and_everything_fits_a_side_panel(name):
    path = EXAMPLES.get(name)
    report = check(path.read_text() if path else AWKWARD[name], str(path or "m.csp"), explain=True)
    pictures = re.findall("<svg.*?</svg>", "".join(pages.Page(report, lambda _: "#").body()))
    assert pictures
    for picture in map(ElementTree.fromstring, pictures):
        frame = tuple(map(float, picture.get("viewBox").split()))
        texts, shapes = list(map(box, picture.iter("text"))), list(map(box, picture.iter("rect")))
        assert frame[2] <= markup.PICTURE_WIDTH and all(inside(b, frame) for b in texts + shapes)
        assert not any(overlap(*pair) for pair in combinations(texts, 2))
        if picture.get("class") == "timeline":
            assert not any(overlap(text, shape) for text in texts for shape in shapes)
            continue
        assert not any(overlap(*pair) for pair in combinations(shapes, 2))
        for node in picture.iter("a"):
            assert all(inside(box(text), box(node.find("rect"))) for text in node.iter("text"))
        # A curve stays between its ends, so it is enough that no box lies between those.
        for curve in (c for p in picture.iter("path") for c in p.get("d").split("M")[1:]):
            start, *_, end, _ = map(float, re.findall(r"[\d.]+", curve))
            assert not any(overlap((start + 1, 0, end - 1, frame[3]), shape) for shape in shapes)


def test_a_roster_looks_like_a_roster():
    (table,) = example("roster").tables
    assert [" ".join(side) for side in table.sides] == [
        "Ann Ben Cal Dee Eve",
        "Mon Tue Wed Thu Fri Sat Sun",
    ]
    assert {key: cell.values for key, cell in table.cells.items()} == {
        (nurse, "Wed"): "Off" if nurse in ("Ben", "Dee") else "" for nurse in table.sides[0]
    }


def test_a_large_array_is_cut_down_to_the_cells_that_take_part():
    text = (
        "array[1..40, 1..3, 0..30] of var 0..9: x; constraint x[20, 2, 0] > 5 /\\ x[21, 2, 9] < 3;"
    )
    (table,) = core_of(text + "constraint x[20, 2, 0] < x[21, 2, 9];").tables
    assert table.name == "x[.., 2, ..]"
    assert table.sides == (
        (None, "19", "20", "21", "22", None),
        ("0", "1", None, "8", "9", "10", None),
    )
    assert {key: cell.values for key, cell in table.cells.items()} == {
        ("20", "0"): "≥ 6",
        ("21", "9"): "≤ 2",
    }


def test_a_chain_of_tasks_ends_after_its_limit():
    timeline = example("job-shop").timeline
    assert timeline.is_forced and timeline.tasks[-1].due == 13
    assert [(task.start, task.end) for task in timeline.tasks] == [(2, 5), (5, 10), (10, 14)]


@pytest.mark.parametrize(
    "resource",
    [
        "disjunctive(s, d)",
        "cumulative(s, d, [2, 2, 2], 3)",
        "forall(i, j in 1..3 where i < j)(s[i] + d[i] <= s[j] \\/ s[j] + d[j] <= s[i])",
    ],
)
def test_tasks_that_share_a_resource_are_drawn_one_after_another(resource):
    text = f"array[1..3] of int: d = [3, 4, 2]; array[1..3] of var 0..50: s; constraint {resource};"
    timeline = core_of(text + "constraint forall(i in 1..3)(s[i] + d[i] <= 8);").timeline
    assert not timeline.is_forced
    assert [(task.start, task.end, task.due) for task in timeline.tasks] == [
        (0, 3, 8),
        (3, 7, 8),
        (7, 9, 8),
    ]


@pytest.mark.parametrize(
    "condition", ["x < y /\\ y < 1", "x + 2 <= y /\\ y + 2 <= x", "x + 2 <= y /\\ x * y = 49"]
)
def test_no_time_line_is_drawn_that_would_not_show_the_conflict(condition):
    assert core_of(f"var 0..9: x; var 0..9: y; constraint {condition};").timeline is None


def test_a_limit_on_several_tasks_at_once_is_drawn_on_each():
    text = "var 0..9: x; var 0..9: y; constraint x + 4 <= y; constraint max(x, y) < 4;"
    assert [(task.start, task.due) for task in core_of(text).timeline.tasks] == [(0, 7), (4, 3)]


@pytest.mark.parametrize("rule", ["x + 4 <= y", "disjunctive([x, y], [4, 4])"])
def test_a_task_is_drawn_where_it_was_supplied(rule):
    text = f"var 0..9: x; var 0..9: y; constraint {rule};"
    instance = Instance("m.csp", solution="plan.dzn")
    overlays = {"m.csp": text, "plan.dzn": "x = 2; y = 5;"}
    (core,) = lint(instance, Settings(explain=True, fixes=False), overlays).cores
    late = [(task.start, task.end > task.due) for task in core.timeline.tasks]
    assert late == [(2, True), (5, False)]
