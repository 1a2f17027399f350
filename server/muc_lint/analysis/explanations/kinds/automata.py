"""An automaton whose accepting states cannot be reached, whatever its input."""

from __future__ import annotations

from muc_engine.terms.terms import Term
from muc_grammar.values.values import Array, IntSet, Value, show
from muc_lint.analysis.explanations.phrasing import Phrasing, code


def unreachable(phrasing: Phrasing, piece: Term) -> str:
    """Empty if one can be reached, or if the call has no table of transitions."""
    places = phrasing.places(piece)
    arguments = list(places.root.parts()) if places else []
    if len(arguments) < 4:
        return ""
    inputs, (table, start, accepting) = arguments[0].value, (each.value for each in arguments[-3:])
    if not (isinstance(inputs, Array) and isinstance(table, Array) and table.dimensions[1:]):
        return ""
    if not (isinstance(start, int) and isinstance(accepting, IntSet)):
        return ""
    states, width = table.dimensions[0], table.dimensions[1].size

    def after(state: int) -> list[Value]:
        row = (state - states.lo) * width
        return list(table.items[row : row + width])

    now, ever = {start}, {start}
    for _ in inputs.items:
        moves = (each for state in now for move in after(state) for each in _targets(move))
        now = {state for state in moves if state in states}
        ever |= now
    if any(state in accepting for state in now):
        return ""
    is_never = not any(state in accepting for state in ever)
    reached = IntSet.holding([states.element(state) for state in (ever if is_never else now)])
    when = "" if is_never else f" in exactly {len(inputs.items)} steps"
    return (
        f"from state {show(start)}, {code(arguments[-3].source)} leads{when} only to "
        f"{show(reached)}, but the automaton must end in {show(accepting)}"
    )


def _targets(move: Value) -> list[int]:
    return list(move) if isinstance(move, IntSet) else [move] if isinstance(move, int) else []
