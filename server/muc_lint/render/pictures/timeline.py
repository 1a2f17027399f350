"""A scheduling conflict on a time line: a bar for each task, red where it runs past its limit."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from html import escape
from itertools import count

from muc_lint.findings import Task, Timeline
from muc_lint.render import markup
from muc_lint.render.columns import fitting, width

_ROW, _BAR, _AXIS, _MARGIN = 38, 14, 24, 4  # in pixels
_FORCED = "Each task starts as early as the constraints allow."
_ATTEMPT = (
    "One attempt: each task as early as it can go, the most urgent first. All others fail too."
)


def timeline(schedule: Timeline, link: markup.Link) -> str:
    tasks = schedule.tasks
    first, last = min(task.start for task in tasks), max(task.end for task in tasks)
    digits = max(len(str(first)), len(str(last)))
    inset = _MARGIN + digits * markup.CHARACTER_WIDTH / 2  # for the labels of the outer ticks
    length, bottom = markup.PICTURE_WIDTH - 2 * inset, len(tasks) * _ROW + _MARGIN

    def x(time: int) -> float:
        return inset + length * (min(max(time, first), last) - first) / max(last - first, 1)

    parts = [f'<path class="axis" d="M{x(first):.1f} {bottom}H{x(last):.1f}"/>']
    room = min(10, int(length / ((digits + 2) * markup.CHARACTER_WIDTH)))
    for time in _ticks(first, last, room):
        parts.append(f'<path class="axis" d="M{x(time):.1f} {bottom}v5"/>')
        parts.append(markup.label(x(time), bottom + _AXIS - 5, str(time), "tick"))
    for row, task in enumerate(tasks):
        shapes = "".join(_task(task, row * _ROW, x))
        parts.append(f'<a class="task" href="{escape(link(task.span))}">{shapes}</a>')
    size = markup.PICTURE_WIDTH, bottom + _AXIS
    picture = markup.svg("timeline", "The conflict on a time line", *size, "".join(parts))
    lead = "The plan." if schedule.is_plan else _FORCED if schedule.is_forced else _ATTEMPT
    caption = f"{lead} The band behind a task is its window."
    return f"<figure>{picture}<figcaption>{caption}</figcaption></figure>"


def _ticks(first: int, last: int, most: int) -> range:
    steps = (digit * 10**power for power in count() for digit in (1, 2, 5))
    step = next(step for step in steps if (last - first) // step < max(most, 1))
    return range(-(-first // step) * step, last + 1, step)


def _task(task: Task, top: float, x: Callable[[int], float]) -> Iterator[str]:
    def bar(start: int, end: int, kind: str) -> str:
        length = max(x(end) - x(start), _MARGIN)  # a moment must still be seen
        left = (x(start) + x(end) - length) / 2
        return markup.rectangle(left, top + _ROW - _BAR - _MARGIN, length, _BAR, f'class="{kind}"')

    is_late = task.end > task.due
    times = f"{task.start} to {task.end}" if task.end > task.start else f"at {task.start}"
    times += f", but the limit is {task.due}" if is_late else ""
    room = int((markup.PICTURE_WIDTH - 2 * _MARGIN) / markup.CHARACTER_WIDTH) - len(times) - 2
    name = (
        task.name if width(task.name) <= room else f"{task.name[: fitting(task.name, room - 1)]}…"
    )
    yield f"<title>{markup.plain(f'{task.name}: {times}')}</title>"
    yield markup.label(_MARGIN, top + _BAR + 1, f"{name}: {times}", "late" if is_late else "")
    yield bar(task.release, task.due, "window")
    if task.start < task.due or not is_late:
        yield bar(task.start, min(task.end, task.due), "bar")
    if is_late:
        yield bar(max(task.start, task.due), task.end, "late")
