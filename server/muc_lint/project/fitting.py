"""Which data files suit a model, judged by the names that they assign."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import product

from muc_lint.project.skimming import SkimmedFiles
from muc_lint.text.phrases import listed


class MissingParameters:
    """What a model, which is these files, leaves to its data."""

    def __init__(self, files: Iterable[str], skimmed: SkimmedFiles) -> None:
        self._names = skimmed.names
        names = list(map(skimmed.names, files))
        assigned = {name for each in names for name in each.assigned}
        self._open = {name for each in names for name in each.open} - assigned
        self.required = {name for each in names for name in each.required} - assigned

    def _supplied(self, path: str) -> frozenset[str]:
        return self._names(path).assigned & self.required

    def _strays(self, path: str) -> set[str]:
        """MiniZinc passes over the unknown keys of JSON, and refuses them in a .dzn file."""
        names = () if path.lower().endswith(".json") else self._names(path).assigned
        return {name for name in names if name not in self._open and not name.startswith("mzn_")}

    def contributes(self, path: str) -> bool:
        return bool(self._supplied(path)) and not self._strays(path)

    def fits(self, path: str) -> bool:
        return self.contributes(path) and self._supplied(path) == self.required

    def nearness(self, path: str) -> float:
        """1 for a file that fits, and 0 for one that has nothing to do with the model."""
        supplied = len(self._supplied(path))
        return supplied / max(len(self.required), supplied + len(self._strays(path)))

    def misfit(self, path: str) -> str:
        lacking = self.required - self._supplied(path)
        names = listed([f"`{n}`" for n in sorted(lacking or self._strays(path))], 4)
        return f"it gives no value to {names}" if lacking else f"it also assigns {names}"

    def alternatives(self, paths: Sequence[str]) -> list[tuple[str, ...]]:
        """Files that assign the same parameters take turns, each with all of the others."""
        groups: dict[object, list[str]] = {}
        for path in paths:
            names = self._supplied(path) or self._names(path).assigned
            groups.setdefault(names or path, []).append(path)
        return list(product(*groups.values()))
