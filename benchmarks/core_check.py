"""Checks a reported core by cutting the instance down to it, and asking another solver."""

from __future__ import annotations

import tempfile
from pathlib import Path
from xml.etree import ElementTree

from measuring import lint, run


def reduced(instance: Path, indices: frozenset[int]) -> bytes:
    """Members are numbered in source order, each <args> of a group counting as one."""
    root, position = ElementTree.parse(instance).getroot(), 0

    def prune(parent: ElementTree.Element) -> None:
        nonlocal position
        kept = []
        for child in parent:
            if parent.tag == "group" and child.tag != "args":
                kept.append(child)
            elif child.tag in ("group", "block"):
                prune(child)
                kept += [child] if len(child) > (child.tag == "group") else []
            else:
                kept += [child] if position in indices else []
                position += 1
        parent[:] = kept

    prune(root.find("constraints"))
    return ElementTree.tostring(root)


def check(instance: Path, core: frozenset[int], peers: dict[str, list[str]]) -> str:
    """The name of the solver that confirms the core, `undecided`, or `WRONG`."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "core.xml")
        path.write_bytes(reduced(instance, core))
        for name, command in _deciders(peers, path):
            words = run(command, timeout=20).output.lower().replace("\x1b[0m", "").split()
            if {"unsat", "unsatisfiable"} & set(words):
                return name
            if {"sat", "satisfiable"} & set(words):
                return "WRONG"
        report = lint("--oracle", "cpsat", "--max-cores", 1, "--time-limit", 30, path).report
        return {"unsat": "cp-sat", "sat": "WRONG"}.get(report["status"], "undecided")


def _deciders(peers: dict[str, list[str]], path: Path) -> list[tuple[str, list[object]]]:
    """These have XCSP3 readers of their own."""
    deciders = []
    if cpmpy := next((command for name, command in peers.items() if name != "ace"), None):
        deciders.append(("cpmpy+ortools", [*cpmpy[:2], "--decide", "ortools", path]))
    if "ace" in peers:
        deciders.append(("ace", ["java", "-jar", peers["ace"][2], path]))
    return deciders
