"""Every budget and threshold of the analysis and its two fronts, and why it is what it is.

A unit of work is about a microsecond.
"""

from typing import NamedTuple

# Fixes: what a trial is charged

# Parsing, grounding and encoding do not count their own work.
WORK_PER_TRIAL = 900  # to read the program again, however small the edit
WORK_PER_ITEM = 10  # to see that an item is unchanged
WORK_PER_CHARACTER = 6  # to parse and check an edited item
WORK_PER_STEP = 45  # for each turn of a loop, or call, that is ground again
WORK_PER_TERM = 25  # to encode a term that a solver has not seen
WORK_PER_CONSTRAINT = 8  # to hand a known constraint to a solver, and check its answer

# Fixes: when the search ends

# Each grows by the cost of a few trials, so that large models get theirs.
BROWSING_WORK = 70_000  # for alternatives to a fix that nothing untried can beat
OUTSIDER_WORK = 200_000  # for one that could beat it only by what its trial shows
SEARCH_WORK = 600_000  # for a better fix than one that gives a solution
LAST_RESORT_WORK = 1_500_000  # for any fix that keeps the constraints
EVERY_LINE_WORK = 400_000  # for gentle fixes of the cores' other lines, if all are asked for
EVERY_REMOVAL_WORK = 2_000_000  # for any fix of those lines
BROWSING_TRIALS, SEARCH_TRIALS, LAST_RESORT_TRIALS = 1, 4, 10
SEARCH_SHARE = 0.75  # of the time left, which leaves some for a removal and for mending all
MARGIN = 5.0  # an edit this far below the best, in log odds, is not worth a trial
WASTE_PER_POINT = 400_000  # each this much spent in vain on a kind of edit puts it back by one

# Fixes: calls of a solver

CORE_CALL = 200_000  # for the members of a core, which were not hard to refute
MODEL_CALL = 300_000  # for a whole edited model
FAVOURITE_CALL = 4_000_000  # once more for the best fix: a solution may be far harder than the core
SIDE_CALL = 15_000  # for a question that only adjusts a rank
DECISION_SHARE = 0.6  # of the time left, so that one hard model does not cost the other fixes
JOINT_WORK = 600_000  # to find the fewest lines that mend every conflict, and to soften each

MOST_GROUND = 50_000  # constraints of a large model that are worth grounding unasked

# Fixes: reading the model

SPOTS = 4_000  # expressions looked at, which only generated models exceed
READING_STEPS = 60_000  # evaluations of them, and iterations of loops
SCOPES = 40  # sampled for each expression: every corner of a few nested loops
COSTLY_SCOPES = 6  # the same, where each needs arguments or local variables evaluated
NAMES = 150  # considered in place of another, or as a guard
OTHER_NAMES = 3  # of those, proposed for one place
TELLING = 2.0  # a clue of this weight shows a slip, which may have been made elsewhere too
PLAIN_SLIP = 3.0  # and one of this weight is a slip even if its mend is not enough
LONG_RANGE = 5  # in a shorter one, a failure at either end may well be chance
COUNTED_CONSTANTS = 3  # fewer in a row, such as 1 and 1, may well be amounts
TELLING_PAIRS = 3  # a core with more pairs of loop values says nothing about a guard on them
REPEATS = 8  # the most places in which one slip is mended at once
CORRECTED_CHARACTERS = 10_000  # a longer expression was not typed, and each edit of it is dear
CANDIDATES = 1_500  # far more than can be tried
RESEMBLANCE_CHARACTERS = 20_000  # of the model, enough to show its habits
NUMBER_VISITS = 1_500  # expressions searched for numbers, for each core
MEMBERS_PER_SITE = 6  # whose numbers are looked at: the first and the last
SMALL_ARRAY = 30  # if it is used whole, each entry of an array this small may be the limit
ENTRIES = 4  # of each array of data, proposed for each core
EXCEPTIONS = 3  # a longer list of exempted instances hides a slip
EXEMPTED_SHARE = 0.34  # and so does exempting more of a loop than this
MANY_INSTANCES = 4  # a line has "many" if it has this many for each that fails

# Fixes: judging what an edit leaves

INSTANCES = 60  # of a large loop, looked at for ones that became always true
WORLDS = 12  # random assignments, which show how hard a line is to satisfy
WEIGHED_INSTANCES = 4  # that those are tried on
WEIGHED_VARIABLES = 400  # past this, evaluating them costs more than it tells
TIGHT = 0.1  # a line that fewer of them satisfy is hard to satisfy by accident

# Fixes: history

HUNKS_ALONE = 8  # changes that are undone one by one, before all together
DIFF_TOKENS = 4_000  # a longer changed stretch is not compared token by token, which is quadratic

# Fixes: what is shown

HANDFUL = 5  # fixes for one problem, unless all are asked for
FIXES_OF_A_PLACE = 2  # that rewrite the same characters
QUOTE_WIDTH = 40  # characters of code in a title
QUOTE_CONTEXT = 12  # kept on each side of an edit in longer code

# Fixes: ranking and wording

# How much further a number may be turned if folding has left none to judge its scale by.
TURNING_FOLDED_SCALE = 1000
# Random assignments keep an unbounded variable this near zero, where most models' numbers are.
WORLD_UNBOUNDED_REACH = 100
# Runs of this many tokens are compared with the rest of the model: a phrase, and its setting.
RESEMBLANCE_RUN_LENGTHS = (3, 5)
# An unfamiliar edit loses no more than this, since much that is right is written only once.
RESEMBLANCE_LEAST_GAIN = -0.2
# Cutting fewer characters from a quote saves little more than the dots take.
QUOTE_LEAST_CUT = 8

# Verdicts

# Some steps get only half of the time that is left, so a run that used this much may have been cut.
UNHURRIED_TIME_SHARE = 0.4
# Of the time that is left, enumeration leaves the rest for putting its cores into words.
ENUMERATION_TIME_SHARE = 0.9
# Smaller shares of the time are not worth a mention.
NOTABLE_TIME_SHARE = 0.1
# A range counts as relied on unless a SAT solver shows otherwise within this many clauses and
# this much work, which it is given for at most so many ranges.
RANGES_MAX_CLAUSES, RANGES_WORK, RANGES_MAX_QUESTIONS = 30_000, 10_000, 8
# Notes on one problem. A core can have thousands of places, and nobody reads that many.
MAX_RELATED_PLACES = 30
# An exported term is given a name at every so many levels, so that no expression nests deeply.
EXPORT_INLINE_DEPTH = 20
# A model that took less work is solved from cold unless its old solution still holds, so that its
# cores do not depend on what the cache has seen.
WARM_START_LEAST_WORK = 500_000
# Finding a larger core again by its landmarks is no quicker than finding it anew.
WARM_START_LARGEST_CORE = 2_000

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
# Of the time that is left, what one core may take: the fixes come after it.
EXPLANATION_TIME_SHARE = 0.5
# A core with more operands gets no more work, as merely taking it apart costs about a second.
ARGUMENT_MAX_OPERANDS = 200_000
# Steps from more places than this could not be told in few lines.
ARGUMENT_MAX_PLACES = 60
# When arguments are compared, this many steps count as much as a line.
ARGUMENT_STEPS_PER_LINE = 6
# No chain would be better than an argument of the first size, and little else than the second.
UNBEATABLE_ARGUMENT_SIZE, GOOD_ARGUMENT_SIZE = 2.5, 6.0
# With fewer pieces of members than this, those that play no part do not get in the way.
ARGUMENT_MANY_PIECES = 8
# The instances of a loop have their parts in the same places, so a few of each are enough.
PART_LOOKUPS_PER_SITE = 12
# Elements of a set that are looked at, to find one that another set cannot have.
EVIDENT_MAX_ELEMENTS = 1_000
# Questions to the oracle for one side of one comparison.
NEAREST_MISS_QUESTIONS = 12

# Explanations: wording

# The widths at which code is cut off: within a claim, and as the grounds for one.
CLAIM_CODE_WIDTH, GROUNDS_CODE_WIDTH = 70, 60
# More labels than this make a sentence hard to read, and line numbers are given instead.
SENTENCE_MAX_LABELS = 3
# Alternatives are all named while they are this few, and fit this width.
CHOICES_NAMED, CHOICES_WIDTH = 4, 90
# Values that are not in a row are all named while they are this few.
CHOICES_WITH_GAPS_NAMED = 12
# Amounts are shown one by one while they are this few.
AMOUNTS_SHOWN = 6
# Constraints of one form are quoted one by one while they are this few.
INSTANCES_QUOTED = 5
# Facts are listed on one line up to this width, and names up to this number.
STEP_LIST_WIDTH, STEP_MAX_NAMES = 90, 6
# A round of a loop takes in at most this many places, and it takes this many rounds to be one.
LOOP_ROUND_MAX_PLACES, LOOP_LEAST_ROUNDS = 3, 3
# More groups than this stay too many however they are packed.
STEP_MAX_PACKED_GROUPS = 40
# Longer lists and sums show their first two items and their last.
TERM_MAX_ITEMS = 5
# Parts that are nested more deeply than this are left out.
TERM_MAX_NESTING = 4
# A case is put on one line if it fits this width.
CASE_WIDTH = 110
# Of a disjunction whose branches all fail, this many are gone into.
FAILING_BRANCHES_SHOWN = 3
# The ways out that a constraint offers are named while they are this few.
WAYS_OUT_NAMED = 4
# The widths of the facts in a one-sentence reason, and of a rule that is quoted whole.
REASON_FACTS_WIDTH, REASON_RULE_WIDTH = 70, 70
# An argument by counting names this many of its variables, which shows the pattern.
COUNTED_NAMES = 5
# Tasks that are named in an overload. The argument needs only their total.
ENERGY_MAX_NAMES = 4
# A longer cycle shows its first few links and its last.
CYCLE_MAX_LINKS, CYCLE_FIRST_LINKS = 6, 3
# A longer tour, written out, no longer fits in a sentence.
SUBTOUR_MAX_NODES = 8
# The widths at which a value, and the source that it comes from, are cut.
EVIDENT_VALUE_WIDTH, EVIDENT_SOURCE_WIDTH = 30, 50
# Lines that are gone into, and names that are listed on one.
NEAREST_MISS_SITES, NEAREST_MISS_NAMES = 6, 4
# Multiplying by more than this is not done at a glance.
EASY_MULTIPLIER = 8

# Figures

# Nobody looks at more pictures than that.
FIGURE_MAX_CORES = 10
# A larger core would cost time that the fixes need.
FIGURE_MAX_MEMBERS = 5_000
# The arrays that a core mostly lives in. More would crowd out its text.
TABLES_PER_CORE = 2
# Along a side, by the number of sides. A longer one keeps the marked cells and those nearby.
TABLE_MAX_LABELS = {1: 30, 2: 14}
# The share of a core's variables that an array must hold, for the core to "live in" it.
TABLE_LEAST_SHARE = 0.25
# The characters that fit in a cell.
TABLE_CELL_WIDTH = 20
# The characters of a list that fit across a side panel; a longer one is folded.
TABLE_ROW_WIDTH = 48
# More rows than that are no longer a picture.
TIMELINE_MAX_TASKS = 30
# In each column, so that the graph can be seen whole.
GRAPH_MAX_BOXES = 20

# Reports

# Characters of code that are quoted within a line of a report.
OUTLINE_QUOTE_WIDTH = 50
# Places of a core that are marked in the source. The rest are given by line number.
MARKED_SITES = 40
# Of each kind, so that notes do not outnumber the core's own lines.
MARKED_NOTES = 8
# For a file or a log, which has no width of its own.
PIPED_WIDTH = 100
# The first few edits of a fix show what it does.
PAGE_EDITS_PER_FIX = 4
# The characters shown on either side of an edit.
PAGE_EDIT_CONTEXT = 28

# The two fronts

# After a save, the worker's answer usually comes before this, and then is the only one sent.
AFTER_SAVE_SECONDS = 0.5
# How often files are looked at: soon enough after a change, and cheap while idle.
WATCH_POLL_SECONDS = 1.0
# A checkout changes many files at once.
WATCH_GATHER_SECONDS = 0.05
