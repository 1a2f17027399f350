"""Other tools that extract a core from an XCSP3 instance. Install them with `.[peers]`.

Run as a script, this is the CPMpy peer: `peers.py SOLVER FILE` prints the size of a core, and
`peers.py --decide SOLVER FILE` prints the verdict.
"""

from __future__ import annotations

import re
import shutil
import sys
from pathlib import Path


def commands(python: str, ace_jar: Path | None) -> dict[str, list[str]]:
    """For each peer that this interpreter has: its command, where {} stands for the instance."""
    from measuring import run

    probe = "import importlib.util as u; s = u.find_spec({!r}); print(s.origin if s else '')"

    def find(module: str) -> str:
        return run([python, "-c", probe.format(module)]).output.strip()

    found = {}
    if ace_jar and shutil.which("java"):
        found["ace"] = ["java", "-cp", str(ace_jar), "main.HeadExtraction", "{}", "-adn=0"]
    for solver, module in (("exact", "exact"), ("pysat", "pysat"), ("pumpkin", "pumpkin_solver")):
        if find("cpmpy") and find(module):
            found[solver] = [python, __file__, solver, "{}"]
    return found


def core_size(output: str) -> int | None:
    sizes = re.findall(r"^core (\d+)$|CORE\S* #C=(\d+)", output, re.MULTILINE)
    return int("".join(sizes[-1])) if sizes else None


def main(arguments: list[str]) -> None:
    *flags, solver, path = arguments
    sys.argv[1:] = []  # PyCSP3 reads the command line when it is imported
    from cpmpy.tools.explain import mus, mus_native
    from cpmpy.tools.io import load_xcsp3

    model = load_xcsp3(path)
    if flags:
        print("sat" if model.solve(solver=solver) else "unsat")
    else:
        extract = mus_native if solver == "exact" else mus
        print("core", len(extract(model.constraints, solver=solver)))


if __name__ == "__main__":
    main(sys.argv[1:])
