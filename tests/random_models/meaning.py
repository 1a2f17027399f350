"""What MiniZinc's operations mean, on Python's values. Absent is None, and enums are integers."""

import itertools
import math
import operator


class UndefinedError(Exception):
    """Falsifies the nearest condition."""


def holds(condition):
    try:
        return condition()
    except UndefinedError:
        return False


def defined_if(condition, value=None):
    if not condition:
        raise UndefinedError
    return value


def default(first, second):
    try:
        value = first()
    except UndefinedError:
        value = None
    return second() if value is None else value


class Array(list):
    def __init__(self, items, *axes):
        super().__init__(items)
        self.axes = [sorted(axis) for axis in axes] or [range(1, len(self) + 1)]

    def at(self, *indices):
        if any(isinstance(index, frozenset) for index in indices):
            picks = [sorted(i) if isinstance(i, frozenset) else [i] for i in indices]
            return Array(self.at(*cell) for cell in itertools.product(*picks))
        position = 0
        for index, axis in zip(indices, self.axes, strict=True):
            if index is None:
                return None
            defined_if(index in axis)
            position = position * len(axis) + axis.index(index)
        return self[position]


def between(lo, hi):
    return frozenset(range(lo, hi + 1))


def _weak(function, if_absent=None):
    return lambda a, b: if_absent if a is None or b is None else function(a, b)


def _order(function):
    """Sets are in the dictionary order of their sorted values."""

    def compare(*sides):
        return function(*(sorted(side) if isinstance(side, frozenset) else side for side in sides))

    return _weak(compare, True)


def _present(values):
    return [value for value in values if value is not None]


def _extreme(function):
    def extreme(*values):
        items = _present(values if values[1:] else values[0])
        return function(defined_if(items, items))

    return extreme


def _quotient(a, b):
    return math.trunc(a / defined_if(b, b))


def _table(values, rows):
    return any(
        all(value in (None, rows[start + column]) for column, value in enumerate(values))
        for start in range(0, len(rows), len(values))
    )


COLOURS = between(1, 3)
# Each operator's strength, and its meaning. Those up to `in` make conditions.
OPERATORS = {
    "<->": (1, operator.eq),
    "->": (2, lambda a, b: b or not a),
    "<-": (2, lambda a, b: a or not b),
    "\\/": (3, operator.or_),
    "xor": (3, operator.ne),
    "/\\": (4, operator.and_),
    "=": (5, operator.eq),
    "==": (5, operator.eq),
    "!=": (5, operator.ne),
    "~=": (5, _weak(operator.eq, True)),
    "<": (5, _order(operator.lt)),
    "<=": (5, _order(operator.le)),
    ">": (5, _order(operator.gt)),
    ">=": (5, _order(operator.ge)),
    "subset": (6, operator.le),
    "superset": (6, operator.ge),
    "in": (6, lambda value, values: value in values),
    "union": (7, operator.or_),
    "diff": (7, operator.sub),
    "symdiff": (7, operator.xor),
    "intersect": (8, operator.and_),
    "..": (9, between),
    "+": (10, lambda a, b: (a or 0) + (b or 0)),
    "-": (10, lambda a, b: None if a is None else a - (b or 0)),
    "~+": (10, _weak(operator.add)),
    "~-": (10, _weak(operator.sub)),
    "*": (11, lambda a, b: math.prod(_present((a, b)))),
    "~*": (11, _weak(operator.mul)),
    "/": (11, lambda a, b: a / defined_if(b, b)),
    "div": (11, _quotient),
    "mod": (11, lambda a, b: a - b * _quotient(a, b)),
    "default": (12, default),
}
PREDICATES = {
    "forall": all,
    "exists": any,
    "absent": lambda value: value is None,
    "occurs": lambda value: value is not None,
    "all_different": lambda values: len(set(_present(values))) == len(_present(values)),
    "alldifferent_except_0": lambda values: all(values.count(v) == 1 for v in values if v),
    "disjoint": frozenset.isdisjoint,
    "lex_less": operator.lt,
    "lex_lesseq": operator.le,
    "lex_greater": operator.gt,
    "lex_greatereq": operator.ge,
    "table": _table,
}
FUNCTIONS = {
    "abs": abs,
    "pow": lambda base, power: int(defined_if(base or power >= 0, base) ** power),
    "bool2int": int,
    "card": len,
    "sum": lambda values: sum(_present(values)),
    "count": sum,
    "min": _extreme(min),
    "max": _extreme(max),
    "array2d": lambda rows, columns, items: Array(items, rows, columns),
    "to_enum": lambda values, value: defined_if(value in values, value),
    "enum_next": lambda value: defined_if(value + 1 in COLOURS, value + 1),
    "enum_prev": lambda value: defined_if(value - 1 in COLOURS, value - 1),
}
