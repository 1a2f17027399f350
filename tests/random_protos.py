"""Random `CpModelProto`s of every kind of constraint, judged by CP-SAT and by brute force.

python tests/random_protos.py FIRST COUNT runs a campaign.
"""

import os
import random
import sys
from collections import Counter
from itertools import pairwise, permutations, product
from math import prod

from ortools.sat import cp_model_pb2
from ortools.sat.python import cp_model_helper as native

from checks import check

KINDS = [
    field.name
    for field in cp_model_pb2.ConstraintProto.DESCRIPTOR.oneofs_by_name["constraint"].fields
    if field.name != "dummy_constraint"  # for presolve's own use, and invalid in a model
]
BOOLEANS, INTEGERS = range(4), range(4, 7)
LARGEST = 2**63 - 1


class Generator:
    def __init__(self, seed):
        self.random, self.proto = random.Random(seed), cp_model_pb2.CpModelProto()
        self.pick, self.between = self.random.choice, self.random.randint
        for number in BOOLEANS:
            domain = self.pick([[0, 1]] * 8 + [[0, 0], [1, 1]])
            self.proto.variables.add(name=self.pick([f"b{number}", ""]), domain=domain)
        for number in INTEGERS:
            self.proto.variables.add(
                name=f"x{number}", domain=self.domain(self.pick([-2, 0, 0, 1]))
            )
        for _ in range(self.pick([1, 1, 2, 2, 3, 5])):
            self.add(self.pick(KINDS))
        self.proto.assumptions.extend(self.literals(0, self.pick([0, 0, 2])))
        if self.random.random() < 0.05:
            objective = self.proto.objective
            objective.MergeFrom(type(objective)(vars=[4], coeffs=[2], domain=self.domain(0)))

    def domain(self, low):
        high = low + self.between(0, 4)
        return self.pick([[low, high], [low, high], [low, low, low + 2, low + 3]])

    def literals(self, least, most):
        picked = [self.pick(BOOLEANS) for _ in range(self.between(least, most))]
        return [self.pick([each, each, ~each]) for each in picked]

    def expression(self, most=1):
        variables = self.random.sample(range(2, 7), self.pick([0, 1, 1, 1, most]))
        coeffs = [self.pick([1, 1, 1, -1, 2]) for _ in variables]
        offset = self.pick([0, 0, 1, -1]) if variables else self.between(0, 3)
        return {"vars": variables, "coeffs": coeffs, "offset": offset}

    def expressions(self, least, most, width=1):
        return [self.expression(width) for _ in range(self.between(least, most))]

    def intervals(self, count):
        return [self.add("interval") for _ in range(count)]

    def arcs(self, has_depot):
        nodes = range(self.between(2, 4))
        pairs = [
            (a, b) for a in nodes for b in nodes if self.random.random() < (0.8 if a != b else 0.3)
        ]
        pairs += self.pick([[], [], pairs[:1]])
        if not has_depot and self.random.random() < 0.2:
            pairs = [(2 * a + 1, 2 * b + 1) for a, b in pairs]
        literals = self.literals(len(pairs), len(pairs))
        for arc in range(len(pairs)):
            if len(self.proto.variables) < 14 and self.random.random() < 0.7:
                literals[arc] = len(self.proto.variables)
                self.proto.variables.add(domain=[0, 1])
        return {
            "tails": [a for a, _ in pairs],
            "heads": [b for _, b in pairs],
            "literals": literals,
        }

    def arguments(self, kind):
        count, between = self.between(0, 3), self.between
        match kind:
            case "int_div" | "int_mod":
                divisor = self.pick([self.expression(), {"offset": between(1, 3)}])
                return {"target": self.expression(), "exprs": [self.expression(), divisor]}
            case "int_prod" | "lin_max":
                return {"target": self.expression(), "exprs": self.expressions(0, 3)}
            case "linear":
                bound, terms = between(-2, 4), self.expression(4)
                sides = [[-LARGEST - 1, bound], [bound, LARGEST], self.domain(bound)]
                sides.append([-LARGEST - 1, bound - 1, bound + 1, LARGEST])
                return {
                    "vars": terms["vars"],
                    "coeffs": terms["coeffs"],
                    "domain": self.pick(sides),
                }
            case "all_diff":
                return {"exprs": self.expressions(0, 4, 2)}
            case "element" if count:
                index, target = self.expression(), self.expression()
                return {
                    "linear_index": index,
                    "linear_target": target,
                    "exprs": self.expressions(1, 4),
                }
            case "element":
                return {
                    "index": 4,
                    "target": self.pick(INTEGERS),
                    "vars": self.random.sample(range(7), 3),
                }
            case "circuit" | "routes":
                return self.arcs(kind == "routes")
            case "table":
                values = [between(-1, 3) for _ in range(count * between(0, 6))]
                older = {"vars": self.random.sample(range(7), count)}
                operands = self.pick([older, {"exprs": self.expressions(count, count)}])
                return {"values": values, "negated": self.pick([True, False]), **operands}
            case "automaton":
                moves = self.random.sample(list(product(range(3), range(3))), between(0, 8))
                return {
                    "starting_state": between(0, 2),
                    "final_states": self.random.sample(range(3), between(0, 3)),
                    "transition_tail": [tail for tail, _ in moves],
                    "transition_label": [label for _, label in moves],
                    "transition_head": [between(0, 2) for _ in moves],
                    "exprs": self.expressions(0, 4),
                }
            case "inverse":
                return {f: self.random.sample(range(7), count) for f in ("f_direct", "f_inverse")}
            case "reservoir":
                return {
                    "min_level": between(-2, 0),
                    "max_level": between(0, 3),
                    "time_exprs": self.expressions(count, count),
                    "level_changes": [
                        self.pick([self.expression(), {"offset": between(-3, 3)}])
                        for _ in range(count)
                    ],
                    "active_literals": self.pick([[], self.literals(count, count)]),
                }
            case "interval":
                start, size = self.expression(), between(0, 3)
                fixed = {
                    "size": {"offset": size},
                    "end": start | {"offset": start["offset"] + size},
                }
                free = {"size": self.expression(), "end": self.expression()}
                return {"start": start, **self.pick([fixed, fixed, free])}
            case "no_overlap":
                return {"intervals": self.intervals(count)}
            case "no_overlap_2d":
                return {"x_intervals": self.intervals(count), "y_intervals": self.intervals(count)}
            case "cumulative":
                demands, capacity = self.expressions(count, count), self.expression()
                return {
                    "intervals": self.intervals(count),
                    "demands": demands,
                    "capacity": capacity,
                }
        return {"literals": self.literals(0, 4)}

    def add(self, kind):
        arguments = self.arguments(kind)
        conditions = self.literals(0, self.pick([0, 0, 1, 1 if kind == "interval" else 2]))
        self.proto.constraints.add(enforcement_literal=conditions, **{kind: arguments})
        return len(self.proto.constraints) - 1


def cp_sat(proto):
    """In a process of its own, since CP-SAT aborts on a few of these models."""
    statuses = ("sat", "unsat", "error")
    if child := os.fork():
        code = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
        return statuses[code] if code >= 0 else "aborted"
    try:
        model, parameters, solver = (
            native.CpModelProto(),
            native.SatParameters(),
            native.SolveWrapper(),
        )
        model.parse_text_format(str(proto))
        parameters.num_workers = 1
        solver.set_parameters(parameters)
        os._exit(
            {"OPTIMAL": 0, "INFEASIBLE": 1, "MODEL_INVALID": 2}[solver.solve(model).status.name]
        )
    finally:
        os._exit(3)


def within(value, domain):
    return any(low <= value <= high for low, high in zip(domain[::2], domain[1::2], strict=True))


class Assignment:
    """The meaning of each constraint for given values, written apart from the product's."""

    def __init__(self, proto, values):
        self.proto, self.values = proto, values

    def is_true(self, literal):
        return self.values[literal] == 1 if literal >= 0 else self.values[~literal] == 0

    def value(self, sum_):
        terms = zip(sum_.vars, sum_.coeffs, strict=True)
        return sum(self.values[v] * c for v, c in terms) + getattr(sum_, "offset", 0)

    def intervals(self, references):
        """None for one that is absent."""
        return [
            (self.value(each.interval.start), self.value(each.interval.end))
            if all(map(self.is_true, each.enforcement_literal))
            else None
            for each in (self.proto.constraints[number] for number in references)
        ]

    def is_solution(self):
        proto = self.proto
        if proto.objective.domain and not within(
            self.value(proto.objective), proto.objective.domain
        ):
            return False
        return all(map(self.is_true, proto.assumptions)) and all(
            self.holds(kind, getattr(each, kind))
            for each in proto.constraints
            if (kind := each.WhichOneof("constraint"))
            and all(map(self.is_true, each.enforcement_literal))
        )

    def is_tour(self, message, has_depot):
        triples = zip(message.tails, message.heads, message.literals, strict=True)
        arcs = [(tail, head) for tail, head, literal in triples if self.is_true(literal)]
        nodes = {*message.tails, *message.heads} - ({0} if has_depot else set())
        if any([arc[side] for arc in arcs].count(node) != 1 for node in nodes for side in (0, 1)):
            return False
        following = {tail: head for tail, head in arcs if tail != head}
        reached = {0} if has_depot else set(list(following)[:1])
        for _ in nodes:
            reached |= {head for tail, head in arcs if tail in reached}
        return reached >= following.keys()

    def holds(self, kind, m):
        value, values = self.value, self.values
        truths = list(map(self.is_true, getattr(m, "literals", ())))
        xs = list(map(value, getattr(m, "exprs", ()))) or [
            values[v] for v in getattr(m, "vars", ())
        ]
        match kind:
            case "bool_or" | "bool_and":
                return (any if kind == "bool_or" else all)(truths)
            case "at_most_one" | "exactly_one":
                return sum(truths) == 1 or (kind == "at_most_one" and not any(truths))
            case "bool_xor":
                return sum(truths) % 2 == 1
            case "int_div":
                return xs[1] != 0 and value(m.target) == int(xs[0] / xs[1])
            case "int_mod":
                return xs[1] > 0 and value(m.target) == xs[0] - xs[1] * int(xs[0] / xs[1])
            case "int_prod" | "lin_max":
                return value(m.target) == (
                    prod(xs) if kind == "int_prod" else max(xs, default=None)
                )
            case "linear":
                return within(value(m), m.domain)
            case "all_diff":
                return len(set(xs)) == len(xs)
            case "element":
                pair = map(value, (m.linear_index, m.linear_target))
                return tuple(pair if m.exprs else (values[m.index], values[m.target])) in enumerate(
                    xs
                )
            case "circuit" | "routes":
                return self.is_tour(m, kind == "routes")
            case "table":
                rows = [m.values[i : i + len(xs)] for i in range(0, len(m.values), len(xs) or 1)]
                return not xs or (xs in rows) != m.negated
            case "automaton":
                keys = zip(m.transition_tail, m.transition_label, strict=True)
                moves, state = dict(zip(keys, m.transition_head, strict=True)), m.starting_state
                for letter in xs:
                    state = moves.get((state, letter))
                return state in list(m.final_states)
            case "inverse":
                forth = {(i, values[v]) for i, v in enumerate(m.f_direct)}
                return forth == {(values[v], j) for j, v in enumerate(m.f_inverse)}
            case "reservoir":
                active = list(map(self.is_true, m.active_literals)) or [True] * len(m.time_exprs)
                events = zip(
                    map(value, m.time_exprs), map(value, m.level_changes), active, strict=True
                )
                events = [(time, change) for time, change, is_active in events if is_active]
                levels = [sum(c for t, c in events if t <= now) for now, _ in events]
                return all(m.min_level <= level <= m.max_level for level in levels)
            case "interval":
                return 0 <= value(m.size) == value(m.end) - value(m.start)
            case "no_overlap":
                orders = permutations(filter(None, self.intervals(m.intervals)))
                return any(all(a[1] <= b[0] for a, b in pairwise(o)) for o in orders)
            case "no_overlap_2d":
                boxes = zip(
                    self.intervals(m.x_intervals), self.intervals(m.y_intervals), strict=True
                )
                return all(
                    any(p[1] <= q[0] or q[1] <= p[0] for p, q in zip(a, b, strict=True))
                    for a, b in permutations(filter(all, boxes), 2)
                )
        tasks = [
            (t, value(d)) for t, d in zip(self.intervals(m.intervals), m.demands, strict=True) if t
        ]
        loads = (
            sum(d for (start, end), d in tasks if start <= now < end) for now in range(-16, 21)
        )
        return max(loads) <= value(m.capacity)


def brute_force(proto):
    domains = [[x for x in range(-16, 21) if within(x, v.domain)] for v in proto.variables]
    is_sat = any(Assignment(proto, values).is_solution() for values in product(*domains))
    return "sat" if is_sat else "unsat"


def restricted(proto, positions):
    """With just these members. An interval that is left out no longer ties its end to its start."""
    part, count = cp_model_pb2.CpModelProto(), len(proto.constraints)
    part.CopyFrom(proto)
    for number, constraint in enumerate(part.constraints):
        if number not in positions and not constraint.HasField("interval"):
            constraint.Clear()
    fields = ("intervals", "x_intervals", "y_intervals")
    bodies = [getattr(c, kind) for c in part.constraints if (kind := c.WhichOneof("constraint"))]
    used = {number for body in bodies for field in fields for number in getattr(body, field, ())}
    for number, constraint in enumerate(part.constraints):
        if number not in positions and number not in used:
            constraint.Clear()
        elif number not in positions:
            start, size, end = (getattr(constraint.interval, f) for f in ("start", "size", "end"))
            end.CopyFrom(start)
            end.offset += size.offset
            if size.vars:
                end.CopyFrom(type(end)(vars=[len(part.variables)], coeffs=[1]))
                part.variables.add(domain=[-16, 20])
    part.assumptions[:] = [a for n, a in enumerate(proto.assumptions, count) if n in positions]
    if count + len(proto.assumptions) not in positions:
        part.ClearField("objective")
    return part


def judge(seed, tally):
    """Fails if we are wrong. Where CP-SAT differs from us, brute force decides."""

    def confirm(proto, status):
        if (theirs := cp_sat(proto)) != status:
            assert "error" not in (theirs, status), (seed, status, str(proto))
            assert brute_force(proto) == status, (seed, status, str(proto))
            tally[f"CP-SAT says {theirs}, and brute force {status}"] += 1

    proto = Generator(seed).proto
    report = check(str(proto), "m.pbtxt")
    confirm(proto, report.status)
    tally[report.status] += 1
    if report.status != "error":
        tally.update({each.WhichOneof("constraint") for each in proto.constraints})
    for core in report.cores:
        members = {member.position for member in core.members}
        assert core.minimal
        confirm(restricted(proto, members), "unsat")
        for member in members:
            confirm(restricted(proto, members - {member}), "sat")
        tally["cores"] += 1


if __name__ == "__main__":
    counts, first = Counter(), int(sys.argv[1])
    for each_seed in range(first, first + int(sys.argv[2])):
        judge(each_seed, counts)
    print(counts)
