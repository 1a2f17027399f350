"""Makes own-slips.tsv: slips of many kinds in ../shared/models, each of which leaves no solution.

    python benchmarks/seeding.py

The slips are drawn at random from plain patterns of text, and MiniZinc alone says which to keep.
They are a check on the ranks of fixes, which are not tuned on them.
"""

from __future__ import annotations

import random
import re
import tempfile
from collections import Counter
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

from slips import DEBIAN_MINIZINC, SETS, minizinc, read_slips

# Change this and draw again after any tuning that has looked at these slips.
DRAW = 4
# A kind's patterns. The first group is replaced, by one of the texts.
KINDS = {
    "offset": [
        (r"\[[^][]*\w( ?[-+] ?1)\b *[],]", [""]),
        (r"\[[^][]*\w ?(-) ?1\b", ["+"]),
        (r"\[[^][]*\w ?(\+) ?1\b", ["-"]),
        (r"\[(?:\w+, ?)?[a-z]()\]", ["+1", "-1"]),
    ],
    "swap": [
        (r"\w\[((\w+), ?(\w+))\]", [r"\3,\2"]),
        (r"\b[a-z_]{4,}\(((\w+), ?(\w+))[,)]", [r"\3,\2"]),
    ],
    "name": [
        (r"[\[,] ?([a-z]\d?) ?[],]", []),
        (r"\.\. ?([A-Za-z]\w*)\b", []),
        (r"\b([A-Za-z]\w*)\[", []),
    ],
    "range": [
        (r" in [^,()|]*\.\.[^,()|]*?( ?- ?1)\b", [""]),
        (r" in (2) ?\.\.", ["1"]),
        (r" in \w+( ?\+ ?1) ?\.\.", [""]),
        (r" in (1) ?\.\.", ["0"]),
    ],
    "guard": [(r"( where [^()|]*)\) *\(", [""]), (r" where \w+ ?(<) ?\w", ["<=", "!="])],
    "logic": [
        (r"(\\/)", ["/\\\\"]),
        (r"[^<](->)", ["/\\\\", "<->", "<-"]),
        (r"\b(exists)\b", ["forall"]),
        (r"\b(not)\b", [""]),
    ],
    "arithmetic": [
        (r"[]\w)] ?(\+) ?[a-zA-Z(]", ["-"]),
        (r"[]\w)] ?(-) ?[a-zA-Z(]", ["+"]),
        (r"(\*)", ["+"]),
        (r"\b(max)\b", ["min"]),
        (r"\b(min)\b", ["max"]),
        (r"\b(mod)\b", ["div"]),
        (r"\b(div)\b", ["/", "mod"]),
    ],
    "comparison": [
        (r"(<=)", ["<", ">=", "="]),
        (r"(>=)", [">", "<=", "="]),
        (r"(!=)", ["="]),
        (r"[^<-](>)[^=]", ["<"]),
        (r"(<)[^-=]", [">"]),
    ],
    "number": [(r"[<>=] ?(\d+)\b", [])],
    "domain": [(r"var (0) ?\.\.", ["1"]), (r"var [^:;]*\.\. ?\w+() ?:", ["-1"])],
    "global": [
        (r"\b(lex_lesseq)\(", ["lex_less", "lex_greater"]),
        (r"\b(alldifferent_except_0)\(", ["alldifferent"]),
        (r"\b(subcircuit)\(", ["circuit"]),
        (r"\b(increasing)\(", ["decreasing"]),
    ],
}
PER_MODEL, TRIES, SECONDS = 2, 5, 2
_INERT = re.compile(r'%[^\n]*|/\*.*?\*/|"[^"\n]*"|\b(?:output|solve)\b(?:"[^"\n]*"|[^;"])*;?', re.S)


def slips_in(text: str, kind: str, rng: random.Random) -> Iterator[tuple[int, int, str]]:
    code = _INERT.sub(lambda match: " " * len(match[0]), text)
    for pattern, replacements in KINDS[kind]:
        matches = list(re.finditer(pattern, code))
        for match in matches:
            near = [other[1] for other in matches if abs(other.start() - match.start()) < 250]
            if kind == "number":
                near = [
                    str(int(match[1]) + change)
                    for change in (-1, 1, 2)
                    if int(match[1]) + change >= 0
                ]
            new = match.expand(rng.choice(replacements)) if replacements else rng.choice(near)
            if new != match[1] and not re.search("[\t\n]", new):
                yield *match.span(1), new


def verdict(text: str, model: Path, data: list[Path]) -> str:
    with tempfile.TemporaryDirectory() as folder:
        (copy := Path(folder, "m.mzn")).write_bytes(text.encode())
        return minizinc([*DEBIAN_MINIZINC, "-I", str(model.parent)], [copy, *data], SECONDS)


def seed(
    model: Path, data: list[Path], counts: Counter[str]
) -> Iterator[tuple[str, int, int, str]]:
    text, rng = (
        model.read_bytes().decode(errors="replace"),
        random.Random(f"{DRAW} {model.parent.name}"),
    )
    if "\ufffd" in text or verdict(text, model, data) != "sat":
        return
    found = {kind: list(slips_in(text, kind, rng)) for kind in KINDS}
    # The rarest kinds go first, which keeps them level.
    for kind in sorted(filter(found.get, KINDS), key=lambda k: counts[k] + 8 * rng.random())[
        :TRIES
    ]:
        start, end, new = rng.choice(found[kind])
        if verdict(text[:start] + new + text[end:], model, data) == "unsat":
            counts[kind] += 1
            yield kind, start, end, new


def main() -> None:
    """It goes on after the last model in the table, so delete that to start afresh."""
    source, table = SETS["own"]
    if not table.exists():
        table.write_text("model\tdata\tkind\tstart\tend\treplacement\n")
    done = read_slips(table)
    counts = Counter(slip.kind for slip in done)
    for model in sorted(source.glob("*/model.mzn")):
        name, data = model.relative_to(source), sorted(model.parent.glob("*.dzn"))[:1]
        if not done or name > Path(done[-1].model):
            for slip in islice(seed(model, data, counts), PER_MODEL):
                with table.open("a") as file:
                    print(
                        name,
                        data[0].relative_to(source) if data else "-",
                        *slip,
                        sep="\t",
                        file=file,
                    )


if __name__ == "__main__":
    main()
