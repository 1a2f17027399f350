"""What the analysis tells the command line and the editor. It is plain data, and can be pickled."""

from __future__ import annotations

from typing import NamedTuple

from muc_grammar.text.problems import ERRORS, Problem
from muc_grammar.text.source import Source, Span


class Note(NamedTuple):
    span: Span
    message: str


class Member(NamedTuple):
    """One ground constraint of a core. `position` is its place among all, in source order.

    `span` is where it is written, which is in a predicate's body if `calls` lead to it.
    """

    span: Span
    position: int
    label: str | None
    text: str
    bindings: dict[str, str]
    calls: tuple[Note, ...]
    undefined: str | None
    variables: tuple[str, ...]
    about: str = ""  # its loop values, for someone who does not read the model

    @property
    def site(self) -> Span:
        """The user's own constraint, where the member is shown."""
        return self.calls[0].span if self.calls else self.span

    @property
    def loop_values(self) -> str:
        return ", ".join(f"{name} = {value}" for name, value in self.bindings.items())


class Line(NamedTuple):
    """A line of an explanation: a claim, the reason for it, and where that is written."""

    claim: str
    reason: str = ""
    span: Span | None = None
    depth: int = 0


class Cell(NamedTuple):
    """`values` are what is left by the constraints on this cell alone, if there are any."""

    values: str
    span: Span
    constraints: tuple[str, ...]


class Table(NamedTuple):
    """`sides` has the labels along one or two dimensions, with None for those that are left out."""

    name: str
    sides: tuple[tuple[str | None, ...], ...]
    cells: dict[tuple[str, ...], Cell]
    hidden: int  # the cells that take part but are not shown
    values: dict[tuple[str, ...], str] = {}  # noqa: RUF012 (of a plan)


class Task(NamedTuple):
    """It should lie between `release` and `due`."""

    name: str
    span: Span
    start: int
    end: int
    release: int
    due: int


class Timeline(NamedTuple):
    """An attempt at a schedule. If it `is_forced`, no task could be any earlier."""

    tasks: tuple[Task, ...]
    is_forced: bool
    is_plan: bool = False


class Core(NamedTuple):
    """`hard` are the hard constraints that take part. `declarations` places each variable.

    `data` places the data that the members read, and `parts` the pieces of large members that take
    part. `reason` is the explanation in one sentence. `same_cause_as` is an earlier core that is
    the same problem. `confirmed_by` names the independent check that the members cannot hold.
    """

    members: list[Member]
    minimal: bool
    hard: list[Member]
    bounds: list[Note]
    declarations: dict[str, Note]
    data: list[Note]
    explanation: tuple[Line, ...] = ()
    model_text: str = ""
    reason: str = ""
    parts: tuple[Note, ...] = ()
    same_cause_as: int | None = None
    tables: tuple[Table, ...] = ()
    timeline: Timeline | None = None
    confirmed_by: str | None = None
    needs_search: bool = False  # no argument was found, and so the reason names no cause
    minimal_by_line: bool = False
    data_sets: tuple[str, ...] = ()  # those with which the same lines clash, where it has several

    @property
    def sites(self) -> dict[Span, list[Member]]:
        """The members, by where they are shown."""
        sites: dict[Span, list[Member]] = {}
        for member in self.members:
            sites.setdefault(member.site, []).append(member)
        return sites

    @property
    def places(self) -> list[Span]:
        """The sites, and then the bodies of the predicates that they call."""
        return list(dict.fromkeys([*self.sites, *(member.span for member in self.members)]))

    def touches(self, lines: Span) -> bool:
        spans = (*self.places, *(note.span for note in self.data))
        return any(span.shares_a_line(lines) for span in spans)


class Edit(NamedTuple):
    span: Span
    new_text: str


class Fix(NamedTuple):
    """`outcome` is `satisfiable` or `resolves-core`. `cores` are those that it is offered for.

    `kind` is `correction` or `relaxation`. It is the best fix for each of these `sites` of a core.
    A change to the data has a `summary` without code, a line for each change. `remark` says
    whether it is proven cheapest.
    """

    title: str
    cores: tuple[int, ...]
    outcome: str
    edits: tuple[Edit, ...]
    kind: str = "relaxation"
    sites: tuple[Span, ...] = ()
    summary: str = ""
    remark: str = ""


class Mend(NamedTuple):
    """An edit that a diagnostic offers. Unlike a fix, it claims nothing about the verdict."""

    title: str
    edits: tuple[Edit, ...]


class Diagnostic(NamedTuple):
    """`replacement` is text for the span that mends a slip. `mends` need the author's judgement."""

    span: Span
    code: str
    message: str
    core: int | None = None
    related: tuple[Note, ...] = ()
    replacement: str | None = None
    mends: tuple[Mend, ...] = ()

    @staticmethod
    def of(problem: Problem) -> Diagnostic:
        code, message, span, replacement, offered = problem
        mends = tuple(Mend(title, (Edit(place, text),)) for title, place, text in offered)
        return Diagnostic(span, code, message, replacement=replacement, mends=mends)

    @property
    def offers(self) -> tuple[Mend, ...]:
        """Every edit on offer, the likeliest first."""
        if (text := self.replacement) is None:
            return self.mends
        return (Mend(f"Write `{text.strip()}`", (Edit(self.span, text),)), *self.mends)

    @property
    def severity(self) -> str:
        return "error" if self.code in ERRORS else "warning"


class Suspect(NamedTuple):
    """`confidence` is `likely` or `possible`. `evidence` holds the features that ranked it."""

    span: Span
    message: str
    confidence: str = "possible"
    chance: float = 1.0
    evidence: dict[str, float] = {}  # noqa: RUF012


class Nearest(NamedTuple):
    """A plan, as data in `values`, and all that it `breaks`. `claim` says how near it is.

    One that breaks nothing is a solution, and `claim` gives its objective value, if it has one.
    """

    breaks: tuple[Note, ...]
    values: str
    is_proven: bool
    claim: str
    shortfalls: tuple[str, ...] = ()  # the breaks, without code
    tables: tuple[Table, ...] = ()
    timeline: Timeline | None = None


class Statistics(NamedTuple):
    variables: int = 0
    constraints: int = 0
    oracle: str = "sat"
    oracle_calls: int = 0
    by_booster: int = 0
    seconds: float = 0.0


class Report(NamedTuple):
    """`status` is `sat`, `unsat`, `unknown` or `error`.

    `texts` holds every file that was read, and `absent` those that would have been. A report
    is not `repeatable` if the clock or a failure had a hand in it. `supplied` are the paths in
    `texts` of a solution and of assumptions, which make the report an answer to "why not?".
    Releasing any one of the `diagnoses` gives a solution, and so does the whole `correction_set`.
    """

    path: str
    data: tuple[str, ...]
    status: str
    diagnostics: tuple[Diagnostic, ...] = ()
    cores: tuple[Core, ...] = ()
    fixes: tuple[Fix, ...] = ()
    statistics: Statistics = Statistics()
    texts: dict[str, str] = {}  # noqa: RUF012
    absent: tuple[str, ...] = ()
    repeatable: bool = True
    suspects: tuple[Suspect, ...] = ()  # the likeliest first
    supplied: tuple[str, ...] = ()
    diagnoses: tuple[Note, ...] = ()
    diagnoses_complete: bool = False
    correction_set: tuple[Note, ...] = ()
    nearest: Nearest | None = None
    notes: tuple[str, ...] = ()  # on the report as a whole

    @staticmethod
    def failure(path: str, data: tuple[str, ...], code: str, message: str) -> Report:
        """A report on a file that could not be analysed."""
        diagnostic = Diagnostic(Span(path, 1, 1, 1, 1), code, message)
        status = "unknown" if code == "undecided" else "error"
        return Report(path, data, status, (diagnostic,), repeatable=False)

    def has(self, *codes: str) -> bool:
        return any(diagnostic.code in codes for diagnostic in self.diagnostics)

    def sources(self) -> dict[str, Source]:
        return {path: Source(path, text) for path, text in self.texts.items()}
