"""Terms to a CP-SAT model, in protobuf's text format.

Text is the fastest way in from Python, and avoids OR-Tools' modelling layer, which imports pandas.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from muc_engine.deadline import Deadline
from muc_engine.oracles.unfolding import any_two_equal, with_positive_divisor
from muc_engine.terms import build, terms
from muc_engine.terms.domain import BOOLEAN, INFINITY, Domain
from muc_engine.terms.terms import Assignment, Hint, Term, Variable

_LIMIT = (1 << 62) - 1
# Beyond this, OR-Tools 9.15 calls some models infeasible whose solutions it accepts when it is
# given them, with presolve and without.
_TRUSTED = 1 << 32
Guard = tuple[int, ...]


class CpSatModel:
    def __init__(self, deadline: Deadline) -> None:
        self._deadline = deadline
        self.parts: list[str] = []
        self.variables: dict[Variable, int] = {}
        self.is_wide = False
        self._size = 0
        self._constraints = 0
        self._indices: dict[Term, int] = {}
        self._names: dict[Term, int] = {}
        self._stated: set[tuple[Term, bool]] = set()

    def new_variable(self, domain: Domain = BOOLEAN) -> int:
        if max(-domain.lo, domain.hi) > _LIMIT:
            raise OverflowError
        self._deadline.check()
        self.is_wide |= max(-domain.lo, domain.hi) > _TRUSTED
        self.parts.append(f"variables{{domain:{_bounds(domain)}}}")
        self._size += 1
        return self._size - 1

    def assignment(self, solution: Iterable[int]) -> Assignment:
        values = list(solution)
        return {variable: values[index] for variable, index in self.variables.items()}

    def _post(self, body: str, guard: Guard = ()) -> int:
        self._deadline.check()
        self.parts.append(f"constraints{{enforcement_literal:{list(guard)} {body}}}")
        self._constraints += 1
        return self._constraints - 1

    def require(self, term: Term, guard: Guard, positive: bool = True) -> None:
        """State that if every literal of `guard` holds, `term` is `positive`."""
        op = term.op
        if op == terms.NOT:
            self.require(term.args[0], guard, not positive)
        elif op == terms.HINTED:
            if positive:
                self._require_hint(term.data, guard)
            else:
                self.require(term.args[0], guard, False)
        elif op in (terms.AND, terms.OR) and (op == terms.AND) == positive:
            for arg in term.args:
                self.require(arg, guard, positive)
        elif op in (terms.AND, terms.OR):
            literals = [self._implying(arg, positive) for arg in term.args]
            self._post(f"bool_or{{literals:{literals}}}", guard)
        elif op == terms.ALL_DIFFERENT and positive:
            self._post(f"all_diff{{{self._expressions('exprs', term.args)}}}", guard)
        elif op == terms.ALL_DIFFERENT:
            self.require(any_two_equal(term.args, self._deadline), guard)
        elif op == terms.TABLE:
            self._require_table(term, guard, positive)
        elif op in (terms.LE, terms.EQ):
            self._deadline.check()
            allowed = Domain.between(-INFINITY if op == terms.LE else term.constant, term.constant)
            self._require_within(build.left_side(term), allowed, guard, positive)
        elif op == terms.IN:
            self._require_within(term.args[0], term.data, guard, positive)
        else:
            self._require_within(term, Domain.between(1, 1), guard, positive)

    def _require_within(self, term: Term, domain: Domain, guard: Guard, positive: bool) -> None:
        if max(-term.lo, term.hi) > _LIMIT:
            raise OverflowError
        allowed = (domain if positive else domain.complement()) & Domain.between(term.lo, term.hi)
        if not allowed:
            self._post("bool_or{}", guard)
        elif allowed.size <= term.hi - term.lo:
            text, offset = self._linear(term)
            self._post(f"linear{{{text} domain:{_bounds(allowed.shifted(-offset))}}}", guard)

    def _require_table(self, term: Term, guard: Guard, positive: bool) -> None:
        if term.data.starred:
            self.require(build.spelt_out(term), guard, positive)
            return
        values = [int(cell) for row in term.data.rows for cell in row]
        if max(map(abs, values)) > _LIMIT:
            raise OverflowError
        columns = self._expressions("exprs", term.args)
        self._post(f"table{{{columns} values:{values} negated:{int(not positive)}}}", guard)

    def _require_hint(self, hint: Hint, guard: Guard) -> None:
        if hint.kind == "cumulative":
            self._require_cumulative(hint, guard)
            return
        (successors,) = hint.operands
        nodes = Domain.between(0, len(successors) - 1)
        arcs = []
        for tail, successor in enumerate(successors):
            heads = nodes - Domain.of([tail]) if hint.kind == "circuit" else nodes
            self._require_within(successor, heads, guard, True)
            heads &= terms.values_of(successor)
            arcs += [(tail, head, self.index(build.equal(successor, head))) for head in heads]
        self._post(f"all_diff{{{self._expressions('exprs', successors)}}}", guard)
        fields = ("tails", "heads", "literals")
        body = " ".join(f"{name}:{[arc[i] for arc in arcs]}" for i, name in enumerate(fields))
        self._post(f"circuit{{{body}}}", guard)

    def _require_cumulative(self, hint: Hint, guard: Guard) -> None:
        starts, durations, demands, (capacity,) = hint.operands
        for amount in (*durations, *demands, capacity):
            self.require(build.less_equal(0, amount), guard)
        intervals = []
        for start, duration in zip(starts, map(_non_negative, durations), strict=True):
            fields = (("start", start), ("size", duration), ("end", build.total((start, duration))))
            body = " ".join(self._expressions(name, [value]) for name, value in fields)
            intervals.append(self._post(f"interval{{{body}}}"))
        amounts = self._expressions("demands", map(_non_negative, demands))
        limit = self._expressions("capacity", [_non_negative(capacity)])
        self._post(f"cumulative{{{limit} intervals:{intervals} {amounts}}}", guard)

    def _implying(self, term: Term, positive: bool) -> int:
        if term.op == terms.NOT:
            return self._implying(term.args[0], not positive)
        if term.op in (terms.VAR, terms.CONST, terms.ELEMENT):
            return self.index(term) if positive else ~self.index(term)
        if term not in self._names:
            self._names[term] = self.new_variable()
        literal = self._names[term] if positive else ~self._names[term]
        if (term, positive) not in self._stated:
            self._stated.add((term, positive))
            self.require(term, (literal,), positive)
            if term.op == terms.EQ and len(term.args) == 1:  # presolve looks for both directions
                self._implying(term, not positive)
        return literal

    def _linear(self, term: Term) -> tuple[str, int]:
        if term.op == terms.CONST:
            return "", term.constant
        if term.op != terms.SUM:
            return f"vars:{self.index(term)} coeffs:1", 0
        self.is_wide |= max(map(abs, term.coefs)) > _TRUSTED
        return f"vars:{[self.index(a) for a in term.args]} coeffs:{list(term.coefs)}", term.constant

    def _expressions(self, field: str, operands: Iterable[Term]) -> str:
        """Affine expressions: most of CP-SAT's constraints take no more than one variable each."""
        texts = []
        for operand in operands:
            if operand.op == terms.SUM and len(operand.args) > 1:
                text, offset = f"vars:{self.index(operand)} coeffs:1", 0
            else:
                text, offset = self._linear(operand)
            texts.append(f"{field}{{{text} offset:{offset}}}")
        return " ".join(texts)

    def index(self, term: Term) -> int:
        """The CP-SAT variable that equals `term`."""
        index = self._indices.get(term)
        if index is None:
            index = self._indices[term] = self._define(term)
        return index

    def _define(self, term: Term) -> int:
        op, args = term.op, term.args
        if term.is_bool and op not in (terms.VAR, terms.CONST, terms.ELEMENT):
            self._implying(term, False)
            literal = self._implying(term, True)
            if literal >= 0:
                return literal
            opposite = self.new_variable()
            self._post(f"exactly_one{{literals:{[~literal, opposite]}}}")
            return opposite
        index = self.new_variable(terms.values_of(term))
        target = f"{{vars:{index} coeffs:1}}"
        if isinstance(term, Variable):
            self.variables[term] = index
        elif op == terms.SUM:
            self._equate(index, term)
        elif op in (terms.DIV, terms.MOD) and args[1].lo < 1:
            # Not an alias, whose bounds could be looser than those that its users rely on.
            self._equate(index, with_positive_divisor(term))
        elif op == terms.ELEMENT and any(item.op != terms.CONST for item in args[1:]):
            self._select(term, index)
        elif op == terms.ELEMENT:
            position = self._expressions("linear_index", [_clamped_position(term)])
            items = self._expressions("exprs", args[1:])
            self._post(f"element{{{position} linear_target{target} {items}}}")
        elif op != terms.CONST:
            kind, operands = _FUNCTIONS.get(op, "lin_max"), _operands(term)
            if op == terms.MIN:
                target = f"{{vars:{index} coeffs:-1}}"
            self._post(f"{kind}{{target{target} {self._expressions('exprs', operands)}}}")
        return index

    def _select(self, element: Term, target: int) -> None:
        """Case by case: on `element` over variables, OR-Tools 9.15's presolve can abort."""
        position, last = element.args[0], len(element.args) - 2
        for rank, item in enumerate(element.args[1:]):
            value = element.constant + rank
            picks = Domain.between(value if rank else -INFINITY, value if rank < last else INFINITY)
            if picks := picks & terms.values_of(position):
                self._equate(target, item, (self.index(build.member(position, picks)),))

    def _equate(self, target: int, term: Term, guard: Guard = ()) -> None:
        text, offset = self._linear(term)
        self._post(f"linear{{{text} vars:{target} coeffs:-1 domain:{[-offset] * 2}}}", guard)


_FUNCTIONS = {terms.MUL: "int_prod", terms.DIV: "int_div", terms.MOD: "int_mod"}


def _operands(term: Term) -> Sequence[Term]:
    if term.op == terms.MIN:
        return [build.linear([(-1, arg)]) for arg in term.args]
    if term.op == terms.ABS:
        return [term.args[0], build.linear([(-1, term.args[0])])]
    return term.args


def _clamped_position(element: Term) -> Term:
    position, last = build.total((element.args[0], -element.constant)), len(element.args) - 2
    return _non_negative(build.minimum((position, last)) if position.hi > last else position)


def _non_negative(term: Term) -> Term:
    return term if term.lo >= 0 else build.maximum((term, 0))


def _bounds(domain: Domain) -> list[int]:
    return [bound for interval in domain.intervals for bound in interval]
