"""More work than fits into a window of time."""

from __future__ import annotations

from muc_engine.reasoning.kinds.energy import Overload
from muc_engine.terms import terms
from muc_lint.analysis.explanations.kinds import Setting
from muc_lint.analysis.explanations.phrasing import Paragraph, Sentence, arithmetic
from muc_lint.analysis.explanations.source.nouns import family_of
from muc_lint.text.phrases import listed

# Tasks that are named in an overload. The argument needs only their total.
_ENERGY_MAX_NAMES = 4


def tell(overload: Overload, setting: Setting) -> Paragraph:
    phrasing, values, (tasks, capacity, window, constraints, *_) = (
        setting.phrasing,
        setting.values,
        overload,
    )
    pieces, limit = setting.pieces(constraints), values(capacity).hi
    starts = [task.start for task in tasks]
    texts = [phrasing.text(start, *pieces) for start in starts[:_ENERGY_MAX_NAMES]]
    names = listed(texts + [""] * (len(starts) - len(texts)), _ENERGY_MAX_NAMES)
    family = family_of(phrasing.model, starts)
    is_named = family and family.indices[0][0].isalpha()
    who = (
        listed(family.indices, _ENERGY_MAX_NAMES + 2)
        if family and is_named
        else f"the tasks at {names}"
    )
    if window is None:
        need = f"the task at {names} needs {values(tasks[0].demand).lo}"
        have = f"the capacity is {'at most ' * (capacity.op != terms.CONST)}{limit}"
    elif constraints[0].op == terms.LE and len({task.duration for task in tasks}) == 1:
        gap, (opens, closes) = tasks[0].duration.constant, window
        spread = f"{len(tasks) - 1} × {gap} = {(len(tasks) - 1) * gap}"
        need = f"{names} must be {gap} apart, which takes a spread of {spread}"
        have = f"{opens}..{closes - gap} has a spread of only {closes - gap - opens}"
    else:
        need, have = _work(overload, who, setting)
    single = pieces if len(phrasing.owners(pieces)) == 1 else ()
    before = [] if single else phrasing.instances(pieces, setting.brevity.fold_from)
    lines = [*before, Sentence(need, single), Sentence(f"but {have}")]
    return Paragraph((), lines, f"{need}, but {have}{setting.given()}")


def _work(overload: Overload, who: str, setting: Setting) -> tuple[str, str]:
    assert overload.window
    values, (opens, closes) = overload.timed(setting.values), overload.window
    limit, length = values(overload.capacity).hi, closes - opens
    times = [task.time_within(overload.window, values) for task in overload.tasks]
    demands = [values(task.demand).lo for task in overload.tasks]
    if all(time == length for time in times) and not overload.is_exclusive:
        when = "are tied so that they overlap" if overload.ties else f"all run at time {opens}"
        need = f"{who} {when}, and need {arithmetic(demands)}"
        return need, f"the capacity is {'at most ' * (overload.capacity.op != terms.CONST)}{limit}"
    is_cut = any(
        time < values(t.duration).lo for time, t in zip(times, overload.tasks, strict=True)
    )
    when = f"between {opens} and {closes}{', wherever they are put' * is_cut}"
    if overload.ties:
        when = f"within {length} units of time, as they are tied"
    if overload.is_exclusive:
        when += f", one at a time, as any two need over {limit}"
    if limit == 1 or overload.is_exclusive:
        return f"{who} take {arithmetic(times)} {when}", f"that window is only {length} long"
    work = arithmetic([time * demand for time, demand in zip(times, demands, strict=True)])
    room = f"{limit} × {length} = {limit * length}"
    return f"{who} need {work} units of work {when}", f"a capacity of {limit} gives only {room}"
