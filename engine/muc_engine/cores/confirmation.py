"""A second proof that a core cannot hold, by something that shares no encoding with the first."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from itertools import product
from math import prod

from muc_engine import budgets
from muc_engine.deadline import Deadline, OutOfTimeError
from muc_engine.oracles import REASONING, UNLIMITED
from muc_engine.oracles.auto import make_oracle
from muc_engine.results import Conflict, SelfCheckError, Verdict
from muc_engine.terms.evaluation import violated
from muc_engine.terms.terms import Term, subterms, table_cells, variables_of

_CLAUSES = ("sat", "lcg")  # these two share an encoder


def confirm(conflict: Conflict, deadline: Deadline) -> str | None:
    """The name of what confirms it, or None if nothing does in time. The cheapest come first."""
    core, prover = conflict.terms, conflict.prover
    variables, size = variables_of(core), len(subterms(core))
    # A core is proven many times over while it shrinks, so this adds little.
    budget = conflict.work // 2 + budgets.SUBSET_WORK
    if size * prod(v.domain.size for v in variables[:64]) <= budgets.CHECKING_WORK:
        for values in product(*[variable.domain for variable in variables]):
            if not violated(core, dict(zip(variables, values, strict=True))):
                raise SelfCheckError("enumeration satisfied a core")
        return "enumeration"

    def proves(name: str, work: int) -> bool:
        if name != "mac" and table_cells(core) > work:  # to write them out is too much already
            return False
        answer = make_oracle(name).solve(core, deadline, work, want_core=False)
        if answer.verdict == Verdict.SAT and not violated(core, answer.solution):
            raise SelfCheckError(f"{name} satisfied a core that {prover} found")
        # Reasoning may have answered for it, where a variable is unbounded.
        return answer.verdict == Verdict.UNSAT and answer.prover != prover

    with suppress(OutOfTimeError):
        from muc_engine.reasoning.arguments import find_argument
        from muc_engine.reasoning.refutation import refute

        is_short = len(core) <= budgets.BOUNDS_MAX_MEMBERS
        if is_short and find_argument(core, deadline, by_cases=False):
            return "argument"
        if prover not in _CLAUSES and proves("lcg", budget):
            return "lcg"
        if prover != "mac" and _setup_of_mac(core) <= budget and proves("mac", budget):
            return "mac"
        if prover != REASONING and refute(core, deadline):
            return REASONING
        is_easy = conflict.work < budgets.COSTLY_PROOF_WORK
        if is_easy and len(core) <= budgets.FEW_MEMBERS and find_argument(core, deadline):
            return "argument"
        # CP-SAT has been wrong before, so the check of its proofs gets all the time there is.
        last, work = ("lcg", UNLIMITED) if prover == "cpsat" else ("cpsat", budget)
        if proves(last, work):
            return last
    return None


def _setup_of_mac(core: Sequence[Term]) -> int:
    """About the work of listing the values, and the pairs of values of each binary constraint."""
    sizes = ([variable.domain.size for variable in term.scope] for term in core)
    return sum(prod(each) // 16 if len(each) == 2 else sum(each) for each in sizes)
