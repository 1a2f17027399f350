import doctest
import itertools
import json
import subprocess
import sys

import pytest

import muc_engine
from checks import ROOT
from muc_engine import Network, all_different, table
from muc_engine.search import is_compiled


def test_the_documented_examples_run():
    for results in (
        doctest.testmod(muc_engine),
        doctest.testfile(str(ROOT / "docs" / "library.md"), False),
    ):
        assert results.attempted and not results.failed


def test_a_solution_names_every_variable():
    network = Network()
    x, y, flag = (
        network.integer("x", range(10**9)),
        network.integer("y", [2, 5, 7]),
        network.boolean("flag"),
    )
    network.add(flag & (x - 1 == 2 * y) & ~(abs(5 - y) < 1))
    network.add(flag.implies(table([y], [[5], [7]]) | (x < 0)))
    assert network.find_cores().solution == {"x": 15, "y": 7, "flag": 1}


def test_misuse_is_refused():
    network = Network()
    x = network.integer("x", range(3))
    for wrong in (lambda: network.add(x + 1), lambda: network.add(0 < x < 2), lambda: x + 0.5):
        with pytest.raises(TypeError):
            wrong()
    for wrong in (
        lambda: network.boolean("x"),
        lambda: network.integer("y", []),
        lambda: network.find_cores(oracle="?"),
    ):
        with pytest.raises(ValueError, match=r"x|y|oracle"):
            wrong()


def test_without_time_the_verdict_is_unknown():
    network = Network()
    network.add(all_different([network.integer(f"x{i}", range(3)) for i in range(4)]))
    result = network.find_cores(time_limit=0)
    assert (result.verdict, result.cores, result.solution) == ("unknown", [], None)


def pigeons(**options):
    network = Network()
    variables = [network.integer(f"x{i}", range(6)) for i in range(7)]
    for a, b in itertools.combinations(variables, 2):
        network.add(a != b)
    return network.find_cores(**options)


@pytest.mark.parametrize("oracle", ["sat", "mac"])
@pytest.mark.parametrize("strategy", ["dichotomy", "quickxplain"])
def test_lstc_saves_oracle_calls(oracle, strategy):
    plain, boosted = (
        pigeons(oracle=oracle, strategy=strategy, booster=booster) for booster in ("none", "lstc")
    )
    assert plain.cores == boosted.cores == [(list(range(21)), True)]
    assert plain.by_booster == 0 and boosted.by_booster > 15
    assert 3 * boosted.oracle_calls < plain.oracle_calls


def test_recursive_rotation_finds_at_least_what_plain_rotation_does():
    plain, recursive = (pigeons(booster=booster) for booster in ("rotation", "recursive-rotation"))
    assert (
        0 < plain.by_booster <= recursive.by_booster
        and recursive.oracle_calls <= plain.oracle_calls
    )


@pytest.mark.slow
@pytest.mark.skipif(not is_compiled(), reason="the kernels are not compiled")
def test_the_compiled_and_interpreted_kernels_agree_step_for_step():
    def trace(mode):
        command = [sys.executable, ROOT / "tests" / "kernel_trace.py", mode]
        return json.loads(subprocess.run(command, capture_output=True, check=True).stdout)

    compiled, interpreted = trace("compiled"), trace("interpreted")
    assert (compiled.pop(0), interpreted.pop(0)) == (True, False)
    assert compiled == interpreted and any(found for found, *_ in compiled)


def test_lstc_finds_most_of_a_conflict_between_demand_and_capacity():
    network = Network()
    works = [[network.boolean(f"works{n},{d}") for d in range(8)] for n in range(5)]
    for day in zip(*works, strict=True):
        network.add(sum(day) >= 2)
    for nurse in works:
        network.add(sum(nurse) <= 3)
    result = network.find_cores(max_cores=1)
    assert len(result.cores[0].labels) == 13 and result.by_booster >= 11


def test_deep_terms_work_and_the_recursion_limit_is_left_alone():
    program = """if True:
        import sys
        from muc_engine import Network
        network = Network()
        x = deep = network.integer("x", range(4))
        for _ in range(1500):
            deep = abs(deep - 1)
        network.add(deep > 5)
        print(sys.getrecursionlimit(), network.find_cores().verdict, sys.getrecursionlimit())"""
    output = subprocess.run([sys.executable, "-c", program], capture_output=True, check=True).stdout
    assert output.split() == [b"1000", b"unsat", b"1000"]
