"""Linear models on floats with large offsets, mixed scales and big-M rows, and their exact truth.

A model is drawn with small numbers, and each variable and row is then shifted and scaled. The truth
is worked out from the doubles that result, by Fourier-Motzkin elimination in rationals.
"""

from fractions import Fraction
from itertools import pairwise, product
from math import inf, prod
from typing import NamedTuple

from differential import exact
from differential.written import Truth, Writer, Written

GAP = Fraction(1, 10**6)  # the widest that docs/limits.md allows a linear optimum
_RELAXED_GAP = Fraction(1, 10**10)  # of the optimum: the most that the relaxation's errors add
_MARGIN = 2 * exact.tolerance(4)  # of the size of a row, for what rounding may do to it
_OFFSETS = (0, 0, 10**9, 1_700_000_000, -(10**10), 10**12)
_SCALES = (1, 1, 1, 2**-10, 2**20, 1e-3, 1e3, 1e6)
_WIDTH = 8  # of each variable's range, before it is scaled


class Row(NamedTuple):
    terms: dict
    side: Fraction
    relation: str = "le"  # or "lt", or "eq" for either half of an equation


def draw_reals(seed):
    d = _Draw(seed)
    goal = d.choice(("satisfy", "minimize", "maximize"))
    for _ in range(d.randint(2, 3)):
        d.choice((d.plain_row, d.plain_row, d.guarded_row, d.no_overlap, d.element))()
    if d.chance(0.25):
        d.piecewise()
    if goal != "satisfy":
        d.objective()
    flatzinc = d.text(goal)
    truth = truth_of(exact.read(flatzinc), d.sizes, goal)
    return Written(seed, "floats", flatzinc, goal, truth)


class _Draw(Writer):
    def __init__(self, seed):
        super().__init__(seed)
        self.offset, self.scales, self.sizes = self.choice(_OFFSETS), {}, {}
        is_mixed = self.chance(0.5)
        for _ in range(self.randint(2, 3)):
            scale = self.choice(_SCALES) if is_mixed else 1
            low, high = float(scale * self.offset), float(scale * (self.offset + _WIDTH))
            x = self.declare("float" if self.chance(0.2) else f"{low:.17e}..{high:.17e}", "y")
            self.scales[x], self.sizes[x] = scale, max(abs(low), abs(high))
            if self.declarations[x] == "float":
                self.post("float_lin_le", [-1.0], [x], -low)
                self.post("float_lin_le", [1.0], [x], high)

    def linear(self, weights, side):
        """The arguments of a row on the variables, given as if they all lay from 0 to the width."""
        scale = self.choice(_SCALES)
        shifted = float(scale * (side + self.offset * sum(weights.values())))
        return (
            [scale * weight / self.scales[x] for x, weight in weights.items()],
            [*weights],
            shifted,
        )

    def any_row(self):
        xs = self.sample(sorted(self.scales), self.randint(1, len(self.scales)))
        weights = {x: self.choice((1, 1, -1, -1, 2, -3)) for x in xs}
        side = sum(weight * self.randint(0, 4 * _WIDTH) / 4 for weight in weights.values())
        return self.choice(("le", "le", "lt", "eq", "ne")), self.linear(weights, side)

    def plain_row(self):
        relation, arguments = self.any_row()
        self.post(f"float_lin_{relation}", *arguments)

    def guarded_row(self):
        relation, arguments = self.any_row()
        context = self.choice(("reif", "imp"))
        self.post(f"float_lin_{relation}_{context}", *arguments, self.declare("bool", "b"))

    def no_overlap(self):
        """Of two tasks: by a disjunction, or by big-M rows."""
        first, second = self.sample(sorted(self.scales), 2)
        rows = [
            self.linear({x: 1, y: -1}, -self.randint(1, 5 * _WIDTH) / 4)
            for x, y in ((first, second), (second, first))
        ]
        if self.chance(0.5):
            guards = [self.declare("bool", "b") for _ in rows]
            for row, guard in zip(rows, guards, strict=True):
                self.post("float_lin_le_reif", *row, guard)
            self.post("bool_clause", guards, [])
            return
        self.post("int2float", self.declare("0..1", "i"), order := self.declare("0.0..1.0", "z"))
        big = self.choice((1e2, 1e6, 1e9, 1e12))
        for (weights, xs, side), chosen in zip(rows, (0, 1), strict=True):
            m = big * abs(weights[0]) * self.scales[xs[0]]
            self.post(
                "float_lin_le", [*weights, m if chosen else -m], [*xs, order], side + m * chosen
            )

    def element(self):
        y, *others = self.sample(sorted(self.scales), len(self.scales))
        values = [float(self.scales[y] * (self.offset + self.randint(-1, _WIDTH))) for _ in "ab"]
        self.post("array_var_float_element", self.declare("1..3", "i"), [others[0], *values], y)

    def piecewise(self):
        xs = self.sample(sorted(self.scales), 2)
        places = [self.sample(range(_WIDTH + 1), 3) for _ in xs]
        knots = [
            [float(self.scales[x] * (self.offset + place)) for place in each]
            for x, each in zip(xs, places, strict=True)
        ]
        context = self.choice(("", "", "_imp", "_reif"))
        guards = [self.declare("bool", "b")] if context else []
        self.post(f"fzn_piecewise_linear{context}", *xs, *knots, *guards)

    def objective(self):
        """Less its offset, which would otherwise widen the gap."""
        weights = {x: self.choice((1, -1, 2, -3)) for x in self.scales}
        weights, xs, side = self.linear(weights, 0)
        self.declarations["objective"] = "float"
        self.post("float_lin_eq", [*weights, -1.0], [*xs, "objective"], side)
        terms = zip(weights, xs, strict=True)
        self.sizes["objective"] = sum(abs(weight) * self.sizes[x] for weight, x in terms) + abs(
            side
        )


def truth_of(program, sizes, goal):
    """Sides that differ by rounding alone count as equal. So where a row is strict, a solution is
    sure only if it meets each inequality with room to spare."""
    sizes = {x: Fraction(size) for x, size in sizes.items()}
    discrete = [x for x in program.domains if x[0] in "bi"]
    bounds = [
        Row({x: sign}, sign * end)
        for x, domain in program.domains.items()
        if x in sizes and domain is not None
        for sign, end in ((-1, domain.low), (1, domain.high))
    ]
    sign = -1 if goal == "minimize" else 1
    shown, gains, is_plain, has_continuum = set(), [], True, False
    for choice in product(*[sorted(program.domains[x]) for x in discrete]):
        values = dict(zip(discrete, choice, strict=True))
        values |= {
            call[1][1]: values[call[1][0]] for call in program.calls if call[0] == "int2float"
        }
        options = [_alternatives(name, exact.filled(args, values)) for name, args in program.calls]
        is_doubtful = False
        for chosen in product(*options):
            rows = [row for each in chosen for row in each]
            is_strict = any(row.relation == "lt" for row in rows)
            sure = [_eased(row, sizes, -(is_strict and row.relation != "eq")) for row in rows]
            if (gain := _greatest([*bounds, *sure], sign)) is not None:
                shown.add(choice)
                gains.append(gain)
                if goal == "satisfy" and not has_continuum:
                    has_continuum = _is_wide([*bounds, *sure], sizes)
            elif is_plain:
                loose = [_eased(row, sizes, 1) for row in rows]
                is_doubtful |= _greatest([*bounds, *loose], sign) is not None
        is_plain &= choice in shown or not is_doubtful
    best = None
    if gains and goal != "satisfy":
        # The rounding of each row that meets at the optimum moves it, beside the objective's own.
        best = max(gains) - GAP - _RELAXED_GAP * abs(max(gains)) - 4 * _MARGIN * sizes["objective"]
    return Truth(inf if has_continuum else len(shown), best, is_plain, frozenset(shown))


def _is_wide(rows, sizes):
    """Whether some float has values that are too far apart to count as one."""
    least = max(sizes.values()) / 2**40
    return any(_greatest(rows, 1, x) + _greatest(rows, -1, x) > least for x in sizes)


def _alternatives(name, arguments):
    """Lists of rows, of which one must hold. Only floats are still open."""
    if name == "array_var_float_element":
        at, array, y = arguments
        return _alternatives("float_lin_eq", ([1, -1], [array[at - 1], y], 0))
    if name.startswith("fzn_piecewise_linear"):
        return _piecewise_alternatives(name, *arguments)
    if not name.startswith("float_lin"):
        return [[]] if exact.holds(name, arguments) else []
    relation, weights, xs, side = name.split("_")[2], *arguments[:3]
    pairs = [*zip(weights, xs, strict=True)]
    terms = {x: weight for weight, x in pairs if isinstance(x, str)}
    terms[None] = sum(weight * x for weight, x in pairs if not isinstance(x, str))
    at_most = Row(terms, side)
    at_least = Row({x: -weight for x, weight in terms.items()}, -side)
    below, above = at_most._replace(relation="lt"), at_least._replace(relation="lt")
    equal = [[at_most._replace(relation="eq"), at_least._replace(relation="eq")]]
    different = [[below], [above]]
    holding, failing = {
        "le": ([[at_most]], [[above]]),
        "lt": ([[below]], [[at_least]]),
        "eq": (equal, different),
        "ne": (different, equal),
    }[relation]
    if all(arguments[3:]):
        return holding
    return failing if name.endswith("reif") else [[]]


def _piecewise_alternatives(name, x, y, xs, ys, guard=True):
    """No segment is level or upright."""
    segments = []
    for (left, first), (right, last) in pairwise(zip(xs, ys, strict=True)):
        run, rise = right - left, last - first
        rows = [
            ("le", [sign], [z], max(sign * start, sign * end))
            for z, start, end in ((x, left, right), (y, first, last))
            for sign in (1, -1)
        ]
        segments.append([*rows, ("eq", [rise, -run], [x, y], rise * left - run * first)])

    def cases(relation, *row):
        return _alternatives(f"float_lin_{relation}_reif", (*row, guard))

    if guard:
        return [[each for row in rows for each in cases(*row)[0]] for rows in segments]
    if name.endswith("_imp"):
        return [[]]
    misses = [[case for row in rows for case in cases(*row)] for rows in segments]
    return [[row for case in chosen for row in case] for chosen in product(*misses)]


def _eased(row, sizes, direction):
    """Moved by what rounding may do to it. The term of `None` is a constant, and joins the side."""
    terms = dict(row.terms)
    constant = terms.pop(None)
    size = (
        sum(abs(weight) * sizes[x] for x, weight in terms.items()) + abs(constant) + abs(row.side)
    )
    return Row(terms, row.side - constant + direction * _MARGIN * size)


def _greatest(rows, sign, target="objective"):
    """Of `sign * target` over rows that are not strict; None if they have no solution."""
    while names := {x for row in rows for x in row.terms} - {target}:
        x = min(sorted(names), key=lambda each: prod(map(len, _opposed(rows, each))))
        tightest = {}
        kept = [row for row in rows if x not in row.terms]
        for terms, side, _ in kept + [_sum(*pair, x) for pair in product(*_opposed(rows, x))]:
            unit = max(map(abs, terms.values()), default=1)
            key = frozenset((each, Fraction(weight) / unit) for each, weight in terms.items())
            tightest[key] = min(tightest.get(key, inf), side / unit)
        rows = [Row(dict(key), side) for key, side in tightest.items()]
    lows, highs = (
        [row.side / row.terms[target] for row in each] for each in _opposed(rows, target)
    )
    low, high = max(lows, default=-inf), min(highs, default=inf)
    if low > high or any(row.side < 0 for row in rows if not row.terms):
        return None
    return high if sign > 0 else -low


def _opposed(rows, x):
    """The rows that bound it from below, and those that do from above."""
    return [[row for row in rows if sign * row.terms.get(x, 0) > 0] for sign in (-1, 1)]


def _sum(lower, upper, x):
    """The combination in which `x` cancels."""
    a, b = upper.terms[x], -lower.terms[x]
    names = lower.terms.keys() | upper.terms.keys()
    terms = {y: a * lower.terms.get(y, 0) + b * upper.terms.get(y, 0) for y in names}
    return Row(
        {y: weight for y, weight in terms.items() if weight}, a * lower.side + b * upper.side
    )
