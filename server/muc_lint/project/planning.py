"""From a path to what is to be checked, with its settings. Both fronts come through here."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from typing import Any, NamedTuple

from muc_grammar.program.instance import Instance
from muc_grammar.text.problems import Problem
from muc_lint.findings import Report
from muc_lint.project.discovery import Discovery, Found, relative
from muc_lint.project.file_kinds import (
    is_checker_name,
    is_data_name,
    is_model_name,
    is_project_name,
    is_under,
)
from muc_lint.settings import Settings


class Check(NamedTuple):
    """`files` are those that the instance reads, and `others_files` those of the other instances.

    `candidates` are the data files near the model that fit, if nothing names its data, and `note`
    says what came of looking for them.
    """

    instance: Instance
    settings: Settings
    files: tuple[str, ...] = ()
    candidates: tuple[str, ...] = ()
    note: str = ""
    others_files: tuple[str, ...] = ()

    def annotated(self, report: Report) -> Report:
        """The report, with the note beside its word of missing data."""
        if self.instance.data or not self.note:
            return report
        diagnostics = [
            d._replace(message=f"{d.message}; {self.note}") if d.code == "missing-data" else d
            for d in report.diagnostics
        ]
        return report._replace(diagnostics=tuple(diagnostics))


class Planner:
    """It remembers what it has read, so it serves for as long as the files stay as they are.

    `flags` are fields of Settings, which beat the configuration. Models are sought under `root`,
    or else beside the file in question. `chosen` has the data picked for models that several fit,
    and is None where there is no picker, so that all of it counts.
    """

    def __init__(
        self,
        overlays: Mapping[str, str],
        flags: Mapping[str, Any] | None = None,
        root: str | None = None,
        chosen: Mapping[str, tuple[str, ...]] | None = None,
        include_paths: Sequence[str] = (),
    ) -> None:
        self.discovery = Discovery(overlays, include_paths=include_paths)
        self.configs = self.discovery.configs
        self._flags, self._root, self._chosen = dict(flags or {}), root, chosen
        self._project_problems: list[Problem] = []
        self._models_under = cache(lambda top: list(self.discovery.folders.models_in(top, False)))

    @property
    def problems(self) -> list[Problem]:
        """What is wrong in the configuration files that were read, and the projects asked for."""
        return [*self.configs.problems, *self._project_problems]

    def checks(self, path: str, search: bool = True) -> list[Check]:
        """Those that read a file. Without `search`, a model is taken to be part of no other."""
        if is_project_name(path):
            found = self.of_project(path)
        else:
            found = self.readers([path], self._root)[path] if search or is_data_name(path) else []
            if not (found or is_data_name(path) or is_checker_name(path)):
                found = self.discovery.found(path)
        wanted = [each for each in found if not self._is_excluded(each.instance.path)]
        return self.completed([each for f in wanted for each in self._as_chosen(f)])

    def _is_excluded(self, model: str) -> bool:
        return self.configs.for_file(model).excludes(model)

    def _as_chosen(self, found: Found) -> list[Found]:
        if self._chosen is None:
            return self.discovery.with_each_candidate(found)
        model, data = found.instance.path, self._chosen.get(found.instance.path)
        if found.instance.data or not data or not set(data) <= set(found.candidates):
            return [found]
        chosen = self.discovery.with_data(model, data)
        return [each._replace(candidates=found.candidates, miss=found.miss) for each in chosen]

    def of_project(self, path: str) -> list[Found]:
        discovery = self.discovery
        self._project_problems += discovery.project(path).problems
        models = discovery.without_parts(filter(is_model_name, discovery.project(path).files))
        return [f for m in models for f in discovery.in_project(m, path) or discovery.found(m)]

    def readers(self, paths: Sequence[str], root: str | None) -> dict[str, list[Found]]:
        """Among the models under `root`, and beside any of the files that lies elsewhere."""
        strays = [path for path in paths if not (root and is_under(path, root))]
        models = self._models_under(root) if root else []
        return self.discovery.readers(paths, [*models, *self._models_beside(strays)])

    def _models_beside(self, paths: Iterable[str]) -> list[str]:
        return [
            model
            for folder in dict.fromkeys(map(os.path.dirname, paths))
            for model in self.discovery.folders.files_in(folder)
            if is_model_name(model)
        ]

    def completed(
        self, found: Iterable[Found], solution: str | None = None, assumptions: tuple[str, ...] = ()
    ) -> list[Check]:
        """Each once, with its settings, and with the other instances that its fixes must suit."""
        wanted = _distinct(found)
        sharing: dict[str, list[Found]] = {}
        for each in _distinct([*wanted, *self._related(wanted)]):
            for path in each.files:
                sharing.setdefault(os.path.abspath(path), []).append(each)
        checks: dict[Instance, Check] = {}
        note_of = cache(_note)
        for each in wanted:
            instance = each.instance._replace(assumptions=assumptions)
            instance = instance._replace(solution=solution or instance.solution)
            paths = map(os.path.abspath, each.files)
            others = {o.instance: o for path in paths for o in sharing[path] if o is not each}
            values = self.configs.for_file(instance.path).values | self._flags
            settings = Settings(**values, other_instances=tuple(others))
            files = tuple({path: None for other in others.values() for path in other.files})
            note = note_of(instance.path, bool(instance.data), each.candidates, each.miss)
            checks[instance] = Check(instance, settings, each.files, each.candidates, note, files)
        return list(checks.values())

    def _related(self, wanted: Sequence[Found]) -> list[Found]:
        """The models' other data sets, and the models within easy reach that share a file."""
        if self._flags.get("fixes") is False:
            return []
        models = dict.fromkeys(each.instance.path for each in wanted)
        related = [each for model in models for each in self.discovery.named(model)]
        for each in {f.instance.path: f for f in wanted if self._chosen is None}.values():
            bare = each._replace(instance=each.instance._replace(data=()))
            related += self.discovery.with_each_candidate(bare) if each.candidates else ()
        sharers = [each for each in wanted if len(each.files) > 1]
        shared = list({path: None for each in sharers for path in each.files[1:]})
        neighbours = self._models_beside([*(each.files[0] for each in sharers), *shared])
        for each in sharers:
            model, config = each.instance.path, self.configs.for_file(each.instance.path)
            top = config.path_of(os.curdir, model) if config.folder else self._root
            if top and len(set(map(os.path.dirname, each.files))) > 1:
                neighbours += self._models_under(top)
        # Among many models, finding each one's data would slow down the check of one.
        may_infer = len(set(neighbours)) <= 20
        readers = self.discovery.readers(shared, neighbours, may_infer) if shared else {}
        for found in readers.values():
            related += [each for each in found if each.instance.path not in models]
        return related


def _distinct(found: Iterable[Found]) -> list[Found]:
    first: dict[object, Found] = {}
    for each in found:
        files = (os.path.abspath(path) for path in each.files if not is_project_name(path))
        first.setdefault(tuple(files), each)
    return list(first.values())


def _note(model: str, has_data: bool, candidates: tuple[str, ...], miss: str) -> str:
    if not candidates:
        return miss
    from muc_grammar.syntax.directives import written
    from muc_lint.text.phrases import listed

    names = listed([relative(path, model) for path in candidates])
    if len(candidates) == 1:
        note = f"checked with {names}, the one data file near it that fits"
    elif has_data:
        return miss and f"checked with the data that was found; {miss}"  # the report names each
    else:
        directive = written("data", model, candidates[:1])
        note = f"{names} fit: choose one, or add a line such as `{directive}` for each to check"
    return f"{note}; {miss}" if miss else note
