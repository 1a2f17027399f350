"""Constraints that connect variables, and those that pack and schedule."""

from __future__ import annotations

from itertools import combinations

from muc_engine.terms import build
from muc_engine.terms.build import Operand
from muc_engine.terms.terms import Term
from muc_grammar.text.problems import UnsupportedError
from muc_grammar.xcsp3.constraints.translator import (
    Translator,
    dot,
    first_index,
    matching,
    reads,
    within,
)
from muc_grammar.xcsp3.document import Element, invalid


@reads("minimum maximum", "list condition")
def _extremum(read: Translator, element: Element) -> Operand:
    if not (items := read.items(element)):
        raise invalid(f"<{element.tag}> needs at least one value")
    extremum = build.minimum(items) if element.tag == "minimum" else build.maximum(items)
    return read.satisfies(extremum, element.child("condition"))


@reads("element", "list matrix:startRowIndex:startColIndex index:rank value condition")
def _element(read: Translator, element: Element) -> Operand:
    def is_wanted(item: Operand) -> Term:
        value = element.find("value")
        return (
            build.equal(item, read.one(value))
            if value
            else read.satisfies(item, element.child("condition"))
        )

    matrix, index = element.find("matrix"), element.find("index")
    if index is None:
        return build.disjunction(map(is_wanted, read.items(element)))
    if index.attributes.get("rank", "any") != "any":
        raise UnsupportedError("the attribute `rank`")
    if matrix:
        rows, (row, column) = read.tuples(matrix), matching(read.operands(index), "ij", "index")
        top, left = first_index(matrix, "startRowIndex"), first_index(matrix, "startColIndex")
        items, width = [cell for cells in rows for cell in cells], len(rows[0])
        inside = [within(row, top, len(rows)), within(column, left, width)]
        position, first = build.linear([(width, row), (1, column)]), width * top + left
    else:
        items, position = read.items(element), build.as_term(read.one(index))
        first = first_index(element.child("list"))
        inside = [within(position, first, len(items))]
    return bool(items) and build.conjunction(
        [*inside, is_wanted(build.element(position, items, first))]
    )


@reads("channel", "list* value", "startIndex")
def _channel(read: Translator, element: Element) -> Operand:
    lists = element.all("list") or [element]
    if len(lists) + len(element.all("value")) > 2 or (element.children and first_index(element)):
        raise UnsupportedError("this form of <channel>")
    xs, x_first = read.operands(lists[0]), first_index(lists[0])
    if value := element.find("value"):
        chosen = read.one(value)
        links = [
            build.equal(build.equal(x, 1), build.equal(chosen, i))
            for i, x in enumerate(xs, x_first)
        ]
        return build.conjunction([within(chosen, x_first, len(xs)), *links])
    ys, y_first = read.operands(lists[-1]), first_index(lists[-1])
    link = build.equivalence if len(xs) == len(ys) else build.implication
    parts = [build.all_different(xs), *(within(x, y_first, len(ys)) for x in xs)]
    parts += [
        link(build.equal(x, j), build.equal(y, i))
        for i, x in read.paced(enumerate(xs, x_first))
        for j, y in enumerate(ys, y_first)
    ]
    return build.conjunction(parts)


@reads("circuit", "list size", "startIndex")
def _circuit(read: Translator, element: Element) -> Operand:
    items, first = (
        read.items(element),
        first_index(element.find("list") or element) or first_index(element),
    )
    length = build.total([build.not_equal(item, index) for index, item in enumerate(items, first)])
    size = element.find("size")
    parts = [build.less(1, length), build.equal(length, read.one(size)) if size else True]
    parts.append(read.call("subcircuit", [build.total((item, 1 - first)) for item in items]))
    return build.conjunction(parts)


@reads("noOverlap", "origins lengths", "zeroIgnored")
def _no_overlap(read: Translator, element: Element) -> Operand:
    origins, lengths = element.child("origins"), element.child("lengths")
    ignores_zero = element.flag("zeroIgnored", default=True)
    # `m[][]` is a plain list too, so only tuples on one side say that there are more dimensions.
    if not any(part.text.lstrip().startswith("(") for part in (origins, lengths)):
        name, starts = (
            "disjunctive" if ignores_zero else "disjunctive_strict",
            read.operands(origins),
        )
        return build.as_term(read.call(name, starts, read.same_length(element, "lengths", starts)))
    sizes = read.tuples(lengths)
    corners = read.tuples(origins, len(sizes[0]))
    matching(sizes, corners, "lengths")
    boxes = [
        list(zip(c, matching(s, c, "lengths"), strict=True))
        for c, s in zip(corners, sizes, strict=True)
    ]
    pairs = []
    for first, second in read.paced(combinations(boxes, 2)):
        sides = [*zip(first, second, strict=True), *zip(second, first, strict=True)]
        ways = [build.less_equal(build.total(box), other[0]) for box, other in sides]
        ways += [build.equal(size, 0) for _, size in first + second if ignores_zero]
        pairs.append(build.disjunction(ways))
    return build.conjunction(pairs)


@reads("cumulative", "origins lengths ends heights condition")
def _cumulative(read: Translator, element: Element) -> Operand:
    starts = read.operands(element.child("origins"))
    lengths, heights = (read.same_length(element, tag, starts) for tag in ("lengths", "heights"))
    name, limit = read.condition(element.child("condition"))
    if name not in ("le", "lt"):
        raise UnsupportedError(f"`{name}` in the condition of <cumulative>")
    parts = [
        read.call(
            "cumulative", starts, lengths, heights, read.call("sum", [limit, -(name == "lt")])
        )
    ]
    if element.find("ends"):
        ends = read.same_length(element, "ends", starts)
        parts += [
            build.equal(build.total((s, d)), e)
            for s, d, e in zip(starts, lengths, ends, strict=True)
        ]
    return build.conjunction(parts)


@reads("binPacking", "list sizes condition limits loads")
def _bin_packing(read: Translator, element: Element) -> Operand:
    bins = read.items(element)
    sizes = matching(read.integers(element.child("sizes")), bins, "sizes")
    if len(element.children) > 3:
        raise UnsupportedError("more than one bound in <binPacking>")
    if per_bin := element.find("limits") or element.find("loads"):
        amounts, from_one = read.operands(per_bin), [build.total((item, 1)) for item in bins]
        if per_bin.tag == "loads":
            return build.as_term(read.call("bin_packing_load", amounts, from_one, sizes))
        return build.as_term(read.call("bin_packing_capa", read.integers(per_bin), from_one, sizes))
    name, limit = read.condition(element.child("condition"))
    if name not in ("le", "lt") or isinstance(limit, Term):
        raise UnsupportedError("this condition in <binPacking>")
    return build.as_term(read.call("bin_packing", limit - (name == "lt"), bins, sizes))


@reads("knapsack", "list weights profits condition*")
def _knapsack(read: Translator, element: Element) -> Operand:
    items, conditions = read.items(element), matching(element.all("condition"), "wp", "knapsack")
    totals = [dot(read.same_length(element, tag, items), items) for tag in ("weights", "profits")]
    return build.conjunction(map(read.satisfies, totals, conditions))
