"""A model's text must stay text: no control character in it may reach a terminal or a log."""

import re

# Controls, the marks that reorder text, line separators, and the surrogates of undecodable names.
_UNSAFE = re.compile(
    "[\x00-\x1f\x7f-\x9f\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069\ud800-\udfff]"
)


def printable(text: str) -> str:
    """One character for each, so that columns stay where they are."""
    return _UNSAFE.sub(lambda match: " " if match[0] in "\t\n\r\f\v" else "\ufffd", text)


def inert(output: str) -> str:
    """GitHub Actions obeys a line of a log that starts with `::`, or that holds `##[`."""
    return re.sub(r"(?m)(^[^\S\n]*:(?=:)|##(?=\[))", r"\1 ", output)
