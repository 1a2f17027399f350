"""An argument of the engine's as lines, and as one sentence."""

from __future__ import annotations

from muc_engine.reasoning.formulas import pieces_of
from muc_engine.reasoning.steps import Argument, Chain, Contradiction, Overall, Step, cited_domains
from muc_engine.terms.terms import Term
from muc_lint.analysis.explanations.kinds import Setting, with_all_they_cite, words_for
from muc_lint.analysis.explanations.kinds.contradictions import tell_contradiction
from muc_lint.analysis.explanations.phrasing import Paragraph, Phrasing
from muc_lint.analysis.explanations.steps import Brevity, outcome_line, step_lines


def tell(phrasing: Phrasing, argument: Argument, brevity: Brevity) -> Paragraph:
    """All the lines are in `after`."""
    return _Telling(phrasing, argument, brevity).chain(argument.chain, set())


class _Telling:
    def __init__(self, phrasing: Phrasing, argument: Argument, brevity: Brevity) -> None:
        self._phrasing = phrasing
        self._argument = argument
        self._brevity = brevity

    def chain(self, chain: Chain, assumed: set[Term]) -> Paragraph:
        paragraph = self._ending(chain, assumed)
        kept = {cited for inner in chain.chains() for cited in inner.ending.cites}
        kept.update(c for inner in list(chain.chains())[1:] for s in inner.steps for c in s.cites)
        # What a case assumes has just been said.
        steps = [s for s in chain.steps if not (s.constraint in assumed and _restates(s))]
        steps = [
            s
            for s in steps
            if not (s.constraint and self._phrasing.is_a_state(s.subject, s.constraint))
        ]
        # `k >= 3` leaves nothing to say about a domain that starts at 1.
        stated = cited_domains(s for s in steps if s.constraint and not s.cites)
        steps = [s for s in steps if s.constraint or not stated(s.subject) <= s.domain]
        lines = step_lines(self._phrasing, steps, self._brevity, kept)
        if assumed and lines[1:] and self._brevity == Brevity.TERSE:
            lines = [sentence] if (sentence := outcome_line(self._phrasing, steps)) else lines
        lines = [*paragraph.before, *lines, *paragraph.after]
        if paragraph.alone and len(lines) == 1:
            claim = f"{paragraph.alone}, which {'then ' * bool(assumed)}cannot be"
            lines[0] = lines[0]._replace(claim=claim)
        return paragraph._replace(before=(), after=lines)

    def _ending(self, chain: Chain, assumed: set[Term]) -> Paragraph:
        ending = chain.ending
        sources = ending.sources if isinstance(ending, Overall) else {}
        values, earlier = self._argument.values(ending.cites), with_all_they_cite(ending.cites)
        setting = Setting(self._phrasing, values, ending.cites, earlier, sources, self._brevity)
        if isinstance(ending, Contradiction):
            return tell_contradiction(ending, setting)
        if isinstance(ending, Overall):
            return words_for(ending.finding).tell(ending.finding, setting)

        from muc_lint.analysis.explanations.kinds.cases import tell_cases

        def case(inner: Chain, condition: Term) -> Paragraph:
            return self.chain(inner, {*assumed, *pieces_of(condition)})

        everything = setting._replace(earlier=chain.steps)
        return tell_cases(ending, everything, case)


def _restates(step: Step) -> bool:
    """Whether it says no more than its constraint does, as `x >= 4` does of `x > 3`."""
    assert step.constraint
    is_about_it = {*step.constraint.scope} == {*step.subject.scope}
    is_direct = step.constraint.depth <= step.subject.depth + 2
    return is_about_it and is_direct and not any(cited.constraint for cited in step.cites)
