"""The data that a core's numbers come from: single cells, wherever the indices are known."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import islice, product

from muc_engine.results import Constraint
from muc_engine.terms import build
from muc_engine.terms.terms import Variable
from muc_grammar.csp_model import CspModel
from muc_grammar.queries import Expression, Member, Walker, entry_nodes
from muc_grammar.syntax import nodes
from muc_grammar.values.indexing import flat_position
from muc_grammar.values.values import Array, IntSet, is_fixed, show
from muc_lint import budgets
from muc_lint.findings import Note


def data_notes(
    model: CspModel, members: Sequence[Constraint], bounded: Sequence[Variable]
) -> list[Note]:
    walker = model.walker(budgets.CELL_FINDING_WORK)
    cells = _Cells(walker)
    for member in members:
        if isinstance(member, Member) and not walker.is_spent:
            # If it is false for want of a value, the numbers in the rest of it play no part.
            is_cut_short = member.undefined and member.term is build.FALSE
            missing = (
                Expression(walker, member.node, member.scope).undefined_part()
                if is_cut_short
                else None
            )
            for root in [missing] if missing else _roots(walker, member):
                cells.read(root)
            for root in _loop_ranges(walker, member) if missing else ():
                cells.read(root, is_number=False)
    for domain in {model.domain_of(variable): None for variable in bounded}:
        if domain:
            cells.read(Expression(walker, domain, {}), is_number=False)
    if walker.is_spent:
        return [Note(span, name) for name, span in model.data_behind(members, bounded).items()]
    return list(cells.notes())


def _roots(walker: Walker, member: Member) -> Iterator[Expression]:
    """The member, and the arguments, local values and loop conditions that lead to it."""
    for _, node, scope in member.steps():
        if isinstance(node, nodes.Comprehension):
            places = [part for g in node.generators for part in (g.source, g.where) if part]
            indexed = (p for place in places for p in place.walk() if isinstance(p, nodes.Index))
            yield from (Expression(walker, place, scope) for place in indexed)
        elif isinstance(node, nodes.Call):
            call = Expression(walker, node, scope)
            yield from map(call.part, node.arguments)
        elif isinstance(node, nodes.Declaration):
            yield Expression(walker, node, scope)
    yield Expression(walker, member.node, member.scope)


def _loop_ranges(walker: Walker, member: Member) -> Iterator[Expression]:
    for _, node, scope in member.steps():
        for generator in node.generators if isinstance(node, nodes.Comprehension) else ():
            yield Expression(walker, generator.source, scope)


class _Cells:
    def __init__(self, walker: Walker) -> None:
        self._program, self._walker = walker.program, walker
        # For each parameter, the names of the cells that are read. None stands for all of it.
        self._read: dict[str, dict[int, str] | None] = {}
        self._followed: set[tuple[str, bool]] = set()
        self._passed: dict[int, str] = {}  # arrays that the model's own functions were given

    def read(self, root: Expression, is_number: bool = True) -> None:
        """Without `is_number`, it only sets a size, and is marked only in a data file."""
        for expression in root.walk():
            if isinstance(expression.node, nodes.Name) and (name := self._parameter(expression)):
                self._use(name, expression, is_number and not _sets_a_range(expression))

    def _parameter(self, expression: Expression) -> str | None:
        assert isinstance(expression.node, nodes.Name)
        name = expression.node.name
        if name in expression.scope:
            return self._passed.get(id(getattr(expression.value, "items", None)))
        declaration = self._program.declarations.get(name)
        is_parameter = isinstance(declaration, nodes.Declaration) and not declaration.type.is_var
        return name if is_parameter and expression.value is not None else None

    def _use(self, name: str, expression: Expression, is_number: bool) -> None:
        value, outer = expression.value, expression.parent
        if isinstance(value, Array) and outer:
            if isinstance(outer.node, nodes.Index) and outer.node.array is expression.node:
                self._index(name, value, outer)
                return
            if (
                isinstance(outer.node, nodes.Call)
                and outer.node.callee.name in self._program.functions
            ):
                self._passed[id(value.items)] = name
                return
        is_new = (name, is_number) not in self._followed
        self._followed.add((name, is_number))
        if is_new and (
            name in self._program.assignments or (is_number and isinstance(value, int | float))
        ):
            self._read[name] = None
        definition = self._program.value_of(name)
        if is_new and definition and not isinstance(value, Array):
            self.read(expression.part(definition, {}), is_number)

    def _index(self, name: str, array: Array, access: Expression) -> None:
        assert isinstance(access.node, nodes.Index)
        cells, axes = self._read.setdefault(name, {}), []
        for place, whole in zip(access.node.indices, array.dimensions, strict=False):
            index = access.part(place).value
            picked = IntSet.range(index, index) if isinstance(index, int) else index
            inside = whole & picked if isinstance(picked, IntSet) else whole
            axes.append(
                [whole.element(i) for i in islice(inside, budgets.MAX_CELLS_OF_AN_ARRAY + 2)]
            )
        for indices in product(*axes):
            if cells is None or len(cells) > budgets.MAX_CELLS_OF_AN_ARRAY:
                self._read[name] = None
                return
            if (position := flat_position(array, indices)) is not None:
                cells[position] = f"{name}[{', '.join(map(show, indices))}]"

    def notes(self) -> Iterator[Note]:
        program = self._program
        for name, cells in self._read.items():
            value, written = self._walker.named(name, {}), program.value_of(name)
            assignment = program.assignments.get(name)
            if written is None or not is_fixed(value) or cells == {}:
                continue
            if not isinstance(value, Array):
                yield Note(program.span(written), name)
            elif cells and (places := entry_nodes(written, len(value.items)))[0] is not written:
                yield from (Note(program.span(places[at]), cells[at]) for at in sorted(cells))
            elif assignment:
                yield Note(program.span(assignment.name), name)
            else:  # it is computed, from what may be data
                yield from self._behind(written)

    def _behind(self, definition: nodes.Node) -> Iterator[Note]:
        for name in dict.fromkeys(p.name for p in definition.walk() if isinstance(p, nodes.Name)):
            if name in self._program.assignments and name not in self._read:
                yield Note(self._program.span(self._program.assignments[name].name), name)


def _sets_a_range(expression: Expression) -> bool:
    """Whether it only says how far a loop goes, or which entry is meant."""
    outer = expression.parent
    while outer and not isinstance(outer.node, nodes.Range | nodes.Index):
        outer = outer.parent
    return outer is not None and not (outer.parent and getattr(outer.parent.node, "op", "") == "in")
