"""`muc-lint.toml` and `[tool.muc-lint]`. The file nearest to a model applies, and only that one."""

from __future__ import annotations

import os
from collections.abc import Mapping
from functools import lru_cache
from typing import TYPE_CHECKING, Any, NamedTuple

from muc_grammar.text.problems import Problem
from muc_grammar.text.source import Source, Span, UnreadableError, read_source

if TYPE_CHECKING:
    from muc_lint.project.patterns import Patterns

CONFIG_NAMES = ("muc-lint.toml", "pyproject.toml")


class Config(NamedTuple):
    """`values` are fields of Settings. `data` maps a pattern of models to their data sets."""

    folder: str = ""
    values: dict[str, Any] = {}  # noqa: RUF012
    exclude: tuple[str, ...] = ()
    data: dict[str, list[list[str]]] = {}  # noqa: RUF012
    include_paths: tuple[str, ...] = ()
    problems: tuple[Problem, ...] = ()

    def _matches(self, patterns: tuple[str, ...], path: str) -> bool:
        return _compiled(patterns).cover(os.path.relpath(path, self.folder), os.path.isdir(path))

    def excludes(self, path: str) -> bool:
        return bool(self.exclude) and self._matches(self.exclude, path)

    def path_of(self, name: str, model: str) -> str:
        """It is relative if the model's path is."""
        path = os.path.normpath(os.path.join(self.folder, name))
        return path if os.path.isabs(model) or os.path.isabs(name) else os.path.relpath(path)

    def data_sets(self, model: str) -> list[tuple[str, ...]]:
        """A pattern among the files of a set makes one set for each file that it matches."""
        if not self.data:
            return []
        import glob
        from itertools import product

        def matching(pattern: str) -> list[str]:
            names = sorted(glob.glob(pattern, root_dir=self.folder, recursive=True)) or [pattern]
            return [self.path_of(name, model) for name in names]

        return [
            files
            for pattern, sets in self.data.items()
            if self._matches((pattern,), model)
            for patterns in sets
            for files in product(*map(matching, patterns))
        ]


@lru_cache
def _compiled(patterns: tuple[str, ...]) -> Patterns:
    from muc_lint.project.patterns import Patterns

    return Patterns(patterns)


def _parsed(source: Source) -> Config | None:
    """None for a `pyproject.toml` that is not about us."""
    if source.path.endswith("pyproject.toml") and "muc-lint" not in source.text:
        return None
    from muc_lint.project.config_text import read_values

    if (read := read_values(source)) is None:
        return None
    values, problems = read
    own = values.pop("exclude", ()), values.pop("data", {}), values.pop("include_paths", ())
    return Config(os.path.dirname(source.path), values, *own, tuple(problems))


def problems_in(source: Source) -> tuple[Problem, ...]:
    return (_parsed(source) or Config()).problems


class Configs:
    """Remembers each folder's configuration for the length of one run."""

    def __init__(self, overlays: Mapping[str, str]) -> None:
        self.problems: list[Problem] = []
        self._overlays = overlays
        self._by_folder: dict[str, Config] = {}

    def for_file(self, path: str) -> Config:
        return self.for_folder(os.path.dirname(os.path.abspath(path)))

    def for_folder(self, folder: str) -> Config:
        if folder not in self._by_folder:
            paths = filter(os.path.isfile, (os.path.join(folder, name) for name in CONFIG_NAMES))
            config = next(filter(None, map(self._read, paths)), None)
            parent = os.path.dirname(folder)
            self.problems += config.problems if config else ()
            self._by_folder[folder] = config or (
                Config() if parent == folder else self.for_folder(parent)
            )
        return self._by_folder[folder]

    def _read(self, path: str) -> Config | None:
        try:
            text = self._overlays.get(path)
            return _parsed(read_source(path) if text is None else Source(path, text))
        except UnreadableError as error:
            start = Span(path, 1, 1, 1, 1)
            problem = Problem("bad-configuration", f"cannot read it: {error}", start)
            return Config(os.path.dirname(path), problems=(problem,))
