"""What the model calls things: `array[Nurse, Day] of var 1..rooms` has nurses, days and rooms."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

from muc_engine.terms.terms import Term, Variable
from muc_grammar.model import Model
from muc_grammar.syntax import nodes
from muc_lint.analysis.facts import has_syntax

_COUNT_PREFIX = re.compile(r"^(?:(?:n|nb|no|nr|num|number_of|max)(?:_|(?=[A-Z])))")
_NOT_NOUNS = re.compile(r"(dom|domain|range|size|set|int|idx|index|val|var|max|len|num|pos|all)s?")
_COUNTABLE = """
    bin box city class color colour course customer day doctor driver employee exam guest hour item
    job lesson machine month node nurse order period player product queen room seat shift site slot
    step stop student table task teacher team truck vehicle week worker
""".split()


class Family(NamedTuple):
    """Entries of one array that differ in one index, as `shift[.., Wed]` do.

    `nouns` is for what varies, in the plural, and `owner` for the indices that they share.
    Either is empty if the model has no word for it.
    """

    slice: str
    indices: list[str]
    nouns: str
    owner: str


def family_of(model: Model, entries: Sequence[Term]) -> Family | None:
    variables = [entry for entry in entries if isinstance(entry, Variable)]
    matches = [re.fullmatch(r"(\w+)\[([^\[\]()]*)\]", variable.name) for variable in variables]
    found = [(match[1], match[2].split(", ")) for match in matches if match]
    if len(found) != len(entries) or len({(name, len(row)) for name, row in found}) != 1:
        return None
    columns = list(zip(*(row for _, row in found), strict=True))
    varying = [axis for axis, column in enumerate(columns) if len(set(column)) > 1]
    if len(varying) != 1:
        return None
    kind = _type_of(model, variables[0])
    is_shaped = kind and len(kind.dimensions) == len(columns)
    nouns = list(map(_noun, kind.dimensions)) if kind and is_shaped else [""] * len(columns)
    shared = [
        f"{noun} {column[0]}" if not column[0][0].isalpha() else column[0]
        for axis, (noun, column) in enumerate(zip(nouns, columns, strict=True))
        if axis != varying[0]
    ]
    pattern = ", ".join(
        ".." if axis in varying else column[0] for axis, column in enumerate(columns)
    )
    is_named = all(
        noun or column[0][0].isalpha()
        for axis, (noun, column) in enumerate(zip(nouns, columns, strict=True))
        if axis != varying[0]
    )
    owner = ", ".join(shared) if is_named else ""
    return Family(
        f"{found[0][0]}[{pattern}]",
        list(columns[varying[0]]),
        plural(model, nouns[varying[0]]),
        owner,
    )


def value_nouns(model: Model, term: Term) -> str:
    kind = _type_of(model, term) if isinstance(term, Variable) else None
    return plural(model, _noun(kind.domain)) if kind else ""


def _type_of(model: Model, variable: Variable) -> nodes.TypeInst | None:
    return model.declaration_of(variable).type if has_syntax(model) else None


def _noun(values: nodes.Node | None) -> str:
    """From the name of a set, or from that of the count in `1..n_rooms`."""
    is_count = isinstance(values, nodes.Range)
    if isinstance(values, nodes.Range):
        values = values.hi if getattr(values.lo, "value", None) == 1 else None
    word = _COUNT_PREFIX.sub("", values.name) if isinstance(values, nodes.Name) else ""
    if not re.fullmatch(r"[A-Za-z][a-z]{2,}|[A-Z]{3,}", word) or _NOT_NOUNS.fullmatch(word.lower()):
        return ""
    word = word.lower()
    if word.endswith("s") and not word.endswith("ss"):
        return re.sub(r"(?<=ss|ch|sh)es$|(?<=x)es$|s$", "", re.sub(r"ies$", "y", word))
    return "" if is_count else word


def plural(model: Model, noun: str) -> str:
    """Empty unless the word is a common one, or the model's own text has it."""
    is_hissing = noun.endswith(("s", "x", "ch", "sh"))
    word = f"{noun}es" if is_hissing else re.sub(r"(?<![aeiou])y$", "ie", noun) + "s"
    pattern = re.compile(rf"(?<![a-z]){word}(?![a-z])", re.IGNORECASE)
    is_known = noun in _COUNTABLE or any(pattern.search(s.text) for s in model.sources.values())
    return word if noun and is_known else ""
