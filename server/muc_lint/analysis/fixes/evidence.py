"""Why an edit is, or is not, likely to be what the author meant.

A fix's rank is a list of clues, and their weights add up as logarithms of odds do. Zero stands for
a small change to a named parameter: the plain way out of a model that is right but too tight.
"""

# ruff: noqa: PIE796 (signs may weigh the same)
from __future__ import annotations

from collections.abc import Iterable
from enum import Enum
from typing import NamedTuple


class Sign(Enum):
    weight: float

    def __new__(cls, weight: float) -> Sign:
        sign = object.__new__(cls)
        sign._value_, sign.weight = len(cls.__members__), weight
        return sign

    def __call__(self, strength: float = 1.0, reason: str = "") -> Clue:
        return Clue(self, strength, reason)

    # What kind of edit it is: how often that is the mend, other things being equal.
    PARAMETER = 0.0
    DATA_ENTRY = -0.2
    ROW = -0.1  # of a table, or an element of a set
    LIMIT = -0.3  # a number written in a constraint
    FACTOR = -1.0
    BOUND = -0.6  # of a domain
    STRICTNESS = -0.3  # `<` for `<=`
    EQUATION_FOR_LIMIT = -1.8  # `=` for `<=`
    DIRECTION = -2.1  # `<` for `>`
    OPPOSITE = -2.6  # `=` for `!=`
    LOOP_RANGE = -2.2
    GUARD = -2.4
    CONNECTIVE = -2.2
    BRACKETS = 0.0  # round each of two implications
    OPERATOR = -2.4
    WHOLE_DIVISION = 1.0  # `/` between integers is seldom meant
    OFFSET = -3.0
    SWAP = -2.4
    LOOP_VARIABLE = -2.8
    OTHER_NAME = -3.6
    CONSTANT = -2.8  # a number that picks something, as in an index
    INDEX_SET = -4.0
    FAMILY = -1.4  # a weaker global of the same family
    EAGER_CHOICE = 1.0  # `[a, b][1 + c]` needs both values to be defined
    TRUTH_VALUE = -1.0  # `else false`, or a switch in the data
    EXEMPTION = -2.6
    REMOVAL = -6.0
    UNUSUAL = -1.0  # a rarer form of its kind
    ONE_OF_MANY = -0.5  # for each doubling of the equally good choices

    # What may give way.
    CHEAPEST = 12.0
    DATA_FIRST = 5.0  # the model has a solution with other data

    # History.
    UNDOES_CHANGE = 20.0
    DROPS_NEW_ITEM = -16.5  # which was written for a reason, so a clear slip in it comes first
    ON_CHANGED_LINE = 2.0

    # The shape of the failure.
    MENDS_ACCESS = 5.0  # an index that a core reads is out of range, and no longer is
    MENDS_STRAY_ACCESS = 2.0  # the same, for one that no core is known to depend on
    SELF_PAIR = 3.5  # the instances that fail pair something with itself
    BOTH_ORDERS = 3.0  # a pair clashes with itself in the other order
    EMPTY_ENTRY = 2.2  # the instances that fail are those whose data is zero
    CLASHES_WITH_ITSELF = 1.5  # the parts that the edit joins are a core by themselves
    AT_THE_EDGE = 1.2  # the instances that fail are the first of a range, or the last
    FAILS_ALONE = 0.7
    FEW_FAIL = -0.7  # one instance of many fails, which speaks for the data and against the line

    # Reach.
    OTHERS_REMAIN = -8.0
    ANOTHER_SLIP = -3.8  # the same, if it mends a plain slip, which may have hidden another
    UNDECIDED = -2.0
    FAILS_WITH_OTHER_DATA = -1.5  # as it did before

    # What the text looks like, before and after.
    SINGLE_VALUE = 5.5  # a variable has nothing to choose from
    NAMED_VALUE = 2.0  # the model compares a variable with a value that its domain lacks
    NEVER_NEGATIVE = 2.5  # and yet it is asked to be
    USES_NAME = 4.0  # a loop variable or an argument was unused, or would be if negative
    USES_DECLARATION = 2.5
    SAME_SIDES = 4.0  # something is compared with itself
    REPEATED_INDEX = 1.8
    REPEATED_ENTRY = 3.5  # a variable stands twice in a list
    NO_VARIABLE = 2.2  # a constraint is about data alone
    VALUES_AS_INDICES = 4.5  # `x[i]` in a loop over `i in x`
    ASSIGNS = 5.0  # `total = total + x`, as in a program
    FITS_THE_ARRAY = 2.2  # the bound is the number of cells, or the total of the data
    COVERS_INDEX_SET = 1.2
    RESEMBLES_SIBLINGS = 2.5
    ECHO = 1.5  # the model has the new access or range elsewhere, and not the old one
    BRACKETED_PREMISE = 1.5  # brackets that a conjunction would not need
    ALTERNATIVES = 2.5  # the operands of `/\` read like the cases of a disjunction
    PINS_ONE_TO_MANY = 2.8  # a loop equates one thing with something else each time
    WEIGHTED_SUM = 3.0  # a coefficient stands beside a variable, but is added
    DISTANCE = 3.0  # `abs` of a sum
    FIXED_CONJUNCT = 3.0  # a test on parameters stands as a requirement
    DERIVED_VALUE = 0.8  # the domain of a variable that an equation defines is only a guess
    OPTIONAL_RULE = 3.5  # it breaks symmetry or is marked redundant, so it should exclude nothing
    CONVENTION = 0.5
    SEPARATE_RULES = -2.0  # the edit would join what is laid out as two constraints
    CUSTOMARY_DOMAIN = -2.5  # digits, 0..1 and the like
    SIZES_THE_MODEL = -0.6
    SIZE_OF_CHANGE = -1.5  # relative to the number
    BEYOND_ONE_STEP = -0.6
    VANISHES = -0.8
    BECOMES_NEGATIVE = -2.0
    IN_DEFINITION = -0.4
    LATER_LINE = 0.1  # it is likelier to be new
    MANY_INSTANCES = -0.1  # for each doubling of what a removal takes away

    # What the edit leaves.
    TIGHT_FIT = 1.0  # the line is still hard to satisfy, so a solution is no accident
    LOOSENS = -1.5
    IDLE_INSTANCES = -3.0  # the share that become always true, or repeat others


class Clue(NamedTuple):
    """A `reason` tells the user why the place is suspect."""

    sign: Sign
    strength: float = 1.0
    reason: str = ""

    @property
    def weight(self) -> float:
        return self.sign.weight * self.strength


def score(clues: Iterable[Clue]) -> float:
    return sum(clue.weight for clue in clues)
