"""What is to be checked, and how its files are read."""

from __future__ import annotations

import os
from collections.abc import Callable
from typing import NamedTuple

from muc_grammar.text.source import Source

Reader = Callable[[str], Source]
_ASSUMPTION = "<assumption"


class Instance(NamedTuple):
    """A model with its data: these files, or else those of its `data=` directive of this number.

    The values in the file `solution`, and the `assumptions`, are hard constraints.
    """

    path: str
    data: tuple[str, ...] = ()
    directive: int = 0
    include_paths: tuple[str, ...] = ()
    solution: str | None = None
    assumptions: tuple[str, ...] = ()
    recording: str | None = None  # the stem of the files that hold a program's CP-SAT model

    def places_of(self, included: str, parent: str) -> list[str]:
        """Where a file that `parent` includes is sought, in order.

        As in MiniZinc, its library comes after the include paths, and hides the other folders.
        """
        folders = (*self.include_paths, os.path.dirname(parent), os.path.dirname(self.path))
        places = [os.path.normpath(os.path.join(folder, included)) for folder in folders]
        if any(map(os.path.isfile, places[-2:])):
            from muc_grammar.library.catalogue import hides_own_file

            return places[:-2] if hides_own_file(included) else places
        return places

    @property
    def assumption_paths(self) -> tuple[str, ...]:
        """The names under which the assumptions appear among the sources."""
        numbers = range(1, len(self.assumptions) + 1)
        return tuple(f"{_ASSUMPTION}{f' {n}' if n > 1 else ''}>" for n in numbers)

    @property
    def supplied_paths(self) -> tuple[str, ...]:
        """The sources that put a question to the model. They are never at fault."""
        return (*([self.solution] if self.solution else []), *self.assumption_paths)


def is_assumption(path: str) -> bool:
    return path.startswith(_ASSUMPTION) and path.endswith(">")
