"""What the fuzzers check, and inputs that fuzzing has shown to be mishandled."""

import time

import pytest

from checks import check, codes
from muc_engine.deadline import Deadline
from muc_grammar.program.instance import Instance
from muc_grammar.text.source import Source, UnreadableError
from muc_lint.analysis.analyzer import Analyzer
from muc_lint.project.config import problems_in
from muc_lint.project.ide_projects import read_project
from muc_lint.project.patterns import Patterns
from muc_lint.project.skimming import SkimmedFile
from muc_lint.render import formats
from muc_lint.settings import Settings


def analyse_in_full(name, data, seconds, instance=None, others=None):
    """From bytes to every kind of output, with nothing to catch an exception."""
    files = {name: data} | (others or {})

    def read(path):
        if path not in files:
            raise UnreadableError(path, "there is no such file")
        return Source.decode(path, files[path])

    settings = Settings(explain=True, export=True, cache=False)
    analyzer = Analyzer(instance or Instance(name), settings)
    report = analyzer.analyse(read, Deadline(seconds), lambda _: None)
    report = analyzer.advise(report, Deadline(seconds), lambda _: None)
    for diagnostic in report.diagnostics if report.texts else ():
        assert_inside(report.sources()[diagnostic.span.path], diagnostic.span)
    for output_format in formats.FORMATS:
        formats.render(output_format, [report], False)
    return report


def assert_inside(source, span):
    start, end = source.offsets(span)
    assert 0 <= start <= end <= len(source.text)


def analyse_with_model(kind, data, seconds):
    """The first line is a model, and the rest its data in JSON, a solution or an assumption."""
    model, _, rest = data.partition(b"\n")
    instance = {
        "json": Instance("m.csp", ("d.json",)),
        "solution": Instance("m.csp", solution="plan.txt"),
        "assumption": Instance("m.csp", assumptions=(rest.decode(errors="replace"),)),
    }[kind]
    return analyse_in_full("m.csp", model, seconds, instance, {"d.json": rest, "plan.txt": rest})


def read_as_project(data):
    """As each of the files that say what is to be checked."""
    text = data.decode(errors="replace")
    for name in ("muc-lint.toml", "pyproject.toml", "p.mzp"):
        source = Source(name, text)
        problems = read_project(name, text).problems if name == "p.mzp" else problems_in(source)
        for problem in problems:
            assert_inside(source, problem.span)
    for outline in (SkimmedFile("m.mzn", text), SkimmedFile("d.json", text)):
        assert outline.names.required <= outline.names.open
        assert len(outline.declared) <= text.count("muc-lint")
    Patterns(text.splitlines()).cover("a/b.csp", False)


def instance(size, constraint):
    return (
        f'<instance format="XCSP3" type="CSP"><variables><array id="x" size="[{size}]">0..3</array>'
        f"</variables><constraints>{constraint}</constraints></instance>"
    )


@pytest.mark.parametrize(
    "constraint",
    [
        "<channel>x[]</channel>",
        "<count><list>x[]</list><values>x[]</values><condition>(eq,1)</condition></count>",
    ],
)
def test_the_time_limit_reaches_into_one_large_constraint(constraint):
    report = analyse_in_full("model.xml", instance(50_000, constraint).encode(), seconds=1)
    assert codes(report) == ["undecided"]


def test_infinity_is_no_value_of_a_tuple():
    text = instance(2, "<extension><list>x[]</list><supports>(1,infinity)</supports></extension>")
    assert codes(analyse_in_full("model.xml", text.encode(), seconds=60)) == ["invalid-value"]


def test_a_table_beyond_cp_sat_is_undecided_and_quiet(capfd):
    report = check("var 0..3: x; constraint table([x], [|1|infinity|]);", oracle="cpsat")
    assert (report.status, capfd.readouterr().err) == ("unknown", "")


@pytest.mark.parametrize(
    "constraint", ["not all_different(x)", "all_different([item | item in x where b])"]
)
def test_the_time_limit_reaches_into_a_quadratic_global(constraint):
    text = f"array[1..20000] of var 1..20000: x; var bool: b; constraint {constraint};"
    # The limit leaves no time to finish, and ignoring it would take minutes.
    started = time.process_time()
    report = check(text, time_limit=0.5)
    assert report.status == "unknown" and "undecided" in codes(report)
    assert time.process_time() - started < 5
