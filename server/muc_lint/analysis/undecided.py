"""What to say when the time runs out: where it went, and what to try next."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping

from muc_engine.oracles import has_or_tools
from muc_grammar.text.source import Span
from muc_lint.settings import Settings
from muc_lint.text.phrases import listed

READING = "reading and grounding"
_ACTIVITIES = {
    "sat": "in the SAT solver",
    "cpsat": "in CP-SAT",
    "mac": "in MAC",
    "lcg": "in the clause-learning solver",
    "local-search": "on local search",
}


def out_of_time(settings: Settings) -> str:
    return f"the time limit of {settings.time_limit:g} s was reached"


def while_reading(settings: Settings, path: str, item: Span | None) -> str:
    """`item` is the one that was being ground."""
    place = ""
    if item:
        place = f", at line {item.line}" + ("" if item.path == path else f" of {item.path}")
    return (
        f"undecided: {out_of_time(settings)} while the model was being read{place}. "
        "Try smaller data, or a larger `--time-limit`"
    )


def while_solving(settings: Settings, seconds: Mapping[str, float]) -> str:
    times, whole = defaultdict[str, float](float), sum(seconds.values())
    for activity, time in seconds.items():
        times[_ACTIVITIES.get(activity, f"on {activity}")] += time
    shares = [
        f"{time:.1f} s {words}"
        for words, time in sorted(times.items(), key=lambda entry: -entry[1])
        if time >= 0.1 * whole and round(time, 1)
    ]
    spent = f" ({listed(shares)})" if shares else ""
    if 2 * seconds.get(READING, 0.0) > whole:
        advice = "Try smaller data, or a larger `--time-limit`"
    elif settings.cache:
        advice = "Try a larger `--time-limit` once, or `--solution`: a solution is remembered"
    else:
        advice = "Try a larger `--time-limit`, or give a solution with `--solution`"
    if not has_or_tools():
        advice += ". OR-Tools is not installed, and would help with long sums and wide domains"
    return f"undecided: {out_of_time(settings)} while solving{spent}. {advice}"
