"""A core as a model of its own, which both muc-lint and MiniZinc read."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable

from muc_engine.results import Conflict
from muc_engine.terms import terms
from muc_engine.terms.domain import INFINITY, Domain
from muc_engine.terms.terms import Term, Variable
from muc_grammar.printing import Printer, set_text
from muc_lint.analysis.facts import owner_of, role_of
from muc_lint.findings import Core

# Names that would clash with a keyword or with an annotation of MiniZinc's library are plain
# words in lower case, so every name gets a suffix.
_NAME_SUFFIX = "_"


def core_as_model(conflict: Conflict, core: Core) -> str:
    names: dict[Term, str] = {}
    printer, taken = Printer(names, exact=True), Counter[str]()
    quality = "A minimal" if core.minimal else "A"
    lines = [
        f"% {quality} set of constraints that cannot hold together.",
        'include "globals.mzn";',
        "",
    ]

    def declare(kind: str, wanted: str, value: str = "") -> str:
        name = re.sub(r"[^A-Za-z0-9]+", "_", wanted).strip("_")
        name = (name if name[:1].isalpha() else f"v{name}") + _NAME_SUFFIX
        taken[name] += 1
        name = name if taken[name] == 1 else f"{name}_{taken[name]}"
        lines.append(f"var {kind}: {name}{value};")
        return name

    parts = terms.subterms(conflict.terms)
    uses = Counter(arg for term in parts for arg in term.args)
    for (owner, *_), variables in _as_declared(terms.variables_of(conflict.terms)).items():
        names.update(_declare_together(owner, variables, declare))
    for term in parts:
        # Written out in full, a shared part could take exponential space.
        # A name at every so many levels keeps expressions from nesting deeply.
        if term.depth > 3 and (uses[term] > 1 or term.depth % 20 == 0):
            value = f" = {printer.definition(term)}"
            names[term] = declare("bool" if term.is_bool else "int", "part", value)
    for term, member in zip(conflict.terms, core.members + core.hard, strict=True):
        origin = ", ".join(filter(None, (member.label, member.loop_values)))
        comment = f"{member.span.path}:{member.span.line}{f' ({origin})' if origin else ''}"
        lines += ["", f"% {_plain(comment)}", f"constraint {printer.text(term)};"]
    return "\n".join([*lines, "", "solve satisfy;", ""])


def _as_declared(variables: list[Variable]) -> dict[tuple[str, int, int], list[Variable]]:
    """The parts of each set variable and of each optional variable, brought together again."""
    groups: dict[tuple[str, int, int], list[Variable]] = {}
    seen = Counter[tuple[str, int]]()  # the locals of a loop share their names
    for variable in variables:
        declaration = id(getattr(variable.origin, "declaration", None))
        seen[variable.name, declaration] += 1
        is_distinct = seen[variable.name, declaration] == 1
        key = owner_of(variable), declaration, 0 if is_distinct else id(variable)
        groups.setdefault(key, []).append(variable)
    return groups


def _declare_together(
    owner: str, variables: list[Variable], declare: Callable[[str, str], str]
) -> dict[Term, str]:
    """Declares one variable of the model, and gives the text for each of its parts."""
    roles = {role_of(variable): variable for variable in variables}
    if "element" in roles:
        elements = [variable.name.partition(" in ")[0] for variable in variables]
        if not all(re.fullmatch(r"-?[0-9]+", element) for element in elements):
            cases = getattr(variables[0].origin.enum, "cases", None) or sorted(elements)
            elements = [str(cases.index(element) + 1) for element in elements]
        name = declare(f"set of {set_text(Domain.of(map(int, elements)))}", owner)
        return {v: f"({e} in {name})" for v, e in zip(variables, elements, strict=True)}
    if "occurs" not in roles:
        return {variables[0]: declare(_type_of(variables[0]), owner)}
    value = roles.get("value")
    name = declare(f"opt {_type_of(value) if value else 'bool'}", owner)
    texts: dict[Term, str] = {roles["occurs"]: f"occurs({name})"}
    if value:
        texts[value] = f"({name} default {'false' if value.is_bool else value.domain.nearest(0)})"
    return texts


def _plain(comment: str) -> str:
    """Nothing in it may end the comment, or turn it into a directive."""
    return re.sub(r"^muc-lint|[\x00-\x1f\x7f-\x9f]", "?", comment)


def _type_of(variable: Variable) -> str:
    if variable.is_bool:
        return "bool"
    return (
        "int" if variable.lo == -INFINITY and variable.hi == INFINITY else set_text(variable.domain)
    )
