"""The constraints of XCSP3-core, each in terms of the language's own."""

from muc_grammar.xcsp3.constraints import connection, counting, generic
from muc_grammar.xcsp3.constraints.translator import Translator

__all__ = ["Translator", "connection", "counting", "generic"]
