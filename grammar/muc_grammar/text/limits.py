"""The front end's limits and thresholds. A number that only one place uses stands there."""

# Limits that keep a mistaken or hostile file from using up the machine. See docs/language.md.

FILE_BYTES = 64 << 20
NESTING = 500
RECURSION = 2_000
INCLUDE_DEPTH = 50
INTEGER = (1 << 63) - 1
VARIABLES = 1_000_000
CONSTRAINTS = 1_000_000
ELEMENTS = 5_000_000

# Thresholds, past which something is skipped or done another way.
EXPONENT = 64  # beyond it only -1, 0 and 1 do not overflow, and for those just the parity matters
COARSE_FLOAT = 1 << 26  # the reach of the variables in a sum whose coefficients must be shortened
COMPILED_TURNS = 24  # from which a loop over parameters pays for being compiled
SPARE_ITEMS = 100  # that are gone, but whose results are kept so that small edits need no sweep

# What both readers say.
TOO_DEEP = f"this is nested more deeply than the limit of {NESTING} levels"
TOO_MANY_VARIABLES = f"this makes more variables than the limit of {VARIABLES:,}"
TOO_MANY_CONSTRAINTS = f"this makes more constraints than the limit of {CONSTRAINTS:,}"
TOO_MANY_ELEMENTS = f"this has more elements than the limit of {ELEMENTS:,}"

# Reading

# An array of integers with more characters than this is data, and gets no node for each.
PACKED_ARRAY_TEXT = 80
# Misspelt names that get a suggestion.
SUGGESTIONS = 30
# A generated file can repeat one mistake thousands of times.
REPEATED_PROBLEMS = 100

# The library

# Counted repeats multiply the states of a regular expression.
REGULAR_EXPRESSION_STATES = 100_000
# Making an automaton deterministic can blow up its table exponentially.
AUTOMATON_CELLS = 1_000_000

# Lints

# A longer chain was not written by hand.
LINT_OPERANDS = 60
# Work on one part's iterations. Nearly always, the first settles it.
LINT_STEPS = 1_000

# What is shown

# Characters of code in a lint's message, which should fit on a line.
LINT_QUOTE_WIDTH = 40
# A longer value would bury the constraint that it is part of.
SHOWN_VALUE_WIDTH = 40
# An element can list thousands of variables, and its start is enough to know it by.
XCSP3_TEXT_WIDTH = 200
# Of an array's value. More would not fit in a hover.
SYMBOL_ITEMS_SHOWN = 60

# Templates: which loops get one

# Grounding this many iterations takes as long as importing numpy and making a template.
FIRST_TEMPLATE_WEIGHT = 10_000
# Once a model has one template, further ones cost little.
LATER_TEMPLATE_WEIGHT = 1_000
# Iterations, besides the first and the last, that the plain evaluator tests a solution on.
TEMPLATE_SAMPLE = 6

# Templates: evaluation in bulk

# The most rows, or inputs of nodes, in one step: some 500 MB of working arrays.
BULK_ROWS = 8_000_000
# A `where` on more rows than this is tested piece by piece, so that only its survivors take room.
BULK_PIECE_ROWS = 1 << 19
# Terms for more cases than this share of the rows save too little over ordinary grounding.
BULK_CASES_SHARE = 0.25
# A node costs as much in bulk as it does for this many rows in the ordinary way. A long expansion
# with fewer rows than that is given up once it has lost this credit.
BULK_ROWS_PER_NODE = 30
BULK_FIRST_CREDIT = 10_000

# Templates: nets

# Making the table of a shorter list costs less than keeping it.
NET_KEPT_TABLE_LENGTH = 500
