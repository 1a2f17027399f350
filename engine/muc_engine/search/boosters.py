"""Boosters find necessary constraints without calling the oracle."""

from __future__ import annotations

from collections.abc import Collection, Sequence

from muc_engine import budgets
from muc_engine.deadline import Deadline
from muc_engine.options import Options
from muc_engine.search import effort_per_work
from muc_engine.search.buffers import integers
from muc_engine.search.circuit import Circuit
from muc_engine.search.lstc import Lstc
from muc_engine.search.rotation import rotate
from muc_engine.search.state import State
from muc_engine.terms.terms import Assignment, Term


class Booster:
    def __init__(self, options: Options) -> None:
        self._options = options
        self._circuit: Circuit | None = None
        self._fits = True
        self._rate = effort_per_work()
        self._patience = 1.0

    def find(
        self,
        constraints: Sequence[Term],
        known: Collection[Term],
        start: Assignment,
        oracle_work: int,
        deadline: Deadline,
    ) -> list[Term]:
        """Constraints outside `known` that belong to every core of the unsatisfiable `constraints`.

        `oracle_work` is what the oracle has spent since the last call.
        """
        circuit = self._circuit_for(constraints, deadline)
        if circuit is None:
            return []
        state, live = self._state, set(constraints)
        flags = integers([term in known for term in circuit.constraints])
        # Known members start heavier, so that the search satisfies them first.
        weights = integers([(term in live) * (1 + (term in known)) for term in circuit.constraints])
        state.reset(circuit.values_in(start), weights)
        found, longest = [], budgets.LONGEST_BOOST
        self._search.deadline = deadline
        if state.violated_count == 1 and not flags[state.violated[0]]:
            found.append(state.violated[0])
            flags[found[0]] = 1
        if self._options.booster != "lstc":
            if state.violated_count == 1:
                recursive = self._options.booster == "recursive-rotation"
                found += rotate(state, flags, recursive, state.effort + longest * self._rate)
        elif (iterations := self._options.lstc_iterations) is not None:
            found += self._search.search(flags, iterations, iterations, longest * self._rate)
        else:
            # A small core has few states to visit, so LSTC stops sooner.
            most = min(4000 * len(constraints), longest)
            share = min(oracle_work * self._patience, most)
            effort = max(int(share * self._rate), budgets.LEAST_SEARCH_EFFORT)
            # The paper's nbIt and bonus follow from the effort allowed, at this much for a step.
            iterations = effort // 8
            searched = self._search.search(flags, iterations, iterations, effort)
            # Each fruitless search halves LSTC's share of the oracle's work, down to this.
            self._patience = 1.0 if searched else max(self._patience / 2, 0.1)
            found += searched
        deadline.check()
        return [circuit.constraints[index] for index in found]

    def _circuit_for(self, constraints: Sequence[Term], deadline: Deadline) -> Circuit | None:
        """Dropped constraints still cost time in the circuit, so it is rebuilt as they go."""
        # Dropped constraints cost time in a circuit, so it is rebuilt once only this share is live.
        stale = self._circuit is None or 3 * len(constraints) < 2 * len(self._circuit.constraints)
        if stale and self._fits:
            try:
                self._circuit = Circuit(constraints, deadline=deadline)
            except OverflowError:
                self._fits = False
                return None
            self._state = State(self._circuit.wiring, self._options.seed)
            self._search = Lstc(self._state)
        return self._circuit
