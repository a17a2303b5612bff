"""A change of units or of origin changes no answer. The referee works in exact rationals."""

import math
from fractions import Fraction
from random import Random

import pytest
from harness import scaled
from harness.solving import reporting

from floats.linear_models import NEGATIONS, RandomModel, solve

ROUNDOFF = Fraction(1, 2**53)
TEN = Fraction(10)
# The origin of a variable in its own units, the unit, and the factor of a row.
KINDS = {
    "offsets": ((0, 10**6, 1_700_000_000), (1,), (1,)),
    "tiny": ((0,), (TEN**-9,), (1, TEN**-9)),
    "huge": ((0,), (TEN**16,), (1, TEN**16)),
    "mixed": ((0, 0, -(10**7)), (TEN**-12, TEN**-6, 1, TEN**9), (TEN**-9, 1, TEN**12)),
}


class MovedModel(RandomModel):
    """Each float x of a random model becomes unit * (x + origin)."""

    def __init__(self, seed, kind):
        rng = Random(seed)
        super().__init__(rng)
        origins, units, factors = KINDS[kind]
        moves = [(rng.choice(origins), rng.choice(units)) for _ in range(self.floats)]
        self.unit, self.span = moves[0][1], max(abs(origin) for origin, _ in moves)
        self.bounds = [
            ends and tuple(unit * (end + origin) for end in ends)
            for ends, (origin, unit) in zip(self.bounds, moves, strict=True)
        ]
        for at, (relation, context, coefficients, limit) in enumerate(self.rows):
            factor = rng.choice(factors)
            for i, (origin, unit) in enumerate(moves):
                limit += coefficients[i] * origin
                coefficients[i] /= unit
            self.rows[at] = relation, context, [a * factor for a in coefficients], limit * factor

    def check_solution(self, values):
        discrete = self.integers + len(self.guards)
        truths = dict(zip(self.guards, values[self.integers : discrete], strict=True))
        point = [*map(Fraction, values[discrete:])]
        for x, ends in zip(point, self.bounds, strict=False):
            assert ends is None or float(ends[0]) <= x <= float(ends[1])
        for at, (relation, context, coefficients, limit) in enumerate(self.rows):
            terms = [Fraction(float(a)) * x for a, x in zip(coefficients, point, strict=True)]
            terms.append(-Fraction(float(limit)))
            excess, error = sum(terms), 4 * (len(point) + 4) * ROUNDOFF * sum(map(abs, terms))
            holds = {
                "le": excess <= error,
                "ge": excess >= -error,
                "eq": abs(excess) <= error,
                "lt": excess < 0,
                "gt": excess > 0,
                "ne": excess != 0,
            }
            if truths.get(at, True) or context == "_reif":
                assert holds[relation if truths.get(at, True) else NEGATIONS[relation]], values


def check_enumeration(seed, kind):
    model = MovedModel(seed, kind)
    with reporting(model.text("satisfy"), seed):
        run = solve(model.text("satisfy"), all_solutions=True, check_reasons=True)
        for values in run.rows:
            model.check_solution(values)
        discrete = model.integers + len(model.guards)
        assert sorted(values[:discrete] for values in run.rows) == sorted(model.suprema())
        assert run.solver.exhausted


def check_optimum(seed, kind):
    model = MovedModel(seed, kind)
    with reporting(model.text("maximize x0"), seed):
        run = solve(model.text("maximize x0"), check_reasons=True)
        for values in run.rows:
            model.check_solution(values)
        best = max(model.suprema().values(), default=None)
        assert run.solver.unbounded == (best == math.inf)
        assert bool(run.rows) == (best is not None)
        if best is not None and best < math.inf:
            found = Fraction(run.rows[-1][model.integers + len(model.guards)])
            # The rows magnify the rounding errors of the origins.
            allowed = model.unit * (TEN**-5 + model.span * TEN**-12) + abs(best) * TEN**-12
            allowed += min(1, abs(best)) * TEN**-6  # the gap of strict rows
            assert abs(found - best) <= allowed, (float(found), float(best))
        assert run.solver.exhausted or best == math.inf


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("check", [check_enumeration, check_optimum])
def test_a_moved_model_has_the_exact_answers(check, kind):
    for seed in range(scaled(25)):
        check(seed, kind)
