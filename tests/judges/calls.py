"""Calls of the library, each with a summary of its solutions according to MiniZinc 2.10.

Add a line to calls.tsv, and run `python -m judges.calls` in tests/ to have its summary filled in.
"""

import hashlib
import itertools
import re
from pathlib import Path

from judges import Current

TABLE = Path(__file__).with_name("calls.tsv")
# What a call may name. All but the integers are picked by an integer, whose name ends with `_`.
INTEGERS = {"a": range(4), "b": range(4), "c": range(1, 4), "d": range(1, 5)}
SUBSETS = "[{}, {1}, {2}, {3}, {1, 2}, {1, 3}, {2, 3}, {1, 2, 3}][@]"
PICKED = {
    **dict.fromkeys(("s1", "s2", "s3"), (8, "var set of 1..3", SUBSETS)),
    **dict.fromkeys(("o1", "o2", "o3", "o4"), (4, "var opt 1..3", "[<>, 1, 2, 3][@]")),
    "ns": (8, "array[1..3] of var bool", "[@ div k mod 2 = 1 | k in [1, 2, 4]]"),
    "es": (16, "array[1..4] of var bool", "[@ div k mod 2 = 1 | k in [1, 2, 4, 8]]"),
}
CONSTANTS = {
    "NEXT": "array[1..3, 1..3] of int: NEXT = [|1, 2, 0|3, 1, 2|0, 3, 1|]",
    "SETS": "array[1..4] of set of int: SETS = [{1, 2}, {}, 2..4, {0, 4}]",
    "FROM": "array[1..4] of int: FROM = [1, 2, 3, 3]",
    "TO": "array[1..4] of int: TO = [2, 3, 2, 1]",
    "W": "array[1..4] of int: W = [1, 0, 2, 1]",
}


class Call:
    """A world gives a value to each integer in `domains`."""

    def __init__(self, line):
        self.text, _, self.summary = line.partition("\t")
        names = set(re.findall(r"\w+", self.text))
        self.domains = {name: values for name, values in INTEGERS.items() if name in names}
        items = [item for name, item in CONSTANTS.items() if name in names]
        for name, (count, kind, value) in PICKED.items():
            if name in names:
                self.domains[f"{name}_"] = range(1, count + 1)
                items.append(f"{kind}: {name} = {value.replace('@', f'{name}_')}")
        items[:0] = [f"var {d[0]}..{d[-1]}: {name}" for name, d in self.domains.items()]
        # Gecode's own sets are ordered otherwise than the language says.
        items[:0] = ['include "nosets.mzn"'] * ("s1" in names)
        self.header = 'include "globals.mzn"; ' + "; ".join(items) + ";\n"

    @property
    def worlds(self):
        return list(itertools.product(*self.domains.values()))

    def solutions(self, judge):
        # The last item is free, since an array that compiling fixes is not printed.
        shown = (
            f"array[1..{len(self.domains) + 1}] of var int: world :: add_to_output; var 0..1: free"
        )
        world = f"{shown}; constraint world = [{', '.join(self.domains)}, free];"
        answer = judge(f"{self.header}constraint {self.text};\n{world}", "-a")
        assert answer.verdict, (self.text, answer.stderr)
        return {array[:-1] for array in answer.arrays}


def summary(solutions):
    return f"{len(solutions)} {hashlib.sha256(repr(sorted(solutions)).encode()).hexdigest()[:8]}"


def calls():
    return [Call(line) for line in TABLE.read_text().splitlines()]


if __name__ == "__main__":
    judge, table = Current(), calls()
    for call in table:
        call.summary = call.summary or summary(call.solutions(judge))
        TABLE.write_text("".join(f"{call.text}\t{call.summary}\n" for call in table))
    judge.close()
