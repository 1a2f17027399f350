"""Judges many random models: `python -m random_models.campaign --help`, in tests/.

The log has a line for each pack of models, so a campaign that is stopped can be taken up again.
A pack with a disagreement is then judged anew.
Exits with 1 if the log holds any disagreement. Show and shrink one with --seed.
"""

import argparse
import json
import re
import sys
from collections import Counter
from contextlib import nullcontext
from pathlib import Path

import judges
from muc_engine.deadline import Deadline
from muc_grammar.program.instance import Instance
from muc_lint.analysis.analyzer import Analyzer, guarded, reader
from muc_lint.settings import Settings
from random_models.generator import PACK, RandomModel, packed
from random_models.judging import faults, report_on, shrunk
from shortcuts import forced


def their_verdicts(models, judge):
    """A model has none if MiniZinc refuses it, or lets its undefined part fail the whole pack.

    If the message names no line, the pack is halved.
    """
    text = packed(models)
    answer = judge(text, "-a")
    if chosen := {number for (number,) in answer.arrays}:
        # The models are tried in order, so a solver that is stuck has judged those before.
        done = len(models) if "=" * 10 in answer.stdout else max(chosen)
        verdicts = ["sat" if number in chosen else "unsat" for number in range(1, done + 1)]
        rest = models[done + 1 :]
        return [*verdicts, None, *(rest and their_verdicts(rest, judge))][: len(models)]
    if len(models) == 1:
        return [None]
    before = text.count("\n") - len(models)
    lines = re.findall(r"m\.mzn:(\d+)", re.split("Error|inconsistency", answer.stderr)[-1])
    if (refused := int([*lines, 0][0]) - before - 1) >= 0:
        verdicts = their_verdicts(models[:refused] + models[refused + 1 :], judge)
        return [*verdicts[:refused], None, *verdicts[refused:]]
    half = len(models) // 2
    return their_verdicts(models[:half], judge) + their_verdicts(models[half:], judge)


def alone(model, judge):
    return judge(model.text, "-n", "1").verdict


def edited_to(analyzer, text):
    files = reader({"m.csp": text})
    return guarded(Instance("m.csp"), lambda: analyzer.analyse(files, Deadline(60), lambda _: None))


def run_pack(first, fixes_every, judge):
    counts, found = Counter(models=PACK), {}
    models = {seed: RandomModel(seed, tame=bool(judge)) for seed in range(first, first + PACK)}
    theirs = their_verdicts(list(models.values()), judge) if judge else [None] * PACK
    # Each model is an edit of the last, which costs half. Those for fixes are checked from cold.
    analyzer = Analyzer(Instance("m.csp"), Settings(fixes=False))
    for (seed, model), verdict in zip(models.items(), theirs, strict=True):
        has_fixes = seed % fixes_every == 0
        report = report_on(model.text, fixes=True) if has_fixes else edited_to(analyzer, model.text)
        try:
            problems = faults(model.text, report, counts)
        except Exception as error:  # which must not end hours of work
            problems = [f"the reference failed: {error!r}"]
        counts["models with fixes sought"] += has_fixes
        if verdict and report.status in ("sat", "unsat"):
            counts["verdicts by MiniZinc"] += 1
            # In a pack no constraint is at the top level, so the model itself has the last word.
            if verdict != report.status and alone(model, judge) != report.status:
                problems.append(f"MiniZinc differs: {verdict}")
        if problems:
            found[seed] = problems
    return {"first": first, "counts": counts, "faults": found}


def show(seed, tame):
    def kinds(text):
        try:
            report = report_on(text, fixes=has_fixes)
            return [
                fault if "error" in fault else fault.split(":")[0] for fault in faults(text, report)
            ]
        except (Exception, RecursionError):  # most smaller texts are no models
            return []

    text, has_fixes = RandomModel(seed, tame=tame).text, False
    has_fixes = not kinds(text)
    if wanted := kinds(text)[:1]:
        text = shrunk(text, lambda smaller: kinds(smaller)[:1] == wanted)
    print(text, *faults(text, report_on(text, fixes=has_fixes)), sep="")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--first", type=int, default=0, help=f"a multiple of {PACK}")
    parser.add_argument("--models", type=int, default=10 * PACK)
    parser.add_argument("--log", type=Path, default=Path("campaign.jsonl"))
    parser.add_argument("--fixes-every", type=int, default=1, metavar="N", help="seek fixes less")
    parser.add_argument("--minizinc", action="store_true", help="ask it too; set MINIZINC_NPM")
    parser.add_argument("--seed", type=int, nargs="+", default=())
    parser.add_argument("--shortcuts", choices=["on", "off"], help="force them all")
    options = parser.parse_args()
    with forced(options.shortcuts == "on") if options.shortcuts else nullcontext():
        return run(options, parser)


def run(options, parser):
    if options.minizinc and not judges.HAS_CURRENT:
        parser.error("set MINIZINC_NPM to the folder in which npm installed minizinc")
    if options.seed:
        return any(show(seed, options.minizinc) for seed in options.seed)
    lines = options.log.read_text().splitlines() if options.log.exists() else []
    packs = {pack["first"]: pack for pack in map(json.loads, lines)}
    judge = judges.Current() if options.minizinc else None
    for first in range(options.first, options.first + options.models, PACK):
        if first not in packs or packs[first]["faults"]:
            packs[first] = run_pack(first, options.fixes_every, judge)
            with options.log.open("a") as log:
                print(json.dumps(packs[first]), file=log)
    if judge:
        judge.close()
    found = {seed: text for pack in packs.values() for seed, text in pack["faults"].items()}
    for seed, problems in found.items():
        print(seed, *problems)
    totals = sum((Counter(pack["counts"]) for pack in packs.values()), Counter())
    print(*(f"{count} {name}" for name, count in totals.items()), f"{len(found)} faulty", sep=", ")
    return bool(found)


if __name__ == "__main__":
    sys.exit(main())
