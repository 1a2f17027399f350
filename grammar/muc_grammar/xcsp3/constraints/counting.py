"""Constraints that sum, count or compare."""

from __future__ import annotations

from itertools import combinations, pairwise

from muc_engine.terms import build
from muc_engine.terms.build import Operand
from muc_engine.terms.domain import Domain
from muc_grammar.text.problems import UnsupportedError
from muc_grammar.xcsp3.constraints.translator import Translator, dot, lines_of, matching, reads
from muc_grammar.xcsp3.document import Element, invalid
from muc_grammar.xcsp3.expressions import RELATIONS


@reads("sum", "list coeffs condition")
def _sum(read: Translator, element: Element) -> Operand:
    items = read.items(element)
    coefs = (
        read.same_length(element, "coeffs", items) if element.find("coeffs") else [1] * len(items)
    )
    return read.satisfies(dot(coefs, items), element.child("condition"))


@reads("count", "list values condition")
def _count(read: Translator, element: Element) -> Operand:
    values = read.operands(element.child("values"))
    hits = [
        build.disjunction([build.equal(item, v) for v in values])
        for item in read.paced(read.items(element))
    ]
    return read.satisfies(build.total(hits), element.child("condition"))


@reads("nValues", "list except condition")
def _n_values(read: Translator, element: Element) -> Operand:
    items, exempt = read.items(element), element.find("except")
    ignored = (
        [read.call("member", items, value) for value in Domain.of(read.integers(exempt))]
        if exempt
        else []
    )
    count = build.linear([(1, read.call("nvalue", items)), *((-1, present) for present in ignored)])
    return read.satisfies(count, element.child("condition"))


@reads("cardinality", "list values:closed occurs")
def _cardinality(read: Translator, element: Element) -> Operand:
    items, values = read.items(element), read.operands(element.child("values"))
    occurrences = matching(read.words(element.child("occurs").text), values, "occurs")
    parts = []
    for value, occurs in zip(values, occurrences, strict=True):
        count = read.call("count", items, value)
        parts.append(
            build.member(count, occurs)
            if isinstance(occurs, Domain)
            else build.equal(count, occurs)
        )
    if element.child("values").flag("closed"):
        parts += [read.call("member", values, item) for item in items]
    return build.conjunction(parts)


_CASES = {
    "increasing": "le",
    "strictlyIncreasing": "lt",
    "decreasing": "ge",
    "strictlyDecreasing": "gt",
}
_LEX = {"lt": "lex_less", "le": "lex_lesseq", "gt": "lex_greater", "ge": "lex_greatereq"}


@reads("allDifferent", "list* matrix except")
def _all_different(read: Translator, element: Element) -> Operand:
    matrix, exempt = element.find("matrix"), element.find("except")
    lists = [read.operands(part) for part in element.all("list")]
    if len(lists) > 1:
        if exempt:
            raise UnsupportedError("<except> with several lists")
        return build.conjunction(
            build.disjunction(map(build.not_equal, a, matching(b, a, "list")))
            for a, b in read.paced(combinations(lists, 2))
        )
    groups = (
        [line for lines in lines_of(read, matrix) for line in lines]
        if matrix
        else [read.items(element)]
    )
    if exempt:
        values = Domain.of(read.integers(exempt))
        return build.conjunction([read.call("all_different_except", g, values) for g in groups])
    return build.conjunction(map(build.all_different, groups))


@reads("allEqual", "list")
def _all_equal(read: Translator, element: Element) -> Operand:
    return build.conjunction([build.equal(a, b) for a, b in pairwise(read.items(element))])


def _ordering(element: Element) -> str:
    name = _CASES.get(element.attributes.get("case", "")) or element.child("operator").text.strip()
    if name not in _LEX:
        raise invalid("the operator must be lt, le, gt or ge")
    return name


@reads("ordered", "list* lengths operator", "case")
def _ordered(read: Translator, element: Element) -> Operand:
    if len(element.all("list")) > 1:
        if element.find("lengths"):
            raise UnsupportedError("<lengths> with several lists")
        return _lex(read, element)
    items, compare = read.items(element), build.COMPARISONS[RELATIONS[_ordering(element)]]
    gaps = read.same_length(element, "lengths", items[1:]) if element.find("lengths") else None
    return build.conjunction(
        compare(build.total((a, gaps[position] if gaps else 0)), b)
        for position, (a, b) in enumerate(pairwise(items))
    )


@reads("lex", "list* matrix operator", "case")
def _lex(read: Translator, element: Element) -> Operand:
    matrix, name = element.find("matrix"), _LEX[_ordering(element)]
    chains = lines_of(read, matrix) if matrix else [list(map(read.operands, element.all("list")))]
    return build.conjunction(
        [read.call(name, a, b) for chain in chains for a, b in pairwise(chain)]
    )


@reads("precedence", "list values:covered")
def _precedence(read: Translator, element: Element) -> Operand:
    values, items = element.find("values"), read.items(element)
    if values is None:
        raise UnsupportedError("<precedence> without <values>")
    order = read.integers(values)
    is_covered = values.flag("covered") and order
    present = read.call("member", items, order[-1]) if is_covered else True
    return build.conjunction([read.call("value_precede_chain", order, items), present])
