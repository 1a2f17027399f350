"""Forces on, or off, every shortcut that the size of a model would otherwise decide about."""

from contextlib import ExitStack, contextmanager
from unittest.mock import patch

from muc_engine import budgets
from muc_grammar.text import limits

NEVER = 1 << 60
# Each threshold, with the values at which its shortcut is always taken, and never.
THRESHOLDS = [
    (limits, "PACKED_ARRAY_TEXT", 0, NEVER),
    (limits, "COMPILED_TURNS", 0, NEVER),
    (limits, "FIRST_TEMPLATE_WEIGHT", 0, NEVER),
    (limits, "LATER_TEMPLATE_WEIGHT", 0, NEVER),
    (limits, "BULK_PIECE_ROWS", 2, NEVER),
    (limits, "BULK_CASES_SHARE", 1, 0),
    (limits, "NET_KEPT_TABLE_LENGTH", 0, NEVER),
    (budgets, "ROUNDS_LEAST_MENTIONS", 0, NEVER),
]


@contextmanager
def forced(is_on):
    with ExitStack() as stack:
        for table, name, on, off in THRESHOLDS:
            stack.enter_context(patch.object(table, name, on if is_on else off))
        yield
