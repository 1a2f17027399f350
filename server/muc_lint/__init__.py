"""muc-lint: the analysis, the command line and the language server.

The command line is the public interface, and `explain` the one public function in this package.
"""

from muc_lint.version import __version__

TYPE_CHECKING = False  # `typing` is slow to import, and every run passes through here
if TYPE_CHECKING:
    from muc_lint.library import Explanation

__all__ = ["__version__", "explain"]


def explain(model: object, time_limit: float = 10.0) -> "Explanation":
    """Why a `CpModel` of OR-Tools has no solution. Print the result, or let a notebook show it."""
    from muc_lint import library

    return library.explain(model, time_limit)
