"""The functions that cannot be written in the language, which each `builtins.mzn` declares.

Those that do not evaluate all of their arguments are in `grounding/rules/calls.py`.
"""

from muc_grammar.library.builtins import arrays, constraints, numbers, reflection, strings
from muc_grammar.library.builtins.registry import IMPLEMENTATIONS

__all__ = ["IMPLEMENTATIONS", "arrays", "constraints", "numbers", "reflection", "strings"]
