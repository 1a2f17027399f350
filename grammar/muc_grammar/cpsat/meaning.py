"""What each kind of constraint in a valid `CpModelProto` means, as a term.

No term relies on a variable's domain, since the analysis also asks what a wider one would allow.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache
from itertools import combinations
from typing import Any, NamedTuple

from muc_engine.deadline import Deadline
from muc_engine.terms import build
from muc_engine.terms.build import conjunction, disjunction, equal, implication, less, less_equal
from muc_engine.terms.domain import INFINITY, Domain
from muc_engine.terms.terms import CONST, EQ, LE, MAX_DEPTH, Hint, Relation, Term, Variable
from muc_grammar.text.problems import UnsupportedError

# A message of cp_model.proto. Protobuf makes its classes at run time.
Message = Any


class _Task(NamedTuple):
    start: Term
    size: Term
    is_present: Term

    @property
    def end(self) -> Term:
        """That this equals the interval's own end is the interval's constraint."""
        return build.total((self.start, self.size))

    def is_before(self, other: _Task) -> Term:
        return less_equal(self.end, other.start)


def domain_of(bounds: Sequence[int]) -> Domain:
    return _domain(tuple(bounds))


@lru_cache(1024)
def _domain(bounds: tuple[int, ...]) -> Domain:
    """CP-SAT writes an absent bound as the largest 64-bit integer."""
    ends = [b if abs(b) < (1 << 63) - 1 else INFINITY if b > 0 else -INFINITY for b in bounds]
    return Domain.covering(zip(ends[::2], ends[1::2], strict=True))


def _indexes(index: Term, items: Sequence[object]) -> Term:
    return build.member(index, Domain.between(0, len(items) - 1))


def _exactly_one(literals: Iterable[Term]) -> Term:
    return equal(build.total(literals), 1)


class Translator:
    """It has a method for each kind of constraint, under the name of that field.

    `auxiliary` makes a variable that only the constraint in hand uses.
    """

    def __init__(
        self,
        proto: Message,
        values: Sequence[Term],
        auxiliary: Callable[[str, Domain], Variable],
        deadline: Deadline,
    ) -> None:
        self._proto, self._values = proto, values
        self._auxiliary, self._deadline = auxiliary, deadline

    def constraint(self, constraint: Message) -> Term:
        kind = constraint.WhichOneof("constraint")
        if kind is None:
            return build.TRUE
        if (translate := getattr(self, f"_{kind}", None)) is None:
            raise UnsupportedError(f"the constraint `{kind}`")
        term: Term = translate(getattr(constraint, kind))
        conditions = constraint.enforcement_literal
        return disjunction([*(self.literal(~c) for c in conditions), term]) if conditions else term

    def literal(self, reference: int) -> Term:
        if reference < 0:
            return build.negation(self.literal(~reference))
        value = self._values[reference]
        return value if value.is_bool else equal(value, 1)

    def _literals(self, references: Iterable[int]) -> list[Term]:
        return list(map(self.literal, references))

    def _weighted(self, message: Message) -> list[tuple[int, Term]]:
        values = self._values
        return [
            (factor, values[index]) if index >= 0 else (-factor, values[~index])
            for index, factor in zip(message.vars, message.coeffs, strict=True)
        ]

    def _sum(self, expression: Message) -> Term:
        return build.linear([*self._weighted(expression), (1, expression.offset)])

    def _integers(self, references: Iterable[int]) -> list[Term]:
        return [build.linear([(1 if r >= 0 else -1, self._values[max(r, ~r)])]) for r in references]

    def _operands(self, message: Message) -> list[Term]:
        """Older programs give variables where newer ones give expressions."""
        return list(map(self._sum, message.exprs)) or self._integers(getattr(message, "vars", ()))

    def _bool_or(self, message: Message) -> Term:
        return disjunction(self._literals(message.literals))

    def _bool_and(self, message: Message) -> Term:
        return conjunction(self._literals(message.literals))

    def _at_most_one(self, message: Message) -> Term:
        return build.compare(LE, [(1, literal) for literal in self._literals(message.literals)], 1)

    def _exactly_one(self, message: Message) -> Term:
        return _exactly_one(self._literals(message.literals))

    def _bool_xor(self, message: Message) -> Term:
        return equal(build.modulo(build.total(self._literals(message.literals)), 2), 1)

    def linear(self, message: Message) -> Term:
        parts, allowed = self._weighted(message), domain_of(message.domain)
        if allowed.size == 1:
            return build.compare(EQ, parts, allowed.lo)
        if len(allowed.intervals) == 1:
            sides = [build.compare(LE, parts, allowed.hi)] if allowed.hi < INFINITY else []
            if allowed.lo > -INFINITY:
                sides.append(build.compare(LE, [(-c, term) for c, term in parts], -allowed.lo))
            return conjunction(sides)
        if (forbidden := allowed.complement()).size == 1:
            return build.negation(build.compare(EQ, parts, forbidden.lo))
        return build.member(build.linear(parts), allowed)

    _linear = linear

    def _int_div(self, message: Message) -> Term:
        dividend, divisor = self._operands(message)
        result = equal(self._sum(message.target), build.division(dividend, divisor))
        return conjunction((build.not_equal(divisor, 0), result))

    def _int_mod(self, message: Message) -> Term:
        dividend, divisor = self._operands(message)
        result = equal(self._sum(message.target), build.modulo(dividend, divisor))
        return conjunction((less(0, divisor), result))

    def _int_prod(self, message: Message) -> Term:
        product = build.as_term(1)
        for factor in self._operands(message):
            product = build.product(product, factor)
        return equal(self._sum(message.target), product)

    def _lin_max(self, message: Message) -> Term:
        if not (operands := self._operands(message)):
            return build.FALSE
        # A minimum is stored as the maximum of the negated operands.
        if all(factor < 0 for factor in message.target.coeffs) and message.target.coeffs:
            target, *negated = (
                build.linear([(-1, t)]) for t in (self._sum(message.target), *operands)
            )
            return equal(target, build.minimum(negated))
        return equal(self._sum(message.target), build.maximum(operands))

    def _all_diff(self, message: Message) -> Term:
        return build.all_different(self._operands(message))

    def _element(self, message: Message) -> Term:
        if not (items := self._operands(message)):
            return build.FALSE
        if message.exprs:
            index, target = self._sum(message.linear_index), self._sum(message.linear_target)
        else:
            index, target = self._integers((message.index, message.target))
        return conjunction((_indexes(index, items), equal(target, build.element(index, items))))

    def _table(self, message: Message) -> Term:
        if not (operands := self._operands(message)):
            return build.TRUE
        values, width = list(message.values), len(operands)
        rows = Relation(tuple(values[i : i + width]) for i in range(0, len(values), width))
        is_listed = build.table(operands, rows)
        return build.negation(is_listed) if message.negated else is_listed

    def _inverse(self, message: Message) -> Term:
        forth, back = self._integers(message.f_direct), self._integers(message.f_inverse)
        self._check_size(len(forth) ** 2)
        parts = [_indexes(value, forth) for value in forth + back]
        for i, image in enumerate(forth):
            self._deadline.check()
            parts += [build.equivalence(equal(image, j), equal(b, i)) for j, b in enumerate(back)]
        return conjunction([*parts, build.all_different(forth)])

    def _automaton(self, message: Message) -> Term:
        """`states` has, for each state, the condition that the word so far leads to it."""
        word, labels = self._operands(message), dict[tuple[int, int], list[int]]()
        moves = message.transition_tail, message.transition_head, message.transition_label
        for tail, head, label in zip(*moves, strict=True):
            labels.setdefault((tail, head), []).append(label)
        self._check_size(len(word) * len(labels), depth=2 * len(word))
        states = {message.starting_state: build.TRUE}
        for letter in word:
            self._deadline.check()
            ways: dict[int, list[Term]] = {}
            for (tail, head), own in labels.items():
                if tail in states:
                    step = states[tail], build.member(letter, Domain.of(own))
                    ways.setdefault(head, []).append(conjunction(step))
            states = {state: disjunction(each) for state, each in ways.items()}
        return disjunction(states[state] for state in message.final_states if state in states)

    def _arcs(self, message: Message) -> tuple[list[list[tuple[int, Term]]], list[list[Term]]]:
        """Those that leave each node, with their heads, and those that enter it."""
        ranks = {node: i for i, node in enumerate(sorted({*message.tails, *message.heads}))}
        leaving: list[list[tuple[int, Term]]] = [[] for _ in ranks]
        entering: list[list[Term]] = [[] for _ in ranks]
        literals = self._literals(message.literals)
        for tail, head, literal in zip(message.tails, message.heads, literals, strict=True):
            leaving[ranks[tail]].append((ranks[head], literal))
            entering[ranks[head]].append(literal)
        return leaving, entering

    def _circuit(self, message: Message) -> Term:
        """A node whose loop is taken is left out of the tour."""
        leaving, entering = self._arcs(message)
        if not leaving:
            return build.TRUE
        self._check_size(len(leaving) ** 2, depth=len(leaving))
        degrees = [*([literal for _, literal in arcs] for arcs in leaving), *entering]
        successors = list(map(build.linear, leaving))
        skipped = [equal(successor, node) for node, successor in enumerate(successors)]
        may_skip = any(head == tail for tail, arcs in enumerate(leaving) for head, _ in arcs)
        last = len(successors) - 1
        starts = (build.choice(is_skipped, last, node) for node, is_skipped in enumerate(skipped))
        tour = [build.minimum(starts) if may_skip else build.as_term(0)]
        while len(tour) <= last:
            tour.append(build.element(tour[-1], successors))
        rules = [*(_indexes(s, successors) for s in successors), build.all_different(successors)]
        for node, is_skipped in enumerate(skipped):
            visits = [equal(stop, node) for stop in tour] if may_skip else []
            rules.append(
                disjunction([is_skipped, *visits]) if may_skip else build.negation(is_skipped)
            )
        rules += [] if may_skip else [build.all_different(tour)]
        hint = Hint("subcircuit" if may_skip else "circuit", (tuple(successors),))
        return conjunction([*map(_exactly_one, degrees), build.hinted(conjunction(rules), hint)])

    def _routes(self, message: Message) -> Term:
        """Places rise along a route, so every cycle passes the depot (Miller, Tucker, Zemlin)."""
        leaving, entering = self._arcs(message)
        nodes = range(1, len(leaving))
        places = {
            n: self._auxiliary(f"place_of_node[{n}]", Domain.between(1, nodes[-1])) for n in nodes
        }
        parts = [_exactly_one(entering[node]) for node in nodes]
        for tail in nodes:
            parts.append(_exactly_one(literal for _, literal in leaving[tail]))
            parts += [
                implication(literal, less(places[tail], places[head]))
                for head, literal in leaving[tail]
                if head not in (0, tail)
            ]
        return conjunction(parts)

    def _reservoir(self, message: Message) -> Term:
        times, changes = (
            list(map(self._sum, e)) for e in (message.time_exprs, message.level_changes)
        )
        happens = self._literals(message.active_literals) or [build.TRUE] * len(times)
        self._check_size(len(times) ** 2)
        parts = []
        for now, is_event in zip(times, happens, strict=True):
            self._deadline.check()
            level = build.total(
                _amount(conjunction((is_active, less_equal(time, now))), change)
                for time, change, is_active in zip(times, changes, happens, strict=True)
            )
            within = less_equal(message.min_level, level), less_equal(level, message.max_level)
            parts.append(implication(is_event, conjunction(within)))
        return conjunction(parts)

    def _interval(self, message: Message) -> Term:
        start, size, end = map(self._sum, (message.start, message.size, message.end))
        return conjunction((equal(build.total((start, size)), end), less_equal(0, size)))

    def _tasks(self, references: Sequence[int]) -> list[_Task]:
        self._check_size(len(references) ** 2 // 2)
        return [
            _Task(
                self._sum(each.interval.start),
                self._sum(each.interval.size),
                conjunction(self._literals(each.enforcement_literal)),
            )
            for each in map(self._proto.constraints.__getitem__, references)
        ]

    def _apart(self, boxes: Sequence[Sequence[_Task]]) -> Term:
        """Each two that are present lie one before the other along some axis, even at size 0."""
        parts = [_has_size(task) for box in boxes for task in box]
        for one, other in combinations(boxes, 2):
            self._deadline.check()
            absent = [build.negation(task.is_present) for task in (*one, *other)]
            pairs = zip((*one, *other), (*other, *one), strict=True)
            parts.append(disjunction([*absent, *(a.is_before(b) for a, b in pairs)]))
        return conjunction(parts)

    def _no_overlap(self, message: Message) -> Term:
        tasks = self._tasks(message.intervals)
        apart = self._apart([(task,) for task in tasks])
        if not all(task.size.op == CONST and task.size.constant > 0 for task in tasks):
            return apart
        return _as_cumulative(apart, tasks, [build.as_term(1)] * len(tasks), build.as_term(1))

    def _no_overlap_2d(self, message: Message) -> Term:
        sides = self._tasks(message.x_intervals), self._tasks(message.y_intervals)
        return self._apart(list(zip(*sides, strict=True)))

    def _cumulative(self, message: Message) -> Term:
        """The load is highest at the start of some task."""
        tasks, demands = self._tasks(message.intervals), list(map(self._sum, message.demands))
        capacity = self._sum(message.capacity)
        parts = [less_equal(0, capacity), *map(_has_size, tasks)]
        parts += [
            implication(t.is_present, less_equal(0, d)) for t, d in zip(tasks, demands, strict=True)
        ]
        for now, _, is_present in tasks:
            self._deadline.check()
            load = build.total(
                _amount(
                    conjunction((t.is_present, less_equal(t.start, now), less(now, t.end))), demand
                )
                for t, demand in zip(tasks, demands, strict=True)
            )
            parts.append(implication(is_present, less_equal(load, capacity)))
        return _as_cumulative(conjunction(parts), tasks, demands, capacity)

    def _check_size(self, parts: int, depth: int = 0) -> None:
        if parts > 1_000_000 or depth > MAX_DEPTH - 100:
            raise UnsupportedError("a global constraint of this size")


def _amount(condition: Term, amount: Term) -> Term:
    if amount.op == CONST:
        return build.linear([(amount.constant, condition)])
    return build.choice(condition, amount, 0)


def _has_size(task: _Task) -> Term:
    return implication(task.is_present, less_equal(0, task.size))


def _as_cumulative(
    definition: Term, tasks: Sequence[_Task], demands: Sequence[Term], capacity: Term
) -> Term:
    """An absent task takes nothing, and may have any size."""
    sizes = [
        t.size if t.size.op == CONST and t.size.lo >= 0 else _amount(t.is_present, t.size)
        for t in tasks
    ]
    needs = [_amount(task.is_present, need) for task, need in zip(tasks, demands, strict=True)]
    operands = tuple(task.start for task in tasks), tuple(sizes), tuple(needs), (capacity,)
    return build.hinted(definition, Hint("cumulative", operands))
