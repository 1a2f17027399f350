"""Propagate, look for an argument over several constraints, and split into cases if both stall."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from math import inf
from typing import NamedTuple

from muc_engine.reasoning.cases import Cases, ways_to_split
from muc_engine.reasoning.citations import Citations, laid_out
from muc_engine.reasoning.formulas import failing_parts, pieces_of, residue
from muc_engine.reasoning.kinds import Finding, Values
from muc_engine.reasoning.kinds.catalogue import (
    FOR_EQUATIONS,
    FOR_GLOBALS,
    KINDS,
    finding_of,
    operators_in,
)
from muc_engine.reasoning.narrowing import DomainOf
from muc_engine.reasoning.propagation import Propagation
from muc_engine.reasoning.rules import Rules
from muc_engine.reasoning.steps import (
    Argument,
    Chain,
    Contradiction,
    Ending,
    Overall,
    Split,
    cited_domains,
)
from muc_engine.terms.terms import EQ, OR, Term


class Way(NamedTuple):
    """How to look for an argument.

    With `givens_only`, only constraints on a single variable are propagated. With `overall_first`,
    an argument over several constraints is preferred to the one that fails. Pieces that come `last`
    are looked at when all the others have had their say. `choice` passes over that many of the
    most promising first splits.
    """

    splits: int = 0
    bold: bool = False
    choice: int = 0
    givens_only: bool = False
    overall_first: bool = False
    last: frozenset[Term] = frozenset()


class Prover:
    """Good for one argument."""

    def __init__(self, pieces: Sequence[Term], rules: Rules, way: Way) -> None:
        self._rules, self._way, self._pieces = rules, way, pieces
        first = [
            piece
            for piece in pieces
            if piece not in way.last and not (way.givens_only and len(piece.scope) > 1)
        ]
        self._propagation = Propagation(first, rules.narrow, rules.sharing.within)
        self._citations = Citations(self._propagation, rules)
        self._assumed: list[Term] = []

    def argument(self) -> Argument | None:
        ending = self._prove(self._way.splits, [p for p in self._pieces if p in self._way.last])
        return None if ending is None else Argument(laid_out(ending), self._rules)

    def _prove(self, splits: int, last: Sequence[Term] = ()) -> Ending | None:
        propagation, deadline = self._propagation, self._rules.effort.deadline
        start = len(propagation.trail)
        ending: Ending | None
        if not (failed := propagation.run(deadline)) and last:
            propagation.add(last)
            failed = propagation.run(deadline)
        if failed:
            # The size up to which a constraint that fails can be read as it stands.
            is_large = self._rules.size(failed) > 10
            kinds = KINDS if self._way.overall_first else FOR_GLOBALS * is_large
            if not kinds and failed.op == EQ and self._can_seem_true(failed):
                kinds = FOR_EQUATIONS
            ending = (self._overall(kinds) if kinds else None) or self._contradiction(failed)
        else:
            ending = self._overall(KINDS) or (self._split(splits - 1) if splits else None)
        if ending is not None:
            self._citations.justify(propagation.trail[start:])
        return ending

    def _can_seem_true(self, constraint: Term) -> bool:
        return 1 in self._rules.values(self._propagation.domain)(constraint)

    def _contradiction(self, constraint: Term) -> Contradiction:
        rules = self._rules

        def is_false(domain_of: DomainOf) -> bool:
            rules.effort.spend(rules.size(constraint))
            return 1 not in rules.values(domain_of)(constraint)

        def is_impossible(domain_of: DomainOf) -> bool:
            return rules.narrow(constraint, domain_of) is None

        is_evident = is_false(self._propagation.domain)
        cites = self._citations.cite([constraint], is_false if is_evident else is_impossible)
        demands = None
        for step in sorted(cites, key=lambda step: -step.time)[:1]:
            others = cited_domains(other for other in cites if other.subject is not step.subject)
            demanded = (rules.narrow(constraint, others) or {}).get(step.subject)
            if demanded is not None and not demanded & cited_domains(cites)(step.subject):
                demands = step.subject, demanded
        needs = failing_parts(constraint, rules.values(cited_domains(cites)))
        clash = None if needs else rules.clash(constraint, cited_domains(cites))
        return Contradiction(constraint, cites, needs, demands, clash)

    def _constraints(self) -> list[Term]:
        """The pieces, and the conditions of the open cases."""
        settled = self._propagation.settled
        constraints = [each for each in (*self._pieces, *self._assumed) if each not in settled]
        self._rules.effort.spend(sum(map(self._rules.size, constraints)))
        return constraints

    def _finding(self, kinds: Collection[str]) -> tuple[Finding, dict[Term, Term]] | None:
        """With the piece that each of its constraints comes from."""
        values = self._rules.values(self._propagation.domain)
        origins = {part: piece for piece in self._constraints() for part in residue(piece, values)}
        constraints, operators = list(origins), operators_in(list(origins))
        for kind in [kind for kind in kinds if KINDS[kind] & operators]:
            if finding := finding_of(kind, constraints, values, self._rules.effort):
                return finding, {part: origins[part] for part in finding.constraints}
        return None

    def _overall(self, kinds: Collection[str]) -> Overall | None:
        rules = self._rules
        if (found := self._finding(kinds)) is None:
            return None
        finding, sources = found
        conditional = [piece for part, piece in sources.items() if part is not piece]
        cost = sum(map(rules.size, [*finding.terms, *conditional]))

        def suffices(domain_of: DomainOf) -> bool:
            rules.effort.spend(cost)
            return stands(finding, sources, rules.values(domain_of))

        cites = self._citations.cite([*finding.terms, *conditional], suffices)
        return Overall(finding, cites, sources)

    @contextmanager
    def _assuming(self, condition: Term, cases: Cases) -> Iterator[None]:
        mark, pieces = self._propagation.mark(), list(pieces_of(condition))
        # Looking at a wide disjunction again in each of its cases would take quadratic time.
        settled = self._propagation.settled
        if cases.constraint and cases.constraint.op == OR and condition in cases.constraint.args:
            self._propagation.settled = {*settled, cases.constraint}
        self._citations.case_starts.append(self._propagation.time)
        self._propagation.add(sorted(pieces, key=lambda piece: len(piece.scope) > 1))
        outer, self._assumed = self._assumed, self._assumed + pieces
        try:
            yield
        finally:
            self._assumed, self._propagation.settled = outer, settled
            self._citations.case_starts.pop()
            self._propagation.undo_to(mark)

    def _split(self, splits: int) -> Split | None:
        rules = self._rules
        if (cases := self._best_cases()) is None:
            return None
        proofs = []
        for condition in cases.conditions:
            with self._assuming(condition, cases):
                if (ending := self._prove(splits)) is None:
                    return None
            proofs.append((condition, Chain([], ending)))

        def suffices(domain_of: DomainOf) -> bool:
            rules.effort.spend(sum(map(rules.size, cases.terms)))
            return cases.are_exhaustive(rules.values(domain_of))

        return Split(proofs, self._citations.cite(cases.terms, suffices), cases.constraint)

    def _is_evidently_closed(self) -> bool:
        if self._propagation.run(self._rules.effort.deadline):
            return True
        # With no more pieces, a bold search tries every kind of argument on a case before it
        # chooses one.
        is_small = self._way.bold and len(self._pieces) <= 30
        return is_small and self._finding(KINDS) is not None

    def _best_cases(self) -> Cases | None:
        """Those of which propagation leaves the fewest open, and then the fewest in all."""
        passed_over = 0 if self._citations.case_starts else self._way.choice
        ranked: list[tuple[tuple[int, int, int], Cases]] = []
        values = self._rules.values(self._propagation.domain)
        for cases in ways_to_split(self._constraints(), values):
            # A case that needs cases of its own doubles what the reader must keep in mind.
            to_beat = ranked[passed_over][0] if ranked[passed_over:] else (3, inf, 0)
            if to_beat[0] == 0 and len(cases.conditions) >= to_beat[1]:
                continue
            left_open = learnt = 0
            for condition in cases.conditions:
                with self._assuming(condition, cases):
                    if not self._is_evidently_closed():
                        left_open += 1
                        learnt += len(self._propagation.trail)
                if left_open > to_beat[0]:
                    break
            else:
                ranked.append(((left_open, len(cases.conditions), -learnt), cases))
                ranked.sort(key=lambda entry: entry[0])
        return ranked[passed_over][1] if ranked[passed_over:] else None


def stands(finding: Finding, sources: dict[Term, Term], values: Values) -> bool:
    return finding.holds(values) and all(
        part is piece or part in residue(piece, values) for part, piece in sources.items()
    )
