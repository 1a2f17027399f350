"""The choices that a caller has."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:  # the command line reads the choices before it needs any more
    from muc_engine.results import Conflict, Constraint, Guide

STRATEGIES = ("dichotomy", "destructive", "constructive", "quickxplain", "combined")
BOOSTERS = ("lstc", "recursive-rotation", "rotation", "none")
ORACLES = ("auto", "sat", "cpsat", "mac", "lcg")


class Options(NamedTuple):
    """How to search for cores.

    `lstc_iterations` is LSTC's initial nbIt and its bonus. The paper uses 10,000; by default
    they scale with the work that the oracle has done. Shrinking a core may take `shrinking_share`
    of the time that is left, and the rest is for what follows.
    """

    strategy: str = "dichotomy"
    booster: str = "lstc"
    oracle: str = "auto"
    max_cores: int = 5
    seed: int = 0
    lstc_iterations: int | None = None
    shrinking_share: float = 0.9

    def validate(self) -> None:
        for name, known in (("strategy", STRATEGIES), ("booster", BOOSTERS), ("oracle", ORACLES)):
            if getattr(self, name) not in known:
                raise ValueError(f"{name} must be one of {', '.join(known)}")
        if self.max_cores < 1:
            raise ValueError("max_cores must be at least 1")


class Request(NamedTuple):
    """The arguments of `Session.check`."""

    options: Options
    budget: int
    guide: Guide
    suspects: Sequence[Constraint]
    progress: Callable[[str], None]
    on_conflict: Callable[[Conflict], None] | None
