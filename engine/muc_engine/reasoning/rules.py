"""What one step of an argument may conclude from one constraint."""

from __future__ import annotations

from functools import partial
from itertools import product
from math import gcd, prod

from muc_engine import budgets
from muc_engine.reasoning.effort import Effort
from muc_engine.reasoning.formulas import branches_of, without_fixed
from muc_engine.reasoning.kinds import Values
from muc_engine.reasoning.narrowing import DomainOf, Narrowed, Narrowing
from muc_engine.reasoning.propagation import size_of
from muc_engine.reasoning.sharing import SharedNarrowing, Sharing
from muc_engine.terms import build, terms
from muc_engine.terms.domain import INFINITY, Domain
from muc_engine.terms.evaluation import Valuation
from muc_engine.terms.terms import Term


def _overridden(changed: dict[Term, Domain], domain_of: DomainOf, subject: Term) -> Domain:
    return changed.get(subject) or domain_of(subject)


class Rules:
    """Interval arithmetic, and trying each value where a constraint has only one variable.

    `bold` rules take longer strides, which make an argument shorter but harder to check: they try
    combinations of values, see what all branches agree on, and set aside the values that a group
    within an all_different uses up.
    """

    def __init__(self, sharing: Sharing, effort: Effort, bold: bool = False) -> None:
        self.sharing = sharing
        self.effort = effort
        self.bold = bold
        self._sizes: dict[Term, int] = {}

    def size(self, term: Term) -> int:
        if term not in self._sizes:
            self._sizes[term] = (
                budgets.WORK_PER_REVISION
                + size_of(term, self.sharing.absurd)
                + terms.table_cells([term]) // budgets.WORK_PER_REVISION
            )
        return self._sizes[term]

    def _narrowing(self, domain_of: DomainOf) -> Narrowing:
        if self.sharing.subjects or self.sharing.absurd:
            return SharedNarrowing(domain_of, self.sharing)
        return Narrowing(domain_of)

    def values(self, domain_of: DomainOf) -> Values:
        return self._narrowing(domain_of).values

    def clash(self, constraint: Term, domain_of: DomainOf) -> tuple[Term, Domain, Domain] | None:
        """If a constraint fails by asking two things of one variable, those."""
        narrowing = self._narrowing(domain_of)
        narrowing.by(constraint)
        return narrowing.clash

    def narrow(self, constraint: Term, domain_of: DomainOf) -> Narrowed:
        if constraint.op == terms.HINTED:  # its definition is among the constraints too
            return {}
        self.effort.spend(self.size(constraint))
        narrowed = self._narrowing(domain_of).by(constraint)
        if narrowed is None:
            return None
        current = partial(_overridden, narrowed, domain_of)
        narrowed |= self._off_their_edge(constraint, current)
        if constraint.op == terms.EQ and max(map(abs, constraint.coefs)) > 1:
            narrowed |= self._congruent(constraint, current)
        if not (self.bold or len(constraint.scope) == 1):
            return narrowed
        if constraint.op == terms.ALL_DIFFERENT and self.bold:
            more = self._without_used_up(constraint, current)
        elif constraint.depth <= 2 and (len(constraint.args) == 1 or constraint.op != terms.EQ):
            return narrowed
        elif self._can_try(constraint, current):
            more = self._supported(constraint, current)
        else:
            more = self._agreed(constraint, current) if self.bold else {}
        if more is None:  # without bold rules, cases will show why
            return None if self.bold else narrowed
        return narrowed | {each: values for each, values in more.items() if values != current(each)}

    def _off_their_edge(self, constraint: Term, domain_of: DomainOf) -> dict[Term, Domain]:
        """If not all of `x` can be 0, then `max(x)` is not."""
        narrowed = {}
        for extreme in self.sharing.extremes.get(constraint, ()):
            self.effort.spend(self.size(constraint))
            values = self.values(domain_of)(extreme)
            edge = values.lo if extreme.op == terms.MAX else values.hi
            if values.size > 1 and abs(edge) < INFINITY:
                forced = self._narrowing(domain_of).by(build.equal(extreme, edge)) or {}
                assumed = partial(_overridden, forced, domain_of)
                if self._narrowing(assumed).by(constraint) is None:
                    beyond = (edge + 1, INFINITY) if edge == values.lo else (-INFINITY, edge - 1)
                    narrowed[extreme] = domain_of(extreme) & Domain.between(*beyond)
        return narrowed

    def _congruent(self, equation: Term, domain_of: DomainOf) -> dict[Term, Domain]:
        """In `10 * d + a = 2 * c`, all else is even, and so `a` is."""
        values = self.values(domain_of)
        coefs = dict(zip(equation.args, equation.coefs, strict=True))
        free, total = without_fixed(coefs, equation.constant, values)
        narrowed = {}
        # In a longer equation, nobody sees at a glance which factor the other terms have in common.
        for atom, coef in free.items() if 1 < len(free) <= 8 else ():
            factor = gcd(*(c for other, c in free.items() if other is not atom))
            if factor > 1 and not atom.args and values(atom).size <= budgets.SUM_MAX_VALUES:
                fitting = Domain.of(v for v in values(atom) if (total - coef * v) % factor == 0)
                # If none fits, an argument from divisibility says so better.
                if fitting and fitting != values(atom):
                    narrowed[atom] = fitting
        return narrowed

    def _can_try(self, constraint: Term, domain_of: DomainOf) -> bool:
        count = prod(domain_of(variable).size for variable in constraint.scope)
        # A reader could try this many values, or combinations of values, to check a step.
        # Trying them costs their number times the constraint's size, which is kept below this.
        return count <= 100 and count * self.size(constraint) <= 6_000

    def _supported(self, constraint: Term, domain_of: DomainOf) -> Narrowed:
        scope = constraint.scope
        rows = list(product(*map(domain_of, scope)))
        self.effort.spend(len(rows) * self.size(constraint) // 2)
        rows = [row for row in rows if Valuation(dict(zip(scope, row, strict=True)))[constraint]]
        columns = map(Domain.of, zip(*rows, strict=True))
        return dict(zip(scope, columns, strict=True)) if rows else None

    def _agreed(self, constraint: Term, domain_of: DomainOf) -> Narrowed:
        if not (branches := branches_of(constraint)):
            return {}
        self.effort.spend(self.size(constraint))
        outcomes = [self._narrowing(domain_of).by(branch) for branch in branches]
        if not (possible := [outcome for outcome in outcomes if outcome is not None]):
            return None
        return {
            subject: Domain.covering(i for outcome in possible for i in outcome[subject].intervals)
            for subject in possible[0]
            if all(subject in outcome for outcome in possible)
        }

    def _without_used_up(self, constraint: Term, domain_of: DomainOf) -> Narrowed:
        """If n operands share n values, the others cannot have those."""
        values = self.values(domain_of)
        options = {arg: values(arg) for arg in constraint.args}
        groups = dict.fromkeys(options.values())
        everything = Domain.covering(i for domain in groups for i in domain.intervals)
        if everything.size == len(options):
            groups |= dict.fromkeys(everything - Domain.of([value]) for value in everything)
        narrowed: dict[Term, Domain] = {}
        for group in groups:
            self.effort.spend(len(options))
            others = [arg for arg, domain in options.items() if not domain <= group]
            if len(options) - len(others) == group.size:
                for arg in others:
                    if arg.op == terms.VAR:
                        narrowed[arg] = narrowed.get(arg, options[arg]) - group
        return narrowed if all(narrowed.values()) else None
