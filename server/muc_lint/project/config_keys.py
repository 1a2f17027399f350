"""The keys of the configuration. Each has a function that returns its value, or says its fault."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from muc_engine.options import BOOSTERS, ORACLES, STRATEGIES
from muc_grammar.text.problems import ERRORS, WARNINGS, did_you_mean, nearest

BLAMED = ("data", "model", "any")


def _one_of(choices: tuple[str, ...]) -> Callable[[Any], str]:
    def check(value: Any) -> str:
        if value not in choices:
            hint = (
                did_you_mean(nearest(str(value), choices)) or f"; it is one of {', '.join(choices)}"
            )
            raise ValueError(f"cannot be `{value}`{hint}")
        return str(value)

    return check


def _of_type(kinds: tuple[type, ...], words: str, positive: bool = False) -> Callable[[Any], Any]:
    def check(value: Any) -> Any:
        if type(value) not in kinds or (positive and not value > 0):
            raise ValueError(f"must be {words}")
        return value

    return check


def _strings(value: Any) -> tuple[str, ...]:
    if not isinstance(value, list) or not all(isinstance(item, str) for item in value):
        raise ValueError("must be a list of strings")
    return tuple(value)


def _codes(value: Any) -> tuple[str, ...]:
    return tuple(map(_one_of(ERRORS + WARNINGS), _strings(value)))


def _data(value: Any) -> dict[str, list[list[str]]]:
    if not isinstance(value, dict):
        raise ValueError('must be a table, as in { "roster.csp" = ["week1.dzn", "week2.dzn"] }')
    return {
        model: [
            list(_strings(files if isinstance(files, list) else [files]))
            for files in (sets if isinstance(sets, list) else [sets])
        ]
        for model, sets in value.items()
    }


_flag, _count = _of_type((bool,), "true or false"), _of_type((int,), "a positive integer", True)
KEYS: dict[str, Callable[[Any], Any]] = {
    "time-limit": _of_type((int, float), "a positive number of seconds", True),
    "memory-limit": _count,
    "max-cores": _count,
    "strategy": _one_of(STRATEGIES),
    "booster": _one_of(BOOSTERS),
    "oracle": _one_of(ORACLES),
    "seed": _of_type((int,), "an integer"),
    "lstc-iterations": _count,
    "fixes": _flag,
    "blame": _one_of(BLAMED),
    "cache": _flag,
    "strict": _flag,
    "select": _codes,
    "ignore": _codes,
    "exclude": _strings,
    "include-paths": _strings,
    "data": _data,
}
