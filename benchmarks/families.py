"""Unsatisfiable XCSP3 instances of four classic families, for when no folder is given."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import combinations, pairwise
from pathlib import Path


def _instance(arrays: dict[str, tuple[str, str]], *groups: tuple[str, Iterable[tuple]]) -> str:
    lines = ['<instance format="XCSP3" type="CSP">', "<variables>"]
    lines += [
        f'<array id="{name}" size="{size}">{domain}</array>'
        for name, (size, domain) in arrays.items()
    ]
    lines += ["</variables>", "<constraints>"]
    for template, rows in groups:
        lines += ["<group>", f"<intension>{template}</intension>"]
        lines += [*(f"<args>{' '.join(map(str, row))}</args>" for row in rows), "</group>"]
    return "\n".join([*lines, "</constraints>", "</instance>", ""])


def _names(array: str, count: int) -> list[str]:
    return [f"{array}[{index}]" for index in range(count)]


def chessboard_colouring(size: int) -> str:
    """Two colours, and no rectangle with four corners alike."""
    pairs = list(combinations(range(size), 2))
    corners = [
        tuple(f"x[{r}][{c}]" for r in rows for c in columns) for rows in pairs for columns in pairs
    ]
    return _instance({"x": (f"[{size}][{size}]", "0 1")}, ("not(eq(%0,%1,%2,%3))", corners))


def ruler(length: int, marks: int) -> str:
    """A Golomb ruler that is too short."""
    names = _names("x", marks)
    distances = [(*first, *second) for first, second in combinations(combinations(names, 2), 2)]
    groups = ("lt(%0,%1)", pairwise(names)), ("ne(dist(%0,%1),dist(%2,%3))", distances)
    return _instance({"x": (f"[{marks}]", f"0..{length}")}, *groups)


def queens_and_knights(size: int) -> str:
    """Queens that do not attack, and five knights that cannot form a ring."""
    queens, knights = _names("q", size), _names("k", 5)
    apart = [(queens[i], queens[j], j - i) for i, j in combinations(range(size), 2)]
    leap = f"eq(mul(dist(div(%0,{size}),div(%1,{size})),dist(mod(%0,{size}),mod(%1,{size}))),2)"
    return _instance(
        {"q": (f"[{size}]", f"0..{size - 1}"), "k": ("[5]", f"0..{size * size - 1}")},
        ("and(ne(%0,%1),ne(dist(%0,%1),%2))", apart),
        (leap, pairwise([*knights, knights[0]])),
    )


def chain(length: int) -> str:
    """Every link is in the core."""
    names = _names("x", length)
    ends = [(names[0], 1), (names[-1], 0)]
    return _instance(
        {"x": (f"[{length}]", "0 1")}, ("le(%0,%1)", pairwise(names)), ("eq(%0,%1)", ends)
    )


def write_all(folder: Path) -> None:
    instances = {f"cc-{size}-{size}-2": chessboard_colouring(size) for size in (6, 9)}
    instances |= {
        f"ruler-{length}-{marks}": ruler(length, marks) for length, marks in ((10, 5), (17, 7))
    }
    instances |= {f"qKnights-{size}": queens_and_knights(size) for size in (8, 14)}
    instances |= {f"chain-{length}": chain(length) for length in (100, 400)}
    folder.mkdir(parents=True, exist_ok=True)
    for name, text in instances.items():
        (folder / f"{name}.xml").write_text(text)
