"""The cores in their text: all that a kind of fix reads, and how it proposes an edit."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence

from muc_engine.cores.bounds import Bound
from muc_engine.deadline import Deadline
from muc_engine.results import Conflict
from muc_grammar.csp_model import CspModel
from muc_grammar.queries import Member
from muc_grammar.syntax import nodes
from muc_grammar.syntax.nodes import Node
from muc_grammar.syntax.precedence import COMPARISONS
from muc_grammar.values.values import Scope
from muc_lint import budgets
from muc_lint.analysis.fixes.candidates import CORRECTION, Candidate
from muc_lint.analysis.fixes.evidence import Clue, Sign
from muc_lint.analysis.fixes.reading.accesses import Accesses
from muc_lint.analysis.fixes.reading.code import Code, Splice, contains, names_in, quoted
from muc_lint.analysis.fixes.reading.domains import relied_domains
from muc_lint.analysis.fixes.reading.habits import Habits
from muc_lint.analysis.fixes.reading.locations import Location
from muc_lint.analysis.fixes.reading.walk import Walk
from muc_lint.text.phrases import squeezed

# Good models use all of these side by side, so what the other lines do says nothing of them.
_BEYOND_HABIT = (
    *(Sign.STRICTNESS, Sign.EQUATION_FOR_LIMIT, Sign.DIRECTION, Sign.OPPOSITE),
    *(Sign.GUARD, Sign.OFFSET),
)


class Context(Code):
    """`cores` holds the members that may be edited, by the number of their core."""

    def __init__(
        self,
        model: CspModel,
        conflicts: Sequence[Conflict],
        bounds: Sequence[Sequence[Bound]],
        deadline: Deadline,
    ) -> None:
        super().__init__(model)
        self.conflicts, self.deadline = conflicts, deadline
        self.cores = [
            [m for m in conflict.members if isinstance(m, Member) and not m.hard]
            for conflict in conflicts
        ]
        self.every_core = frozenset(range(len(conflicts)))
        self.instance_counts = model.instance_counts()
        self.domains = relied_domains(model, conflicts, bounds)
        walk = Walk(self, self.cores, deadline)
        for domain in self.domains:
            if not domain.scope:
                walk.follow(domain.node, domain.cores, polarity=0)
        walk.run()
        self.locations, self.sites, self.steps = walk.locations, walk.sites, walk.steps
        errors = [m.undefined for members in self.cores for m in members if m.undefined]
        self.accesses = Accesses(
            self, self.locations, {(error.start, error.end) for error in errors}
        )
        self.habits, self.cores_under = Habits(self), walk.under
        self._uses: dict[Node, list[str]] = {}

    def propose(
        self,
        location: Location,
        splices: Sequence[Splice],
        clues: Iterable[Clue],
        kind: str = CORRECTION,
        shown: Node | None = None,
    ) -> Candidate:
        """The title quotes `shown`, or else the location."""
        shown, clues = shown or location.node, [*clues, *self._about_the_line(location)]
        is_habitual = clues[0].sign not in _BEYOND_HABIT
        if is_habitual and (gain := self.habits.resemblance.gain(splices)):
            is_telling = gain >= 0.5
            reason = f"{self.quoted(shown)} is unlike the lines around it" if is_telling else ""
            clues.append(Sign.RESEMBLES_SIBLINGS(gain, reason))
        clues += self._about_the_sides(location, splices)
        clues += self._about_the_access(shown, splices) if is_habitual else []
        title, edits = self.change(self._unambiguous(location, shown), splices), self.edits(splices)
        return Candidate(
            title,
            edits,
            kind,
            tuple(clues),
            self.span(shown),
            location.cores,
            location,
            drops_members=True,
        )

    def _unambiguous(self, location: Location, shown: Node) -> Node:
        """What stands twice in a short expression is shown with all of that."""
        text = self.text(shown)
        for node in (outer.node for outer in location.outwards()):
            is_short = node.end - node.start <= 2 * budgets.QUOTE_WIDTH
            if is_short and contains(node, shown) and self.text(node).count(text) > 1:
                return node
        return shown

    def _about_the_line(self, location: Location) -> list[Clue]:
        if location.site is None:
            *_, root = location.outwards()
            return [] if isinstance(root.node, nodes.Item) else [Sign.IN_DEFINITION()]
        cores = self.sites[location.site]
        if any(len(self.conflicts[n].terms) == len(members) for n, members in cores.items()):
            return [Sign.FAILS_ALONE()]
        failing = sum(map(len, cores.values()))
        return [Sign.FEW_FAIL()] * (failing * 4 <= self.instance_counts[location.site])

    def _about_the_access(self, node: Node, splices: Sequence[Splice]) -> list[Clue]:
        if not (isinstance(node, nodes.Index) and contains(node, Node(*splices[0][:2]))):
            return []
        old, new = (
            self.habits.accesses[squeezed(text)]
            for text in (self.text(node), self.after(node, splices))
        )
        reason = f"the model has {self.quoted(node)} only here"
        return [Sign.ECHO(reason=reason)] * (old <= 1 <= new)

    def _about_the_sides(self, location: Location, splices: Sequence[Splice]) -> list[Clue]:
        edited = Node(splices[0].start, splices[-1].end)
        for node in (outer.node for outer in location.outwards()):
            if (
                isinstance(node, nodes.Operation)
                and len(node.operands) == 2
                and any(contains(side, edited) for side in node.operands)
                and (node.op != "*" or self._is_of_data(node, location))
                and (clue := self._sameness(node, edited, splices))
            ):
                return [clue]
        return []

    def _is_of_data(self, product: nodes.Operation, location: Location) -> bool:
        """Squares are common, but not those of entries of data."""
        are_entries = all(isinstance(side, nodes.Index) for side in product.operands)
        return are_entries and all(self.is_fixed(product, scope) for scope in location.scopes[:1])

    def _sameness(
        self, node: nodes.Operation, edited: Node, splices: Sequence[Splice]
    ) -> Clue | None:
        sides = [
            getattr(side, "operand", side) if node.op == "+" else side for side in node.operands
        ]
        before = {squeezed(self.text(side)) for side in sides}
        after = {
            squeezed(self.after(side, splices if contains(side, edited) else ())) for side in sides
        }
        if change := len(after) - len(before):
            return Sign.SAME_SIDES(change, f"{self.quoted(node)} has the same on both sides")
        shared = self._on_both_sides(node, ())
        if not (parted := shared and shared - self._on_both_sides(node, splices)):
            return None
        # The terms of a sum belong together, so the other side is likelier wrong.
        is_alone = any(isinstance(side, nodes.Index) and contains(side, edited) for side in sides)
        reason = f"{self.quoted(node)} has {quoted(min(parted))} on both sides"
        return Sign.SAME_SIDES(0.6 if is_alone else 0.4, reason)

    def _on_both_sides(self, node: nodes.Operation, splices: Sequence[Splice]) -> set[str]:
        """The terms that cancel in a comparison, or what both sides of a `<->` test."""
        inner = ("+",) if node.op in COMPARISONS else COMPARISONS if node.op == "<->" else ()

        def accesses(side: Node) -> Iterator[str]:
            is_made_up = isinstance(side, nodes.Operation) and side.op in inner
            for part in side.children() if is_made_up else [side]:
                if isinstance(part, nodes.Index):
                    own = [splice for splice in splices if contains(part, Node(*splice[:2]))]
                    yield squeezed(self.after(part, own))

        first, second = (set(accesses(nodes.unwrapped(side))) for side in node.operands)
        return first & second

    def inside(self, loop: Location) -> Location | None:
        """The body of a loop, if that has any turns."""
        body = getattr(loop.node, "body", None)
        return next(
            (s for s in self.locations if s.parent is loop and s.node is body and s.scopes), None
        )

    def uses(self, name: str, binder: Node) -> int:
        """How often a loop's body, or a function's, uses one of its names."""
        if binder not in self._uses:
            parts = [generator.source for generator in getattr(binder, "generators", ())]
            parts.append(getattr(binder, "body", binder))
            self._uses[binder] = [used for part in parts for used in names_in(part)]
        return self._uses[binder].count(name)

    def escaping(self, location: Location, keep: Callable[[Scope], bool]) -> frozenset[int]:
        """The cores that a loop may lose a member of, if it keeps only some instances."""
        if location.node not in self.steps:
            return location.cores
        cores = self.steps[location.node].items()
        return frozenset(number for number, scopes in cores if not all(map(keep, scopes)))

    def fails_with_equal(self, loop: Node, first: str, second: str) -> bool:
        """Whether each core under a loop has an instance where two names have one value."""
        cores = self.steps.get(loop, {}).values()
        return bool(cores) and all(any(s.get(first) == s.get(second) for s in c) for c in cores)

    def is_whole_core(self, *parts: Node) -> bool:
        """Whether a core has members in each of these parts, and none elsewhere."""

        def part_with(member: Member) -> Node | None:
            places = (member.node, *(step.node for step in member.steps()))
            return next((part for part in parts if any(contains(part, at) for at in places)), None)

        shared = frozenset.intersection(*map(self.cores_under, parts))
        alone = (self.cores[n] for n in shared if not self.conflicts[n].background)
        return any(len(core) > 1 and all(map(part_with, core)) for core in alone)
