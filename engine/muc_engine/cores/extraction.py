"""From an unsatisfiable set to a minimal core, in the order of need.

First it drops whole source lines. Then wcore (Hemery et al.) and a strategy drop single
constraints.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from contextlib import suppress

from muc_engine import budgets
from muc_engine.cores.shrinking import STRATEGIES, Shrinking
from muc_engine.deadline import Deadline, OutOfTimeError
from muc_engine.options import Options
from muc_engine.oracles import UNLIMITED, Answer, Oracle
from muc_engine.results import Conflict, Constraint, SelfCheckError, Statistics, Verdict
from muc_engine.terms.terms import Term


class Extraction:
    """`proof` is the oracle's answer that `constraints` are unsatisfiable.

    At every step the core is unsatisfiable with the hard constraints, by the latest proof.
    """

    def __init__(
        self,
        constraints: Sequence[Constraint],
        proof: Answer,
        oracle: Oracle,
        options: Options,
        deadline: Deadline,
        statistics: Statistics,
    ) -> None:
        self._hard: dict[Term, Constraint] = {}
        self._soft: dict[Term, Constraint] = {}
        for each in sorted(constraints, key=lambda constraint: not constraint.hard):
            if each.term not in self._hard:
                (self._hard if each.hard else self._soft).setdefault(each.term, each)
        self._oracle, self._options, self._statistics = oracle, options, statistics
        self._deadline, self._first_work = deadline, proof.work
        self._budget = budgets.SUBSET_FACTOR * proof.work + budgets.SUBSET_WORK
        self._is_minimal = self._is_minimal_by_line = False
        self._spent = 0
        self._adopt(proof)

    def conflict(self, on_lines: Callable[[Conflict], None] | None = None) -> Conflict:
        """The smallest core reached in time. `on_lines` sees it early, if the rest may be slow."""
        if on_lines and self._core and self._is_slow:
            on_lines(self._so_far())
        self._minimise(on_lines)
        if not self._core:  # the hard constraints fail alone
            self._soft, self._hard = self._hard, {}
            self._adopt(self._proof)
            self._minimise(None)
        if self._hard and self._proof.prover in ("sat", "cpsat"):
            with suppress(OutOfTimeError):
                self._find_background(self._deadline.portion(budgets.CONFIRMING_TIME_SHARE))
        return self._so_far()

    @property
    def _is_costly(self) -> bool:
        return (
            self._first_work >= budgets.COSTLY_PROOF_WORK and len(self._core) > budgets.FEW_MEMBERS
        )

    @property
    def _is_slow(self) -> bool:
        return self._is_costly or len(self._core) > budgets.BATCH_SIZE

    def _so_far(self) -> Conflict:
        core, used = set(self._core), set(self._proof.core)
        return Conflict(
            tuple(constraint for term, constraint in self._soft.items() if term in core),
            self._is_minimal,
            tuple(constraint for term, constraint in self._hard.items() if term in used),
            self._is_minimal or self._is_minimal_by_line,
            self._proof.prover,
            self._first_work,
        )

    def _adopt(self, proof: Answer) -> None:
        self._proof, self._core = proof, [term for term in proof.core if term in self._soft]

    def _try(self, subset: Sequence[Term], deadline: Deadline, budget: int) -> Verdict:
        self._statistics.oracle_calls += 1
        answer = self._oracle.solve([*self._hard, *subset], deadline, budget)
        self._spent += answer.work
        if answer.verdict == Verdict.UNSAT:
            self._adopt(answer)
        return answer.verdict

    def _minimise(self, on_lines: Callable[[Conflict], None] | None) -> None:
        deadline = self._deadline.portion(self._options.shrinking_share)
        self._is_minimal = self._is_minimal_by_line = False
        with suppress(OutOfTimeError):
            self._drop_lines(deadline.portion(budgets.GROUPS_TIME_SHARE))
        if on_lines and self._core and self._is_slow and self._is_minimal_by_line:
            on_lines(self._so_far())
        with suppress(OutOfTimeError):
            if not (self._is_costly and self._options.booster == "lstc" and self._guess(deadline)):
                self._sort_by_weight(deadline)
                self._oracle = self._oracle.fresh()
            self._wcore(deadline)
            if len(self._core) == 1 and not self._hard:
                self._is_minimal = True
            else:
                self._run_strategy(deadline)

    def _drop_lines(self, deadline: Deadline) -> None:
        """People count lines, so try to do without each group, using all of the other ones."""
        groups: dict[Hashable, list[Term]] = {}
        for term, constraint in self._soft.items():
            groups.setdefault(constraint.group, []).append(term)

        def used() -> dict[Hashable, None]:
            return dict.fromkeys(self._soft[term].group for term in self._core)

        if all(len(groups[group]) == 1 for group in used()):
            return
        needed: set[Hashable] = set()
        # One hard question must not keep the easy ones waiting.
        for budget in (self._budget, budgets.LATER_PASS_FACTORS[0] * self._budget)[
            : 1 + self._is_costly
        ]:
            # Only this many lines, the largest, are tried. The strategy would drop the others.
            for group in sorted(used(), key=lambda key: -len(groups[key]))[:40]:
                if group in (present := used()) and group not in needed:
                    rest = [term for other in present if other != group for term in groups[other]]
                    if not (rest or self._hard) or self._try(rest, deadline, budget) == Verdict.SAT:
                        needed.add(group)
        self._is_minimal_by_line = needed.issuperset(used())

    def _guess(self, deadline: Deadline) -> bool:
        """Whether a small subset on which local search is stuck turns out to be a core."""
        from muc_engine.cores.guessing import smaller_guesses

        work, seed, first = self._first_work, self._options.seed, self._oracle
        limit = self._spent + self._budget
        for subset in smaller_guesses(self._core, self._soft, [*self._hard], work, seed, deadline):
            self._oracle = first.fresh()
            if (verdict := self._try(subset, deadline, self._budget)) == Verdict.UNSAT:
                self._core = subset
                return True
            if verdict == Verdict.UNKNOWN or self._spent > limit:
                break
        self._oracle = first
        return False

    def _sort_by_weight(self, deadline: Deadline) -> None:
        """Heaviest first, by the oracle's weights or else by those of local search."""
        weights = self._oracle.weights()
        if not weights and len(self._core) > budgets.FEW_MEMBERS:
            from muc_engine.search.walk import breakout_weights

            # Weighing a core costs about as much as two proofs, within these bounds.
            work = 2 * self._first_work + 10_000
            work, terms = min(work, 150_000), [*self._core, *self._hard]
            weights = breakout_weights(terms, work, self._options.seed, deadline)
        self._core.sort(key=lambda term: -weights.get(term, 0))

    def _wcore(self, deadline: Deadline) -> None:
        """Solve the core again, heaviest constraints first, for as long as that shrinks it."""
        size = UNLIMITED
        while budgets.SMALL_CORE < len(self._core) < size:
            size = len(self._core)
            if self._try(self._core, deadline, self._budget) == Verdict.UNSAT:
                weights = self._oracle.weights()
                self._core.sort(key=lambda term: -weights.get(term, 0))

    def _run_strategy(self, deadline: Deadline) -> None:
        booster = None
        if self._options.booster != "none":
            from muc_engine.search.boosters import Booster

            booster = Booster(self._options)
        shrinking = Shrinking(
            self._core, [*self._hard], self._oracle, booster, deadline, self._statistics
        )
        with suppress(OutOfTimeError):
            # One hard question must not use up the time in which easy ones could be settled.
            # The first pass also keeps a short proof short: it takes no subset with a long one.
            first = budgets.FIRST_PASS_FACTOR * self._first_work + budgets.LEAST_PASS_WORK
            later = [factor * self._budget for factor in budgets.LATER_PASS_FACTORS]
            for shrinking.budget in sorted({min(first, later[0]), *later, UNLIMITED}):
                shrinking.reopen_undecided()
                STRATEGIES[self._options.strategy](shrinking)
        self._proof, self._core = shrinking.proof or self._proof, shrinking.members
        self._is_minimal = not (shrinking.candidates or shrinking.undecided)

    def _find_background(self, deadline: Deadline) -> None:
        """These solvers took the hard constraints as given, so a new proof says which are used."""
        answer = self._oracle.fresh().solve([*self._core, *self._hard], deadline)
        if answer.verdict == Verdict.SAT:
            raise SelfCheckError("a fresh solver satisfied a core")
        if answer.verdict == Verdict.UNSAT:
            self._proof = answer
