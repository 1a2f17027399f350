"""Random `forall` loops as text, using whatever templates take in bulk and some that they do not."""

import random

PRELUDE = """\
include "globals.mzn";
enum Kind = {A, B, C};
array[1..4] of var -2..3: x;
array[0..2, 1..3] of var 0..4: g;
array[1..4] of var bool: b;
array[Kind] of var Kind: e;
var {-3, 0, 2}: y;
array[1..4] of var int: derived = [x[1] + y, 2, x[2] * x[3], g[0, 1]];
array[1..4] of int: w = [3, 0, -2, 1];
array[0..2, 1..3] of int: grid = array2d(0..2, 1..3, [4, -1, 0, 2, 2, -3, 1, 1, 3]);
array[1..4] of bool: flag = [true, false, false, true];
array[1..4] of set of int: next = [{2, 4}, {}, 1..3, {0, 3, 4}];
array[1..4] of opt bool: known = [true, false, true, true];
array[1..4] of record(int: low, set of int: some): items = [(low: w[k], some: next[k]) | k in 1..4];
function var int: twice_plus(var int: u, var int: v) = 2 * u + v;
function var 0..3: small(var int: u) = u + 1;
function int: half(int: n) = if n > 1 then 1 + half(n - 2) else 0 endif;
predicate near(var int: u, var int: v) = u - v <= 1 /\\ v - u <= 1;
predicate low(var 0..2: u) = u != y;
predicate rising(array[int] of var int: a) = forall(p in index_set(a) where p > min(index_set(a)))(a[p - 1] <= a[p]);
"""
# In a pattern, F is a fixed number, N any number, T a condition, and L a list. G is generators
# and W generators with any `where`: their names can be used in the rest of the pattern.
PATTERNS = {
    "F": "(F + F);(F - F);(F * F);(F div F);(F mod F);w[F];grid[F, F];card(next[F]);half(F);min(F, F);abs(F);"
    "(if F > F then F else F endif);ceil(F / 2);items[F].low",
    "N": "x[F];x[F];x[F];g[F, F];derived[F];x[N];g[N, F];g[N, N];w[N];grid[N, N];grid[F, N];F;(N + N);(N - N);(N * N);"
    "(F * N);(-N);(N div N);(N mod F);abs(N);min(N, N);max(L);min(L);sum(L);sum(W)(N);sum(W)(T);count(W)(T);"
    "bool2int(T);twice_plus(N, N);small(N);(if T then N elseif T then N else N endif);count(L, N);L[N];L[F];"
    "(let { var -2..3: t = N, int: s = F } in t + s);length(L);pow(N, 2);(N ^ F);bool2int(max(G)(T));(known[F] = b[F]);max(W)(N);min(W)(N);"
    "ub(x[F]);lb(N);(let { var int: t = N } in ub(t));sum(v in L)(v * F);(N + 4000000000 * F);(F * 3000000000000000000 mod 7)",
    "L": "[N, N];[N | G];row(g, F);g[.., F];x[F..F];x;g[F, ..];[x[0], x[1]];(L ++ L)",
    "T": "(N = N);(N != N);(N < N);(N <= F);(N > N);(N >= N);(F < F);(F = F);b[F];b[N];flag[F];flag[N];(N in F..F);"
    "(N in {F, F});(N in items[F].some);(N in {F - k | k in F..F});(N in next[F]);(N in {-1, 2, 3});(not T);(T /\\ T);(T \\/ T);(T \\/ T \\/ T);(T -> T);(T <- T);"
    "(T <-> T);(T xor T);(if T then T else T endif);(if T then T endif);forall(W)(T);forall(G)(T);exists(W)(T);"
    "forall([T, T]);all_different(L);near(N, N);low(N);rising(L);(let { var int: t = N, constraint T } in t > F);"
    'exists(kind in Kind)(e[kind] = kind /\\ T);(2 * N = F);redundant_constraint(T);assert(F > -9, "far", T);member(L, N);table([N, N, N], grid);([N, N] != [N, N]);global_cardinality(L, [0, 2], [N, N]);all_different_except_0(L);clause([T], [T]);under(N, N);under(y, N);forall(v in L)(v != N);forall(v in L where v > F)(T);forall(k in [C, A], c in b[F..F])(e[k] = k \\/ c);forall(r in items)(N != r.low)',
}
GENERATORS = (
    "$ in 1..4",
    "$ in 0..2",
    "$ in F..F",
    "$ in next[F]",
    "$ in w",
    "$, $ in 1..3",
    "$ in 1..3, $ in F..3",
)
LEAVES = {
    "N": ("x[F]", "x[F]", "g[F, F]", "y", "F"),
    "L": ("x", "row(g, F)"),
    "T": ("(N < N)", "b[F]", "(N != F)"),
}


class RandomLoops:
    def __init__(self, seed, count=1, depth=3):
        self._random, self._made = random.Random(seed), 0
        loops = [
            self._filled("forall(W)(T)", self._random.randint(2, depth + 1), [])
            for _ in range(count)
        ]
        self.text = PRELUDE + "".join(f"constraint {loop};\n" for loop in loops)
        if "under(" in self.text:  # it keeps the other loops from being templates
            self.text += "predicate under(var -1..2: u, var int: v) = v <= ub(u);\n"

    def _filled(self, pattern, depth, names):
        rng, text, names = self._random, "", list(names)
        if pattern == "[N | G]":
            generators = self._generators("G", depth, names)
            return f"[{self._filled('N', depth, names)} | {generators}]"
        for position, letter in enumerate(pattern):
            if letter in "GW":
                text += self._generators(letter, depth, names)
            elif letter not in PATTERNS or pattern[position + 1 : position + 2].isalpha():
                text += letter
            elif letter == "F" and (depth <= 0 or rng.random() < 0.75):
                text += (
                    rng.choice(names) if names and rng.random() < 0.8 else str(rng.randint(0, 3))
                )
            else:
                choices = (
                    PATTERNS[letter].split(";") if depth > 1 or letter == "F" else LEAVES[letter]
                )
                text += self._filled(rng.choice(choices), depth - 1, names)
        return text

    def _generators(self, letter, depth, names):
        rng = self._random
        pattern = rng.choice(GENERATORS if names else GENERATORS[:2] + GENERATORS[4:])
        pieces = self._filled(pattern, 1, names).split("$")
        text = pieces[0]
        for piece in pieces[1:]:
            self._made += 1
            names.append(f"i{self._made}")
            text += names[-1] + piece
        if rng.random() < 0.1:
            text += f", j{self._made} = {self._filled('F', 1, names)}"
            names.append(f"j{self._made}")
        if rng.random() < 0.4:
            text += " where " + self._filled(
                "T" if letter == "W" and rng.random() < 0.4 else "F != F", 1, names
            )
        return text
