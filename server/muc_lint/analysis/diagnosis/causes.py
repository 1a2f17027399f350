"""Which cores are one problem."""

from __future__ import annotations

from collections.abc import Collection, Iterable

from muc_lint.findings import Report


def with_causes(report: Report, causes: Iterable[Collection[int]] = ()) -> Report:
    """Each of the `causes` holds the cores that one row, number or likely mistake ends."""
    causes = [
        *causes,
        *({n, c.same_cause_as} for n, c in enumerate(report.cores) if c.same_cause_as is not None),
    ]
    first = list(range(len(report.cores)))
    likely = [suspect.span for suspect in report.suspects if suspect.confidence == "likely"]
    blamed = [n for n, core in enumerate(report.cores) if any(map(core.touches, likely))]
    for cause in (*causes, blamed):
        joined = {first[number] for number in cause}
        first = [min(joined) if earliest in joined else earliest for earliest in first]
    cores = (
        core._replace(same_cause_as=first[number] if first[number] < number else None)
        for number, core in enumerate(report.cores)
    )
    return report._replace(cores=tuple(cores))
