"""Which names mean something new since the program was last looked at."""

from __future__ import annotations

from muc_grammar.program.program import Program
from muc_grammar.syntax.nodes import Item
from muc_grammar.syntax.precedence import is_operator

_EVERYTHING = "%everything"


class Changes:
    def __init__(self) -> None:
        self._definitions: dict[str, tuple[Item, ...]] = {}
        self._tables: tuple[object, ...] = ()

    def update(self, program: Program) -> set[str]:
        """The names whose definitions changed, and those that depend on them."""
        tables = (program.declarations, program.assignments, program.functions, program.aliases)
        if tables == self._tables:
            return set()
        old, new = self._definitions, _definitions(program)
        self._definitions, self._tables = new, tables
        changed = [name for name, items in new.items() if old.get(name) != items]
        changed += old.keys() - new.keys()
        users: dict[str, list[str]] = {}
        for name, items in new.items() if old else ():
            owners = [program.cases.get(name), program.constructor(name)]
            enums = [owner[1] for owner in owners if owner]
            is_plain_case = (
                enums and name not in program.functions and name not in program.declarations
            )
            for used in enums if is_plain_case else [*enums, *_names_in(items)]:
                users.setdefault(used, []).append(name)
        dirty = set(changed)
        while changed:
            affected = [user for user in users.get(changed.pop(), ()) if user not in dirty]
            dirty.update(affected)
            changed += affected
        if old and any(name.startswith("mzn_") or is_operator(name) for name in dirty):
            dirty |= {_EVERYTHING, *old, *new}  # these take effect without being named
        return dirty

    @staticmethod
    def affect(item: Item, dirty: set[str]) -> bool:
        return _EVERYTHING in dirty or not dirty.isdisjoint(item.names)


def _names_in(items: tuple[Item, ...]) -> frozenset[str]:
    return items[0].names.union(*(item.names for item in items[1:]))


def _definitions(program: Program) -> dict[str, tuple[Item, ...]]:
    definitions: dict[str, tuple[Item, ...]] = {
        name: (declaration,) for name, declaration in program.declarations.items()
    }
    definitions |= {name: (alias,) for name, alias in program.aliases.items()}
    for name, assignment in program.assignments.items():
        definitions[name] = (*definitions.get(name, ()), assignment)
    for name, (_, enum) in program.cases.items():
        definitions[name] = (program.declarations[enum],)
    for name, (_, enum) in program.constructors.items():
        for key in (name, f"{name}⁻¹"):
            definitions[key] = (*definitions.get(key, ()), program.declarations[enum])
    for name, overloads in program.functions.items():
        definitions[name] = (*definitions.get(name, ()), *overloads)
    return definitions
