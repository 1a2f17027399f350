"""Every limit, budget and threshold of the front end, and why it is what it is."""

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
SIMPLE_DENOMINATOR = 10**7  # a float that a fraction this simple rounds to is taken to mean it
EXACT_FLOAT = 1 << 48  # floats tell integers apart up to this size, with bits left for rounding
COARSE_FLOAT = 1 << 26  # the reach of the variables in a sum whose coefficients must be shortened
COMPILED_TURNS = 24  # from which a loop over parameters pays for being compiled
COMPILED_TURNS_PER_STEP = 16  # of the measure of work
SPARE_ITEMS = 100  # that are gone, but whose results are kept so that small edits need no sweep
INSTANCE_DEPTH = 200  # of calls that each need a function on new types, which might never end

# What both readers say.
TOO_DEEP = f"this is nested more deeply than the limit of {NESTING} levels"
TOO_MANY_VARIABLES = f"this makes more variables than the limit of {VARIABLES:,}"
TOO_MANY_CONSTRAINTS = f"this makes more constraints than the limit of {CONSTRAINTS:,}"
TOO_MANY_ELEMENTS = f"this has more elements than the limit of {ELEMENTS:,}"

# Reading

# An array of integers with more characters than this is data, and gets no node for each.
PACKED_ARRAY_TEXT = 80
# Strings inside strings. Nobody nests them this deeply.
INTERPOLATION_DEPTH = 50
# Parsed chunks that are gone from the text are kept, since an edit is often undone.
SPARE_CHUNKS = 64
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

# Lints look at this many instances of a large loop, and at the rest only if they find something.
LINTED_INSTANCES = 8
# What lies deeper in an item was not written by hand.
LINT_DEPTH = 60
# Iterations to which a test does not apply, before the search for one is given up.
LINT_PATIENCE = 16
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
# The editor waits while the value of a name is worked out.
SYMBOL_EVALUATION_SECONDS = 0.2
# Of an array's value. More would not fit in a hover.
SYMBOL_ITEMS_SHOWN = 60

# Templates: which loops get one

# Grounding this many iterations takes as long as importing numpy and making a template.
FIRST_TEMPLATE_WEIGHT = 10_000
# Once a model has one template, further ones cost little.
LATER_TEMPLATE_WEIGHT = 1_000
# The templates of tried edits are few objects but many megabytes, so Python's own count of objects
# would leave them uncollected. This much weight takes some 200 MB.
TEMPLATE_WEIGHT_PER_COLLECTION = 1_000_000
# How deeply the estimate of a weight follows calls, which may be recursive.
WEIGHING_CALL_DEPTH = 3
# A global of the library goes through its arguments about this many times.
GLOBAL_CONSTRAINT_WEIGHT = 3
# Making this many nodes takes as long as a step of the ordinary evaluator.
TEMPLATE_NODES_PER_STEP = 50
# Iterations, besides the first and the last, that the plain evaluator tests a solution on.
TEMPLATE_SAMPLE = 6

# Templates: evaluation in bulk

# The most rows, or inputs of nodes, in one step: some 500 MB of working arrays.
BULK_ROWS = 8_000_000
# A `where` on more rows than this is tested piece by piece, so that only its survivors take room.
BULK_PIECE_ROWS = 1 << 19
# A table is spelt out with an entry for every tuple, if it has at most this many.
BULK_TABLE_TUPLES = 1 << 18
# Deeper calls are recursive, and a layer of nodes for each would hold few rows.
BULK_CALL_DEPTH = 12
# A power is multiplied out, at a layer of nodes for each factor.
BULK_EXPONENT = 8
# Terms for more cases than this share of the rows save too little over ordinary grounding.
BULK_CASES_SHARE = 0.25
# A node costs as much in bulk as it does for this many rows in the ordinary way. A long expansion
# with fewer rows than that is given up once it has lost this credit.
BULK_ROWS_PER_NODE = 30
BULK_FIRST_CREDIT = 10_000

# Templates: nets

# Equal nodes are shared if a table of this many entries a node finds them.
NET_SHARING_ROOM = 4
# What an unbounded term is taken to stay within. An assignment beyond that is not judged in bulk.
NET_ASSUMED_MAGNITUDE = 1 << 28
# Making the table of a shorter list costs less than keeping it.
NET_KEPT_TABLE_LENGTH = 500
# Only so many are kept, since edits leave tables behind that nothing uses.
NET_KEPT_TABLES = 64
# Deeper terms are links of a chain, whose scopes together take quadratic time.
NET_TERM_DEPTH = 40
