"""The linear float builtins, and int2float.

Each is a `Row`. One that speaks only of integers, in short decimals, is posted as its integer
twin (see `twins.py`); any other gets interval filters, and the search solves the linear programme.
"""

from __future__ import annotations

from fractions import Fraction
from math import fsum, inf, isfinite, ulp

from fzn_solver.constraints.builtins.linear import LINEAR_LE
from fzn_solver.constraints.definition import (
    FLOAT,
    FLOATS,
    FVAR,
    FVARS,
    VAR,
    Constraint,
    Linear,
    require,
)
from fzn_solver.constraints.floats import tolerance
from fzn_solver.constraints.floats.conversion import Conversion
from fzn_solver.constraints.floats.tolerance import ROUNDOFF, TINY, TOLERATED, Verdict, rounding
from fzn_solver.constraints.floats.twins import post_twin
from fzn_solver.constraints.floats.variables import (
    AT_MOST,
    DIFFERENT,
    EQUAL,
    EXACT_INTEGERS,
    LESS,
    Floats,
    Row,
    Shadow,
    ordinal,
)
from fzn_solver.standard import TYPE_CHECKING, Any, Callable

if TYPE_CHECKING:
    from fzn_solver.constraints.poster import Poster

_PASSES = 8  # over the rows that have no twin yet
_SYMBOLS: dict[int, Any] = {AT_MOST: "<=", LESS: "<", EQUAL: "=", DIFFERENT: "!="}
_VERDICTS = {
    AT_MOST: tolerance.at_most,
    LESS: tolerance.less,
    EQUAL: tolerance.equal,
    DIFFERENT: tolerance.different,
}


def verdict(relation: int, coefficients: list[float], values: list[float], limit: float) -> Verdict:
    if not isfinite(limit):
        return _VERDICTS[relation](0.0, limit, 0.0)
    terms = [*zip(coefficients, values, strict=True), (limit, -1.0)]
    if endless := [a * value for a, value in terms if a and not isfinite(value)]:
        return _VERDICTS[relation](sum(endless), 0.0, 0.0)
    share = TOLERATED * rounding(len(values))
    products = [a * value for a, value in terms]
    size = sum(map(abs, products)) + TINY
    allowed = share * size + sum([2 * abs(a) * ulp(0.0) for a, value in terms if value])
    excess = fsum(products) if size < 1e300 else 0.0
    if abs(excess) <= 2 * ROUNDOFF * size:  # the rounding of the products may hide the sign
        exact = [Fraction(a) * Fraction(value) for a, value in terms if a and value]
        excess = float(sum(exact) / (sum(map(abs, exact)) + Fraction(TINY)))
        allowed = share
    return _VERDICTS[relation](excess, 0.0, allowed)


def _post(p: Poster, relation: int, coefficients: list[float], xs: list[int], limit: float) -> None:
    require(
        len(coefficients) == len(xs),
        f"there are {len(coefficients)} coefficients, but {len(xs)} terms",
    )
    require(all(map(isfinite, coefficients)), "a coefficient is not finite")
    if abs(limit) == inf:
        if relation == EQUAL or (relation != DIFFERENT and limit < 0):
            p.fail()
        return
    floats = Floats.of(p)
    row = Row(_merged(coefficients, xs), relation, limit, p.guard)
    if _is_comparison(p, floats, row):
        floats.rows.append(row)
        signed = [x ^ (a < 0) for x, a in row.terms.items()]
        for sign in range(1 + (relation == EQUAL)):
            if len(signed) == 1:
                p.clause([p.le(signed[0] ^ sign, ordinal(-limit if sign else limit))])
            else:
                p.post(LINEAR_LE, [1, 1], [x ^ sign for x in signed], 0)
    elif not post_twin(p, floats, row):
        if not floats.waiting:
            p.postpone(lambda: _post_waiting(floats))
        floats.waiting.append((p, row))


def _is_comparison(p: Poster, floats: Floats, row: Row) -> bool:
    """Of a float with another or with a constant, which is exact on ordinals."""
    if p.is_guarded() or row.relation not in (AT_MOST, EQUAL) or len(row.terms) > 2:
        return False
    if any(x in floats.shadows or abs(a) != 1 for x, a in row.terms.items()):
        return False
    return len(row.terms) == 1 or (len(row.terms) == 2 and row.limit == 0)


def _post_waiting(floats: Floats) -> bool:
    """A row may have a twin after all, once later equations have defined its floats."""
    waiting, floats.waiting = floats.waiting, []
    for _ in range(_PASSES):
        left = [(p, row) for p, row in reversed(waiting) if not post_twin(p, floats, row)]
        has_stalled, waiting = len(left) == len(waiting), left
        if has_stalled:
            break
    for p, row in waiting:
        if row.relation == DIFFERENT:
            below, above = p.new_lit(), p.new_lit()
            p.clause([below, above])
            for side, case in ((below, row), (above, row.flipped())):
                arguments = list(case.terms.values()), list(case.terms), case.limit
                p.unguarded().under(side).post(FLOAT_LIN_LT, *arguments)
        else:
            floats.rows.append(row)
            floats.add_filters(p, row._replace(terms=floats.without_shadows(row.terms)))
    return True


def _merged(coefficients: list[float], xs: list[int]) -> dict[int, float]:
    terms: dict[int, float] = {}
    for a, x in zip(coefficients, xs, strict=True):
        total = terms.get(x & ~1, 0.0) + (-a if x & 1 else a)
        terms[x & ~1] = total if abs(total) > abs(a) * 2.0**-51 else 0.0
    return {x: a for x, a in terms.items() if a}


def _linear(
    name: str,
    signature: tuple[Any, ...],
    relation: int,
    as_row: Callable[..., tuple[list[float], list[Any], float]],
) -> Constraint:
    """`as_row` turns the arguments into coefficients, terms and a limit."""

    def meaning(*arguments: Any) -> Verdict:
        return verdict(relation, *as_row(*arguments))

    def post(p: Poster, *arguments: Any) -> None:
        _post(p, relation, *as_row(*arguments))

    def negation(p: Poster, *arguments: Any) -> None:
        coefficients, xs, limit = as_row(*arguments)
        if relation in (EQUAL, DIFFERENT):
            _post(p, EQUAL + DIFFERENT - relation, coefficients, xs, limit)
        else:
            _post(p, AT_MOST + LESS - relation, [-a for a in coefficients], xs, -limit)

    def linear(*arguments: Any) -> Linear:
        coefficients, xs, limit = as_row(*arguments)
        return Linear(coefficients, xs, _SYMBOLS[relation], limit)

    return Constraint(name, signature, meaning, post, negation, linear=linear)


def _sum(name: str, relation: int) -> Constraint:
    return _linear(name, (FLOATS, FVARS, FLOAT), relation, lambda a, xs, limit: (a, xs, limit))


def _comparison(name: str, relation: int) -> Constraint:
    return _linear(name, (FVAR, FVAR), relation, lambda x, y: ([1.0, -1.0], [x, y], 0.0))


def is_converted(integer: int, value: float) -> Verdict:
    return tolerance.equal(float(integer), value)


def post_converted(p: Poster, integer: int, x: int) -> None:
    floats = Floats.of(p)
    is_exact = max(-p.lb(integer), p.ub(integer)) <= EXACT_INTEGERS
    if is_exact and not p.is_guarded() and not p.is_fixed(x) and x & ~1 not in floats.shadows:
        floats.add_shadow(x & ~1, Shadow(integer ^ (x & 1), 1, True))
    else:
        floats.link(x)
        floats.integer_rows.append(Row(_merged([1.0, -1.0], [x, integer]), EQUAL, 0.0, p.guard))
        p.add(Conversion(x, integer))


def post_clamped(p: Poster, edge: int, integer: int, x: int) -> None:
    for sign in range(2):
        p.under(p.ge(integer ^ sign, edge)).post(FLOAT_LIN_LE, [2.0 * sign - 1], [x], -edge / 2)


def post_not_converted(p: Poster, integer: int, x: int) -> None:
    converted = Floats.of(p).declare()
    p.unguarded().post(INT2FLOAT, integer, converted)
    p.post(FLOAT_NE, converted, x)


FLOAT_LIN_LE = _sum("float_lin_le", AT_MOST)
FLOAT_LIN_LT = _sum("float_lin_lt", LESS)
FLOAT_LIN_EQ = _sum("float_lin_eq", EQUAL)
FLOAT_LIN_NE = _sum("float_lin_ne", DIFFERENT)
FLOAT_LE = _comparison("float_le", AT_MOST)
FLOAT_LT = _comparison("float_lt", LESS)
FLOAT_EQ = _comparison("float_eq", EQUAL)
FLOAT_NE = _comparison("float_ne", DIFFERENT)
FLOAT_PLUS = _linear(
    "float_plus", (FVAR, FVAR, FVAR), EQUAL, lambda x, y, z: ([1.0, 1.0, -1.0], [x, y, z], 0.0)
)
INT2FLOAT = Constraint(
    "int2float",
    (VAR, FVAR),
    is_converted,
    post_converted,
    post_not_converted,
    clamped=post_clamped,
    goes_first=True,
)
# In the order of the normalised model's relations.
BY_RELATION = (FLOAT_LIN_LE, FLOAT_LIN_EQ, FLOAT_LIN_NE, FLOAT_LIN_LT)

CONSTRAINTS = [
    FLOAT_LIN_LE,
    FLOAT_LIN_LT,
    FLOAT_LIN_EQ,
    FLOAT_LIN_NE,
    FLOAT_LE,
    FLOAT_LT,
    FLOAT_EQ,
    FLOAT_NE,
    FLOAT_PLUS,
    INT2FLOAT,
]
