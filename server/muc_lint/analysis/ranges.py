"""The ranges on parameters, results and local names that a core relies on."""

from __future__ import annotations

from contextlib import suppress

from muc_engine.deadline import Deadline, OutOfTimeError
from muc_engine.oracles.sat.oracle import SatOracle
from muc_engine.oracles.unbounded import UnboundedOracle
from muc_engine.results import Conflict, Verdict
from muc_engine.terms import build
from muc_engine.terms.terms import Term
from muc_grammar.csp_model import CspModel
from muc_grammar.queries import Member, RangeUse
from muc_grammar.syntax.nodes import Node
from muc_grammar.values.values import show
from muc_lint.findings import Note


def range_notes(model: CspModel, conflict: Conflict, deadline: Deadline) -> list[Note]:
    places: dict[Node, list[RangeUse]] = {}
    for member in conflict.members + conflict.background:
        for use in member.ranges if isinstance(member, Member) else ():
            places.setdefault(use.place, []).append(use)
    terms, notes = conflict.terms, []
    for number, (place, uses) in enumerate(places.items()):
        conditions = {use.holds: build.TRUE for use in uses if isinstance(use.holds, Term)}
        if conditions and number < 8:
            without = list(map(build.substitution(conditions), terms))
            if without != terms and _still_clash(without, deadline):
                terms = without
                continue
        message = f"relies on {uses[0].name} in {show(uses[0].domain)}"
        notes.append(Note(model.program.span(place), message))
    return notes


def _still_clash(terms: list[Term], deadline: Deadline) -> bool:
    with suppress(OutOfTimeError):
        answer = UnboundedOracle(SatOracle(30_000)).solve(terms, deadline, 10_000)
        return answer.verdict == Verdict.UNSAT
    return False
