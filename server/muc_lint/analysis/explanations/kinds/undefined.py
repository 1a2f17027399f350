"""A value that does not exist, such as an entry outside its array, makes its constraint false."""

from __future__ import annotations

from typing import TYPE_CHECKING

from muc_engine.terms.terms import IN, Term
from muc_grammar.printing import set_text
from muc_grammar.syntax import nodes
from muc_lint.analysis.explanations.phrasing import Phrasing, Sentence, code
from muc_lint.findings import Note

if TYPE_CHECKING:
    from muc_grammar.queries import Expression


def missing_value(expression: Expression) -> tuple[str, Note] | None:
    """In words, and as a mark, the innermost part that has no value whatever the variables are."""
    part = expression.undefined_part()
    if part is None or (error := part.evaluation.undefined) is None:
        return None
    loop = f"for {part.loop_values}, " if part.loop_values else ""
    claim = f"{loop}{code(part.source)} is undefined: {error.message}"
    return claim, Note(part.span, f"{loop}{error.message}")


def why_undefined(phrasing: Phrasing, condition: Term, piece: Term) -> Sentence | None:
    """What goes wrong without this condition, if all that it does is keep some value defined."""
    places = None if phrasing.is_whole(piece) else phrasing.places(piece)
    if not places or not (expression := places.needing(condition)):
        return None
    node, text = expression.node, code(expression.text)
    if isinstance(node, nodes.Operation) and node.op in ("div", "mod", "/"):
        claim = f"{text} divides by zero"
    elif isinstance(node, nodes.Index):
        claim = f"{text} is outside its array, as that needs {phrasing.text(condition)}"
    elif condition.op == IN and condition.args[0] is expression.value:
        claim = f"{text} is outside its range, {code(set_text(condition.data))}"
    else:
        claim = f"{text} is undefined, as it needs {phrasing.text(condition)}"
    outer = expression.parent
    while outer and not (isinstance(outer.node, nodes.ArrayLiteral) and outer.parent):
        outer = outer.parent
    is_an_option = outer and outer.parent and isinstance(outer.parent.node, nodes.Index)
    return Sentence(
        claim + ", even when another element is picked" * bool(is_an_option), (), expression.span
    )
