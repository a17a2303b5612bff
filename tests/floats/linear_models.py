"""Small random linear models, and their answers in exact rationals."""

import itertools
import math
from fractions import Fraction

from harness.solving import Run, read

from fzn_solver.api import Options, Solver

NEGATIONS = {"le": "gt", "lt": "ge", "eq": "ne", "ne": "eq"}
MOST_WORK = 200_000_000


def solve(text, most_work=MOST_WORK, **options):
    model = read(text)
    warnings = []
    solver = Solver(model, Options(**options), warnings.append)
    solutions = solver.solutions(lambda: solver.engine.work() > most_work)
    places = range(model.variable_count)
    return Run([tuple(s.value(model, at) for at in places) for s in solutions], warnings, solver)


def sides(relation, coefficients, limit):
    """A relation as alternatives, each a list of (coefficients, limit, is_strict) for <=."""
    flipped = [-a for a in coefficients], -limit
    le, lt = (coefficients, limit, False), (coefficients, limit, True)
    ge, gt = (*flipped, False), (*flipped, True)
    single = {"le": [le], "lt": [lt], "ge": [ge], "gt": [gt], "eq": [le, ge]}
    return [[lt], [gt]] if relation == "ne" else [single[relation]]


def supremum(rows, count):
    """Of variable 0 over `count` reals, by Fourier-Motzkin elimination; None if infeasible."""
    best = math.inf
    for at in reversed(range(count)):
        above = [row for row in rows if row[0][at] > 0]
        below = [row for row in rows if row[0][at] < 0]
        if at == 0:
            best = min((limit / a[0] for a, limit, _ in above), default=math.inf)
        rows = [row for row in rows if row[0][at] == 0]
        for (a, c, s), (b, e, t) in itertools.product(above, below):
            combined = [u * -b[at] + v * a[at] for u, v in zip(a, b, strict=True)]
            rows.append((combined, c * -b[at] + e * a[at], s or t))
    holds = all(limit > 0 if is_strict else limit >= 0 for _, limit, is_strict in rows)
    return best if holds else None


class RandomModel:
    """Floats x, small integers n with their floats f, and Booleans b that may reify rows."""

    def __init__(self, rng):
        self.floats, self.integers = rng.randint(1, 3), rng.randint(0, 2)
        self.bounds = [rng.choice([None, (-5, 5), (0, 10), (0, 10**7)]) for _ in range(self.floats)]
        numbers = ["0", "0", "1", "-1", "1", "-1", "2", "-3", "0.1", "0.2", "-0.3", "2.5"]
        self.rows = []
        for _ in range(rng.randint(1, 4)):
            coefficients = [Fraction(rng.choice(numbers)) for _ in range(self.floats)]
            coefficients += [
                Fraction(rng.choice([*numbers, "-1000"])) for _ in range(self.integers)
            ]
            relation = rng.choice(["le", "le", "le", "lt", "eq", "eq", "ne"])
            context = rng.choice(["", "", "_reif", "_imp"])
            self.rows.append((relation, context, coefficients, Fraction(rng.choice(numbers))))
        self.guards = [at for at, row in enumerate(self.rows) if row[1]]

    def text(self, goal):
        lines = [f"var 0..2: n{i} :: output_var;" for i in range(self.integers)]
        lines += [f"var bool: b{at} :: output_var;" for at in self.guards]
        for i, ends in enumerate(self.bounds):
            domain = "float" if ends is None else f"{float(ends[0])}..{float(ends[1])}"
            lines.append(f"var {domain}: x{i};")
        lines += [f"var float: f{i};" for i in range(self.integers)]
        lines += [f"constraint int2float(n{i}, f{i});" for i in range(self.integers)]
        names = [f"x{i}" for i in range(self.floats)] + [f"f{i}" for i in range(self.integers)]
        for at, (relation, context, coefficients, limit) in enumerate(self.rows):
            arguments = f"{[float(a) for a in coefficients]}, [{', '.join(names)}], {float(limit)}"
            guard = f", b{at}" if context else ""
            lines.append(f"constraint float_lin_{relation}{context}({arguments}{guard});")
        return "\n".join([*lines, f"solve {goal};"])

    def suprema(self):
        """Of x0, for each feasible assignment of the integers and Booleans."""
        found = {}
        for ns in itertools.product(range(3), repeat=self.integers):
            for bs in itertools.product(range(2), repeat=len(self.guards)):
                choices = self._alternatives(ns, dict(zip(self.guards, bs, strict=True)))
                cases = ([*itertools.chain(*case)] for case in itertools.product(*choices))
                values = [v for rows in cases if (v := supremum(rows, self.floats)) is not None]
                if values:
                    found[ns + bs] = max(values)
        return found

    def _alternatives(self, ns, truths):
        for i, ends in enumerate(self.bounds):
            unit = [Fraction(i == j) for j in range(self.floats)]
            if ends is not None:
                yield sides("ge", unit, ends[0])
                yield sides("le", unit, ends[1])
        for at, (relation, context, a, limit) in enumerate(self.rows):
            limit -= sum(c * n for c, n in zip(a[self.floats :], ns, strict=True))
            if truths.get(at, True):
                yield sides(relation, a[: self.floats], limit)
            elif context == "_reif":
                yield sides(NEGATIONS[relation], a[: self.floats], limit)
