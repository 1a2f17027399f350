import gc

import pytest

from muc_engine.deadline import Deadline
from muc_engine.terms import build
from muc_grammar.program.instance import Instance
from muc_lint.analysis.analyzer import Analyzer, reader
from muc_lint.settings import Settings

TEXT = """int: gap = 2; int: top = 50; int: floor = 0;
array[1..9] of var 0..top: x;
var 0..9: apart;
constraint forall(i in 1..8)(x[i] + gap <= x[i + 1]);
constraint x[1] >= floor;
constraint apart > 3;
"""


class Edited:
    def __init__(self, text):
        self.analyzer = Analyzer(Instance("m.csp"), Settings(explain=True))
        self.to(text)

    def to(self, text):
        """Returns the lines whose constraints were grounded anew."""
        before = set(self.analyzer.model.constraints) if self.analyzer.model else set()
        self.report = self.analyzer.analyse(reader({"m.csp": text}), Deadline(), lambda _: None)
        model = self.analyzer.model
        return {model.span(member).line for member in model.constraints if member not in before}


def test_only_what_depends_on_a_change_is_grounded_again():
    edited = Edited(TEXT)
    assert edited.to(TEXT.replace("floor = 0", "floor = 1")) == {5}
    assert edited.to(TEXT.replace("top = 50", "top = 40")) == {4, 5}
    assert edited.to(TEXT.replace("top = 50", "top = 40").replace("apart > 3", "apart > 4")) == {6}


def test_a_mild_edit_is_repaired_without_the_oracle():
    edited = Edited(TEXT)
    edited.to(TEXT + "constraint x[9] = 44 /\\ apart = 6;")
    assert (edited.report.status, edited.report.statistics.oracle_calls) == ("sat", 0)


def test_an_untouched_core_is_kept_and_follows_its_lines():
    text = TEXT + "constraint x[9] < 10;"
    edited = Edited(text)
    assert edited.report.statistics.oracle_calls > 0
    edited.to("\n" + text.replace("apart > 3", "apart > 2"))
    assert edited.report.statistics.oracle_calls == 0
    assert [span.line for span in edited.report.cores[0].sites] == [5, 8]
    assert [note.span.line for note in edited.report.cores[0].bounds] == [3]


def test_an_interrupted_analysis_leaves_the_state_sound():
    text = TEXT + "constraint x[9] < 15;"
    for patience in range(0, 400, 7):
        edited, countdown = Edited(TEXT.replace("top = 50", "top = 30")), iter(range(patience))
        deadline = Deadline(cancelled=lambda countdown=countdown: next(countdown, None) is None)
        assert (
            edited.analyzer.analyse(reader({"m.csp": text}), deadline, lambda _: None).status
            != "sat"
        )
        edited.to(text)
        assert [(len(core.members), core.minimal) for core in edited.report.cores] == [(9, True)]


@pytest.mark.slow
def test_memory_stays_flat_over_a_thousand_edits():
    edited, counts = Edited(TEXT), []
    for step in range(1000):
        text = TEXT.replace("top = 50", f"top = {20 + step // 10 % 40}").replace(
            "apart", f"apart{step // 3}"
        )
        if step % 20 == 0:
            build._sweep_at = 0  # when dead terms would go depends on what other tests left
        edited.to(f"{text}constraint x[{step % 9 + 1}] + {step} < {step + step % 23};")
        if step % 50 == 0:
            edited.analyzer.advise(edited.report, Deadline(), lambda _: None)
        if step % 20 == 0:
            gc.collect()
            counts.append(len(gc.get_objects()))
    assert max(counts[-15:]) - max(counts[10:25]) < 3000
