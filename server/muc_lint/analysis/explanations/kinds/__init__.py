"""The words for each kind of argument, one file a kind, named as the engine's file is."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from importlib import import_module
from typing import NamedTuple, Protocol, cast

from muc_engine.reasoning.kinds import Finding, Values
from muc_engine.reasoning.steps import Step
from muc_engine.terms.terms import Term
from muc_lint.analysis.explanations.phrasing import Paragraph, Phrasing
from muc_lint.analysis.explanations.steps import Brevity
from muc_lint.analysis.facts import goes_without_saying

# The difficulty of an argument that holds whatever the domains are, which people like best.
TIMELESS = -2


class Setting(NamedTuple):
    """What an ending is told against: the steps that it `cites`, and the `values` that they leave.

    `earlier` are those and all that they rest on. `sources` gives the piece that a constraint
    of the ending is a part of.
    """

    phrasing: Phrasing
    values: Values
    cites: Sequence[Step]
    earlier: Sequence[Step]
    sources: dict[Term, Term]
    brevity: Brevity

    @property
    def behind(self) -> list[Term]:
        """The pieces that the steps use."""
        return [step.constraint for step in self.earlier if step.constraint]

    def pieces(self, constraints: Sequence[Term]) -> list[Term]:
        return [self.sources[each] for each in constraints if each in self.sources]

    def given(self, failing: Term | None = None) -> str:
        """A clause that credits the steps, if there are any."""
        if not self.behind:
            return ""
        phrasing, model = self.phrasing, self.phrasing.model
        who = phrasing.who_else(self.behind, failing) if failing else phrasing.who(self.behind)
        declared = (step for step in self.cites if not step.constraint)
        if all(goes_without_saying(model, step.variable, step.domain) for step in declared):
            return f", given {who}"
        return f", given the domains{',' if ' and ' in who else ' and'} {who}"

    def about(self, term: Term) -> Setting:
        """With only the steps that bear on this term."""
        scope = set(term.scope)
        cites = [step for step in self.cites if not scope.isdisjoint(step.subject.scope)]
        return self._replace(cites=cites, earlier=with_all_they_cite(cites))

    def needs(self, piece: Term) -> str:
        """Such as "line 6 needs", set apart from what the steps have drawn from the same line."""
        phrasing, member = self.phrasing, self.phrasing.member(piece)
        who, verb = phrasing.who([piece], "need").rsplit(" ", 1)
        if member is None:
            return f"{who} {verb}"
        line = member.label, member.site[:2]
        earlier = [m for m in phrasing.owners(self.behind) if (m.label, m.site[:2]) == line]
        if not earlier:
            return f"{who} {verb}"
        if member.bindings and all(each.bindings != member.bindings for each in earlier):
            return f"{who}, with {member.loop_values}, {verb}"
        return f"{who} also {verb}"


def with_all_they_cite(cites: Iterable[Step]) -> list[Step]:
    reached = list(cites)
    seen = set(reached)
    for step in reached:
        reached += [cited for cited in step.cites if cited not in seen]
        seen.update(step.cites)
    return sorted(reached, key=lambda step: step.time)


class Words(Protocol):
    """What the file for a kind of finding has."""

    def tell(self, finding: Finding, setting: Setting) -> Paragraph: ...


def words_for(finding: Finding) -> Words:
    name = type(finding).__module__.rpartition(".")[2]
    return cast(Words, import_module(f"{__name__}.{name}"))
