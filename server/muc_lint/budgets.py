"""The budgets and thresholds that several parts of the analysis share, each with its reason.

A unit of work is about a microsecond.
"""

from typing import NamedTuple

# Fixes: what a trial is charged

# Parsing, grounding and encoding do not count their own work.
WORK_PER_TRIAL = 900  # to read the program again, however small the edit
WORK_PER_STEP = 45  # for each turn of a loop, or call, that is ground again
WORK_PER_CONSTRAINT = 8  # to hand a known constraint to a solver, and check its answer

# Fixes: when the search ends

# Each grows by the cost of a few trials, so that large models get theirs.
BROWSING_WORK = 70_000  # for alternatives to a fix that nothing untried can beat
SEARCH_WORK = 600_000  # for a better fix than one that gives a solution
LAST_RESORT_WORK = 1_500_000  # for any fix that keeps the constraints
SEARCH_TRIALS, LAST_RESORT_TRIALS = 4, 10

# Fixes: calls of a solver

MODEL_CALL = 300_000  # for a whole edited model
FAVOURITE_CALL = 4_000_000  # once more for the best fix: a solution may be far harder than the core
DECISION_SHARE = 0.6  # of the time left, so that one hard model does not cost the other fixes
JOINT_WORK = 600_000  # to find the fewest lines that mend every conflict, and to soften each

MOST_GROUND = 50_000  # constraints of a large model that are worth grounding unasked

# Fixes: reading the model

LOCATIONS = 4_000  # expressions looked at, which only generated models exceed
NAMES = 150  # considered in place of another, or as a guard
OTHER_NAMES = 3  # of those, proposed for one place
MEMBERS_PER_SITE = 6  # whose numbers are looked at: the first and the last

# Fixes: what is shown

HANDFUL = 5  # fixes for one problem, unless all are asked for
QUOTE_WIDTH = 40  # characters of code in a title

# Verdicts

# A model that took less work is solved from cold unless its old solution still holds, so that its
# cores do not depend on what the cache has seen.
WARM_START_LEAST_WORK = 500_000

# Explanations: finding one

# An argument is made briefer until it has the first number of lines, and not shown past the second.
SHORT_ARGUMENT_LINES, LONGEST_ARGUMENT_LINES = 8, 16


class ExplanationBudget(NamedTuple):
    """The engine's work is in units of a few microseconds, and the oracle's of one."""

    arguing: int  # for each way of arguing without cases
    for_an_operand: int  # for a plain chain, if that comes to more
    cases: int  # for each way of arguing by cases
    first_splits: int  # how many different first splits are tried
    places_for_cases: int  # a core with more places gets no cases, and no nearest miss
    reading: int  # expressions that are evaluated again, to find names and parts
    solving: int  # for each question to the oracle
    trimming: int  # questions about which pieces of large members take part
    misses: int  # members whose nearest miss is sought


# For the one sentence that every run gives.
QUICK_EXPLANATION = ExplanationBudget(
    arguing=12_000, for_an_operand=0, cases=8_000, first_splits=1, places_for_cases=10,
    reading=4_000, solving=20_000, trimming=0, misses=1,
)  # fmt: skip
# For `--explain`.
THOROUGH_EXPLANATION = ExplanationBudget(
    arguing=200_000, for_an_operand=30, cases=200_000, first_splits=3, places_for_cases=100,
    reading=30_000, solving=300_000, trimming=100, misses=2,
)  # fmt: skip
# Elements of a set that are looked at, to find one that another set cannot have.
EVIDENT_MAX_ELEMENTS = 1_000

# Explanations: wording

# Alternatives are all named while they are this few.
CHOICES_NAMED = 4
# An argument by counting names this many of its variables, which shows the pattern.
COUNTED_NAMES = 5
# The width at which the source of a value is cut.
EVIDENT_SOURCE_WIDTH = 50

# Figures

# A larger core would cost time that the fixes need.
FIGURE_MAX_MEMBERS = 5_000

# Reports

# Places of a core that are marked in the source. The rest are given by line number.
MARKED_SITES = 40
