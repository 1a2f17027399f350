"""Random models as text, with every type, ranges on functions, `let` in every place, objectives."""

import random
import re
from typing import NamedTuple

# Models whose seeds differ only below this share their declarations, so one run can judge them all.
PACK = 100

# In a pattern, `$i` is an integer, `$s` a set, `$o` an optional integer, `$e` an enum value, `$f` a
# float, `$t` a tuple and `$r` a record. `$p` is a condition that helps the whole, `$n` one that
# hinders it, and `$b` one that may do either. `@` is a new name, which the capital forms can use.
# `~~` is a comparison, `#` a small number, and `%` a small range. Patterns are split at ` ; `.
PLAIN = {
    "i": r"""
    ($i + $i) ; ($i - $i) ; ($i * $i) ; ($i div $i) ; ($i mod $i) ; (-$i) ; (# * $i) ; abs($i)
    min($i, $i) ; max([$i, $i]) ; pow($i, 2) ; x[$i] ; grid[$i, $i] ; [$i, $i, #][$i]
    bool2int($b) ; (if $b then $i else $i endif) ; successor($i) ; half($i) ; shifted($i)
    (let { var %: @ = $i } in $I) ; (let { var int: @ = $i, constraint $B } in $I)
    (let { int: @ = # } in $I) ; (let { array[1..2] of var %: @ = [$i, $i] } in @[$i])
    sum(@ in 1..3 where $B)(@ * x[@]) ; sum(@ in 1..2)($I) ; count(@ in 1..3)($B)
    sum(@ in x[2..3])($I) ; sum(@ in [$i, $i])(# * @)""",
    "b": r"""
    ($i ~~ $i) ; ($i ~~ $i) ; ($i ~~ $i) ; ($i ~~ $i) ; ($i ~~ #) ; ($i in {-2, 0, 1, 3}) ; ($i in %)
    (not $n) ; ($p /\ $p) ; ($p \/ $p) ; ($n -> $p) ; ($p <- $n) ; ($b <-> $b) ; ($b xor $b)
    (if $b then $b else $b endif) ; [$b, $b][$i] ; near($i, $i) ; all_different([$i, $i, $i])
    table([$i, $i], [|#, #|#, #|#, #|#, #|]) ; lex_less([$i, $i], [$i, $i])
    forall(@ in 1..3)(x[@ + 1] ~~ $I) ; exists(@ in 1..3)(x[@ - 1] ~~ $I) ; forall(@ in 1..2)($P)
    forall(@ in 1..3 where $N)($P) ; exists(@ in 1..3 where $B)($P) ; (let { var %: @ = $i } in $P)
    (let { constraint $p } in $p) ; (let { var bool: @ = $b } in (@ \/ $p))
    forall(@ in x[1..2])($P) ; forall(@ in x where $N)($P) ; forall(@ in grid[1, 1..3])($P)
    forall(@ in 1..3)(let { var int: alias = x[@] } in alias ~~ $I)""",
    # A variable without a value means "there is one", which MiniZinc refuses under a negation.
    "p": "(let { var %: @ } in (@ ~~ $I)) ; (let { var %: @, constraint @ ~~ $i } in $P)",
}
FEATURES = {
    "s": {
        "s": r"""
        {$i, $i} ; ($i..$i) ; ($s union $s) ; ($s intersect $s) ; ($s diff $s) ; ($s symdiff $s)
        {@ | @ in 0..3 where $B} ; {@ + 1 | @ in $s} ; [$s, $s][$i] ; (if $b then $s else $s endif)
        (let { var set of %: @ = $s } in (@ union $s)) ; within_two($s)""",
        "i": "card($s) ; min($s) ; max($s) ; sum(@ in $s)($I)",
        "b": r"""
        ($i in $s) ; ($i in $s) ; ($s subset $s) ; ($s superset $s) ; ($s = $s) ; ($s != $s)
        (card($s) ~~ $i) ; forall(@ in $s)($P) ; exists(@ in $s)($P) ; disjoint($s, $s)""",
    },
    "o": {
        "o": r"""
        ($o ~+ $o) ; ($o ~- $i) ; ($o ~* $o) ; (if $b then $i else <> endif) ; [$o, <>, $i][$i]
        x[$o] ; ($o default $o) ; (let { var opt %: @ = $o } in (@ ~+ $i))""",
        "i": r"""
        ($o default $i) ; ($i default $i) ; ($o + $i) ; ($o * $i) ; sum([$o, $o]) ; max([$o, $o])
        min(@ in 1..3 where $B)(x[@])""",
        "b": r"""
        absent($o) ; occurs($o) ; ($o ~~ $o) ; ($o ~~ $i) ; ($o ~~ $i) ; ($o ~= $o) ; ($o = <>)
        all_different([$o, $o, $i])""",
    },
    "e": {
        "e": r"""
        enum_next($e) ; enum_prev($e) ; to_enum(Colour, $i) ; max($e, $e) ; [$e, $e][$i]
        (if $b then $e else $e endif) ; (let { var Green..Blue: @ = $e } in @)""",
        "i": "price[$e] ; ($e + $i)",
        "b": r"""
        ($e ~~ $e) ; ($e ~~ $e) ; ($e in {Red, Blue}) ; ($e in (Red<..))
        exists(@ in Colour)(price[@] ~~ $i)""",
    },
    "f": {
        # Sums of halves and quarters are exact, so that no answer depends on rounding.
        "f": "(0.5 * $i) ; (-1.25 * $i) ; ($i / 4) ; ($f + $f) ; ($f - $i) ; (2.0 * $f)",
        # Gecode has no reified `!=` on floats, which a negated `=` would become.
        "b": "($f <= $f) ; ($f >= $i) ; ($f < $i) ; ($f > $f) ; (bool2int($f = $i) = 1)",
    },
    "t": {
        "t": r"""
        ($i, $i) ; [$t, $t][$i] ; (if $b then $t else $t endif) ; swapped($t)
        (let { tuple(var %, var int): @ = $t } in @)""",
        "i": "($t).1 ; ($t).2",
        # MiniZinc 2.10 loses a `not` that stands directly on a comparison of tuples or records.
        "b": "(bool2int($t ~~ $t) = 1) ; (bool2int($t ~~ $t) = 1)",
    },
    "r": {
        "r": r"""
        (low: $i, high: $i) ; [$r, $r][$i] ; (if $b then $r else $r endif)
        (let { record(var %: low, var int: high): @ = $r } in @)""",
        "i": "($r).low ; ($r).high",
        "b": "(bool2int($r = $r) = 1) ; (bool2int($r != $r) = 1)",
    },
}
# Stand-ins for what MiniZinc 2.10 is known to misjudge.
TAMER = {
    # It negates `<` to `>=`, although both hold if a side is absent.
    "($o ~~ $o)": "(bool2int($o ~~ $o) = 1)",
    "($o ~~ $i)": "(bool2int($o ~~ $i) = 1)",
    # `!=` holds for it when the index is out of range.
    "[$t, $t][$i]": "[$t, $t][1 + bool2int($b)]",
    "[$r, $r][$i]": "[$r, $r][1 + bool2int($b)]",
    # It fails the whole model if one of these parts is undefined whatever the variables are.
    "(if $b then $t else $t endif)": "(if $b then t else (x[1], #) endif)",
    "(if $b then $r else $r endif)": "(if $b then r else (low: x[1], high: #) endif)",
    "{@ + 1 | @ in $s}": "{@ + 1 | @ in s}",
    "sum(@ in $s)($I)": "sum(@ in s)($I)",
    "forall(@ in $s)($P)": "forall(@ in s)($P)",
    "exists(@ in $s)($P)": "exists(@ in s)($P)",
}
LEAVES = {
    "i": "x[1] ; x[2] ; x[3] ; x[1] ; x[2] ; x[3] ; #",
    "b": "p ; (x[1] ~~ x[2]) ; (x[3] ~~ #) ; ($i ~~ $i)",
    "s": "s ; s ; s ; {1, 3} ; (%)",
    "o": "o ; o ; (if p then x[1] else <> endif)",
    "e": "e ; e ; e ; Red ; Green ; Blue",
    "f": "(0.5 * $i) ; (0.75 * $i) ; 1.5",
    "t": "t ; t ; ($i, #)",
    "r": "r ; r ; (low: $i, high: #)",
}
PRELUDE = r"""include "all_different.mzn"; include "table.mzn"; include "lex_less.mzn";
array[0..1, 1..3] of int: grid = array2d(0..1, 1..3, [4, -1, 0, 2, 2, -3]);
function var %: successor(var int: a) = a + 1;
function var int: half(var %: a) = a div 2;
function var int: shifted(var int: a) = let { var %: b = a - 1 } in b;
predicate near(var %: a, var int: b) = abs(a - b) <= 1;
var bool: p;
"""
DECLARATIONS = {
    "s": """include "disjoint.mzn"; var set of 1..3: s;
function var set of 0..2: within_two(var set of int: a) = a union {0};\n""",
    "o": "var opt 0..2: o;\n",
    "e": "enum Colour = {Red, Green, Blue};\narray[Colour] of int: price = [2, 0, 1];\nvar Colour: e;\n",
    "f": "",
    "t": """tuple(var 0..1, var 1..2): t;
function tuple(var int, var %): swapped(tuple(var int, var int): a) = (a.2, a.1);\n""",
    "r": "record(var 0..1: low, var 1..2: high): r;\n",
}
_MARK = re.compile(r"\$\w|~~|[#%]")


def _patterns(text):
    return [pattern.strip() for line in text.strip().splitlines() for pattern in line.split(" ; ")]


class Item(NamedTuple):
    """One line of a model, and a condition with the same meaning."""

    text: str
    condition: str


class RandomModel:
    """In a model that `is_whole`, every constraint is one member.

    A `plain` model suits MiniZinc 2.6, and a `tame` one avoids what 2.10 is known to misjudge.
    """

    def __init__(self, seed, depth=2, plain=False, tame=False):
        self.random = rng = random.Random(f"header {seed // PACK}")
        features = [] if plain else rng.sample(sorted(FEATURES), rng.choice([0, 1, 1, 2, 2]))
        self._patterns = {kind: _patterns(text) for kind, text in PLAIN.items()}
        for feature in features:
            for kind, text in FEATURES[feature].items():
                self._patterns.setdefault(kind, []).extend(2 * _patterns(text))
        if not (plain or tame):  # Gecode has 32 bits
            self._patterns["i"].append("((x[2] * 4000000000 + $i) div 4000000000)")
        for patterns in self._patterns.values() if tame else ():
            patterns[:] = [TAMER.get(pattern, pattern) for pattern in patterns]
        self._leaves = {kind: _patterns(text) for kind, text in LEAVES.items()}
        lo = rng.randint(-2, 1)
        self.header = self._filled(PRELUDE + "".join(map(DECLARATIONS.get, features)))
        self.header += f"array[1..3] of var {lo}..{lo + 2 + (not features)}: x;\n"
        # A last variable, which some models define.
        self.last = f"var {{{', '.join(map(str, sorted(rng.sample(range(-2, 4), 3))))}}}: y"

        self.random = rng = random.Random(seed)
        self.depth, self.is_whole = depth, rng.random() < 0.6
        self.items = [Item(f"{self.last};", "true")]
        if rng.random() < 0.15:
            value = self.expression("i", 1)
            self.items = [Item(f"{self.last} = {value};", f"y = {value}")]
        self._leaves["i"].append("y")
        self.items += [self.constraint(number) for number in range(rng.randint(1, 5))]
        if rng.random() < 0.25:
            goal, value = rng.choice(["minimize", "maximize"]), self.expression("i", depth)
            is_defined = f"let {{ var int: goal = {value} }} in goal <= goal"
            self.items.append(Item(f"solve {goal} {value};", is_defined))

    @property
    def text(self):
        return self.header + "".join(f"{item.text}\n" for item in self.items)

    def constraint(self, label):
        text = self.expression("b", self.random.randint(1, self.depth + 1), sign=1)
        shown = f"not not ({text})" if self.is_whole else text
        return Item(f'constraint :: "c{label}" {shown};', text)

    def expression(self, kind, depth, names=(), sign=0):
        """`sign` is 1 where a condition only helps the constraint, -1 where it only hinders it."""
        rng = self.random
        if depth <= 0 or (kind != "b" and rng.random() < 0.3):
            own = list(names) * 3 if kind == "i" else []
            return self._filled(rng.choice(self._leaves[kind] + own), 0, names)
        patterns = self._patterns[kind] + self._patterns["p"] * (sign == 1)
        return self._filled(rng.choice(patterns), depth - 1, names, sign)

    def _filled(self, pattern, depth=0, names=(), sign=0):
        rng, name = self.random, f"k{depth}"

        def part(mark):
            if mark[0] == "~~":
                return rng.choice(["=", "!=", "<", "<=", ">", ">="])
            if mark[0] == "#":
                return f"({value})" if (value := rng.randint(-2, 4)) < 0 else str(value)
            if mark[0] == "%":
                return f"{rng.randint(-2, 1)}..{rng.randint(1, 3)}"
            kind = mark[0][1].lower()
            visible = (*names, name) if mark[0][1].isupper() else names
            own_sign = {"p": sign, "n": -sign}.get(kind, 0)
            return self.expression("b" if kind in "pn" else kind, depth, visible, own_sign)

        return _MARK.sub(part, pattern.replace("@", name))


def packed(models):
    """One model, whose solutions name those of these models that are satisfiable."""
    conditions = (" /\\ ".join(f"({item.condition})" for item in model.items) for model in models)
    return (
        f"{models[0].header}{models[0].last};\n"
        f"array[1..1] of var 0..{len(models)}: chosen :: add_to_output;\n"
        "solve :: int_search(chosen, input_order, indomain_min) satisfy;\n"
        + "".join(
            f"constraint chosen[1] = {n} -> {text};\n" for n, text in enumerate(conditions, 1)
        )
    )
