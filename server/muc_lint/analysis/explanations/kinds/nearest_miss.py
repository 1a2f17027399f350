"""With no short argument: what each line contributes, and how near the others let it come."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations
from typing import cast

from muc_engine.results import Verdict
from muc_engine.terms import build, terms
from muc_engine.terms.evaluation import Valuation
from muc_engine.terms.terms import Term
from muc_grammar.text.source import Span
from muc_grammar.values.values import enum_of
from muc_lint.analysis.explanations.phrasing import Paragraph, Phrasing, Sentence, code
from muc_lint.analysis.explanations.trimming import Solve
from muc_lint.text.phrases import counted, listed, loop_summary

# Lines that are gone into.
_NEAREST_MISS_SITES = 6


def tell_contributions(phrasing: Phrasing, solve: Solve, tries: int) -> Paragraph:
    """The nearest miss is sought for at most `tries` members."""
    sites: dict[Span, list[Term]] = {}
    for member, constraint in zip(phrasing.members, phrasing.constraints, strict=True):
        sites.setdefault(member.site, []).append(constraint.term)
    # A limit that is stated once, and on the fewest variables, makes the most telling miss.
    telling = sorted(
        sites.values(),
        key=lambda site: (site[-1].op != terms.LE, site[-1].op != terms.EQ, len(site)),
    )[:_NEAREST_MISS_SITES]
    misses = {site[-1]: _miss(phrasing, site[-1], solve) for site in telling[:tries]}
    lines = [Sentence("No short argument was found. What each line contributes:")]
    for site in [each for each in sites.values() if each in telling]:
        sentence, *_ = phrasing.instances(site, 2)
        names = _arrays(phrasing, site)
        role = f": it links {listed(names, 4)}" if len(names) > 1 else ""
        lines.append(sentence._replace(claim=sentence.claim + role, depth=1))
        if miss := misses.get(site[-1]):
            lines.append(Sentence(f"{miss[0]}, and this needs {miss[1]}", depth=2))
    if more := len(sites) - len(telling):
        lines.append(Sentence(f"and {counted(more, 'more place')}", depth=1))
    for site in telling if tries else ():
        if claim := _pinned(phrasing, site, solve):
            return Paragraph((), [*lines, Sentence(claim)], claim)
    for term, miss in misses.items():
        if miss:
            return Paragraph((), lines, f"{miss[0]}, and {phrasing.who([term], 'need')} {miss[1]}")
    everything = [term for site in sites.values() for term in site]
    names = _arrays(phrasing, everything) or ["the variables"]
    who = (
        phrasing.who(everything)
        if len(sites) <= _NEAREST_MISS_SITES
        else f"all {len(everything):,} constraints"
    )
    values = f"values of {listed(names, 4)}"
    return Paragraph((), lines, f"only a search shows that no {values} meet {who}", is_bare=True)


def _pinned(phrasing: Phrasing, site: Sequence[Term], solve: Solve) -> str:
    """For a loop that equates one variable with several things, which can never agree."""
    if len(site) < 2 or any(term.op != terms.EQ for term in site):
        return ""
    rest = [each.term for each in phrasing.constraints if each.term not in site]
    sides = [_sides(phrasing, term) for term in site]
    for side in (0, 1):
        pinned, others = sides[0][side], [cast(Term, each[1 - side]) for each in sides]
        if isinstance(pinned, terms.Variable) and all(each[side] is pinned for each in sides):
            agree = [build.equal(others[0], other) for other in others[1:]]
            if solve([*rest, *agree]).verdict == Verdict.UNSAT:
                values = loop_summary(phrasing.owners(site))
                return (
                    f"{phrasing.who(site, 'make')} {code(pinned.name)} equal to {len(site)} things "
                    f"at once, for {values}, and {phrasing.who(rest, 'keep')} them from being equal"
                )
    return ""


def _arrays(phrasing: Phrasing, site: Sequence[Term]) -> list[str]:
    return list({code(phrasing.model.declared(v).name): None for v in terms.variables_of(site)})


def _miss(phrasing: Phrasing, term: Term, solve: Solve) -> tuple[str, str] | None:
    """What the other members allow, and what this one needs."""
    rest = [each.term for each in phrasing.constraints if each.term is not term]
    others = "the other constraints" if rest else "the domains"
    if term.op == terms.ALL_DIFFERENT and (answer := solve(rest)).verdict == Verdict.SAT:
        sample = Valuation(answer.solution)
        for pair in combinations(term.args, 2):
            if sample[pair[0]] == sample[pair[1]]:
                names = listed([phrasing.text(arg, term) for arg in pair])
                return f"{others} always make two equal, such as {names}", "all to differ"
    is_an_amount = term.op in (terms.LE, terms.EQ) and not any(map(enum_of, term.args))
    if not is_an_amount or (len(term.args) == 2 and term.args[0].is_bool):
        return None
    left, right, texts = _sides(phrasing, term)
    gap = build.linear([(1, left), (-1, right)])
    # An inequality can only be missed on one side.
    coefs = dict(zip(gap.args, gap.coefs, strict=True)) if gap.op == terms.SUM else {}
    side = coefs.get(term.args[0], 1) * term.coefs[0] if term.op == terms.LE else 0
    below, above = (
        _nearest(build.linear([(sign, gap)]), rest, solve) if sign * side >= 0 else []
        for sign in (-1, 1)
    )
    if below is None or above is None or not (below or above):
        return None
    if below and above and min(below + above) == 1 and (right.op != terms.CONST or below == above):
        return None  # which says only that the two differ
    if right.op != terms.CONST:
        distance = min(below + above)
        relation = "away from" if below and above else "below" if below else "above"
        relation = f"at least {distance} {relation}" if distance else f"at or {relation}"
        return f"{others} keep {texts[0]} {relation} {texts[1]}", phrasing.text(term, term)
    target = right.constant
    if below and above:
        reach = f"{target - below[0]} or {target + above[0]}"
        return f"the nearest that {others} allow for {texts[0]} is {reach}", str(target)
    sign, distance = (-1, below[0]) if below else (1, above[0])
    limit = f"{'at most' if below else 'no less than'} {target + sign * distance}"
    return f"{others} allow {limit} for {texts[0]}", str(target if distance else target - sign)


def _sides(phrasing: Phrasing, term: Term) -> tuple[Term, Term, list[str]]:
    """As they are written, but with any number on the right."""
    written = (places := phrasing.places(term)) and places.comparison(term)
    if written and all(isinstance(side.value, int | Term) for side in written[::2]):
        left, right = sorted(written[::2], key=lambda side: isinstance(side.value, int))
        return left.value, build.as_term(right.value), [code(left.text), code(right.text)]
    sign = -1 if max(term.coefs) < 0 else 1
    subject = build.linear((sign * coef, arg) for coef, arg in terms.weighted(term))
    return subject, build.as_term(sign * term.constant), [phrasing.text(subject, term)]


def _nearest(distance: Term, rest: list[Term], solve: Solve) -> list[int] | None:
    """Its least value that is not negative, if it has one. None if that is not known."""
    excluded = trial = -1
    best: int | None = None
    for _ in range(12):
        limits = [build.less_equal(0, distance)]
        if best is not None:
            if best <= excluded + 1:
                return [best]
            trial = min((excluded + best) // 2, 4 * excluded + 8)
            limits.append(build.less_equal(distance, trial))
        answer = solve(rest + limits)
        if answer.verdict == Verdict.UNKNOWN:
            break
        if answer.verdict == Verdict.SAT:
            best = Valuation(answer.solution)[distance]
        elif best is None:
            return []
        else:
            excluded = trial
    return None
