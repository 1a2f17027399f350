"""Inputs on which fuzzing once made a reader fail."""

from muc_engine.deadline import Deadline
from muc_grammar.model import Instance
from muc_grammar.source import Source, UnreadableError
from muc_lint.analysis import Analyzer
from muc_lint.cli import formats
from muc_lint.settings import Settings


def analyse_in_full(name, data, seconds):
    """From bytes to every kind of output, with nothing to catch an exception."""

    def read(path):
        if path != name:
            raise UnreadableError(path, "there is no such file")
        return Source.decode(name, data)

    analyzer = Analyzer(Instance(name), Settings(explain=True, export=True))
    report = analyzer.analyse(read, Deadline(seconds), lambda _: None)
    report = analyzer.advise(report, Deadline(seconds), lambda _: None)
    for path, source in report.sources().items():
        for diagnostic in report.diagnostics:
            start, end = source.offsets(diagnostic.span)
            assert diagnostic.span.path == path and 0 <= start <= end <= len(source.text)
    for output_format in formats.FORMATS:
        formats.render(output_format, [report], False)
    return report
