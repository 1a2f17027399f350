"""A circuit that closes too early."""

from __future__ import annotations

from muc_engine.reasoning.kinds.subtours import Subtour
from muc_engine.terms.terms import SUM, Variable
from muc_lint.analysis.explanations.kinds import Setting
from muc_lint.analysis.explanations.phrasing import Paragraph, Sentence
from muc_lint.analysis.facts import value_namer
from muc_lint.text.phrases import listed

# A longer tour, written out, no longer fits in a sentence.
_SUBTOUR_MAX_NODES = 8


def tell(tour: Subtour, setting: Setting) -> Paragraph:
    phrasing, pieces = setting.phrasing, setting.pieces(tour.constraints)
    # The engine counts nodes from 0, and takes the model's first index off each successor.
    shifted = next((each for each in tour.successors if each.op == SUM), None)
    is_shifted = shifted and not shifted.args[0].is_bool  # and not a sum over arcs
    first, variable = (-shifted.constant, shifted.args[0]) if shifted and is_shifted else (0, None)
    name = value_namer(phrasing.model, variable) if isinstance(variable, Variable) else str
    names = [name(node + first) for node in tour.nodes]
    if len(names) <= _SUBTOUR_MAX_NODES and all(
        setting.values(each).size == 1 for each in tour.terms
    ):
        loop = f"`{' -> '.join([*names, names[0]])}` closes a loop of {len(names)}"
    else:
        loop = f"{listed(names, _SUBTOUR_MAX_NODES)} lead only to each other"
    need = f"the circuit has to take in all {len(tour.successors)}"
    return Paragraph(
        (),
        [Sentence(f"so {loop}"), Sentence(f"but {need}", pieces)],
        f"{loop}{setting.given()}, but {need}",
    )
