"""A CP-SAT roster of 100,000 constraints: what recording costs, and how soon a core comes.

    python benchmarks/cp_sat.py

The peer is CP-SAT's own way: an assumption literal on each constraint, and then deletion.
"""

import json
import os
import subprocess
import sys
import tempfile
import time

from ortools.sat.python import cp_model

NURSES, DAYS, SHIFTS = 280, 91, 3


def build(model, add):
    """On day 45, one ward has eight people who are not on leave, and needs nine."""
    works = {
        (nurse, day, shift): model.new_bool_var(f"works[{nurse}, {day}, {shift}]")
        for nurse in range(NURSES)
        for day in range(DAYS)
        for shift in range(SHIFTS)
    }
    for nurse in range(NURSES):
        for day in range(DAYS):
            add(sum(works[nurse, day, shift] for shift in range(SHIFTS)) <= 1)
        for day in range(DAYS - 1):
            for late, early in ((2, 0), (2, 1), (1, 0)):
                add(works[nurse, day, late] + works[nurse, day + 1, early] <= 1)
    for day in range(DAYS):
        for shift in range(SHIFTS):
            for ward in range(0, NURSES, 14):
                add(sum(works[nurse, day, shift] for nurse in range(ward, ward + 14)) >= 3)
    for nurse in range(140, 146):
        add(sum(works[nurse, 45, shift] for shift in range(SHIFTS)) == 0)


def program():
    """What a user would have written. It prints how long the model took to build."""
    started, model = time.process_time(), cp_model.CpModel()
    build(model, model.add)
    print(time.process_time() - started, len(model.proto.constraints), file=sys.stderr)
    cp_model.CpSolver().solve(model)


def assumptions_and_deletion():
    model, solver, switches = cp_model.CpModel(), cp_model.CpSolver(), []

    def add(condition):
        switches.append(model.new_bool_var(""))
        model.add(condition).only_enforce_if(switches[-1])

    def core_within(indices):
        model.clear_assumptions()
        model.add_assumptions(map(model.get_bool_var_from_proto_index, indices))
        is_infeasible = solver.solve(model) == cp_model.INFEASIBLE
        return list(solver.sufficient_assumptions_for_infeasibility()) if is_infeasible else None

    build(model, add)
    solver.parameters.num_workers = 1  # as assumptions need
    solver.parameters.linearization_level = 2  # without which it cannot count
    core = core_within([switch.index for switch in switches])
    for index in list(core):
        if index in core:
            core = core_within([other for other in core if other != index]) or core
    print(len(core))


def timed(*arguments, limit=None):
    started = time.monotonic()
    result = subprocess.run(
        [sys.executable, *arguments], capture_output=True, text=True, check=False, timeout=limit
    )
    return time.monotonic() - started, result


def main():
    with tempfile.TemporaryDirectory() as cache:
        os.environ["MUC_LINT_CACHE_DIR"] = cache
        alone, plain = timed(__file__, "program")
        flags = ["--python", sys.executable, "--time-limit", "600", "--output-format", "json"]
        ours, recorded = timed("-m", "muc_lint", *flags, "--run", __file__, "--", "program")
    (before, count), (after, _) = (run.stderr.split()[:2] for run in (plain, recorded))
    (core, *_) = json.loads(recorded.stdout)["files"][0]["cores"]
    print(f"{int(count):,} constraints; the program alone takes {alone:.1f} s")
    print(
        f"building: {float(before):.2f} s, recorded {float(after) / float(before):.2f} times that"
    )
    print(f"muc-lint: {ours:.1f} s for {len(core['members'])} members, minimal: {core['minimal']}")
    try:
        theirs, peer = timed(__file__, "peer", limit=5 * ours)
        print(f"assumptions and deletion: {theirs:.1f} s for {peer.stdout.strip()} members")
    except subprocess.TimeoutExpired:
        print("assumptions and deletion: no minimal core in five times as long")


if __name__ == "__main__":
    {"program": program, "peer": assumptions_and_deletion, "": main}["".join(sys.argv[1:])]()
