"""Looks for real numbers that contradict a reason of a float filter."""

from fractions import Fraction
from random import Random

from floats.entries import BY_NAME
from floats.exact import least_at, place_of
from fzn_solver.constraints.definition import FVARS, Constraint
from fzn_solver.constraints.floats.variables import real
from fzn_solver.constraints.poster import Claim
from fzn_solver.verify.implication import Prover

_SAMPLES = 8
# Strict relations are enforced with a margin, so only points this far inside them count.
CLEARANCE = Fraction(1, 10**13)
# The claim of a filter that ties a float to its integer, and belongs to no one constraint.
LINK = Claim(Constraint("link", (FVARS,), meaning=None, post=None), ([],), True, 1)


def is_witness(standing, holds):
    return standing.holds == holds and (standing.is_closed or standing.distance > CLEARANCE)


def has_floats(constraint):
    return any("float" in kind.element for kind in constraint.signature)


def prover_for(floats, claim, views, guard, root_domain):
    """Given the first argument, this stands in for the auditor's `Prover`."""
    if has_floats(claim.constraint):
        return RealProver(floats.shadows, claim, guard, root_domain)
    return Prover(claim, views, guard, root_domain)


class RealProver:
    """Tries points in the box that the facts leave, mostly corners, with one number moved to the
    border of the constraint."""

    def __init__(self, shadows, claim, guard, root_domain):
        self.shadows = shadows
        self.claim = claim
        self.guard = guard
        self.root_domain = root_domain
        self.entry = BY_NAME.get(claim.constraint.name)
        self.random = Random(0)
        self.scope = {}  # is each variable a float?
        for kind, argument in zip(claim.constraint.signature, claim.arguments, strict=True):
            if kind.is_variable:
                for x in argument if kind.is_array else [argument]:
                    self.scope[x & ~1] = kind.element == "float"

    def counterexample(self, facts):
        facts = [fact for fact in facts if fact != self.guard]
        if self.entry is None or any(x in self.shadows for x in self.scope):
            return None  # the filter reads other variables than the claim names
        if any(fact.var not in self.scope for fact in facts):
            return None
        box = {x: self.root_domain(x) for x in self.scope}
        for fact in facts:
            box[fact.var] = fact.narrow(box[fact.var])
        if not all(box.values()):
            return None
        for _ in range(_SAMPLES):
            point = {x: self._sample(x, domain) for x, domain in box.items()}
            self._move_to_border(point, box)
            arguments = self._arguments(point)
            if is_witness(self.entry.standing(*arguments), self.claim.holds):
                places = {x: real(place_of(value)) for x, value in point.items()}
                return f"the reals near {places} satisfy them"
        return None

    def _sample(self, x, domain):
        lo, hi = self.random.choice(domain.ranges)
        if not self.scope[x]:
            return self.random.choice((lo, hi))
        first, last = self._ends(x)
        least, most = max(least_at(lo), first), min(-least_at(-hi), last)
        share = Fraction(self.random.randint(1, 6), 7)
        inner = [Fraction(real(self.random.randint(lo, hi))), least + share * (most - least)]
        inner += [Fraction(value) for value in (0, 1, -1, 2, -3) if least <= value <= most]
        return self.random.choice((least, most, least, most, self.random.choice(inner)))

    def _ends(self, x):
        """A bound in the model is its double, and no other real."""
        ranges = self.root_domain(x).ranges
        return Fraction(real(ranges[0][0])), Fraction(real(ranges[-1][1]))

    def _move_to_border(self, point, box):
        path, value = self.entry.border(*self._arguments(point))
        if value is not None:
            x = self.claim.arguments
            for step in path:
                x = x[step]
            value = -value if x & 1 else value
            first, last = self._ends(x & ~1)
            if place_of(value) in box[x & ~1] and first <= value <= last:
                point[x & ~1] = value

    def _arguments(self, point):
        def read(kind, term):
            if isinstance(term, list):
                return [read(kind, member) for member in term]
            if kind.is_variable:
                return -point[term ^ 1] if term & 1 else point[term]
            return Fraction(term) if kind.element == "float" else term

        return list(map(read, self.claim.constraint.signature, self.claim.arguments))
