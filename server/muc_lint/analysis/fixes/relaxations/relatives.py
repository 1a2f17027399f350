"""Put a global's weaker relative in its place, or turn an ordering round."""

from __future__ import annotations

import re
from collections.abc import Iterator

from muc_grammar.library import catalogue
from muc_grammar.syntax import nodes
from muc_lint.analysis.fixes.candidates import RELAXATION, Candidate
from muc_lint.analysis.fixes.evidence import Sign
from muc_lint.analysis.fixes.reading.code import Splice, callee_of, put
from muc_lint.analysis.fixes.reading.context import Context
from muc_lint.analysis.fixes.reading.locations import Location
from muc_lint.findings import Edit

_WEAKER = {
    **{f"lex_{order}": f"lex_{order}eq" for order in ("less", "greater", "chain_less")},
    **{f"strictly_{name}": name for name in ("increasing", "decreasing")},
    **{f"{name}_strict": name for name in ("lex2", "disjunctive")},
    **dict.fromkeys(("all_different", "alldifferent"), "alldifferent_except_0"),
    "circuit": "subcircuit",
    "inverse": "inverse_in_range",
}
_MIRRORS = {
    "less": "greater",
    "greater": "less",
    "increasing": "decreasing",
    "decreasing": "increasing",
}
_ORDER = re.compile("|".join(_MIRRORS))


def propose(context: Context, location: Location) -> Iterator[Candidate]:
    call = location.node
    if isinstance(call, nodes.Call) and location.polarity == 1 and call.callee.name in _WEAKER:
        other = _WEAKER[call.callee.name]
        found = context.propose(location, [put(call.callee, other)], [Sign.FAMILY()], RELAXATION)
        yield found._replace(edits=found.edits + _include(context, other))
    if isinstance(call, nodes.Call) and call is location.site and _ORDER.search(call.callee.name):
        rivals = (site for site in context.sites if site is not call and _breaks_symmetry(site))
        if rival := next(rivals, None):
            other = _ORDER.sub(lambda word: _MIRRORS[word[0]], call.callee.name)
            reason = f"this and {context.line(rival)} both break symmetry, but in opposite ways"
            clues = [Sign.FAMILY(), Sign.OPTIONAL_RULE(0.5, reason)]
            found = context.propose(location, [put(call.callee, other)], clues)
            yield found._replace(edits=found.edits + _include(context, other))


def _breaks_symmetry(site: nodes.Node) -> bool:
    return bool(_ORDER.search(callee_of(site)) or "precede" in callee_of(site))


def _include(context: Context, name: str) -> tuple[Edit, ...]:
    """MiniZinc knows a global only through its own file, or through all of them."""
    includes = [item for item in context.program.items if isinstance(item, nodes.Include)]
    files = [getattr(item.file, "value", "") for item in includes]
    if not includes or not {"globals.mzn", f"{name}.mzn"}.isdisjoint(files):
        return ()
    file = f"{name}.mzn" if catalogue.is_standard_file(f"{name}.mzn") else "globals.mzn"
    return context.edits([Splice(includes[0].start, includes[0].start, f'include "{file}"; ')])
