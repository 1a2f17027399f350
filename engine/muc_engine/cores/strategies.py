"""Strategies choose which constraints to test next. Each goes on until no candidate is left."""

from collections.abc import Callable

from muc_engine.cores.shrinking import Shrinking
from muc_engine.results import Verdict
from muc_engine.terms.evaluation import Valuation
from muc_engine.terms.terms import Term


def dichotomy(core: Shrinking) -> None:
    """Dichotomic deletion: Algorithm 3 of Grégoire, Lagniez and Mazure, after Hemery et al."""
    while core.candidates:
        _settle_one_cut(core)


def _settle_one_cut(core: Shrinking) -> None:
    """Halve the cut until it can go, or is one transition constraint."""
    cut = _lighter_half(list(core.candidates), core)
    while cut and core.try_without(cut).verdict != Verdict.UNSAT:
        cut = _lighter_half(core.open_among(cut), core)


def _lighter_half(constraints: list[Term], core: Shrinking) -> list[Term]:
    return constraints[len(constraints) // 2 :][-core.largest_easy_cut :]


def destructive(core: Shrinking) -> None:
    """The destructive strategy (Bakker et al.): try without each constraint, lightest first."""
    while core.candidates:
        core.try_without([next(reversed(core.candidates))])


def constructive(core: Shrinking) -> None:
    """The constructive strategy (de Siqueira and Puget): add constraints until they clash.

    The last one added is necessary, and those never added can go.
    """
    while core.candidates:
        left_out = list(core.candidates)
        while left_out:
            answer = core.try_without(left_out)
            if answer.verdict == Verdict.UNSAT:
                break
            # Adding a constraint that the solution satisfies cannot change the answer.
            valuation, added = Valuation(answer.solution), 0
            if answer.verdict == Verdict.SAT:
                while added < len(left_out) - 2 and valuation[left_out[added]]:
                    added += 1
            left_out = core.open_among(left_out[added + 1 :] or left_out[-1:])
        if core.candidates and answer.verdict == Verdict.UNSAT:
            core.try_without([next(reversed(core.candidates))])


def quickxplain(core: Shrinking) -> None:
    """QuickXplain (Junker): drop a whole block if possible, and otherwise each half in turn."""
    _split(core, list(core.candidates))


def _settle(core: Shrinking, block: list[Term]) -> None:
    block = core.open_among(block)
    if block and core.try_without(block).verdict != Verdict.UNSAT:
        _split(core, core.open_among(block))


def _split(core: Shrinking, block: list[Term]) -> None:
    middle = len(block) // 2
    _settle(core, block[middle:])
    _settle(core, block[:middle])


def combined(core: Shrinking) -> None:
    """The combined strategy (Grégoire, Mazure and Piette).

    Dichotomy discards the bulk until it meets a transition constraint. Most of what is left is
    necessary, and there the destructive strategy needs fewer calls.
    """
    while core.candidates and not core.necessary:
        _settle_one_cut(core)
    destructive(core)


STRATEGIES: dict[str, Callable[[Shrinking], None]] = {
    each.__name__: each for each in (dichotomy, destructive, constructive, quickxplain, combined)
}
