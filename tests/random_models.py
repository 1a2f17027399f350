"""Random models as text, each constraint with its meaning written apart from the product's.

An undefined value is None, and falsifies the nearest Boolean expression.
"""

import itertools
import operator
import random

COMPARISONS = {
    "=": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
CONNECTIVES = {
    "/\\": lambda a, b: a and b,
    "\\/": lambda a, b: a or b,
    "->": lambda a, b: b or not a,
    "<-": lambda a, b: a or not b,
    "<->": operator.eq,
    "xor": operator.ne,
}
FUNCTIONS = {
    "({} + {})": operator.add,
    "({} - {})": operator.sub,
    "({} * {})": operator.mul,
    "({} div {})": lambda a, b: int(a / b) if b else None,
    "({} mod {})": lambda a, b: a - b * int(a / b) if b else None,
    "min({}, {})": min,
    "max([{}, {}])": max,
    "abs({} - {})": lambda a, b: abs(a - b),
    "(-{} + pow({}, 2))": lambda a, b: b * b - a,
    "twice_plus({}, {})": lambda a, b: 2 * a + b,
    "grid[{}, {}]": lambda a, b: (
        [[4, -1, 0], [2, 2, -3]][a][b - 1] if a in (0, 1) and 1 <= b <= 3 else None
    ),
}
PRELUDE = """\
array[0..1, 1..3] of int: grid = array2d(0..1, 1..3, [4, -1, 0, 2, 2, -3]);
function var int: twice_plus(var int: a, var int: b) = 2 * a + b;
predicate near(var int: a, var int: b) = abs(a - b) <= 1;
"""


def strict(function, *parts, undefined=None):
    def meaning(world):
        values = [part(world) for part in parts]
        return undefined if None in values else function(*values)

    return meaning


class RandomModel:
    """Every constraint is one member, on a line of its own."""

    def __init__(self, seed, depth=2):
        self.random = rng = random.Random(seed)
        self.depth = depth
        lo = rng.randint(-3, 1)
        self.domains = {f"x[{i}]": range(lo, lo + 4) for i in (1, 2, 3)}
        self.domains |= {"y": sorted(rng.sample(range(-4, 5), 3)), "p": (False, True)}
        self.header = (
            f"{PRELUDE}array[1..3] of var {lo}..{lo + 3}: x;\n"
            f"var {{{', '.join(map(str, self.domains['y']))}}}: y;\nvar bool: p;\n"
        )
        self.first_line = self.header.count("\n") + 1
        self.constraints = [self.constraint() for _ in range(rng.randint(2, 7))]
        self.worlds = [
            dict(zip(self.domains, values, strict=True))
            for values in itertools.product(*self.domains.values())
        ]

    @property
    def text(self):
        return self.header + "".join(f"constraint {text};\n" for text, _ in self.constraints)

    def is_satisfiable(self, lines=None):
        meanings = [
            meaning
            for line, (_, meaning) in enumerate(self.constraints, self.first_line)
            if lines is None or line in lines
        ]
        return any(all(meaning(world) for meaning in meanings) for world in self.worlds)

    def is_minimal_core(self, lines):
        lines = set(lines)
        return not self.is_satisfiable(lines) and all(
            self.is_satisfiable(lines - {line}) for line in lines
        )

    def constraint(self):
        text, meaning = self.formula(self.random.randint(0, self.depth))
        # Grounding would split these into several members.
        is_split = any(word in text for word in ("/\\", "forall", "let", "near"))
        return f"(not not {text})" if is_split else text, meaning

    def number(self, depth):
        rng, kind = self.random, self.random.random()
        if depth <= 0 or kind < 0.25:
            if rng.random() < 0.3:
                value = rng.randint(-3, 4)
                return f"({value})", lambda world: value
            name = rng.choice(["x[1]", "x[2]", "x[3]", "y"])
            return name, lambda world: world[name]
        (a, first), (b, second) = self.number(depth - 1), self.number(depth - 1)
        if kind < 0.7:
            pattern, function = rng.choice(list(FUNCTIONS.items()))
            return pattern.format(a, b), strict(function, first, second)
        if kind < 0.78:
            return f"x[{a}]", lambda world: world.get(f"x[{first(world)}]")
        if kind < 0.84:
            text = f"(let {{ var -2..3: t = {a} }} in t + {b})"
            return text, strict(lambda t, u: t + u if -2 <= t <= 3 else None, first, second)
        condition, holds = self.formula(depth - 1)
        if kind < 0.92:
            text = f"(if {condition} then {a} else {b} endif)"
            return text, lambda world: first(world) if holds(world) else second(world)
        if kind < 0.96:
            return f"bool2int({condition})", lambda world: int(holds(world))
        text = "sum(i in 1..3 where x[i] > 0)(i * x[i])"
        return text, lambda world: sum(i * max(world[f"x[{i}]"], 0) for i in (1, 2, 3))

    def formula(self, depth):
        rng, kind = self.random, self.random.random()
        if depth <= 0 or kind < 0.4:
            return self.atom(depth + rng.randint(0, 1))
        (a, first), (b, second) = self.formula(depth - 1), self.formula(depth - 1)
        if kind < 0.55:
            return f"(not {a})", lambda world: not first(world)
        if kind < 0.62:
            (c, third) = self.formula(0)
            text = f"(if {c} then {a} else {b} endif)"
            return text, lambda world: first(world) if third(world) else second(world)
        symbol, function = rng.choice(list(CONNECTIVES.items()))
        return f"({a} {symbol} {b})", strict(function, first, second)

    def atom(self, depth):
        rng, kind = self.random, self.random.random()
        (a, first), (b, second), (c, third) = (self.number(depth) for _ in range(3))
        symbol, compare = rng.choice(list(COMPARISONS.items()))

        def relation(text, function, *parts):
            return text, strict(function, *parts, undefined=False)

        if kind < 0.6:
            return relation(f"({a} {symbol} {b})", compare, first, second)
        if kind < 0.65:
            return "p", lambda world: world["p"]
        if kind < 0.7:
            return relation(f"({a} in {{-2, 0, 1, 3}})", {-2, 0, 1, 3}.__contains__, first)
        if kind < 0.75:
            return relation(f"near({a}, {b})", lambda u, v: abs(u - v) <= 1, first, second)
        if kind < 0.81:
            text = f"all_different([{a}, {b}, {c}])"
            return relation(text, lambda *values: len(set(values)) == 3, first, second, third)
        if kind < 0.86:
            rows = [(rng.randint(-2, 3), rng.randint(-2, 3)) for _ in range(9)]
            text = f"table([{a}, {b}], [|{'|'.join(f'{u}, {v}' for u, v in rows)}|])"
            return relation(text, lambda *row: row in rows, first, second)
        if kind < 0.9:
            text = f"lex_less([{a}, {b}], [{c}, {a}])"
            return relation(text, lambda u, v, w: (u, v) < (w, u), first, second, third)
        name, quantifier = rng.choice([("forall", all), ("exists", any)])

        def meaning(world):
            cells, bound = [world.get(f"x[{i + 1}]") for i in (1, 2, 3)], first(world)
            return quantifier(None not in (cell, bound) and compare(cell, bound) for cell in cells)

        return f"{name}(k in 1..3)(x[k + 1] {symbol} {a})", meaning
