"""Every kind of argument. Each is loaded only when some constraint has what it works on."""

from __future__ import annotations

from collections.abc import Sequence
from importlib import import_module

from muc_engine.reasoning.effort import Effort
from muc_engine.reasoning.kinds import Finding, Values
from muc_engine.terms.terms import ABS, ALL_DIFFERENT, ELEMENT, EQ, HINTED, LE, NOT, OR, Term

_WIDE = "wide"  # a constraint on several variables that is more than a difference of two
# The module, whose function is `find`, and the operators of which it needs one, in a constraint or
# right under it. The easiest to follow come first.
KINDS = {
    "cycles": {LE, EQ},
    "extremes": {ELEMENT, OR},
    "subtours": {HINTED},
    "pigeonholes": {ALL_DIFFERENT, NOT, ELEMENT},
    "energy": {HINTED, OR, ABS},
    "sums": {_WIDE},
    "divisibility": {EQ},
    "equalities": {ALL_DIFFERENT, NOT},
}
# Those that speak of a global as a whole, which is far easier to read than what it comes down to.
FOR_GLOBALS = ("subtours", "energy")
# Those that can say why an equation fails although the ranges of its sides overlap.
FOR_EQUATIONS = ("divisibility",)


def operators_in(constraints: Sequence[Term]) -> set[str]:
    """What is said of a single variable is left out, as it is known already."""
    operators = set()
    for each in constraints:
        if each.depth > 2 or len(each.args) > 1:
            operators |= {each.op, *(arg.op for arg in each.args)}
            if each.depth > 2 or each.coefs not in ((1, -1), (-1, 1)):
                operators.add(_WIDE)
    return operators


def finding_of(
    kind: str, constraints: Sequence[Term], values: Values, effort: Effort
) -> Finding | None:
    finding: Finding | None = import_module(f"{__package__}.{kind}").find(
        constraints, values, effort
    )
    return finding
