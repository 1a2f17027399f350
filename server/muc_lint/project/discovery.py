"""Which files make up a model, which data and solutions go with it, and who reads a given file."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from typing import TYPE_CHECKING, NamedTuple

from muc_grammar.program.instance import Instance
from muc_lint.project.config import Configs
from muc_lint.project.file_kinds import (
    is_data_name,
    is_model_name,
    is_project_name,
    is_self_contained,
    is_under,
)
from muc_lint.project.folders import Folders, NearbyData
from muc_lint.project.skimming import MissingParameters, SkimmedFiles
from muc_lint.text.phrases import short_path

if TYPE_CHECKING:
    from muc_lint.project.ide_projects import IdeProject


class Found(NamedTuple):
    """An instance, with every file that it reads or that names its data.

    Where nothing names the data, `candidates` are the files near the model that fit. `miss` may
    say why there is none, or that the search was cut short.
    """

    instance: Instance
    files: tuple[str, ...]
    candidates: tuple[str, ...] = ()
    miss: str = ""


class Discovery:
    """`overlays` hold the text of files that are not saved."""

    def __init__(self, overlays: Mapping[str, str], include_paths: Sequence[str] = ()) -> None:
        self.configs = Configs(overlays)
        self._projects: dict[str, IdeProject] = {}
        self._overlays, self._include_paths = overlays, include_paths
        self._files = SkimmedFiles(overlays)
        self.folders = Folders(self.configs)
        self._projects_in = cache(lambda f: list(filter(is_project_name, self.folders.files_in(f))))
        self.misfits: dict[str, tuple[float, str]] = {}  # data that comes near, how near, and why
        self._sought: dict[str, set[str]] = {}  # for each model, where an include is not
        self.included_by, self._missing = cache(self._included_by), cache(self._missing_in)

    def _bare(self, model: str) -> Instance:
        config = self.configs.for_file(model)
        configured = [config.path_of(name, model) for name in config.include_paths]
        return Instance(model, include_paths=(*self._include_paths, *configured))

    def _included_by(self, model: str) -> tuple[str, ...]:
        """The model's own path first."""
        reached, seen, bare = [model], {os.path.abspath(model)}, self._bare(model)
        for path in reached:
            for name in self._files[path].includes:
                places = bare.places_of(name, path)
                found = next(filter(os.path.isfile, places), None)
                self._sought.setdefault(model, set()).update(() if found else _absolute(places))
                if found and os.path.abspath(found) not in seen:
                    seen.add(os.path.abspath(found))
                    reached.append(found)
        return tuple(reached)

    def without_parts(self, models: Iterable[str]) -> list[str]:
        """A file that another includes is checked as part of that one."""
        reach = {model: list(map(os.path.abspath, self.included_by(model))) for model in models}
        includers: dict[str, list[str]] = {}
        for own, *others in reach.values():
            for other in others:
                includers.setdefault(other, []).append(own)
        # Such a file is most likely on an include path that we were not told of.
        unfound = {os.path.basename(path) for m in reach for path in self._sought.get(m, ())}
        # Of files that include each other, the first stands for all.
        return [
            model
            for model, files in reach.items()
            if all(other in files and other > files[0] for other in includers.get(files[0], ()))
            if os.path.basename(model) not in unfound or self._files[model].has_solve
        ]

    def project(self, path: str) -> IdeProject:
        from muc_lint.project.ide_projects import read_project

        if path not in self._projects:
            self._projects[path] = read_project(path, self._overlays.get(path))
        return self._projects[path]

    def _missing_in(self, model: str) -> MissingParameters:
        return MissingParameters(self.included_by(model), self._files)

    def _alternatives(self, model: str, data: Sequence[str]) -> list[tuple[str, ...]]:
        return self._missing(model).alternatives(data) if len(data) > 1 else [tuple(data)]

    def _with(self, model: str, data: tuple[str, ...], rank: int | None = None) -> list[Found]:
        """One for each known solution. `rank` is that of the directive that names this data."""
        files = self.included_by(model)
        comments = [comment for path in files for comment in self._files[path].declared]
        named = [_absolute(each) for comment in comments for each in comment.data_sets]

        def is_for_this_data(data_sets: list[tuple[str, ...]]) -> bool:
            meant = list(map(_absolute, data_sets)) or named
            return not meant or any(_absolute(data) <= each for each in meant)

        solutions = [s for c in comments if is_for_this_data(c.data_sets) for s in c.solutions]
        base = self._bare(model)._replace(data=data if rank is None else (), directive=rank or 0)
        return [
            Found(base._replace(solution=solution), (*files, *data, solution))
            for solution in dict.fromkeys(solutions)
        ] or [Found(base, (*files, *data))]

    def with_data(self, model: str, data: Sequence[str]) -> list[Found]:
        return [f for each in self._alternatives(model, data) for f in self._with(model, each)]

    def in_project(self, model: str, project: str) -> list[Found]:
        missing = self._missing(model)
        data = [
            f for f in self.project(project).files if is_data_name(f) and missing.contributes(f)
        ]
        return [f._replace(files=(*f.files, project)) for f in self.with_data(model, data) if data]

    def _declared(self, model: str) -> list[Found]:
        """With the data that directives name, or else the configuration."""
        comments = [c for path in self.included_by(model) for c in self._files[path].declared]
        found = []
        for rank, data in enumerate(data for comment in comments for data in comment.data_sets):
            is_one_set = len(self._alternatives(model, data)) == 1
            found += self._with(model, data, rank) if is_one_set else self.with_data(model, data)
        sets = (
            []
            if found or is_self_contained(model)
            else self.configs.for_file(model).data_sets(model)
        )
        return found + [each for data in sets for each in self.with_data(model, data)]

    def named(self, model: str) -> list[Found]:
        """With its declared data, or else that of a project beside it."""
        if (declared := self._declared(model)) or _takes_no_files(model):
            return declared
        for project in self._projects_in(os.path.dirname(model)):
            is_listed = os.path.normpath(model) in self.project(project).files
            if is_listed and (listed := self.in_project(model, project)):
                return listed
        return []

    def _data_near(self, model: str) -> NearbyData:
        if _takes_no_files(model) or not self._missing(model).required:
            return NearbyData([])
        if any(map(is_data_name, self._sought.get(model, ()))):  # it includes data that has gone
            return NearbyData([])
        return self.folders.data_near(os.path.dirname(model))

    def found(self, model: str, may_infer: bool = True) -> list[Found]:
        """With the data that is named for it, or else with the one file near it that fits."""
        if named := self.named(model) if may_infer else self._declared(model):
            return named
        rings, stopped_at = self._data_near(model) if may_infer else NearbyData([])
        fitting, tried, remarks = list[str](), list[str](), []
        for ring in rings:
            tried += ring
            if fitting := list(filter(self._missing(model).fits, ring)):
                break
        if miss := self._note_misfits(model, tried):
            remarks += [] if fitting else [miss]
        if stopped_at and (not fitting or ring is rings[-1]):
            remarks.append(f"the search for data reached its limit at {short_path(stopped_at)}")
        candidates = self._meant_for(model, fitting)
        found = self._with(model, candidates if len(candidates) == 1 else ())
        return [each._replace(candidates=candidates, miss="; ".join(remarks)) for each in found]

    def _note_misfits(self, model: str, data: Sequence[str]) -> str:
        """Says why the likeliest of these files does not fit, if any is likely."""
        if not data:
            return ""
        missing = self._missing(model)
        nearness = {path: missing.nearness(path) for path in data}
        for path, share in nearness.items():
            if max(self.misfits.get(path, (0, ""))[0], 0.49) < share < 1:
                self.misfits[path] = share, f"{short_path(model)}, since {missing.misfit(path)}"
        best = max(data, key=nearness.__getitem__)
        miss = f"{relative(best, model)} does not fit, since {missing.misfit(best)}"
        return miss if nearness[best] else ""

    def _meant_for(self, model: str, data: Sequence[str]) -> tuple[str, ...]:
        """Where files are named after models, as `queens-8.dzn` is, each goes with its own."""
        if len(data) < 2:
            return tuple(data)
        models = filter(is_model_name, self.folders.files_in(os.path.dirname(model)))
        own, *stems = (os.path.splitext(os.path.basename(m))[0].lower() for m in (model, *models))

        def is_named(path: str, stem: str) -> bool:
            return bool(re.search(rf"(?:^|[/\\]){re.escape(stem)}(?![a-z])", path.lower()))

        names = {path: relative(path, model) for path in data}
        mine = {path for path in data if is_named(names[path], own)}
        theirs = {p for p in data if mine and any(is_named(names[p], stem) for stem in stems)}
        return tuple(path for path in data if path in mine or path not in theirs)

    def with_each_candidate(self, found: Found) -> list[Found]:
        """Where several files fit, the model with each."""
        model, choices = found.instance.path, () if found.instance.data else found.candidates
        return [
            each._replace(candidates=found.candidates, miss=found.miss)
            for data in choices
            for each in self._with(model, (data,))
        ] or [found]

    def readers(
        self, paths: Iterable[str], models: Iterable[str], may_infer: bool = True
    ) -> dict[str, list[Found]]:
        """For each of the paths, the instances of these models that read it, would, or fit it."""
        wanted = {os.path.abspath(path): path for path in paths}
        has_others = not all(map(is_model_name, wanted))
        readers: dict[str, list[Found]] = {path: [] for path in wanted.values()}
        for model in self.without_parts([*models, *filter(is_model_name, self._overlays)]):
            own = self._sought.get(model, set()) | _absolute(self.included_by(model))
            # Inference reads all of the data near a model, so it is for those within reach.
            is_near = not own.isdisjoint(wanted)
            if may_infer and has_others and not is_near:
                near = (path for ring in self._data_near(model).rings for path in ring)
                is_near = any(is_under(path, os.path.dirname(model)) for path in wanted)
                is_near = is_near or not _absolute(near).isdisjoint(wanted)
            for found in self.found(model, may_infer and is_near):
                read = own | _absolute(found.files)
                for path in wanted.keys() & read:
                    readers[wanted[path]].append(found)
                fitting = tuple(d for d in found.candidates if os.path.abspath(d) in wanted)
                for each in self.with_each_candidate(found._replace(candidates=fitting)):
                    for path in wanted.keys() & (_absolute(each.files) - read):
                        readers[wanted[path]].append(each._replace(candidates=found.candidates))
        return readers


def relative(path: str, model: str) -> str:
    return os.path.relpath(path, os.path.dirname(model) or os.curdir)


def _takes_no_files(model: str) -> bool:
    return model.startswith("<") or is_self_contained(model)  # the first is standard input


def _absolute(paths: Iterable[str]) -> frozenset[str]:
    return frozenset(map(os.path.abspath, paths))
