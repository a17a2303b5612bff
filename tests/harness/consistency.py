"""Holds propagation to its claims, along a random walk of decisions and backtracks."""

from itertools import islice, product

from fzn_solver.constraints.poster import Poster
from fzn_solver.engine.engine import Engine
from fzn_solver.verify.auditor import Auditor
from harness.entry import BOUNDS, DOMAIN, level_for
from harness.problem import Call
from harness.solving import load, read

_STEPS = 14
_MOST_TRIES = 20_000  # in looking for a support between the bounds; then it is taken on trust
_FIXPOINT = 0


class Walk:
    """The problem is one constraint. `guard` is True, False, or its last variable."""

    def __init__(self, draw, entry, arguments, guard, is_reified):
        self.draw = draw
        self.guard = guard
        self.is_reified = is_reified
        self.guesses = entry.guesses
        self.call = Call(entry.name, arguments)
        self.scope = [x for x in draw.problem.variables if x is not guard]
        # Each of these is indexed by whether the constraint holds.
        self.filters = [
            level_for(level, arguments) for level in (entry.negation, entry.consistency)
        ]
        self.tests = [level_for(x, arguments) for x in (entry.entailment, entry.disentailment)]
        self.rows = ([], [])
        for row in product(*[x.values for x in self.scope]):
            self.rows[self.call.holds(row)].append(row)
        self.decisions = []

    def run(self, text):
        self._load(text)
        history = [self.rows]  # by level, the rows that the decisions allow
        if not self._propagate_and_check(history[-1], self._guard_values()):
            return
        for _ in range(_STEPS):
            choices = self._choices()
            if choices and self.draw.chance(0.85):
                decision = self.draw.choice(choices)
                guards = self._guard_values()
                history.append(self._decide(decision, history[-1], guards))
                if self._propagate_and_check(history[-1], guards):
                    continue
            if self.decisions:
                level = self.draw.randrange(len(self.decisions))
                self.engine.backtrack(level)
                del self.decisions[level:], history[level + 1 :]

    def _load(self, text):
        model = read(text)
        self.engine = Engine()
        self.p = Poster(self.engine)
        self.auditor = Auditor(self.p)
        variables = load(model, self.p)
        self.handles = {x: variables.var(x.index) for x in self.draw.problem.variables}
        # Only some values get a literal, since a filter must not count on having them.
        self.equalities = {}
        share = 0 if self.engine.failed else self.draw.choice((0, 0.5, 1))
        for x in self.scope:
            for value in x.values[1:-1]:
                if self.draw.chance(share):
                    self.equalities[x, value] = self.p.as_var(self.p.eq(self.handles[x], value))

    def _domain(self, x):
        return [value for value in x.values if self.p.contains(self.handles[x], value)]

    def _guard_values(self):
        """The truth values that the guard may still take."""
        if isinstance(self.guard, bool):
            return {self.guard}
        return set(self._domain(self.guard)) if self.decisions else {False, True}

    def _choices(self):
        choices = []
        for x in self.handles:
            domain = self._domain(x)
            if len(domain) > 1:
                at = self.draw.randrange(1, len(domain))
                choices += [(x, ">=", domain[at]), (x, "<=", domain[at - 1])] * (
                    3 if x is self.guard else 1
                )
                if (x, domain[at]) in self.equalities:
                    choices += [(x, "!=", domain[at])] * 2 + [(x, "=", domain[at])]
        return choices

    def _decide(self, decision, rows, guards):
        """Returns the rows that are left, and narrows `guards`."""
        x, relation, value = decision
        self.decisions.append(f"{x} {relation} {value}")
        handle, equality = self.handles[x], self.equalities.get((x, value), 0)
        bound, allows = {
            ">=": ((handle, value), value.__le__),
            "<=": ((handle ^ 1, -value), value.__ge__),
            "=": ((equality, 1), value.__eq__),
            "!=": ((equality ^ 1, 0), value.__ne__),
        }[relation]
        self.engine.decide(*bound)
        if x is self.guard:
            guards &= {value}
            return rows
        return [[row for row in side if allows(row[x.index])] for side in rows]

    def _propagate_and_check(self, rows, guards):
        """False on a conflict."""
        consistent = self.engine.propagate(2**62) == _FIXPOINT
        assert self.auditor.fault is None, f"a reason is unsound: {self.auditor.fault}"
        domains = [self._domain(x) for x in self.scope] if consistent else None
        left = set()
        if consistent:
            left = guards if isinstance(self.guard, bool) else set(self._domain(self.guard))
        for truth in guards:
            is_free = not truth and not self.is_reified
            wanted = rows[0] + rows[1] if is_free else rows[truth]
            supports = [set(column) for column in zip(*wanted, strict=True)]
            if wanted:
                self._require(truth in left, domains, f"{wanted[0]} is lost")
                for x, values, domain in zip(self.scope, supports, domains, strict=True):
                    self._require(values <= set(domain), domains, f"{x} lost a supported value")
            if is_free or truth not in left:
                continue
            if len(left) == 1:
                self._check_filter(truth, domains, supports if wanted else None)
            elif not wanted:
                self._check_test(truth, domains)
        return consistent

    def _check_filter(self, truth, domains, supports):
        level = self.filters[truth]
        claim = f"the {'filter' if truth else 'negation'} is not {level} consistent"
        if supports is None:
            is_open = any(len(domain) > 1 for domain in domains)
            self._require(is_open or self.guesses, domains, "a violation is not noticed")
            supports = [set()] * len(domains)
        for x, values, domain in zip(self.scope, supports, domains, strict=True):
            checked = {DOMAIN: domain, BOUNDS: (domain[0], domain[-1])}.get(level, ())
            for value in checked:
                if value not in values:
                    narrowed = [*domains[: x.index], [value], *domains[x.index + 1 :]]
                    is_excused = level == BOUNDS and self._is_possible_within(narrowed, truth)
                    self._require(is_excused, domains, f"{claim}: {x} = {value} has no support")

    def _check_test(self, truth, domains):
        level = self.tests[truth]
        is_due = level == DOMAIN or (
            level == BOUNDS and not self._is_possible_within(domains, truth)
        )
        self._require(not is_due, domains, f"{'dis' * truth}entailment is not noticed")

    def _is_possible_within(self, domains, truth):
        """Is there a row between the bounds, holes or not?"""
        spans = [range(domain[0], domain[-1] + 1) for domain in domains]
        if any(span.stop - span.start > 200 for span in spans):
            return True
        rows = product(*spans)
        found = any(self.call.holds(row) == truth for row in islice(rows, _MOST_TRIES))
        return found or next(rows, None) is not None

    def _require(self, condition, domains, complaint):
        if not condition:
            state = (
                dict(zip(self.scope, domains, strict=True)) if domains is not None else "failure"
            )
            raise AssertionError(f"{complaint}; deciding {self.decisions} gives {state}")
