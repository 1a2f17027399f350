"""Ties the pieces of an argument to the model: whose they are, and what to call them."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, NamedTuple

from muc_engine.reasoning.formulas import pieces_of
from muc_engine.results import Conflict
from muc_engine.terms.domain import Domain
from muc_engine.terms.terms import ELEMENT, Term
from muc_grammar.model import Model
from muc_grammar.program.instance import is_assumption
from muc_grammar.text.source import Span
from muc_lint import budgets
from muc_lint.analysis.explanations.source.places import Places
from muc_lint.analysis.explanations.source.terms import Writer
from muc_lint.findings import Core, Line, Member
from muc_lint.text.phrases import line_list, listed, loop_summary, place, shortened

if TYPE_CHECKING:
    from muc_grammar.queries import Walker


class Sentence(NamedTuple):
    """A claim, with its code in backticks. It rests on `pieces`, or on what is at `span`."""

    claim: str
    pieces: Sequence[Term] = ()
    span: Span | None = None
    grounds: str = ""
    depth: int = 0
    is_a_case: bool = False  # it opens with what a case assumes


class Paragraph(NamedTuple):
    """How an argument ends: the lines `before` its steps, those `after`, and all in one `reason`.

    It `is_bare` if it only says that every combination of values fails. Its `difficulty` is
    in lines, for what its length does not show.
    """

    before: Sequence[Sentence]
    after: Sequence[Sentence]
    reason: str
    is_bare: bool = False
    difficulty: float = 0
    alone: str = ""  # the last line, for when no other goes before it


def code(text: str, width: int = 70) -> str:
    """In backticks. Long code loses its middle, since the bound of a comparison is at its end."""
    if len(text) > width:
        head, tail = text[: width * 2 // 3], text[-(width // 4) :]
        text = f"{head.rpartition(' ')[0] or head} ... {tail.partition(' ')[2] or tail}"
    return f"`{text.replace('`', chr(39))}`"


def either(words: Sequence[str]) -> str:
    if len(words) > budgets.CHOICES_NAMED or (len(words) > 2 and sum(map(len, words)) > 90):
        first = words[: 2 if 3 * len(words[0]) < 90 and len(words) > 3 else 1]
        return f"{', '.join(first)}, ... or {words[-1]}"
    return " or ".join(filter(None, (", ".join(words[:-1]), *words[-1:])))


def arithmetic(numbers: Sequence[int]) -> str:
    """Such as `2 + 1 + 1 = 4`. Equal amounts are multiplied, and many give just their total."""
    if len(numbers) > 2 and len(set(numbers)) == 1 and numbers[0] != 1:
        return f"{len(numbers)} × {numbers[0]} = {sum(numbers)}"
    if 1 < len(numbers) <= 6 and min(numbers) > 0:
        return f"{' + '.join(map(str, numbers))} = {sum(numbers)}"
    return str(sum(numbers))


class Phrasing:
    def __init__(self, model: Model, conflict: Conflict, core: Core, walker: Walker | None) -> None:
        self.model = model
        self.members = core.members + core.hard
        self.constraints = conflict.members + conflict.background
        self._walker = walker
        self._supplied = walker.program.instance.supplied_paths if walker else ()
        self._places: dict[int, Places] = {}
        self._owners: dict[Term, int] = {}
        for number, constraint in enumerate(self.constraints):
            for piece in (constraint.term, *pieces_of(constraint.term)):
                self._owners.setdefault(piece, number)

    @contextmanager
    def assuming(self, condition: Term, disjunction: Term | None) -> Iterator[None]:
        """Within a case, the pieces of a branch belong to the member that has the disjunction."""
        outer = self._owners
        if disjunction in outer:
            self._owners = outer | dict.fromkeys(pieces_of(condition), outer[disjunction])
        try:
            yield
        finally:
            self._owners = outer

    def member(self, piece: Term) -> Member | None:
        """None for the condition of a case that no member states."""
        return self.members[self._owners[piece]] if piece in self._owners else None

    def owners(self, pieces: Iterable[Term]) -> list[Member]:
        numbers = {self._owners[piece] for piece in pieces if piece in self._owners}
        return sorted((self.members[number] for number in numbers), key=lambda m: m.position)

    def is_whole(self, piece: Term) -> bool:
        return piece in self._owners and self.constraints[self._owners[piece]].term is piece

    def is_given(self, piece: Term) -> bool:
        """Whether it was supplied with the question, and is no part of the model."""
        member = self.member(piece)
        return member is not None and self._is_given(member)

    def is_assumed(self, piece: Term) -> bool:
        return (member := self.member(piece)) is not None and is_assumption(member.span.path)

    @property
    def pieces(self) -> Iterable[Term]:
        return self._owners.keys()

    def _is_given(self, member: Member) -> bool:
        return member.span.path in self._supplied

    def places(self, piece: Term) -> Places | None:
        number = self._owners.get(piece)
        if number is not None and number not in self._places and self._walker:
            from muc_grammar.queries import Expression
            from muc_grammar.queries import Member as Grounded

            if isinstance(constraint := self.constraints[number], Grounded):
                self._places[number] = Places(
                    Expression(self._walker, constraint.node, constraint.scope)
                )
        return None if number is None else self._places.get(number)

    def is_written(self, term: Term, piece: Term) -> bool:
        """False for what only the definition of a global speaks of."""
        places = None if self.is_whole(term) else self.places(piece)
        return not places or bool(places.either_way(term) if term.is_bool else places.of(term))

    def is_a_state(self, term: Term, piece: Term) -> bool:
        """Whether it is the state of an automaton, which has no name in the model."""
        member = self.member(piece)
        is_in_automaton = member is not None and "regular" in member.text.partition("(")[0]
        return is_in_automaton and any(part.op == ELEMENT for part in (term, *term.args[:1]))

    def _writer(self, term: Term, pieces: Sequence[Term]) -> Writer:
        """One that reads the first of these pieces' members to have the term's variables."""
        wanted = set(term.scope)
        holders = (piece for piece in pieces if piece in self._owners and wanted <= {*piece.scope})
        holder = next(holders, None) or next(
            (p for p in self._owners if wanted <= {*p.scope}), None
        )
        return Writer(self.model, self.places(holder) if holder else None)

    def text(self, term: Term, *pieces: Term) -> str:
        """The term in backticks, as it is written in one of these pieces if it is."""
        is_plain = not term.args or not (pieces or len(term.scope) > 1 or term.depth > 2)
        writer = Writer(self.model, None) if is_plain else self._writer(term, pieces)
        return code(writer.text(term))

    def fact(self, subject: Term, values: Domain, *pieces: Term) -> str:
        writer = self._writer(subject, pieces) if subject.args else Writer(self.model, None)
        return code(writer.fact(subject, values), 70 + len(" >= 1000"))

    def who(self, pieces: Iterable[Term], verb: str = "") -> str:
        """Their labels or lines, and the verb in the form that agrees with them."""
        members = self.owners(pieces)
        given = {is_assumption(m.span.path) for m in members if self._is_given(m)}
        members = [member for member in members if not self._is_given(member)]
        names = dict.fromkeys(m.label for m in members if m.label and len(m.label) <= 60)
        if len(names) > 3 or sum(map(len, names)) > 90:
            names = {}  # they would bury the sentence
        labels = [f'"{name}"' for name in names]
        spans = [member.site for member in members if member.label not in names]
        words = ["the assumption" if each else "the supplied values" for each in sorted(given)]
        words += [*labels, *self._lines(spans)]
        is_plural = len(words) != 1 or False in given or len({span[:2] for span in spans}) > 1
        text = listed(words) if words else "the declared domains"
        return f"{text} {verb}{'' if is_plural else 's'}" if verb else text

    def who_else(self, pieces: Sequence[Term], piece: Term) -> str:
        """As `who`, but a line is not given as the reason for its own failure."""
        own = self.member(piece)
        alike = [p for p in pieces if own and (m := self.member(p)) and m.site[:2] == own.site[:2]]
        if not alike:
            return self.who(pieces)
        is_same = self.owners(alike) == [own] or not (own and own.bindings)
        rest = f"{'the rest' if is_same else 'other instances'} of {self.who([piece])}"
        others = [each for each in pieces if each not in alike and self.member(each)]
        return f"{self.who(others)}, with {rest}" if others else rest

    def _lines(self, spans: Sequence[Span]) -> list[str]:
        home = next(iter(self.model.sources))
        own = [span.line for span in spans if span.path == home]
        others = dict.fromkeys(place(span, home) for span in spans if span.path != home)
        return [line_list(own)] * bool(own) + list(others)[:3]

    def line(self, sentence: Sentence) -> Line:
        claim, members = sentence.claim.replace("`", ""), self.owners(sentence.pieces)
        if not members:
            return Line(claim, sentence.grounds, sentence.span, sentence.depth)
        first, values = members[0], loop_summary(members)
        if all(map(self._is_given, members)):
            name, values = "" if is_assumption(first.span.path) else f"as {first.label}", ""
        elif all(member.site == first.site for member in members):
            name = first.label or self._unless_sentence(first, sentence)
        elif all(member.label for member in members):
            name = listed(list(dict.fromkeys(member.label or "" for member in members)), 4)
        else:
            others = [m.site for m in members if m.site[:2] != first.site[:2]]
            name, values = f"with {listed(self._lines(others))}" if others else "", ""
        grounds = ", ".join(filter(None, (name, "" if values in claim else shortened(values))))
        return Line(claim, grounds, sentence.span or first.site, sentence.depth)

    def _unless_sentence(self, member: Member, sentence: Sentence) -> str:
        """The member's text, if it is short and the claim does not amount to it."""
        is_plain = all(self.is_whole(piece) and piece.depth <= 2 for piece in sentence.pieces)
        is_restated = is_plain and all(len(piece.scope) == 1 for piece in sentence.pieces)
        is_quoted = member.text.replace(" ", "")[:60] in sentence.claim.replace(" ", "")
        is_worth_it = len(member.text) <= 60 and not sentence.is_a_case
        return member.text if is_worth_it and not is_restated and not is_quoted else ""

    def instances(self, pieces: Sequence[Term], fold_from: int) -> list[Sentence]:
        """The members of these pieces as they read, with each place that has many told once."""
        sites: dict[Span, dict[int, list[Term]]] = {}
        for piece in pieces:
            if member := self.member(piece):
                sites.setdefault(member.site, {}).setdefault(member.position, []).append(piece)
        lines = []
        if len(sites) > 5 and len({(p.op, p.coefs) for p in pieces}) == 1:
            # They are written out one by one, but could have been a loop.
            sites = {min(sites): {n: group for site in sites.values() for n, group in site.items()}}
        for site in sites.values():
            groups = list(site.values())
            if len(groups) < fold_from:
                lines += [Sentence(self.quoted(group), group) for group in groups]
            else:
                claim = f"{self.quoted(groups[0])}, and {len(groups) - 1:,} like it"
                lines.append(Sentence(claim, [piece for group in groups for piece in group]))
        return lines

    def quoted(self, pieces: Sequence[Term]) -> str:
        """Pieces of one member: the piece if it is written there, and else the member."""
        places = None if self.is_whole(pieces[0]) or pieces[1:] else self.places(pieces[0])
        if places and places.either_way(pieces[0]):
            return self.text(pieces[0], pieces[0])
        return code(self.owners(pieces)[0].text)
