"""Text to tokens. Anything that is not a token becomes one of type `ERROR`."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator

from muc_grammar.text import limits

_SPACE = r"[\s\ufeff\u200b\x1a]"
COMMENT = r"%[^\r\n]*|/\*(?s:.*?)\*/"
_TOKEN = re.compile(
    rf"""(?:{_SPACE}+|{COMMENT})*+(?:
      (?P<NAME>(?:[^\W\d¹][\w\u0300-\u036f]*|'[^'\r\n]+')(?:\s*(?:⁻¹|\^-1)(?=\s*\())?|[∀∃])
    | (?P<FLOAT>[0-9]+(?:\.[0-9]+(?:[eE][-+]?[0-9]+)?|[eE][-+]?[0-9]+)
        |0[xX][0-9a-fA-F]*\.?[0-9a-fA-F]*[pP][-+]?[0-9]+)
    | (?P<INTEGER>0[xX][0-9a-fA-F]+|0o[0-7]+|0b[01]+|[0-9]+)
    | (?P<ERROR>&&|\|\|(?!\s*[]|])|=<(?![>.])|=>|:=|\*\*|//|/\*|={{3}}|!==)
    | (?P<SYMBOL><->|<?\.\.<?(?!>)|->|<-|[<>=!]=|<>|/\\|\\/|\+\+|::|\[\||\|]|~(?:[-+*/=]|!=|div)
        |⁻¹|`[^`\r\n]+`|\$\$?\w*|[-+*/^<>=()\[\]{{}},:;|¬∧∨→←↔⟷⟶⟵≠≤≥∈⊆⊇∪∩∞])
    | (?P<FIELD>\.\s*(?:[0-9]+|[^\W\d]\w*|'[^'\r\n]+'))
    | (?P<STRING>")
    | (?P<OTHER>(?s:.)|\Z)
    )""",
    re.VERBOSE,
)
_STRING_PART = re.compile(r'(?:[^"\\\r\n]|\\[^(\r\n])*+')
_INTERPOLATION_PART = re.compile(r'[()"]')
_LONG_INTEGER_ARRAY = re.compile(r"\[[-0-9,|\s]++]")
_INVERSE = re.compile(r"\s*(?:⁻¹|\^-1)$")
_LEAST_INTEGER = re.compile(rf"-\s*{1 << 63}\b(?!\.\d)")
_QUANTIFIERS = {"∀": "forall", "∃": "exists"}
_ENDS_OF_VALUES = ("NAME", "FIELD", "]", ")", "|]", "endif")
# These words are keywords only before this text, since muc-lint has always allowed them as names.
_KEYWORD_BEFORE = {
    "tuple": ("STRUCTURE", re.compile(r"\s*\(")),
    "record": ("STRUCTURE", re.compile(r"\s*\(")),
    "type": ("type", re.compile(r"\s+(?:\w+|'[^'\r\n]+')\s*(?:::|=)")),
    "_": ("NAME", re.compile(r"\(")),
    "any": ("var", re.compile(r"\s*(?:set\s+of\s*)?\$")),
}

SPELLINGS = {
    "==": "=",
    "¬": "not",
    "∧": "/\\",
    "∨": "\\/",
    "→": "->",
    "⟶": "->",
    "←": "<-",
    "⟵": "<-",
    "↔": "<->",
    "⟷": "<->",
    "≠": "!=",
    "≤": "<=",
    "≥": ">=",
    "∈": "in",
    "⊆": "subset",
    "⊇": "superset",
    "∪": "union",
    "∩": "intersect",
    "∞": "infinity",
}
ITEM_KEYWORDS = frozenset(
    "ann annotation any array bool constraint enum float function include int list opt output par "
    "predicate set solve string test var".split()
)
# The types of the tokens that the grammar does not spell out itself. The others are their text.
_TYPES = {
    word: kind
    for kind, words in {
        "OPERATOR": r"<-> -> <- \/ xor /\ < <= > >= != subset superset union diff symdiff "
        "intersect * / div mod ^ ++ default",
        "SIGN": "+ -",
        "DOTS": ".. <.. ..< <..<",
        "BASE_TYPE": "int bool float string ann any",
        "LITERAL": "true false infinity <> _",
    }.items()
    for word in words.split()
}
_OTHER_KEYWORDS = "else elseif endif if in let maximize minimize not of satisfy then where"
_TYPES = {word: word for word in (*ITEM_KEYWORDS, *_OTHER_KEYWORDS.split())} | _TYPES
KEYWORDS = frozenset(word for word in _TYPES if word.isalpha())


class Token:
    """`start` and `end` are addresses."""

    __slots__ = ("end", "kind", "node", "start", "text", "type")
    type: str  # Lark's name for its kind
    node: object  # for a string, which the parser reads before it is shifted

    def __init__(self, kind: str, text: str, start: int, end: int) -> None:
        self.kind = kind
        self.text = text
        self.start = start
        self.end = end


def tokenize(text: str, base: int, start: int = 0, end: int | None = None) -> Iterator[Token]:
    """`base` is the address of `text`."""
    end = len(text) if end is None else end
    previous, is_joining = "", False
    while True:
        match = _TOKEN.match(text, start, end)
        assert match and match.lastgroup
        kind = match.lastgroup
        word = match[kind]
        if not word:
            return
        first, start = match.span(kind)
        if kind == "NAME":
            kind = kind if previous == "::" and word == "output" else _TYPES.get(word, kind)
            if word[0] == "'" or not word.isascii() or "^" in word:
                word = unicodedata.normalize("NFC", _INVERSE.sub("⁻¹", word).replace("'", ""))
                word = _QUANTIFIERS.get(word, word)
            elif word in _KEYWORD_BEFORE and _KEYWORD_BEFORE[word][1].match(text, start):
                kind = kind if word == "type" and previous else _KEYWORD_BEFORE[word][0]
            elif previous == "OPERATOR" and word in ("var", "par") and is_joining:
                kind = "INST"
        elif kind == "SYMBOL":
            word = SPELLINGS.get(word, word)
            kind = _TYPES.get(word) or {"~": "OPERATOR", "`": "OPERATOR", "$": "BASE_TYPE"}.get(
                word[0], word
            )
            if word == "⁻¹":
                yield Token("OPERATOR", "^", base + first, base + first)
                kind, word = "LITERAL", "-1"
            elif word == "-" and previous not in (*_ENDS_OF_VALUES, "LITERAL"):
                if least := _LEAST_INTEGER.match(text, first, end):
                    kind, word, start = "LITERAL", str(-1 << 63), least.end()
            elif word[0] == "[" and previous not in (*_ENDS_OF_VALUES, "LITERAL", "array"):
                array = _LONG_INTEGER_ARRAY.match(text, first, end)
                if array and len(array[0]) > limits.PACKED_ARRAY_TEXT and integer_rows(array[0]):
                    kind, word, start = "LITERAL", array[0], array.end()
        elif kind == "STRING":
            close = scan_string(text, first)[0]
            kind, start = ("ERROR", start) if close < 0 or close > end else (kind, close)
            word = text[first:start]
        elif kind == "FIELD" and previous not in _ENDS_OF_VALUES:
            kind, word, start = "ERROR", ".", first + 1
        elif kind != "FIELD":
            kind = "LITERAL" if kind in ("INTEGER", "FLOAT") else "ERROR"
        previous, is_joining = kind, word == "++"
        yield Token(kind, word, base + first, base + start)


def integer_rows(literal: str) -> list[list[int]] | None:
    """The rows of `[1, 2]` or `[| 1, 2 | 3, 4 |]`, or None if it takes the grammar to judge."""
    is_matrix = literal.startswith("[|") and literal.endswith("|]")
    lines = literal[2:-2].split("|") if is_matrix else [literal[1:-1]]
    try:
        rows = [list(map(int, line.rstrip().removesuffix(",").split(","))) for line in lines]
    except ValueError:
        return None
    is_regular = all(len(row) == len(rows[0]) and max(map(abs, row)) < 1 << 63 for row in rows)
    return rows if is_regular else None


def scan_string(text: str, quote: int, depth: int = 0) -> tuple[int, list[tuple[int, int]]]:
    """Where a string ends (-1 if it does not), and where its interpolated expressions are."""
    position, holes = quote + 1, list[tuple[int, int]]()
    # Strings inside strings. Nobody nests them this deeply.
    while depth < 50:
        part = _STRING_PART.match(text, position)
        assert part
        position = part.end()
        if text.startswith('"', position):
            return position + 1, holes
        if not text.startswith("\\(", position):
            break
        position = opening = position + 2
        level = 1
        while level:
            mark = _INTERPOLATION_PART.search(text, position)
            if mark is None:
                return -1, []
            position = mark.end()
            if mark[0] != '"':
                level += 1 if mark[0] == "(" else -1
            elif (position := scan_string(text, mark.start(), depth + 1)[0]) < 0:
                return -1, []
        holes.append((opening, position - 1))
    return -1, []
