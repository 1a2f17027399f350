"""What an edit leaves of its line. A good mend keeps the line's force."""

from __future__ import annotations

from collections.abc import Sequence
from random import Random

from muc_engine.terms import build, terms
from muc_engine.terms.evaluation import Valuation
from muc_engine.terms.terms import Assignment, Term
from muc_lint.analysis.fixes.candidates import Candidate
from muc_lint.analysis.fixes.comparison import Comparison
from muc_lint.analysis.fixes.evidence import Sign
from muc_lint.analysis.fixes.reading.locations import thinned
from muc_lint.analysis.fixes.trials import Trials

_SAMPLES = 12  # random assignments, which show how hard a line is to satisfy
# Random assignments keep an unbounded variable this near zero, where most models' numbers are.
_SAMPLE_UNBOUNDED_REACH = 100
_LOOSER_BY_NATURE = (Sign.CONNECTIVE, Sign.BRACKETS, Sign.GUARD, Sign.LOOP_RANGE, Sign.EXEMPTION)
_NEVER_REMOVALS = (Sign.TRUTH_VALUE, Sign.BOUND, Sign.WHOLE_DIVISION, Sign.ROW)
_WEAKER = (Sign.STRICTNESS, Sign.EQUATION_FOR_LIMIT)


class Strength:
    def __init__(self, trials: Trials) -> None:
        self._trials = trials
        self._random = Random(0)
        self._samples: list[Assignment] = [{} for _ in range(_SAMPLES)]
        self._valuations = list(map(Valuation, self._samples))

    def judged(self, candidate: Candidate, comparison: Comparison) -> Candidate | None:
        """With the clues that only a trial gives. None for a removal in disguise."""
        old = [term for line in comparison.gone for term in line]
        new = comparison.new_terms
        is_plain = candidate.is_removal or any(map(candidate.shows, _NEVER_REMOVALS))
        if is_plain or comparison.changes_domains or not old:
            return candidate
        if candidate.subject:
            return candidate  # the rule stays as it is, for other data
        if comparison.kept and not new and set(old) == {build.FALSE}:
            return candidate  # all that goes is the turn of a loop that could not be evaluated
        was, now = self._ease(old, new), self._ease(new, old)
        if now in (1, None) and self._always_hold(new):
            return None
        clues = []
        if (idle := _idle(new, comparison.kept) - _idle(old, comparison.kept)) > 0:
            clues.append(Sign.IDLE_INSTANCES(idle))
        if was is not None and now is not None and not any(map(candidate.shows, _LOOSER_BY_NATURE)):
            is_least = candidate.tunable or candidate.shows(Sign.STRICTNESS)
            was_impossible = build.FALSE in old or (not was and candidate.shows(Sign.DIRECTION))
            if not (is_least or was_impossible):
                clues.append(Sign.LOOSENS(max(now - was, 0)))
            is_limit = all(term.op == terms.LE for term in new) or any(
                map(candidate.shows, _WEAKER)
            )
            # Few random assignments satisfy it, so a solution is no accident.
            if now <= 0.1 and abs(candidate.change) <= 1 and not is_limit:
                clues.append(
                    Sign.TIGHT_FIT(0.4 if candidate.tunable else 1)
                )  # some number always fits
        return candidate.given(*clues)

    def _ease(self, line: list[Term], other: list[Term]) -> float | None:
        """How often a changed instance holds under a random assignment."""
        changed = set(line) - set(other)
        instances = [term for term in line if term in changed and term.scope] or line
        instances = thinned(instances, 4)
        variables = terms.variables_of(instances)
        # With more variables, evaluating them costs more than it tells.
        if not instances or len(variables) > 400:
            return None
        for variable in (variable for variable in variables if variable not in self._samples[0]):
            domain, middle = variable.domain, variable.domain.nearest(0)
            low, high = (
                (domain.lo, domain.hi)
                if domain.is_finite
                else (
                    middle - _SAMPLE_UNBOUNDED_REACH,
                    middle + _SAMPLE_UNBOUNDED_REACH,
                )
            )
            for sample in self._samples:
                sample[variable] = domain.nearest(
                    low + int(self._random.random() * (high - low + 1))
                )
        known = len(self._valuations[0])
        held = [bool(valuation[term]) for valuation in self._valuations for term in instances]
        self._trials.work += 2 * _SAMPLES * (len(self._valuations[0]) - known)
        return sum(held) / len(held)

    def _always_hold(self, line: Sequence[Term]) -> bool:
        if len(line) > 300:  # too many to ask a solver about
            return all(term is build.TRUE for term in line)
        failure = build.negation(build.conjunction(line))
        return self._trials.is_satisfiable([failure], 15_000) is False


def _idle(line: list[Term], kept: set[Term]) -> float:
    return sum(term is build.TRUE or term in kept for term in line) / max(len(line), 1)
