"""The steps of a chain as lines. What one place does again and again is told once."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from enum import IntEnum
from functools import reduce
from operator import and_

from muc_engine.reasoning.steps import Step, cited_domains
from muc_engine.terms.terms import Term, Variable
from muc_grammar.text.source import Span
from muc_lint.analysis.explanations.phrasing import Phrasing, Sentence, code
from muc_lint.analysis.facts import fact, general_name, goes_without_saying
from muc_lint.text.phrases import counted, listed, loop_summary

# Facts are listed on one line up to this width.
_STEP_LIST_WIDTH = 90
# A round of a loop takes in at most this many places, and it takes this many rounds to be one.
_LOOP_ROUND_MAX_PLACES, _LOOP_LEAST_ROUNDS = 3, 3


class Brevity(IntEnum):
    """How hard to try for fewer lines."""

    FULL = 0
    BY_PLACE = 1  # a line for each place in the model
    DENSE = 2  # and one for all the facts that need nothing but those before
    TERSE = 3  # within a case, only the last fact about each variable

    @property
    def fold_from(self) -> int:
        """How many steps of one place are told as one."""
        return 3 if self == Brevity.FULL else 2


def step_lines(
    phrasing: Phrasing, steps: Sequence[Step], brevity: Brevity, kept: set[Step]
) -> list[Sentence]:
    """`kept` are the steps that something after them cites."""
    derived = [step for step in steps if step.constraint]
    declared = [step for step in steps if not step.constraint]
    lines = list(_declared(phrasing, declared, brevity))
    for group in _groups(phrasing, derived, brevity):
        inside = set(group)
        is_chain = any(cited in inside for step in group for cited in step.cites)
        used = kept.union(*(step.cites for step in derived if step not in inside))
        results = [step for step in group if step in used]
        is_one_place = len({_site(phrasing, step) for step in group}) == 1
        if is_one_place and len(phrasing.owners(_pieces(group))) == 1:
            lines.append(Sentence(facts(phrasing, results), _pieces(group)))
        elif is_one_place and len(group) < brevity.fold_from + is_chain * (brevity == Brevity.FULL):
            lines += [Sentence(facts(phrasing, [step]), _pieces([step])) for step in group]
        elif not is_chain:
            lines.append(Sentence(facts(phrasing, group), _pieces(group)))
        else:
            lines += _loop(phrasing, group, results, brevity)
    return lines


def outcome_line(phrasing: Phrasing, steps: Sequence[Step]) -> Sentence | None:
    """What the steps come to, in the order in which that is found, if all of it fits a line."""
    last = {step.subject: step.time for step in sorted(steps, key=lambda step: step.time)}
    claim = facts(phrasing, sorted(steps, key=lambda step: last[step.subject]))
    return None if claim.endswith(("more", "like it")) else Sentence(claim, _pieces(steps))


def _pieces(steps: Sequence[Step]) -> list[Term]:
    return [step.constraint for step in steps if step.constraint]


def _site(phrasing: Phrasing, step: Step) -> Hashable:
    member = step.constraint and phrasing.member(step.constraint)
    return member and (member.label if phrasing.is_given(_pieces([step])[0]) else member.site)


def facts(phrasing: Phrasing, steps: Sequence[Step], width: int = _STEP_LIST_WIDTH) -> str:
    """What the steps say, as far as it fits."""
    texts, more = _fitting(phrasing, steps, width)
    if not more:
        return listed(texts, len(texts))
    is_uniform = len(set(map(cited_domains(steps), (step.subject for step in steps)))) == 1
    return f"{', '.join(texts)} and {more:,} more{' like it' * is_uniform}"


def _fitting(phrasing: Phrasing, steps: Sequence[Step], width: int) -> tuple[list[str], int]:
    """The facts that fit, and how many do not."""
    domain_of, texts = cited_domains(steps), list[str]()
    latest = list({step.subject: step for step in steps}.values())
    for step in latest:
        text = phrasing.fact(step.subject, domain_of(step.subject), *_pieces([step]))
        room = width if step is latest[-1] else width - len(" and 100 more")
        if texts and sum(map(len, texts)) + len(text) > room and len(latest) > 2:
            break
        if text in texts:  # the local variables of a loop share their name
            break
        texts.append(text)
    return texts, len(latest) - len(texts)


def _declared(phrasing: Phrasing, steps: Sequence[Step], brevity: Brevity) -> Iterator[Sentence]:
    """Variables that are declared alike share a line."""
    model = phrasing.model
    alike: dict[Hashable, list[Step]] = {}
    for step in sorted(steps, key=lambda step: _declared_order(phrasing, step.variable)):
        if not goes_without_saying(model, step.variable, step.domain):
            first_case = tuple(model.declared(step.variable).value_names[:1])
            alike.setdefault((step.variable.domain, first_case), []).append(step)
    lines = []
    for group in alike.values():
        places = [model.declared(step.variable) for step in group]
        if len(group) < brevity.fold_from:
            pairs = zip(group, places, strict=True)
            lines += [Sentence(facts(phrasing, [s]), (), at.span, "its domain") for s, at in pairs]
            continue
        counts = Counter(general_name(step.variable) for step in group)
        names = [
            general_name(step.variable)
            if counts[general_name(step.variable)] > 2
            else step.variable.name
            for step in group
        ]
        shown = list(dict.fromkeys(names))
        values = reduce(and_, (step.domain for step in group))
        claim = fact(
            model,
            group[0].variable,
            values,
            ", ".join(shown[:6] + ["..."] * bool(shown[6:])),
        )
        grounds = f"the domain of {counted(len(group), 'variable')}"
        lines.append(Sentence(code(claim, _STEP_LIST_WIDTH), (), places[0].span, grounds))
    if brevity == Brevity.FULL or len(lines) < 2:
        yield from lines
    else:
        yield Sentence("; ".join(line.claim for line in lines), (), lines[0].span, "their domains")


def _declared_order(phrasing: Phrasing, variable: Variable) -> tuple[Span, int, str]:
    return phrasing.model.declared(variable).span, len(variable.name), variable.name


def _groups(phrasing: Phrasing, steps: Sequence[Step], brevity: Brevity) -> list[list[Step]]:
    """Steps that can share a line, in an order in which each group needs only earlier ones."""
    sites = {step: _site(phrasing, step) for step in steps}
    needs: dict[Hashable, set[Hashable]] = {site: {site} for site in sites.values()}
    for step in steps:
        needs[sites[step]].update(sites[cited] for cited in step.cites if cited in sites)
    for middle in needs:
        for reach in needs.values():
            if middle in reach:
                reach |= needs[middle]
    rounds: dict[frozenset[Hashable], list[Step]] = {}  # places that need each other
    for step in steps:
        rounds.setdefault(frozenset(needs[sites[step]]), []).append(step)
    groups: list[list[Step]] = []
    while rounds:
        first = next(each for each in rounds if not any(other < each for other in rounds))
        together = rounds.pop(first)
        layers = [together] if _is_a_loop(phrasing, together, sites) else _layers(together, sites)
        # Lines can also take turns with several instances each time.
        count = len({sites[step] for step in together})
        take_turns = count <= _LOOP_ROUND_MAX_PLACES and (len(layers) >= _LOOP_LEAST_ROUNDS * count)
        groups += [together] if take_turns and brevity == Brevity.TERSE else layers
    is_packed = brevity >= Brevity.DENSE and len(groups) <= 40
    return _packed(phrasing, groups) if is_packed else groups


def _is_a_loop(phrasing: Phrasing, steps: Sequence[Step], sites: dict[Step, Hashable]) -> bool:
    """Whether a few places take turns, each time with its next instance or always with the same."""
    turns = [sites[step] for step in steps]
    count, members = len(set(turns)), len(phrasing.owners(_pieces(steps)))
    return count == 1 or any(
        len(turns) >= _LOOP_LEAST_ROUNDS * period
        and turns[period:-period] == turns[2 * period :]
        and (members <= period or members >= len(steps) - period // 2)
        for period in range(count, _LOOP_ROUND_MAX_PLACES + 1)
    )


def _layers(steps: Sequence[Step], sites: dict[Step, Hashable]) -> list[list[Step]]:
    """Each step joins the first group of its place that comes after all that it cites."""
    groups: list[list[Step]] = []
    position: dict[Step, int] = {}
    for step in steps:
        after = max((position.get(cited, -1) for cited in step.cites), default=-1) + 1
        options = (n for n in range(after, len(groups)) if sites[groups[n][0]] == sites[step])
        position[step] = next(options, len(groups))
        groups[position[step] :] = groups[position[step] :] or [[]]
        groups[position[step]].append(step)
    return groups


def _packed(phrasing: Phrasing, groups: list[list[Step]]) -> list[list[Step]]:
    """Groups that need nothing of each other share a line, as long as each fact is still shown."""
    packed: list[list[Step]] = []
    for group in groups:
        cites = {cited for step in group for cited in step.cites}
        after = max((n + 1 for n, other in enumerate(packed) if cites & {*other}), default=0)
        for other in packed[after:] if cites.isdisjoint(group) else ():
            is_flat = not any(cited in other for step in other for cited in step.cites)
            if is_flat and not _fitting(phrasing, other + group, _STEP_LIST_WIDTH)[1]:
                other += group
                break
        else:
            packed.append(list(group))
    return packed


def _loop(
    phrasing: Phrasing, steps: list[Step], results: list[Step], brevity: Brevity
) -> Iterator[Sentence]:
    """The first round, and where the others lead."""
    text = ", then ".join(facts(phrasing, [step]) for step in steps[: _LOOP_ROUND_MAX_PLACES + 2])
    if len(steps) <= _LOOP_ROUND_MAX_PLACES + 1 and len(text) <= _STEP_LIST_WIDTH:
        yield Sentence(text, _pieces(steps))
        return
    count = len({_site(phrasing, step) for step in steps})
    first = steps[: max(count, 2) if brevity == Brevity.FULL and len(steps) > 4 else count]
    if brevity >= Brevity.DENSE:
        yield Sentence(", then ".join(facts(phrasing, [step]) for step in first), _pieces(first))
    else:
        yield from (Sentence(facts(phrasing, [step]), _pieces([step])) for step in first)
    rest = _pieces(steps[len(first) :])
    values = re.sub(r" in (?!{)", " = ", loop_summary(phrasing.owners(rest)))
    values = values if len(values) <= _STEP_LIST_WIDTH // 2 else ""
    if len(ends := [step for step in results if step not in first]) > _LOOP_ROUND_MAX_PLACES:
        results = ends[-1:]
    end = facts(
        phrasing,
        [step for step in results if step not in first],
        _STEP_LIST_WIDTH - len(values) - 20,
    )
    yield Sentence(f"and so on{f' for {values}' if values else ''}, until {end}", rest)
