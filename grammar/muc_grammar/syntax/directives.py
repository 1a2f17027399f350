"""Comments that speak to muc-lint, such as `% muc-lint: hard`."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable
from typing import NamedTuple

from muc_grammar.text.problems import ERRORS, WARNINGS, ModelError, did_you_mean, nearest

_PREFIX = re.compile(r"(?:%+|/\*)\s*muc-lint\s*:")
_DIRECTIVE = re.compile(
    r"""[\s,]*(?: (?P<flag>hard|expect-unsat)(?![\w-])
        | ignore(?![\w-])(?:\s*\[(?P<codes>[^]]*)])?
        | cost\s*=\s*(?P<cost>\S.*)
        | solution\s*=\s*(?P<solution>"[^"]+"|[^\s,"]+)
        | data\s*=\s*(?P<files>(?:"[^"]+"|[^\s,"]+)
            (?:\s*,\s*(?!solution=)(?:"[^"]+"|[^\s,"]+\.\w+))*) )""",
    re.VERBOSE,
)
_KINDS = ("hard", "ignore", "data", "solution", "expect-unsat", "cost")


class Directive(NamedTuple):
    """`arguments` are the codes to ignore (none means all) the names of files, or a cost."""

    kind: str
    arguments: tuple[str, ...]
    start: int
    end: int

    def paths(self, written_in: str) -> tuple[str, ...]:
        folder = os.path.dirname(written_in)
        return tuple(os.path.normpath(os.path.join(folder, name)) for name in self.arguments)


def written(kind: str, model: str, paths: Iterable[str]) -> str:
    """The `data` or `solution` directive that names these files from within a model."""
    folder = os.path.dirname(model) or os.curdir
    names = [os.path.relpath(path, folder).replace(os.sep, "/") for path in paths]
    quoted = [f'"{name}"' if re.search(r"[\s,]", name) else name for name in names]
    return f"% muc-lint: {kind}={', '.join(quoted)}"


def read_directives(comment: str, start: int) -> tuple[list[Directive], list[ModelError]]:
    """Words after the last directive are the author's own."""
    prefix = _PREFIX.match(comment)
    if not prefix:
        return [], []
    end, position = start + len(comment), prefix.end()
    comment = comment.removesuffix("*/")
    directives, complaints = [], []
    while match := _DIRECTIVE.match(comment, position):
        position = match.end()
        if match["cost"]:
            directives.append(Directive("cost", (match["cost"],), start + match.start("cost"), end))
            continue
        if names := match["files"] or match["solution"]:
            files = tuple(name.strip('"') for name in re.findall(r'"[^"]+"|[^\s,"]+', names))
            directives.append(
                Directive("data" if match["files"] else "solution", files, start, end)
            )
            continue
        codes = tuple((match["codes"] or "").replace(",", " ").split())
        directives.append(Directive(match["flag"] or "ignore", codes, start, end))
        complaints += [
            f"`{code}` is not a code{did_you_mean(nearest(code, ERRORS + WARNINGS))}"
            for code in codes
            if code not in ERRORS + WARNINGS
        ]
    if not directives:
        word = re.split(r"[\s=\[]", comment[position:].strip())[0]
        hint = did_you_mean(nearest(word, _KINDS))
        forms = (
            "`hard`, `cost=EXPR`, `ignore[code]`, `data=FILE`, `solution=FILE` or `expect-unsat`"
        )
        complaints.append(f"expected {forms}{hint}")
    return directives, [ModelError("bad-directive", text, start, end) for text in complaints]
