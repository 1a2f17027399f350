"""A loop variable that takes the name of a parameter, a variable or an outer loop variable."""

from __future__ import annotations

import re
from collections.abc import Iterator

from muc_grammar.lints.probing import Path, Probe
from muc_grammar.syntax import nodes
from muc_grammar.text.problems import ModelError

_HINT = re.compile(r"\bin\b|∈")


def check(probe: Probe) -> Iterator[ModelError]:
    for path in probe.paths(_HINT) if isinstance(probe.item, nodes.ConstraintItem) else ():
        for generator in getattr(path[-1], "generators", ()):
            for name in generator.names:
                if hidden := _hidden(probe, path, name.name):
                    line = probe.program.span(hidden).line
                    message = (
                        f"this hides the `{name.name}` of line {line}, "
                        f"so inside the loop `{name.name}` means only the loop's own"
                    )
                    yield ModelError("shadowed-name", message, name.start, name.end)


def _hidden(probe: Probe, path: Path, name: str) -> nodes.Name | None:
    """Reusing a name is harmless, unless the loop seems to want the other meaning too."""
    loop = path[-1]
    assert isinstance(loop, nodes.Comprehension)
    for outer in reversed(path[:-1]):
        for other in (n for g in getattr(outer, "generators", ()) for n in g.names):
            if other.name == name != "_" and other.end < loop.start:
                return other if _uses(outer, name) == _uses(loop, name) else None
    declared = probe.program.declarations.get(name)
    if not isinstance(declared, nodes.Declaration) or declared.type.dimensions:
        return None
    indices = [i for part in loop.body.walk() for i in getattr(part, "indices", ())]
    is_an_amount = _uses(loop.body, name) > sum(_uses(index, name) for index in indices)
    is_a_number = not declared.type.is_set
    return declared.name if is_an_amount and is_a_number else None


def _uses(node: nodes.Node, name: str) -> int:
    parts = list(node.walk())
    own = {id(each) for part in parts for each in getattr(part, "names", ())}
    return sum(isinstance(p, nodes.Name) and p.name == name and id(p) not in own for p in parts)
