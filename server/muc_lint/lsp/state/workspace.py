"""Which models the open documents belong to, with the data and questions that the user chose."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache
from typing import Any, NamedTuple

from muc_grammar.program.instance import Instance
from muc_grammar.text.problems import Problem
from muc_lint.findings import Edit
from muc_lint.lsp.state.documents import Documents, path_of
from muc_lint.lsp.state.models import TrackedModel
from muc_lint.lsp.state.offered import OfferedEdits
from muc_lint.project.config import CONFIG_NAMES
from muc_lint.project.file_kinds import is_under
from muc_lint.project.planning import Check, Planner
from muc_lint.settings import Settings

# A worker's own history comes first. `since` stands in until it has seen a solution.
_FLAGS = {"explain": True, "all_fixes": True, "since": "HEAD"}


class Question(NamedTuple):
    """Why is there no solution with the values in this file, and with these conditions?"""

    solution: str | None
    assumptions: tuple[str, ...]

    @staticmethod
    def of(uri: str, assumptions: Iterable[str]) -> Question:
        return Question(path_of(uri) if uri else None, tuple(assumptions))


class _Plan(NamedTuple):
    instances: list[Instance]
    problems: list[Problem]


def is_configuration(path: str) -> bool:
    return os.path.basename(path) in CONFIG_NAMES


class Workspace:
    """`choices` of data, `questions` and `preferences` for settings go by the path of the model."""

    def __init__(self, documents: Documents) -> None:
        self.documents = documents
        self.roots: list[str] = []
        self.models: dict[Instance, TrackedModel] = {}
        self.choices: dict[str, tuple[str, ...]] = {}
        self.questions: dict[str, Question] = {}
        self.preferences: dict[str, dict[str, Any]] = {}
        self.offered = OfferedEdits()
        # It outlasts a worker, and a model that a question or other data replaces for a time.
        self.last_satisfiable: dict[Instance, Mapping[str, str]] = {}
        self._plans: dict[str, _Plan] = {}
        self._renaming = "", "", set[str]()  # the old name, the new one, and the models

    def reading(self, path: str) -> list[TrackedModel]:
        models = [model for model in self.models.values() if path in model.files]
        return [m for m in models if path in m.instance.data or not self._is_aside(m)]

    def _is_aside(self, model: TrackedModel) -> bool:
        """Open data is checked even if other data is chosen, but shows only in its own file."""
        path, data = model.instance[:2]
        is_chosen = data in ((), self.choices.get(path))
        return len(model.check.candidates) > 1 and not is_chosen and path in self.documents

    def choosing_data(self, path: str) -> TrackedModel | None:
        """A model that names no data, and reads this file."""
        return next((model for model in self.reading(path) if model.check.candidates), None)

    def is_own_model(self, path: str) -> bool:
        """Whether the open file, when it was last planned, was neither data nor included."""
        known = self._plans[path].instances if path in self._plans else []
        return bool(known) and all(
            instance.path == path and not self.models[instance].is_orphan for instance in known
        )

    @property
    def problems(self) -> list[Problem]:
        """Those of the configuration."""
        return list(dict.fromkeys(p for plan in self._plans.values() for p in plan.problems))

    def plan(self, paths: Iterable[str], search: bool) -> list[TrackedModel]:
        """Work out the models of these open files again. Gives those that are new or different.

        Without `search`, a model is taken to be part of no other.
        """
        planners: dict[str | None, Planner] = {}
        found: dict[Instance, Check] = {}
        for path in paths:
            if (root := self._root_of(path)) not in planners:
                planners[root] = Planner(self.documents.overlays, _FLAGS, root, self.choices)
            checks = list(map(self._asked, self._checks(path, planners[root], search)))
            instances = [check.instance for check in checks]
            self._plans[path] = _Plan(instances, planners[root].problems)
            found |= zip(instances, checks, strict=True)
        changed = []
        for instance, check in found.items():
            model = self.models.get(instance)
            if model is None or model.check != check:
                model = self.models[instance] = model or TrackedModel(check, self.documents)
                model.check, model.files = check, set(check.files)
                changed.append(model)
        return changed

    def _root_of(self, path: str) -> str | None:
        return max((root for root in self.roots if is_under(path, root)), key=len, default=None)

    def readers(self) -> Callable[[str], list[Check]]:
        """Gives what reads a file, open or not, and whatever data has been chosen."""
        planner = cache(lambda root: Planner(self.documents.overlays, {"fixes": False}, root))
        return lambda path: planner(self._root_of(path)).checks(path)

    def model_of(self, check: Check) -> TrackedModel:
        return self.models.get(check.instance) or TrackedModel(check, self.documents)

    def expect_renaming(self, edits: Sequence[Edit]) -> None:
        """The questions follow a renaming once it is made, and again if it is undone."""
        span, new = edits[0]
        source = self.documents.read(span.path)
        old = source.text_at(span)
        paths = {edit.span.path for edit in edits}
        models = {model.instance.path for model in self.models.values() if paths & model.files}
        self._renaming = old, new, models

    def follow_renaming(self, path: str) -> bool:
        """Whether this edited file has changed a question."""
        old, new, models = self._renaming
        before = dict(self.questions)
        models = models & before.keys() & {model.instance.path for model in self.reading(path)}
        for model in models:
            symbols = self.reading(model)[0].symbols() if self.reading(model) else None
            if symbols and symbols.declares(old) != symbols.declares(new):
                gone, name = (old, new) if symbols.declares(new) else (new, old)
                word = rf"(?<![\w.]){re.escape(gone)}\b|(?<=\.\.){re.escape(gone)}\b"
                texts = tuple(re.sub(word, name, text) for text in before[model].assumptions)
                self.questions[model] = before[model]._replace(assumptions=texts)
        return self.questions != before

    def _checks(self, path: str, planner: Planner, search: bool) -> list[Check]:
        alone = [Check(Instance(path), Settings(explain=True), (path,))]
        if is_configuration(path):
            return []
        if not self.documents[path].has_file:
            return alone
        checks = planner.checks(path, search)
        return checks or (alone if path.lower().endswith(".dzn") else [])

    def forget_lines_of(self, path: str) -> None:
        for chosen in self.preferences.values():
            if chosen.get("give_way", [None])[0] == path:
                del chosen["give_way"]

    def _asked(self, check: Check) -> Check:
        chosen: dict[str, Any] = {"blame": self.documents.client.blame or check.settings.blame}
        chosen |= self.preferences.get(check.instance.path, {})
        check = check._replace(settings=check.settings._replace(**chosen))
        if (question := self.questions.get(check.instance.path)) is None:
            return check
        solution = question.solution or check.instance.solution
        return check._replace(
            instance=check.instance._replace(solution=solution, assumptions=question.assumptions),
            files=(*check.files, *filter(None, [question.solution])),
        )

    def drop_unused(self) -> list[TrackedModel]:
        self._plans = {path: plan for path, plan in self._plans.items() if path in self.documents}
        used = {instance for plan in self._plans.values() for instance in plan.instances}
        dropped = [self.models.pop(key) for key in list(self.models) if key not in used]
        paths = {instance.path for instance in used}
        self.last_satisfiable = {
            key: texts for key, texts in self.last_satisfiable.items() if key.path in paths
        }
        read = (model.files | model.other_data for model in self.models.values())
        self.documents.disk.keep_only(set(self.documents).union(*read))
        return dropped
