"""The paper's cactus and scatter plots."""

from __future__ import annotations

from itertools import combinations
from pathlib import Path

import matplotlib

matplotlib.use("Agg")
from matplotlib import pyplot


def draw(results: dict, oracle: str, boosters: tuple[str, ...], limit: float, path: Path) -> None:
    """`results[instance][oracle/booster]` has `seconds`, `calls`, and for a proven core, `size`."""
    runs = {
        booster: [row[f"{oracle}/{booster}"] for row in results.values()] for booster in boosters
    }
    figure, axes = pyplot.subplot_mosaic(
        "abcd;aefg", figsize=(15, 7), width_ratios=(1.5, 1, 1, 1), layout="constrained"
    )
    for booster, rows in runs.items():
        times = sorted(row["seconds"] for row in rows if row["size"])
        axes["a"].plot(range(1, len(times) + 1), times, marker=".", label=booster)
    axes["a"].set(
        xlabel="instances with a proven core",
        ylabel="seconds",
        yscale="log",
        title=f"--oracle {oracle}",
    )
    axes["a"].legend()
    for measure, panels in (("seconds", "bcd"), ("calls", "efg")):
        for panel, (first, second) in zip(panels, combinations(boosters, 2), strict=True):
            pairs = list(zip(runs[first], runs[second], strict=True))
            if measure == "seconds":
                points = [
                    [row["seconds"] if row["size"] else limit for row in pair] for pair in pairs
                ]
            else:
                points = [
                    [row["calls"] for row in pair]
                    for pair in pairs
                    if all(row["size"] for row in pair)
                ]
            values = [value for point in points for value in point] or [1]
            span = (min(values) / 1.5, max(values) * 1.5)
            axes[panel].scatter([x for x, _ in points], [y for _, y in points], marker="+")
            axes[panel].plot(span, span, color="grey", linewidth=0.7)
            axes[panel].set(
                xlabel=first,
                ylabel=second,
                xscale="log",
                yscale="log",
                xlim=span,
                ylim=span,
                title=measure,
            )
    figure.savefig(path, dpi=70)
