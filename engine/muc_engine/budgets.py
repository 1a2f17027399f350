"""The engine's budgets. A number that only one place uses stands there.

Work is counted, never timed, so that results repeat. One unit takes about a microsecond.
"""

# Terms

# Front ends refuse deeper terms, so that the recursion limit below is enough.
MAX_DEPTH = 10_000
# Passes over terms recurse, at a few frames for each level.
RECURSION_LIMIT = 8 * MAX_DEPTH
# Dead terms are swept out at this many entries, and then each time the live ones have grown so.
FIRST_SWEEP, SWEEP_GROWTH = 1000, 3

# Sessions

# Sizes of the regions tried around an edit. Most edits are settled in the first.
NEIGHBOURHOODS = (12, 60, 120, 240)
# Small connected parts are bundled up to this many constraints, to save calls.
BATCH_SIZE = 1500
# What each part gets on the first pass, so that a hard one cannot hide an easy conflict.
FIRST_PASS_WORK = 300_000
# They get this share of the time, and the rest is kept for explaining and mending the first.
FURTHER_CORES_TIME_SHARE = 0.3
# Enough for the edits that are undone and the fixes that are tried.
REMEMBERED_CORES = 32
# Values and clauses of deleted constraints go once they outnumber the live ones by this much.
STALE_FACTOR, STALE_ALLOWANCE = 2, 100

# Lazy generation, in which sizes are mentions of variables

# What a round may ground at first, which takes some 10 ms.
ROUND_FIRST_ALLOWANCE = 300
# Templates with fewer mentions are ground whole at a cold start: that takes under half a second.
ROUNDS_LEAST_MENTIONS = 15_000
# For each mention: the work of grounding it, and what the oracle and fruitless local search get.
GROUNDING_WORK_PER_MENTION, SOLVING_WORK_PER_MENTION, WALKING_WORK_PER_MENTION = 25, 100, 60

# Extraction

# A core this small is left as it is until the strategy gets it.
SMALL_CORE = 3
# With no more members than this, their order is not worth a local search.
FEW_MEMBERS = 12
# Dropping whole lines may take this much of the time for shrinking, and confirming of the rest.
GROUPS_TIME_SHARE, CONFIRMING_TIME_SHARE = 0.7, 0.4
# Proving a subset unsatisfiable may take this many times the first proof's work, and this much.
SUBSET_FACTOR, SUBSET_WORK = 3, 50_000
# The same for the strategy's first pass, which keeps a short proof short.
FIRST_PASS_FACTOR, LEAST_PASS_WORK = 10, 5_000
# Later passes, in multiples of a subset's budget. The last has no limit.
LATER_PASS_FACTORS = (4, 40)
# After a proof this long, it pays to let local search guess a small core first.
COSTLY_PROOF_WORK = 50_000
# That guess gets the proof's work, within these bounds. With less it does not settle.
GUESS_LEAST_WORK, GUESS_MOST_WORK = 200_000, 500_000
# It cannot weigh more constraints than this.
GUESS_MAX_CONSTRAINTS = 2000
# Enough rounds to get from that many constraints to a few, keeping this share each time.
GUESS_ROUNDS, GUESS_KEPT_SHARE = 24, 0.75

# The bounds that a core relies on. Beyond these limits, all of its bounds are shown

# An argument is sought for a core of this many members, with tables only among the first few.
BOUNDS_MAX_MEMBERS, BOUNDS_MAX_TABLES = 500, 24
# Otherwise this many groups of bounds are widened in turn, which must cost less than the core did.
BOUNDS_MAX_GROUPS, BOUNDS_MAX_CLAUSES, BOUNDS_WORK = 12, 30_000, 10_000

# The portfolio

# What a call costs before any search, and how many constraints or values add one more unit.
WORK_PER_CALL, ITEMS_PER_WORK = 20, 4
# The leader's first turn. Most questions are over well within it, and import no other solver.
FIRST_TURN = 500_000
# From round to round. Members that start from nothing each time lose at most a third.
TURN_GROWTH = 3
# What the others get of the leader's turn. The incremental ones lose nothing by a short one.
TURN_SHARES = {"sat": 0.4, "lcg": 0.4, "mac": 0.2, "cpsat": 0.25, "local-search": 0.1}
# A member that has answered gets this many times that work before any other is tried again.
LEADER_MARGIN = 4
# Up to this many clauses, encoding for `sat` is as quick as loading `lcg`, and cores are better.
FEW_CLAUSES = 20_000
# Beyond this many clauses, `sat` is left out.
AUTO_MAX_CLAUSES = 700_000
# What it takes `sat` to encode a clause, and any other member to read an operand of a term.
WORK_PER_CLAUSE, WORK_PER_OPERAND = 2, 4
# What reasoning costs, for each constraint and for each use of a variable in one.
REASONING_WORK_PER_CONSTRAINT, REASONING_WORK_PER_USE = 20, 30
# With more operands than this, reasoning leaves propagation to the compiled oracles.
REASONING_MAX_SIZE = 10_000
# After this many failures, and as many for each success, reasoning is kept for whole models.
REASONING_PATIENCE = 2
# Unbounded variables are tried this far from zero, in turn. The first box suits `sat`.
BOX_RADII = (1 << 7, 1 << 15, 1 << 30, 1 << 44)

# The `cpsat` oracle

# Its own measure of time, in which it counts nothing for reading a model.
CPSAT_WORK_PER_SECOND, CPSAT_WORK_PER_PART, CPSAT_WORK_PER_CALL = 3_000_000, 40, 1000

# Local search

# The kernels' own measure of effort, compiled and interpreted.
EFFORT_PER_WORK, INTERPRETED_EFFORT_PER_WORK = 150, 3
# Kernels look at the clock after this much work.
KERNEL_SLICE = 10_000
# Even after a trivial oracle call, a search gets this much of the kernels' own effort.
LEAST_SEARCH_EFFORT = 6_000
# A move tries every value of a domain up to this size, and this many of a larger one.
SEARCH_SMALL_DOMAIN, SEARCH_MAX_CANDIDATES = 40, 64
# A step looks at no more of a constraint's variables than this, so long sums stay cheap.
SEARCH_MAX_VARIABLES = 24
# How often rnovelty takes its second-best move, and a random one. The usual values for it.
SEARCH_NOISE_PERCENT, SEARCH_RANDOM_PERCENT = 30, 1
# A booster stops after this much work without a find, however costly the oracle's calls are.
LONGEST_BOOST = 300_000
# Tables in the kernels' form are kept for this many relations, since each subset needs them anew.
CACHED_TABLES = 32
# Unbounded variables move this far, so that the product of two still fits in 64 bits.
SEARCH_RADIUS = 1 << 28
# The most that meeting a known member again takes off nbIt. Uncapped, it ends searches early.
LSTC_MAX_PENALTY = 8
# Rotation tries every value of a domain up to this size, and samples a larger one.
ROTATION_EVERY_VALUE = 4096

# The `mac` oracle

# Conflicts before the first restart, and its growth. The last run must be long enough to finish.
MAC_FIRST_CUTOFF, MAC_CUTOFF_GROWTH = 100, 3
# A generic constraint waits until a support can be sought among this many tuples.
MAC_MAX_TUPLES = 300
# Values in all, a binary constraint's matrix in bits, and all matrices in words: about 300 MB.
MAC_MAX_VALUES, MAC_LARGEST_MATRIX, MAC_MAX_MATRIX_WORDS = 2_000_000, 1 << 23, 20_000_000
# Residual supports take 8 bytes each.
MAC_MAX_RESIDUES = 30_000_000

# The `sat` oracle

# With `--oracle sat`. This many take about a gigabyte.
SAT_MAX_CLAUSES = 12_000_000
# MiniSat's own measure of work.
PROPAGATIONS_PER_WORK = 5
# Up to this many values, equality is also stated value by value, which propagates holes.
SAT_SMALL_DOMAIN = 64
# Clauses are handed on in batches, since Python's copy of one is ten times the solver's.
CLAUSES_PER_BATCH = 20_000

# The `lcg` oracle

# Up to this many values, `!=`, `div` and `mod` work value by value. Beyond it, on bounds.
LCG_SMALL_DOMAIN = 128
# Tables and all_different gain more from single values, so they go further.
LCG_LARGEST_COLUMN = 1000
# Numbers in the formula. This many take about 400 MB.
LCG_MAX_WEIGHT = 15_000_000
# The formula is first propagated at this weight, and again each time that it has grown this much.
LCG_FIRST_STAGE, LCG_STAGE_GROWTH = 5000, 4
# Conflicts in a unit of Luby's sequence. Each restart may switch between guide and activity.
LCG_RESTART_UNIT = 64
# In units. Longer runs would starve the other way of deciding, and learnt clauses would pile up.
LCG_LONGEST_RUN = 32
# Learnt clauses are thinned out after this many more.
LCG_LEARNT_CLAUSES = 4000
# A clause over no more levels than this, besides its last, is kept for good (Audemard and Simon).
LCG_GLUE = 2
# Minimising a clause follows reasons this far back.
LCG_MINIMISATION_DEPTH = 20
# A longer trail means bounds that creep round a cycle, which other oracles see at once.
LCG_MAX_EVENTS = 1_000_000

# Reasoning: the search for an argument

# The work that each kind of argument gets: a few hundredths of a second, and more for more pieces.
REFUTATION_WORK, REFUTATION_WORK_PER_PIECE = 20_000, 20
# The work that `find_argument` gives to each way, which is about a tenth of a second.
ARGUMENT_WORK = 30_000
# Deeper cases than these cannot be followed.
ARGUMENT_MAX_SPLITS = 3
# A variable with more values than this is not gone through one by one.
SPLIT_MAX_VALUES = 12
# How many splits of each kind are tried.
SPLITS_PER_KIND = 5
# Facts are tried one at a time while they are this few, and otherwise in this many batches.
CITATION_MAX_TRIALS = 30
# The evaluator's work on one step, and on all the steps of an argument.
CHECKING_WORK_PER_STEP, CHECKING_WORK = 1_000, 5_000

# Reasoning: propagation

# Bounds can creep round a cycle one step at a time, so revisions and their work are capped.
REVISIONS, REVISIONS_PER_CONSTRAINT = 200, 6
REVISIT_WORK, REVISIT_WORK_PER_CONSTRAINT = 20_000, 30
# What a revision costs before it has looked at any operand.
WORK_PER_REVISION = 4

# Reasoning: kinds of argument

# In a sum of rows, a variable with more values is not taken value by value.
SUM_MAX_VALUES = 40
