"""Why a global is false before any variable has a value. Each function is given its arguments."""

from __future__ import annotations

from collections.abc import Callable
from itertools import islice

from muc_engine.terms import build
from muc_grammar.queries import Expression
from muc_grammar.values.values import Array, IntSet, Value, VariableSet, is_fixed, show
from muc_lint import budgets
from muc_lint.analysis.explanations.kinds.evident import briefly, for_loop
from muc_lint.analysis.explanations.phrasing import arithmetic, code

Arrays = list[list[Value]]


def false_call(name: str, arguments: list[Expression]) -> str:
    """Empty if there is nothing to say beyond that it is false."""
    arrays = [each.value.items for each in arguments if isinstance(each.value, Array)]
    why = _REASONS.get(plain := name.replace("_", ""))
    return why(plain, arguments, arrays) if why and arrays else ""


def _no_choice(_: str, arguments: list[Expression], arrays: Arrays) -> str:
    claim = f"{for_loop(*arguments)}`exists` has nothing to choose from: its loop is empty"
    return claim * (arrays == [[]])


def _repeated(name: str, _: list[Expression], arrays: Arrays) -> str:
    seen = set()
    for item in arrays[0]:
        if item in seen and not (item == 0 and name.endswith("except0")):
            what = code(show(item)) if show(item) != "_" else "the same expression"
            return f"{what} is in the list twice, and cannot differ from itself"
        seen.add(item)
    return ""


def _oversized_task(_: str, arguments: list[Expression], arrays: Arrays) -> str:
    if len(arrays) == 3 < len(arguments) and isinstance(limit := arguments[3].value, int):
        for number, (duration, demand) in enumerate(zip(*arrays[1:], strict=False), 1):
            if isinstance(demand, int) and demand > limit and build.as_term(duration).lo > 0:
                return f"task {number} in the list needs {demand}, but the capacity is {limit}"
    return ""


def _miscounted(name: str, arguments: list[Expression], arrays: Arrays) -> str:
    if arrays[2:] and all(map(is_fixed, arrays[2] + arrays[-1])):
        size = f"{code(arguments[0].text)} has {len(arrays[0])}"
        if sum(arrays[2]) > len(arrays[0]):
            return f"the counts need {arithmetic(arrays[2])} entries, but {size}"
        if name.endswith("closed") and sum(arrays[-1]) < len(arrays[0]):
            return f"the counts leave room for {arithmetic(arrays[-1])} entries, but {size}"
    return ""


def _overweight(_: str, __: list[Expression], arrays: Arrays) -> str:
    room, weights = arrays[0], arrays[-1]
    claim = f"the items weigh {arithmetic(weights)}, but the bins hold {arithmetic(room)}"
    return claim * (sum(weights) > sum(room))


def _unpaired(_: str, arguments: list[Expression], arrays: Arrays) -> str:
    if len(set(sizes := list(map(len, arrays)))) != 2:
        return ""
    first, second = (code(each.source, budgets.EVIDENT_SOURCE_WIDTH) for each in arguments)
    return f"{first} has {sizes[0]} entries and {second} has {sizes[1]}, so they cannot pair off"


def _stray_successor(name: str, arguments: list[Expression], arrays: Arrays) -> str:
    if not isinstance(route := arguments[0].value, Array):
        return ""
    stops, sources = route.dimensions[0], dict[int, str]()
    for stop, after in zip(stops.elements(), arrays[0], strict=False):
        if isinstance(after, int):
            leads = f"{show(stop)} leads to {show(after)}"
            if after not in stops:
                return f"{leads}, but the stops are {briefly(stops)}"
            if after == stop and name == "circuit":
                return f"{show(stop)} leads to itself, but the circuit has to take in every stop"
            if sources.setdefault(after, leads) != leads:
                return f"{sources[after]}, and {leads} as well"
    return ""


def _homeless(_: str, arguments: list[Expression], arrays: Arrays) -> str:
    rooms = [each.candidates if isinstance(each, VariableSet) else each for each in arrays[0]]
    if isinstance(universe := arguments[1].value, IntSet):
        for element in islice(universe.elements(), budgets.EVIDENT_MAX_ELEMENTS):
            if not any(element in room for room in rooms):
                return f"{show(element)} has to be in one of the sets, but none of them can hold it"
    return ""


# Names are without their underscores, since many have both spellings.
_REASONS: dict[str, Callable[[str, list[Expression], Arrays], str]] = {
    "exists": _no_choice,
    "alldifferent": _repeated,
    "alldifferentexcept0": _repeated,
    "strictlyincreasing": _repeated,
    "strictlydecreasing": _repeated,
    "cumulative": _oversized_task,
    "globalcardinality": _miscounted,
    "globalcardinalityclosed": _miscounted,
    "globalcardinalitylowup": _miscounted,
    "globalcardinalitylowupclosed": _miscounted,
    "binpackingcapa": _overweight,
    "inverse": _unpaired,
    "circuit": _stray_successor,
    "subcircuit": _stray_successor,
    "partitionset": _homeless,
}
