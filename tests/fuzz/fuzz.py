"""Fuzzes a reader with atheris: `python tests/fuzz/fuzz.py KIND [libFuzzer's flags]`.

KIND is csp, xcsp3, json, solution, assumption or project.

Any input may be refused, but none may raise, or get a diagnostic outside its text. Put what this
finds into `test_findings.py`.
"""

import os
import random
import re
import sys
import tempfile
from importlib import import_module
from pathlib import Path

import atheris

from muc_engine.recursion import deep_recursion

ROOT = Path(__file__).resolve().parents[2]
TOKEN = re.compile(rb"</?[a-zA-Z]+ ?>|\w+|\s+|\.\.|/\\|\\/|[<>=!-]+|.", re.DOTALL)
EXTREMES = [b"0", b"-1", b"1000", b"9223372036854775807", b"infinity", b"1.5", b"_", b"[]", b""]


def seeds(kind):
    """The inputs of the other tests."""
    sys.path[:0] = [str(ROOT / "tests"), *(str(ROOT / "tests" / d) for d in ("language", "cli"))]
    if kind not in ("csp", "xcsp3"):
        return seeds_beside_a_model(kind)
    import test_meaning as meaning
    import test_xcsp3 as xcsp3

    from judges.calls import calls

    if kind == "xcsp3":
        texts = [xcsp3.instance(text) for text, _ in xcsp3.MEANINGS]
        return [*texts, xcsp3.CYCLE, *first_arguments(xcsp3.test_what_is_skipped_or_refused)]
    files = [*ROOT.glob("tests/cases/*.csp"), *ROOT.glob("examples/*.csp")]
    truths = first_arguments(meaning.test_a_fixed_expression)
    return [
        *(path.read_text() for path in sorted(files) if path.stem != "long-chain"),
        *(f"{call.header}constraint {call.text};" for call in calls()),
        *(f"{meaning.ENUMS}constraint {truth};" for truth in truths),
        *first_arguments(meaning.test_a_verdict),
        *first_arguments(meaning.test_an_error),
    ]


def seeds_beside_a_model(kind):
    import test_ignored_files as ignored
    import test_json_data as data
    import test_why_not as why_not

    enums, model = data.ENUMS.strip(), why_not.MODEL.replace("\n", " ")
    if kind == "json":
        texts = [(declaration, f'{{"v": {value}}}') for declaration, value, _ in data.MEANINGS]
        return [f"{enums} {case[0]};\n{case[1]}" for case in texts + data.FAULTS]
    if kind == "solution":
        texts = first_arguments(why_not.test_a_core_shows_just_the_cells_that_matter)
        texts += first_arguments(why_not.test_a_bad_solution_is_an_error_with_its_place)
        return [f"{model}\n{text}" for text in texts]
    if kind == "assumption":
        texts = ["cost < 2", "constraint nights > 6;", "forall(n in Nurse)(shift[n, 0] = Night)"]
        return [f"{model}\n{text}" for text in texts]
    manual = (ROOT / "docs" / "configuration.md").read_text("utf-8").split("```")[1::2]
    others = ["[tool.muc-lint]\nseed = 1", '{"projectFiles": ["m.mzn"]}', "% muc-lint: data=a.dzn"]
    return [*manual, *others, why_not.MODEL, *map("\n".join, ignored.pattern_lists())]


def first_arguments(test):
    return [case if isinstance(case, str) else case[0] for case in test.pytestmark[0].args[1]]


def token_mutator(texts, keeps_first_line):
    """Changes to bytes seldom get past the parser, so most changes are to tokens."""
    pools = [TOKEN.findall(text.encode()) for text in texts]

    def mutate(data, limit, seed):
        dice = random.Random(seed)
        tokens, pool = TOKEN.findall(data), dice.choice(pools)
        if not tokens or dice.random() < 0.1:
            return atheris.Mutate(data, limit)
        here, there = dice.randrange(len(tokens)), dice.randrange(len(pool))
        if dice.random() < 0.7 and (words := [i for i, t in enumerate(tokens) if t.isalnum()]):
            others = [token for token in tokens + pool if token.isalnum()]
            tokens[dice.choice(words)] = dice.choice(others + 3 * EXTREMES)
        else:
            tokens[here : here + dice.randrange(4)] = pool[there : there + dice.randrange(6)]
        return b"".join(tokens)[:limit]

    def mutate_rest(data, limit, seed):
        first, _, rest = data.partition(b"\n")
        return (first + b"\n" + mutate(rest, limit, seed))[:limit]

    return mutate_rest if keeps_first_line else mutate


@deep_recursion()
def main(kind, flags):
    with atheris.instrument_imports(include=["muc_grammar", "muc_lint.project"]):
        for module in ("loader", "xcsp3.reader", "syntax.json.files", "syntax.supplied"):
            import_module(f"muc_grammar.{module}")
        for module in ("config_text", "ide_projects", "skimming", "patterns"):
            import_module(f"muc_lint.project.{module}")

    texts = seeds(kind)
    from test_findings import analyse_in_full, analyse_with_model, read_as_project

    def try_input(data):
        if kind == "project":
            read_as_project(data)
        elif kind in ("csp", "xcsp3"):
            analyse_in_full("model.xml" if kind == "xcsp3" else "model.csp", data, seconds=0.3)
        else:
            analyse_with_model(kind, data, seconds=0.3)

    corpus = tempfile.mkdtemp()
    for number, text in enumerate(texts):
        Path(corpus, str(number)).write_text(text)
    # A mutated `include` must find nothing to read.
    flags = [f"-artifact_prefix={os.getcwd()}{os.sep}", "-max_len=2000", "-timeout=30", *flags]
    os.chdir(tempfile.mkdtemp())
    atheris.Setup(
        [sys.argv[0], *flags, corpus],
        try_input,
        custom_mutator=token_mutator(texts, kind in ("json", "solution", "assumption")),
    )
    atheris.Fuzz()


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2:])
