"""A missing or too weak `where`: on pairs of loop variables, on data, or on the end of a set."""

from __future__ import annotations

import operator
from collections.abc import Callable, Collection, Iterable, Iterator
from itertools import combinations, islice, permutations
from typing import NamedTuple

from muc_grammar.syntax import nodes
from muc_grammar.values.values import Array, IntSet, Scope, enum_of
from muc_lint import budgets
from muc_lint.analysis.fixes.candidates import Candidate
from muc_lint.analysis.fixes.evidence import Clue, Sign, score
from muc_lint.analysis.fixes.reading.code import Splice, callee_of, names_in, operator_of, put, wrap
from muc_lint.analysis.fixes.reading.context import Context
from muc_lint.analysis.fixes.reading.locations import Location
from muc_lint.text.phrases import squeezed

_LOOSER_THAN_AND = ("\\/", "xor", "->", "<-", "<->")
_MENDS = (Sign.MENDS_ACCESS, Sign.MENDS_STRAY_ACCESS)


class _Guard(NamedTuple):
    text: str
    keeps: Callable[[Scope], bool]
    clues: list[Clue]


def with_condition(loop: nodes.Comprehension, condition: str) -> list[Splice]:
    last = loop.generators[-1]
    if last.where is None:
        return [Splice(last.end, last.end, f" where {condition}")]
    sides = [getattr(side, "name", "") for side in getattr(last.where, "operands", ())]
    if operator_of(last.where) == "!=" and sorted(sides) == sorted(condition.split(" < ")):
        return [put(last.where, condition)]
    if isinstance(last.where, nodes.Let) or operator_of(last.where) in _LOOSER_THAN_AND:
        return wrap(last.where, last.where, "(", f") /\\ {condition}")
    return [Splice(last.end, last.end, f" /\\ {condition}")]


def propose(context: Context, location: Location) -> Iterator[Candidate]:
    loop = location.node
    if not isinstance(loop, nodes.Comprehension):
        return
    inside = context.inside(location)
    if not inside or (callee_of(location.outer), location.polarity) == ("exists", 1):
        return
    names = inside.loop_names()
    own = [n.name for g in loop.generators for n in g.names if n.name in names]
    failing = list(context.steps.get(loop, {}).values())
    for text, keeps, clues in (
        *_on_pairs(context, inside, loop, names, own, failing),
        *_on_data(context, inside, own, failing),
        *_on_ends(context, loop, own),
        *_of_siblings(context, loop, names, own),
    ):
        cores = context.escaping(location, keeps)
        if cores and len(set(map(keeps, inside.scopes))) == 2:
            # A far-fetched guard drops so much that it spares a bad index by accident.
            fit = context.accesses.keeping(loop.body, keeps) if score(clues) > -1 else []
            fit = [clue for clue in fit if clue.sign in _MENDS]
            splices = with_condition(loop, text)
            found = context.propose(
                location, splices, [Sign.GUARD(), *clues, *fit], shown=loop.generators[-1]
            )
            yield found._replace(cores=cores)


def _on_pairs(
    context: Context,
    inside: Location,
    loop: nodes.Comprehension,
    names: list[str],
    own: list[str],
    failing: list[list[Scope]],
) -> Iterator[_Guard]:
    # `!=` is the smaller change, unless the model's other loops all take each pair once.
    tests = (
        part for each in context.habits.guarded_generators for part in (each.where or each).walk()
    )
    used = {
        test.op
        for test in tests
        if isinstance(test, nodes.Operation)
        and all(isinstance(n, nodes.Name) for n in test.operands)
    }
    habit = -1 if "<" in used and "!=" not in used else 1
    generators = (
        g for location in inside.outwards() for g in getattr(location.node, "generators", ())
    )
    sources = {name.name: each.source for each in list(generators)[::-1] for name in each.names}
    for a, b in combinations(names, 2):
        firsts, seconds = ({scope[name] for scope in inside.scopes} for name in (a, b))
        if b not in own or enum_of(min(firsts)) is not enum_of(min(seconds)):
            continue
        are_twins = context.are_alike(sources[a], sources[b])
        pairs = [{(scope[a], scope[b]) for scope in scopes} for scopes in failing]
        # Among many failing instances, some are bound to be equal or mirrored.
        is_few = all(len(found) <= 3 for found in pairs)
        is_self = bool(pairs) and all(any(x == y for x, y in found) for found in pairs)
        is_only_self = any(all(x == y for x, y in found) for found in pairs)
        is_mirrored = is_few and any(
            x != y and (y, x) in found for found in pairs for x, y in found
        )
        clues = [] if are_twins else [Sign.UNUSUAL(3)]
        if is_only_self or (is_self and is_few) or not pairs:
            reason = f"`{a}` and `{b}` can be equal, which pairs something with itself"
            clues.append(Sign.SELF_PAIR(1 if is_only_self and are_twins else 0.3, reason))
        yield _Guard(f"{a} != {b}", _comparing(operator.ne, a, b), [*clues, Sign.CONVENTION(habit)])
        if is_mirrored:
            reason = f"the loop takes each pair `{a}`, `{b}` in both orders"
            clues = [*clues, Sign.BOTH_ORDERS(reason=reason)]
        clues = clues or [Sign.UNUSUAL()]  # halving a loop spares any index by accident
        yield _Guard(f"{a} < {b}", _comparing(operator.lt, a, b), clues)
        yield _Guard(f"{b} < {a}", _comparing(operator.lt, b, a), [*clues, Sign.UNUSUAL(2)])


def _comparing(test: Callable[[int, int], bool], a: str, b: str) -> Callable[[Scope], bool]:
    return lambda scope: test(scope[a], scope[b])


def _on_data(
    context: Context, inside: Location, own: list[str], failing: list[list[Scope]]
) -> Iterator[_Guard]:
    """Zero, or false, in an array of data often stands for "none"."""
    candidates = dict.fromkeys([*names_in(inside.node), *context.program.declarations])
    body = squeezed(context.text(inside.node))
    for name, entry, array, indices in entries_in_step(context, inside, candidates, own):
        if type(array.items[0]) not in (int, bool):
            continue
        # Where 0 is a real value, -1 stands for "none".
        least = int(not (-1 in array.items and 0 in array.items))
        none = "false" if type(array.items[0]) is bool else "zero" if least else "negative"
        is_read = squeezed(entry) in body
        keeps = _is_at_least(least, array, indices)
        clues = [] if is_read else [Sign.UNUSUAL(1 if failing else 3)]
        if name in context.program.declarations and not context.habits.users[name]:
            clues.append(Sign.USES_DECLARATION(reason=f"no constraint uses `{name}`"))
        if failing and all(not all(map(keeps, scopes)) for scopes in failing):
            is_all = not any(keeps(scope) for scopes in failing for scope in scopes)
            reason = f"it fails where `{entry}` is {none}"
            clues.append(Sign.EMPTY_ENTRY(1 if is_all else 0.2, reason))
        test = {"false": "", "zero": " > 0", "negative": " >= 0"}[none]
        yield _Guard(entry + test, keeps, clues)


def entries_in_step(
    context: Context, inside: Location, names: Iterable[str], own: Collection[str]
) -> Iterator[tuple[str, str, Array, tuple[str, ...]]]:
    """Each way to index one of these arrays by loop variables, among them one of the loop's own."""
    scope, loop_names = inside.scopes[0], inside.loop_names()
    for name in islice(names, budgets.NAMES):
        is_known = name in scope or name in context.program.declarations
        if is_known and isinstance(array := context.named(name, scope), Array) and array.items:
            for indices in permutations(loop_names, len(array.dimensions)):
                if not set(own).isdisjoint(indices) and _runs_over(array, indices, inside):
                    yield name, f"{name}[{', '.join(indices)}]", array, indices


def _runs_over(array: Array, indices: tuple[str, ...], inside: Location) -> bool:
    return all(
        scope[name] in dimension and enum_of(scope[name]) is dimension.enum
        for name, dimension in zip(indices, array.dimensions, strict=True)
        for scope in inside.scopes
    )


def _is_at_least(least: int, array: Array, indices: tuple[str, ...]) -> Callable[[Scope], bool]:
    def keeps(scope: Scope) -> bool:
        position = 0
        for name, dimension in zip(indices, array.dimensions, strict=True):
            if scope[name] not in dimension:
                return False
            position = position * dimension.size + scope[name] - dimension.lo
        return not isinstance(array.items[position], int) or array.items[position] >= least

    return keeps


def _on_ends(context: Context, loop: nodes.Comprehension, own: list[str]) -> Iterator[_Guard]:
    """Where an index runs off its array, and there is no range of its own to shorten."""
    if not any(access.fault for access in context.accesses.within(loop.body)):
        return
    for generator in loop.generators:
        source = nodes.unwrapped(generator.source)
        ends = [f"{end}({context.text(source)})" for end in ("min", "max")]
        if isinstance(source, nodes.Range) and source.lo and source.hi:
            ends = [context.text(source.lo), context.text(source.hi)] * (len(generator.names) > 1)
        for name in (name.name for name in generator.names if name.name in own):
            for op, side, end in zip("><", ("lo", "hi"), ends, strict=False):
                keeps = _is_off_the_end(context, source, name, side)
                yield _Guard(f"{name} {op} {end}", keeps, [Sign.UNUSUAL(0.5)])


def _is_off_the_end(
    context: Context, source: nodes.Node, name: str, side: str
) -> Callable[[Scope], bool]:
    def keeps(scope: Scope) -> bool:
        values = context.value(source, scope)
        return not (isinstance(values, IntSet) and values) or scope[name] != getattr(values, side)

    return keeps


def _of_siblings(
    context: Context, loop: nodes.Comprehension, names: list[str], own: list[str]
) -> Iterator[_Guard]:
    """The condition of another loop over the same names and sets."""
    sets = {(n.name, context.text(g.source)) for g in loop.generators for n in g.names}
    for generator in context.habits.guarded_generators:
        condition = generator.where
        is_alike = all((n.name, context.text(generator.source)) in sets for n in generator.names)
        if not (condition and is_alike) or generator in loop.generators:
            continue
        used = set(names_in(condition))
        is_in_reach = used <= {*names, *context.program.declarations, *context.program.cases}
        if is_in_reach and not used.isdisjoint(own) and context.is_fixed(condition, {}):
            text = context.text(condition)
            text = f"({text})" if operator_of(condition) in _LOOSER_THAN_AND else text
            reason = f"a loop like this on {context.line(condition)} has a `where`"
            clues = [Sign.RESEMBLES_SIBLINGS(0.4, reason)]
            yield _Guard(text, lambda s, c=condition: context.value(c, s) is not False, clues)  # type: ignore[misc]
