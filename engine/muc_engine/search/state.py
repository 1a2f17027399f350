"""A complete assignment of a circuit, and the constraints that it violates.

`assign` is incremental: it touches only the nodes whose inputs change.
"""

from __future__ import annotations

from array import array

from muc_engine import budgets
from muc_engine.search.buffers import doubled, filled, zeros
from muc_engine.search.circuit import Wiring
from muc_engine.terms import operators

# As in `circuit`. The `.pxd` makes these C variables.
SUM, AT_MOST, EQUALS = operators.SUM, operators.AT_MOST, operators.EQUALS
LOOKUP, DISTINCT, ELEMENT = operators.LOOKUP, operators.DISTINCT, operators.ELEMENT
MUL, DIV, MOD, ABS = operators.MUL, operators.DIV, operators.MOD, operators.ABS
MIN, MAX, WITHIN = operators.MIN, operators.MAX, operators.WITHIN
WILDCARD = 1 << 62
SMALL_DOMAIN, MAX_CANDIDATES = budgets.SEARCH_SMALL_DOMAIN, budgets.SEARCH_MAX_CANDIDATES


class Nodes:
    """The value of each node."""

    def __init__(self, wiring: Wiring) -> None:
        self.variable_count, self.kind, self.constant = wiring[:3]
        self.input_start, self.input, self.coef, self.pool = wiring[3:7]
        self.node_count = len(self.kind) - 1
        self.value = zeros(self.node_count)
        self.total = zeros(self.node_count)
        self.effort = 0

    def recompute(self, node: int) -> None:
        """Set a node from its inputs, trusting no running total."""
        start, end = self.input_start[node], self.input_start[node + 1]
        total = 0
        if self.kind[node] == DISTINCT:
            for i in range(start, end):
                for j in range(start, i):
                    total += self.value[self.input[i]] == self.value[self.input[j]]
            self.effort += (end - start) * (end - start)
        elif self.kind[node] < DISTINCT:
            for i in range(start, end):
                total += self.coef[i] * self.value[self.input[i]]
        self.effort += 1 + end - start
        self.total[node] = total
        self.value[node] = self.result(node)

    def result(self, node: int) -> int:
        kind, total, constant = self.kind[node], self.total[node], self.constant[node]
        if kind == AT_MOST:
            return 1 if total <= constant else 0
        if kind == EQUALS:
            return 1 if total == constant else 0
        if kind == SUM:
            return total + constant
        if kind == LOOKUP:
            return self.pool[total + constant]
        if kind == DISTINCT:
            return 1 if total == 0 else 0
        return self.apply(node)

    def apply(self, node: int) -> int:
        kind, constant = self.kind[node], self.constant[node]
        start, end = self.input_start[node], self.input_start[node + 1]
        first = self.value[self.input[start]]
        if kind == ABS:
            return abs(first)
        if kind == ELEMENT:
            return self.value[self.input[min(max(first - constant, 0) + start + 1, end - 1)]]
        if kind <= MOD:
            second = self.value[self.input[start + 1]]
            if kind == MUL:
                return first * second
            if kind == MOD:
                size = abs(first) % max(abs(second), 1)
                return -size if first < 0 else size
            size = abs(first) // max(abs(second), 1)
            return size if (first < 0) == (second < 0) else -size
        if kind <= MAX:
            self.effort += end - start
            for i in range(start + 1, end):
                second = self.value[self.input[i]]
                first = min(first, second) if kind == MIN else max(first, second)
            return first
        self.effort += self.pool[constant]
        for row in range(self.pool[constant]):
            if kind == WITHIN:
                if self.pool[constant + 2 * row + 1] <= first <= self.pool[constant + 2 * row + 2]:
                    return 1
                continue
            for i in range(start, end):
                cell = self.pool[constant + 1 + row * (end - start) + i - start]
                if cell != WILDCARD and cell != self.value[self.input[i]]:
                    break
            else:
                return 1
        return 0


class State(Nodes):
    """`cost` is the total `weight` of the violated constraints. Weight 0 switches one off."""

    def __init__(self, wiring: Wiring, seed: int) -> None:
        Nodes.__init__(self, wiring)
        self.root, self.interval_start, self.interval = wiring[7:]
        self.constraint_count = len(self.root) - 1
        self.constraint_at = filled(self.node_count, -1)
        for constraint in range(self.constraint_count):
            self.constraint_at[self.root[constraint]] = constraint
        self.domain_size = zeros(self.variable_count)
        for variable in range(self.variable_count):
            for i in range(self.interval_start[variable], self.interval_start[variable + 1], 2):
                self.domain_size[variable] += self.interval[i + 1] - self.interval[i] + 1
        self.find_users()
        self.find_scopes()
        self.weight = filled(self.constraint_count, 1)
        self.violated = zeros(self.constraint_count)
        self.violated_at = zeros(self.constraint_count)
        self.sample = zeros(MAX_CANDIDATES)
        self.heap = zeros(self.node_count)
        self.queued = zeros(self.node_count)
        self.violated_count = self.heap_size = self.cost = 0
        self.random_state = seed % 2147483646 + 1

    def find_users(self) -> None:
        """For each node, the nodes that have it as an input, each with its coefficient there."""
        edges = self.input_start[self.node_count]
        self.user_start = zeros(self.node_count + 1)
        self.user = zeros(2 * edges)
        for i in range(edges):
            self.user_start[self.input[i]] += 2
        for node in range(self.node_count):
            self.user_start[node + 1] += self.user_start[node]
        for node in range(self.node_count - 1, -1, -1):
            for i in range(self.input_start[node + 1] - 1, self.input_start[node] - 1, -1):
                self.user_start[self.input[i]] -= 2
                place = self.user_start[self.input[i]]
                self.user[place], self.user[place + 1] = node, self.coef[i]

    def find_scopes(self) -> None:
        """For each constraint, its variables in order of appearance."""
        self.scope_start = zeros(self.constraint_count + 1)
        self.scope = zeros(self.constraint_count)
        seen_by = filled(self.node_count, -1)
        stack = zeros(self.input_start[self.node_count] + 1)
        size = 0
        for constraint in range(self.constraint_count):
            stack[0], height = self.root[constraint], 1
            while height:
                height -= 1
                node = stack[height]
                if seen_by[node] == constraint:
                    continue
                seen_by[node] = constraint
                if node < self.variable_count:
                    if size == len(self.scope):
                        self.scope = doubled(self.scope)
                    self.scope[size] = node
                    size += 1
                for i in range(self.input_start[node + 1] - 1, self.input_start[node] - 1, -1):
                    stack[height] = self.input[i]
                    height += 1
            self.scope_start[constraint + 1] = size

    def reset(self, values: array[int], weights: array[int]) -> None:
        self.weight = weights
        for node in range(self.variable_count):
            self.value[node] = values[node]
        for node in range(self.variable_count, self.node_count):
            self.recompute(node)
        self.violated_count = self.cost = 0
        for constraint in range(self.constraint_count):
            if self.weight[constraint] and not self.value[self.root[constraint]]:
                self.mark(constraint, 0)

    def random(self, limit: int) -> int:
        self.random_state = self.random_state * 48271 % 2147483647
        return self.random_state % limit

    def mark(self, constraint: int, holds: int) -> None:
        if holds:
            self.violated_count -= 1
            last = self.violated[self.violated_count]
            self.violated[self.violated_at[constraint]] = last
            self.violated_at[last] = self.violated_at[constraint]
            self.cost -= self.weight[constraint]
        else:
            self.violated[self.violated_count] = constraint
            self.violated_at[constraint] = self.violated_count
            self.violated_count += 1
            self.cost += self.weight[constraint]

    def shortfall(self, constraint: int) -> int:
        """How far a violated sum, conjunction or all_different is from holding. Otherwise 0."""
        node = self.root[constraint]
        if self.value[node] or self.kind[node] == LOOKUP or self.kind[node] > DISTINCT:
            return 0
        return abs(self.total[node] - self.constant[node])

    def assign(self, variable: int, value: int) -> None:
        self.update(variable, value)
        while self.heap_size:
            node = self.pop()
            self.update(node, self.result(node))

    def update(self, node: int, value: int) -> None:
        old = self.value[node]
        if value == old:
            return
        self.value[node] = value
        constraint = self.constraint_at[node]
        if constraint >= 0 and self.weight[constraint]:
            self.mark(constraint, value)
        start, end = self.user_start[node], self.user_start[node + 1]
        self.effort += 2 + end - start
        for i in range(start, end, 2):
            user = self.user[i]
            if self.kind[user] == DISTINCT:
                self.effort += self.input_start[user + 1] - self.input_start[user]
                for j in range(self.input_start[user], self.input_start[user + 1]):
                    if self.input[j] != node:
                        other = self.value[self.input[j]]
                        self.total[user] += (other == value) - (other == old)
            elif self.kind[user] < DISTINCT:
                self.total[user] += self.user[i + 1] * (value - old)
            if self.queued[user]:
                continue
            if self.kind[user] > DISTINCT or self.result(user) != self.value[user]:
                self.push(user)

    def push(self, node: int) -> None:
        """Nodes wait in a heap, so that each is updated after all of its inputs."""
        self.queued[node] = 1
        position = self.heap_size
        self.heap_size += 1
        while position and self.heap[(position - 1) >> 1] > node:
            self.heap[position] = self.heap[(position - 1) >> 1]
            position = (position - 1) >> 1
        self.heap[position] = node

    def pop(self) -> int:
        first = self.heap[0]
        self.queued[first] = 0
        self.heap_size -= 1
        self.effort += 4
        node, position, child = self.heap[self.heap_size], 0, 1
        while child < self.heap_size:
            if child + 1 < self.heap_size and self.heap[child + 1] < self.heap[child]:
                child += 1
            if self.heap[child] >= node:
                break
            self.heap[position] = self.heap[child]
            position, child = child, 2 * child + 1
        self.heap[position] = node
        return first

    def nth_value(self, variable: int, rank: int) -> int:
        i = self.interval_start[variable]
        while rank > self.interval[i + 1] - self.interval[i]:
            rank -= self.interval[i + 1] - self.interval[i] + 1
            i += 2
        return self.interval[i] + rank

    def candidates(self, variable: int) -> int:
        """Write the values worth trying for a variable to `sample`, and return their number."""
        size = self.domain_size[variable]
        if size <= SMALL_DOMAIN:
            for rank in range(size):
                self.sample[rank] = self.nth_value(variable, rank)
            return size
        current = self.value[variable]
        self.sample[0], self.sample[1] = (
            self.nth_value(variable, 0),
            self.nth_value(variable, size - 1),
        )
        for count in range(2, 10):
            self.sample[count] = self.nth_value(variable, self.random(size))
        count = self.offer(variable, current - 1, 10)
        count = self.offer(variable, current + 1, count)
        # The values at which a comparison that holds the variable changes its mind.
        start = self.user_start[variable]
        users = (self.user_start[variable + 1] - start) // 2
        first = self.random(max(users, 1))
        for step in range(users):
            i = start + 2 * ((first + step) % users)
            user, coef = self.user[i], self.user[i + 1]
            if count < MAX_CANDIDATES - 1 and AT_MOST <= self.kind[user] <= EQUALS:
                slack = self.constant[user] - self.total[user]
                shift = (
                    slack // abs(coef) if slack >= 0 else -((abs(coef) - 1 - slack) // abs(coef))
                )
                count = self.offer(variable, current + (shift if coef > 0 else -shift), count)
        return count

    def offer(self, variable: int, value: int, count: int) -> int:
        for i in range(self.interval_start[variable], self.interval_start[variable + 1], 2):
            if self.interval[i] <= value <= self.interval[i + 1]:
                self.sample[count] = value
                return count + 1
        return count
