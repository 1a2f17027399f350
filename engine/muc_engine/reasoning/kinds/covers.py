"""From a limit on a weight to a limit on a number: a bin of 12 takes just one of 6, 7 and 8."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from muc_engine.reasoning.kinds import Values
from muc_engine.reasoning.kinds.rows import Row
from muc_engine.terms.domain import BOOLEAN, INFINITY, Domain
from muc_engine.terms.terms import Term


def counting_rows(rows: Sequence[Row], most: int, values: Values) -> Iterator[Row]:
    """For each row that has items so heavy that only `most` of them fit, a row that says so."""
    choices: dict[Term, Row] = {}  # for an item, a row that lets at most one of its items be taken
    for row in rows:
        is_a_choice = row.bound == 1 and set(row.coefs.values()) == {1} and not row.premises
        if is_a_choice and all(values(atom) <= BOOLEAN for atom in row.coefs):
            for atom in row.coefs:
                choices.setdefault(atom, row)
    for row in rows:
        for sign in (1, -1) if row.is_equation else (1,):
            if any(sign * coef > 1 for coef in row.coefs.values()):
                coefs = {atom: sign * coef for atom, coef in row.coefs.items()}
                limit = row._replace(coefs=coefs, bound=sign * row.bound)
                if found := _count(limit, most, choices, values):
                    yield found


def _count(row: Row, most: int, choices: dict[Term, Row], values: Values) -> Row | None:
    room, premises, items = row.bound, [*row.premises], list[Term]()
    for atom, coef in row.coefs.items():
        possible = values(atom)
        if coef > 0 and possible == BOOLEAN:
            items.append(atom)
            premises.append((atom, BOOLEAN))
        elif coef > 0:
            room -= coef * possible.lo
            premises.append((atom, Domain.between(possible.lo, INFINITY)))
        else:
            room -= coef * possible.hi
            premises.append((atom, Domain.between(-INFINITY, possible.hi)))
    # Going down from the heaviest, with only the lightest of those that exclude each other.
    heavy: list[Term] = []
    lightest: dict[object, int] = {}
    overflow: list[int] = []
    for atom in sorted(items, key=lambda atom: -row.coefs[atom]):
        lightest[id(choices[atom]) if atom in choices else atom] = row.coefs[atom]
        amounts = sorted(lightest.values())[: most + 1]
        if len(amounts) > most and sum(amounts) <= room:
            break
        heavy.append(atom)
        overflow = amounts
    if len(overflow) <= most or room < 0:
        return None
    used = [choices[atom] for atom in heavy if atom in choices]
    shared = [each for number, each in enumerate(used) if any(each is o for o in used[:number])]
    premises += [(atom, BOOLEAN) for each in shared for atom in each.coefs]
    why = dict.fromkeys(constraint for each in (row, *shared) for constraint in each.constraints)
    return Row(dict.fromkeys(heavy, 1), most, False, list(why), premises, (overflow, room))
