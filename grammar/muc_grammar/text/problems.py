"""What can be wrong with a model, short of a conflict. docs/rules.md explains each code."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import chain
from typing import NamedTuple

from muc_grammar.text import limits
from muc_grammar.text.source import Span

ERRORS = (
    "conflict",
    "empty-domain",
    "syntax-error",
    "unknown-name",
    "duplicate-name",
    "type-error",
    "invalid-value",
    "assertion-failed",
    "overflow",
    "limit-exceeded",
    "missing-file",
    "unexpected-sat",
    "unreadable-file",
    "internal-error",
    "bad-configuration",
    "program-failed",
)
LINTS = (
    "index-out-of-range",
    "empty-forall",
    "always-true",
    "duplicate-constraint",
    "unused-variable",
    "unguarded-index",
    "forced-condition",
    "shadowed-name",
    "missing-brackets",
    "never-true",
)
WARNINGS = ("undecided", "unsupported", "missing-data", "bad-directive", *LINTS)


class Problem(NamedTuple):
    """`replacement` is text for the span that mends it, where there is just one such text.

    `mends` are edits to choose from, each with its title, its place and its new text.
    """

    code: str
    message: str
    span: Span
    replacement: str | None = None
    mends: tuple[tuple[str, Span, str], ...] = ()

    @property
    def is_error(self) -> bool:
        return self.code in ERRORS


class ModelError(Exception):
    """A problem at addresses that the program turns into a span. The catcher may fill them in."""

    def __init__(
        self,
        code: str,
        message: str,
        start: int = -1,
        end: int = -1,
        replacement: str | None = None,
        mends: tuple[tuple[str, int, int, str], ...] = (),
    ) -> None:
        super().__init__(message)
        self.code = code
        self.message = message
        self.start = start
        self.end = end
        self.replacement = replacement
        self.mends = mends


class UnsupportedError(Exception):
    """The message names a feature that we lack, as in "it uses <message>"."""


class BrokenDefinitionError(UnsupportedError):
    """An array has no shape, since its definition is undefined. That conflict is all to report."""


def skipped_message(feature: str) -> str:
    return f"this is skipped, since it uses {feature}, which muc-lint does not support"


def nearest(name: str, known: Iterable[str], likeness: float = 0.7) -> str | None:
    from difflib import get_close_matches

    by_lower_case = {candidate.lower(): candidate for candidate in known if candidate != name}
    matches = get_close_matches(name[:100].lower(), by_lower_case, 1, likeness)
    return by_lower_case[matches[0]] if matches else None


class Speller:
    """Only the first misspelt names get a suggestion, since each is compared with every name."""

    def __init__(self) -> None:
        self._count = 0

    def __call__(self, name: str, *known: Iterable[str]) -> str | None:
        self._count += 1
        return nearest(name, chain(*known)) if self._count <= limits.SUGGESTIONS else None


def did_you_mean(suggestion: str | None) -> str:
    return f"; did you mean `{suggestion}`?" if suggestion else ""
