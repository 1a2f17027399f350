"""Where a Python program made each part of a model, as the recorder wrote it down."""

from __future__ import annotations

import json
import re
from bisect import bisect_right
from itertools import takewhile
from operator import eq
from typing import NamedTuple

from muc_grammar.cpsat.protos import Part
from muc_grammar.text.source import Source, Span


class _Call(NamedTuple):
    """`names` are the variables of the loops around it, and `target` is what it is assigned to."""

    span: Span
    function: str
    is_users: bool
    names: list[str]
    target: str


class Origin(NamedTuple):
    """`calls` lead from the user's own line to `span`, where OR-Tools was called."""

    span: Span
    calls: tuple[Span, ...] = ()
    bindings: dict[str, str] = {}  # noqa: RUF012


class Recording:
    def __init__(self, path: str) -> None:
        with open(path, encoding="utf-8") as file:
            content = json.load(file)
        self.sources = {name: Source(name, text) for name, text in content["texts"].items()}
        self.fixes_hints: bool = content["fixes_hints"]
        self._calls = [_Call(Span(*span), *rest) for span, *rest in content["calls"]]
        self._stacks: list[tuple[int, ...]] = list(map(tuple, content["stacks"]))
        # For each field, the parts that each call made: the first, the end, the stack, the values.
        self._runs: dict[str, list[tuple[int, int, int, list[str]]]] = content["runs"]
        self._creation, self._solving = content["creation"], content["solving"]
        self._shared = self._shared_depth()
        self._origins: dict[int, tuple[Origin, list[tuple[str, int]]]] = {}

    def _shared_depth(self) -> int:
        """How many calls every constraint is made within. Those say nothing about any of them."""
        runs = self._runs["constraints"]
        stacks = [self._stacks[number] for number in {run[2] for run in runs}]
        depth = width = 0
        # A function that makes just one rule is a helper, even if nothing else makes any.
        for calls in zip(*stacks, strict=False) if len(stacks) > 1 else ():
            width += len(self._calls[calls[0]].names)
            if len(set(calls)) > 1 or any(run[3][:width] != runs[0][3][:width] for run in runs):
                break
            depth += 1
        return depth

    def _run(self, part: Part) -> tuple[int, list[str]]:
        """A part that was written straight into the proto is shown where the model is solved."""
        runs = self._runs.get(part[0], [])
        rank = bisect_right(runs, part[1], key=lambda run: run[0]) - 1
        return runs[rank][2:] if rank >= 0 and part[1] < runs[rank][1] else self._solving

    def group(self, part: Part) -> tuple[int, ...]:
        """One object for all the parts that the same calls made."""
        return self._stacks[self._run(part)[0]]

    def origin(self, part: Part) -> Origin:
        number, values = self._run(part)
        if number not in self._origins:
            self._origins[number] = self._origin_of(self._stacks[number])
        origin, names = self._origins[number]
        return origin._replace(bindings={name: values[i] for name, i in names if values[i]})

    def _origin_of(self, stack: tuple[int, ...]) -> tuple[Origin, list[tuple[str, int]]]:
        """The user's line is in the function that makes or solves the model, not a helper."""
        calls = [self._calls[number] for number in stack]
        owners = self._stacks[self._creation], self._stacks[self._solving[0]]
        shared = (sum(takewhile(bool, map(eq, owner, stack))) for owner in owners)
        depth = min(max(self._shared, *shared), len(calls) - 1)
        own = [i for i, call in enumerate(calls) if call.is_users] or [depth]
        depth = max((i for i in own if i <= depth), default=own[0])
        # A comprehension is a function of its own, on the line that holds it.
        kept = [
            call.span
            for call, inner in zip(calls[depth:], calls[depth + 1 :], strict=False)
            if call.is_users and not inner.function.endswith(("comp>", "genexpr>"))
        ]
        while depth and calls[depth].function.endswith(("comp>", "genexpr>")):
            depth -= 1
        names = [(name, i) for i, call in enumerate(calls) for name in call.names]
        shown = [(name, rank) for rank, (name, i) in enumerate(names) if i >= depth]
        return Origin(calls[-1].span, tuple(kept)), shown

    def assigned_name(self, part: Part) -> str:
        """Such as `works[Ann, 3]`, for an unnamed variable that is put in `works[nurse, day]`."""
        values = self.origin(part).bindings
        target = self._calls[self.group(part)[-1]].target
        head, bracket, index = target.partition("[")
        return head + bracket + re.sub(r"\w+", lambda word: values.get(word[0], word[0]), index)
