"""Which data files suit a model, judged by the names that they assign."""

from __future__ import annotations

import os
from collections.abc import Iterable, Sequence
from itertools import product

from muc_lint.project.outlines import Outlines
from muc_lint.text.phrases import listed


class Needs:
    """What a model, which is these files, leaves to its data."""

    def __init__(self, files: Iterable[str], outlines: Outlines) -> None:
        self._outlines = outlines
        names = [outlines[path].names for path in files]
        assigned = {name for each in names for name in each.assigned}
        self._open = {name for each in names for name in each.open} - assigned
        self.required = {name for each in names for name in each.required} - assigned

    def _supplied(self, path: str) -> frozenset[str]:
        return self._outlines[path].names.assigned & self.required

    def _strays(self, path: str) -> set[str]:
        """MiniZinc passes over the unknown keys of JSON, and refuses them in a .dzn file."""
        names = () if path.lower().endswith(".json") else self._outlines[path].names.assigned
        return {name for name in names if name not in self._open and not name.startswith("mzn_")}

    def contributes(self, path: str) -> bool:
        return bool(self._supplied(path)) and not self._strays(path)

    def fits(self, path: str) -> bool:
        return self.contributes(path) and self._supplied(path) == self.required

    def nearest_miss(self, paths: Sequence[str]) -> str:
        """Why the likeliest of these files does not fit, if any is likely."""
        path = max(paths, key=lambda p: len(self._supplied(p)) - len(self._strays(p)), default="")
        if not path or not self._supplied(path):
            return ""
        lacking = self.required - self._supplied(path)
        names = listed([f"`{n}`" for n in sorted(lacking or self._strays(path))], 4)
        reason = f"gives no value to {names}" if lacking else f"also assigns {names}"
        return f"{os.path.basename(path)} beside it does not fit, since it {reason}"

    def alternatives(self, paths: Sequence[str]) -> list[tuple[str, ...]]:
        """Files that assign the same parameters take turns, each with all of the others."""
        groups: dict[object, list[str]] = {}
        for path in paths:
            names = self._supplied(path) or self._outlines[path].names.assigned
            groups.setdefault(names or path, []).append(path)
        return list(product(*groups.values()))
