"""All the constraints of a model that has templates, and their places in source order."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from muc_engine.deadline import Deadline
from muc_engine.results import Constraint
from muc_engine.terms.terms import Variable, variables_of
from muc_grammar.grounding.members import Grounded
from muc_grammar.grounding.top_level import TopLevel
from muc_grammar.templates.searching.sieve import variables_in
from muc_grammar.templates.template import Template


class Instances:
    """`ordinary` are the members outside templates."""

    def __init__(self, top_level: TopLevel, items: Sequence[Grounded]) -> None:
        self._top_level = top_level
        self._starts: dict[Template, int] = {}
        self._positions: dict[Constraint, int] = {}
        self._origins: dict[Constraint, tuple[Template, int]] = {}
        self.size = 0
        for grounded in items:
            done = 0
            for template in grounded.deferred:
                self._place(grounded.members[done : template.at])
                self._starts[template], done = self.size, template.at
                self.size += template.size
            self._place(grounded.members[done:])
        self.ordinary = list(self._positions)
        self.templates = list(self._starts)

    def _place(self, members: Sequence[Constraint]) -> None:
        self._positions.update(
            zip(members, range(self.size, self.size + len(members)), strict=True)
        )
        self.size += len(members)

    def variables(self) -> dict[Variable, None]:
        """All that any constraint may have, ground or not."""
        found = variables_in(self.templates)
        found.update(dict.fromkeys(variables_of(c.term for c in self.ordinary)))
        return found

    def ground(self, template: Template, instance: int, deadline: Deadline) -> Sequence[Constraint]:
        deadline.check()
        members = template.instance(self._top_level, instance)
        self._origins.update(dict.fromkeys(members, (template, instance)))
        return members

    def sample(self) -> list[Constraint]:
        """Some of each template's constraints, as the plain evaluator finds them by itself."""
        return [member for each in self.templates for member in each.sample(self._top_level)]

    def instances_of(self, constraints: Iterable[Constraint]) -> dict[Template, list[int]]:
        """Of those that `ground` has given."""
        found: dict[Template, list[int]] = {}
        for template, instance in filter(None, map(self._origins.get, constraints)):
            found.setdefault(template, []).append(instance)
        return found

    def position(self, constraint: Constraint) -> int:
        """Its place among all constraints, ground or not."""
        if constraint in self._positions:
            return self._positions[constraint]
        return next(
            start + template.offsets[constraint]
            for template, start in self._starts.items()
            if constraint in template.offsets
        )

    def everything(self, deadline: Deadline) -> list[Constraint]:
        found = list(self.ordinary)
        for template in self.templates:
            for instance in range(template.instance_count):
                found += self.ground(template, instance, deadline)
        return sorted(found, key=self.position)
