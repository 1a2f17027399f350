"""All that the analysis and the lints may ask of a model's text, once it is ground."""

from muc_grammar.grounding.definitions import entry_nodes
from muc_grammar.grounding.members import EMPTY_DOMAIN, Grounded, Member, RangeUse
from muc_grammar.grounding.wording import one_line
from muc_grammar.queries.expressions import Expression
from muc_grammar.queries.walker import Walker

__all__ = [
    "EMPTY_DOMAIN",
    "Expression",
    "Grounded",
    "Member",
    "RangeUse",
    "Walker",
    "entry_nodes",
    "one_line",
]
