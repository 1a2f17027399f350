"""The engine's conflicts as findings: members in words, the bounds involved, and diagnostics."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

from muc_engine.cores.bounds import Bound
from muc_engine.deadline import Deadline
from muc_engine.results import Conflict, Constraint
from muc_engine.terms.domain import INTEGERS, Domain
from muc_engine.terms.terms import Variable, variables_of
from muc_grammar.model import Model
from muc_grammar.program.instance import is_assumption
from muc_grammar.text.source import Span
from muc_lint.analysis.facts import fact, general_name, goes_without_saying, has_syntax
from muc_lint.findings import Core, Diagnostic, Member, Note
from muc_lint.text.phrases import callees, counted, headline, line_list, listed, site_summary


def describe_core(
    model: Model, conflict: Conflict, bounds: Sequence[Bound], positions: Mapping[Constraint, int]
) -> Core:
    def member(constraint: Constraint) -> Member:
        text, label, bindings, calls, note, about = model.describe(constraint)
        notes = tuple(Note(span, call) for call, span in calls)
        names = tuple([variable.name for variable in constraint.term.scope])
        span = model.span(constraint)
        return Member(span, positions[constraint], label, text, bindings, notes, note, names, about)

    places: dict[object, Note] = {}
    declarations = {}
    for variable in variables_of(conflict.terms):
        if variable.origin not in places:
            name, span, _ = model.declared(variable)
            places[variable.origin] = Note(span, name)
        declarations[variable.name] = places[variable.origin]
    members, hard = list(map(member, conflict.members)), list(map(member, conflict.background))
    notes = _bound_notes(model, bounds, declarations)
    data = []
    if has_syntax(model):
        from muc_lint.analysis.slice import slice_notes

        data = slice_notes(model, conflict.members, [bound.variable for bound in bounds])
        if any(getattr(each, "ranges", ()) for each in conflict.members + conflict.background):
            from muc_lint.analysis.ranges import range_notes

            notes += range_notes(model, conflict, Deadline())
    return Core(members, conflict.minimal, hard, notes, declarations, data)


def _bound_notes(model: Model, bounds: Sequence[Bound], places: Mapping[str, Note]) -> list[Note]:
    allowed: dict[Variable, Domain] = {}
    for bound in bounds:
        allowed[bound.variable] = allowed.get(bound.variable, INTEGERS) & bound.allowed
    alike: dict[Note, dict[Domain, list[Variable]]] = {}
    for variable, values in allowed.items():
        if not goes_without_saying(model, variable, values):
            alike.setdefault(places[variable.name], {}).setdefault(values, []).append(variable)
    notes = []
    for (span, _), groups in alike.items():
        facts = []
        for values, variables in groups.items():
            if len(variables) <= 2:
                facts += [fact(model, variable, values) for variable in variables]
            else:
                general = fact(model, variables[0], values, general_name(variables[0]))
                count = counted(len(variables), "variable")
                is_array = general_name(variables[0]) != variables[0].name
                facts.append(general + (f" for {count}" if is_array else f" (first of {count})"))
        notes.append(Note(span, f"relies on {listed(facts, 4)}"))
    return notes


def core_diagnostics(core: Core, number: int, supplied: Sequence[str] = ()) -> Iterator[Diagnostic]:
    """One for each site, with the others as related places."""
    sites, most = core.sites, 30
    summaries = {span: site_summary(members) for span, members in sites.items()}
    shown = list(sites)[: most + 1]
    context = [Note(m.site, _hard_summary(m, supplied)) for m in core.hard[:most]]
    context += core.bounds[:most]
    for span, members in sites.items():
        others = [other for other in shown if other != span]
        if others:
            message = f"{summaries[span]} clashes with {_places(others, span, len(sites) - 1)}"
            message += "" if core.minimal else " (not proven minimal)"
        else:
            message = f"{headline(core)}: {summaries[span]}"
        related = [*(Note(other, summaries[other]) for other in others), *callees(members)[:most]]
        yield Diagnostic(span, "conflict", message, number, (*related, *context))
    if all(span.path in supplied or is_assumption(span.path) for span in sites):
        # No constraint takes part, so the domains are all that the model has to show.
        asked = tuple(Note(span, summaries[span]) for span in shown)
        message = f"this domain rules out {listed([f'`{m.text}`' for m in core.members], 4)}"
        for span in dict.fromkeys(note.span for note in core.bounds or core.declarations.values()):
            yield Diagnostic(span, "conflict", message, number, asked)


def _hard_summary(member: Member, supplied: Sequence[str]) -> str:
    """A supplied value has a label that says so."""
    return ("" if member.span.path in supplied else "hard: ") + site_summary([member])


def _places(spans: Sequence[Span], here: Span, count: int) -> str:
    if count > 8:
        return f"constraints in {count:,} other places"
    lines: dict[str, list[int]] = {}
    for span in spans:
        lines.setdefault(span.path, []).append(span.line)
    if lines == {here.path: [here.line] * count}:
        return "the rest of this line"
    return listed(
        [
            line_list(numbers) + ("" if path == here.path else f" of {path}")
            for path, numbers in lines.items()
        ]
    )
