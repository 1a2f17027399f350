"""The members of an edited model, beside those of the model as it was."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence

from muc_engine.results import Conflict
from muc_engine.terms import build, terms
from muc_engine.terms.terms import Term
from muc_grammar.csp_model import CspModel
from muc_grammar.queries import EMPTY_DOMAIN, Grounded, Member
from muc_grammar.syntax.nodes import Item, Solve
from muc_grammar.values.values import show

Line = tuple[Term, ...]


class Comparison:
    """`counterparts` holds, for each core, what each of its members has become, if anything.

    The `intact` cores are still there. The lines in `gone` have given way to those in `come`,
    beside the terms of the same items that are `kept`.
    """

    def __init__(self, old: CspModel, new: CspModel, conflicts: Sequence[Conflict]) -> None:
        changed = _changed_items(old, new)
        members = [m for c in conflicts for m in c.members + c.background if isinstance(m, Member)]
        before = _lines(m for a, _ in changed for g in a for m in _sample(old, g, members))
        after = _lines(m for _, b in changed for g in b for m in _sample(new, g, members))
        self.gone = [line for line in before if line not in after]
        self.come = [line for line in after if line not in before]
        self.kept = {term for line in after if line in before for term in line}
        self.new_terms = [term for line in self.come for term in line]
        self.has_false = any(constraint.term is build.FALSE for constraint in new.constraints)
        self.changes_domains = any(_variables(a) != _variables(b) for a, b in changed)
        became: dict[Member, list[Term]] = {}
        present = {term for line in after for term in line}
        for olds, news in changed:
            items = {grounded.item for grounded in olds}
            if wanted := [member for member in members if member.item in items]:
                was = [m for grounded in olds for m in old.members_like(grounded, wanted)]
                now = [m for grounded in news for m in new.members_like(grounded, wanted)]
                became |= _counterparts(wanted, was, now)
        self.counterparts = [
            [became.get(m, [m.term]) for m in c.members + c.background]  # type: ignore[call-overload]
            for c in conflicts
        ]
        present.discard(build.FALSE)
        self.intact = frozenset(
            number
            for number, conflict in enumerate(conflicts)
            if all(
                m not in became or m.term in present for m in conflict.members + conflict.background
            )
        )


def _changed_items(old: CspModel, new: CspModel) -> list[tuple[list[Grounded], list[Grounded]]]:
    """Pairs of what an item came to and now comes to. Edited items pair up only if they can."""

    def ground(model: CspModel, items: Iterable[Item]) -> list[Grounded]:
        return list(filter(None, map(model.grounded, items)))

    olds, news = dict.fromkeys(old.program.items), dict.fromkeys(new.program.items)
    pairs = [(ground(old, [item]), ground(new, [item])) for item in olds if item in news]
    gone = ground(old, (item for item in olds if item not in news))
    come = ground(new, (item for item in news if item not in olds))
    if len(gone) == len(come):
        pairs += [([a], [b]) for a, b in zip(gone, come, strict=True)]
    else:
        pairs.append((gone, come))
    return [(a, b) for a, b in pairs if a != b]


def _sample(model: CspModel, grounded: Grounded, guilty: Sequence[Member]) -> list[Member]:
    """All members, unless a loop is too large: then a few, and those like the `guilty`."""
    if not grounded.deferred:
        return grounded.members
    spread = model.sample(grounded, 60)
    return list(
        {(m.node, m.term): m for m in spread + model.members_like(grounded, guilty)}.values()
    )


def _variables(results: list[Grounded]) -> list[object]:
    return [variables for each in results if (variables := getattr(each, "variables", None))]


def _lines(members: Iterable[Member]) -> dict[Line, None]:
    lines: dict[Hashable, list[Term]] = {}
    for member in members:
        lines.setdefault(member.group, []).append(member.term)
    return dict.fromkeys(map(tuple, lines.values()))


def _loop_values(member: Member) -> tuple[Hashable, ...]:
    return tuple([v if isinstance(v, int) else show(v) for _, v in member.loop_values()])


def _by_loop_values(members: list[Member]) -> dict[tuple[Hashable, ...], list[Member]]:
    grouped: dict[tuple[Hashable, ...], list[Member]] = {}
    for member in members:
        grouped.setdefault(_loop_values(member), []).append(member)
    return grouped


def _counterparts(
    wanted: list[Member], was: list[Member], now: list[Member]
) -> dict[Member, list[Term]]:
    """By loop values and rank. Where an edit has joined or split members, by what is new there."""
    before, after = _by_loop_values(was), _by_loop_values(now)
    old_terms, new_terms = ({m.term for m in each} - {build.FALSE} for each in (was, now))
    fresh = [
        (key, m.term) for key, alike in after.items() for m in alike if m.term not in old_terms
    ]
    found = {}
    for member in wanted:
        key = _loop_values(member)
        peers, heirs = before.get(key, []), after.get(key, [])
        ranks = [
            rank
            for rank, peer in enumerate(peers)
            if (peer.node, peer.term) == (member.node, member.term)
        ]
        if member.defines == EMPTY_DOMAIN:
            found[member] = [m.term for m in now if m.defines == EMPTY_DOMAIN] or [build.TRUE]
        elif ranks and len(peers) == len(heirs):
            rank = peers.index(member) if member in peers else ranks[0]
            found[member] = [heirs[rank].term]
        elif member.term in new_terms:
            found[member] = [member.term]
        elif isinstance(member.item, Solve) and not now:
            found[member] = [build.TRUE]  # what is always defined needs no member
        else:
            found[member] = [term for k, term in fresh if k[: len(key)] == key[: len(k)]]
    return found


def renaming(old: Sequence[Term], new: Sequence[Term]) -> dict[terms.Variable, terms.Variable]:
    """The variables that an edit has replaced, because it changed their domains."""
    originals = {variable.name: variable for variable in terms.variables_of(old)}
    pairs = ((variable, originals.get(variable.name)) for variable in terms.variables_of(new))
    return {
        variable: original for variable, original in pairs if original and original is not variable
    }


def are_alike(old: list[Term], new: list[Term]) -> bool:
    """Whether the terms are the same, apart from the domains of their variables."""
    return old == new or old == list(map(build.substitution(renaming(old, new)), new))
