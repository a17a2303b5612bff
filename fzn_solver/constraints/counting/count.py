"""count_R(xs, value, n): n R (the number of `xs` that equal `value`), for each comparison R.

It is one sum over the literals x = value, domain consistent for a fixed value. A variable value
takes a reified equality for each variable. `domain` then adds the sum for each of its values,
which removes those that cannot occur often or seldom enough.
"""

from __future__ import annotations

from fzn_solver.constraints.builtins.comparison import INT_EQ
from fzn_solver.constraints.builtins.linear import LINEAR_EQ, LINEAR_LE, LINEAR_NE
from fzn_solver.constraints.counting.tally import tally
from fzn_solver.constraints.definition import LIT, LITS, VAR, VARS, Constraint, Span, Type
from fzn_solver.lp.relaxer import Relaxer, added
from fzn_solver.model.structure import Operand, Structure, Tally, constant
from fzn_solver.standard import TYPE_CHECKING, NamedTuple, operator

if TYPE_CHECKING:
    from collections.abc import Callable

    from fzn_solver.constraints.poster import Poster

_MOST_CASES = 16  # values to be counted, each of which gets big-M rows
_MOST_TERMS = 100_000  # in the sums for all the values together


class Comparison(NamedTuple):
    """`holds(n, count)`, which is `sign * (count - n)` against `limit` in a linear constraint."""

    holds: Callable[[int, int], bool]
    linear: Constraint
    sign: int = 1
    limit: int = 0

    def post(self, p: Poster, lits: list[int], n: int) -> None:
        terms, constant = tally(p, lits)
        coefficients = [self.sign] * len(terms) + [-self.sign]
        p.post(self.linear, coefficients, [*terms, n], self.limit - self.sign * constant)

    def relax(self, rows: Relaxer, xs: list[Operand], value: Operand, n: Operand) -> None:
        if self.linear is LINEAR_NE:
            return
        for fixed, truth in (rows.cases(value, _MOST_CASES) or {}).items():
            picked = rows.under(truth)
            parts = [*added([rows.equals(x, fixed) for x in xs], self.sign), (-self.sign, n)]
            (picked.equal if self.linear is LINEAR_EQ else picked.at_most)(parts, self.limit)


EQUAL = Comparison(operator.eq, LINEAR_EQ)
DIFFERENT = Comparison(operator.ne, LINEAR_NE)
_AT_MOST = Comparison(operator.le, LINEAR_LE, -1)
_BELOW = Comparison(operator.lt, LINEAR_LE, -1, -1)
_AT_LEAST = Comparison(operator.ge, LINEAR_LE)
_ABOVE = Comparison(operator.gt, LINEAR_LE, 1, -1)


def equalities(p: Poster, xs: list[int], value: int) -> list[int]:
    """The literals x = value."""
    if p.is_fixed(value):
        fixed = p.lb(value)
        return [p.eq(x, fixed) for x in xs]
    lits = {x: p.reify(INT_EQ, x, value) for x in dict.fromkeys(xs)}
    return [lits[x] for x in xs]


def post_count(p: Poster, comparison: Comparison, xs: list[int], value: int, n: int) -> None:
    comparison.post(p, equalities(p, xs, value), n)
    if p.has_domain_strength() and 1 < p.size(value) <= _MOST_TERMS // (len(xs) + 1):
        for fixed in p.values(value):
            comparison.post(p.under(p.eq(value, fixed)), [p.eq(x, fixed) for x in xs], n)


def post_boolean_count(
    p: Poster, comparison: Comparison, lits: list[int], value: int, n: int
) -> None:
    comparison.post(p.under(value), lits, n)
    comparison.post(p.under(value ^ 1), [lit ^ 1 for lit in lits], n)


def _forms(name: str, comparison: Comparison, opposite: Comparison) -> list[Constraint]:
    def meaning(values: list[int], value: int, n: int) -> bool:
        return comparison.holds(n, values.count(value))

    def bounds(spans: list[Span], value: Span, n: Span) -> None:
        n.supply(
            0 if comparison in (EQUAL, _AT_LEAST, _ABOVE) else None,
            len(spans) if comparison in (EQUAL, _AT_MOST, _BELOW) else None,
        )

    def structure(xs: list[Operand], value: Operand, n: Operand) -> list[Structure]:
        if value[0] or comparison not in (EQUAL, _AT_MOST, _AT_LEAST):
            return []
        least = constant(0) if comparison == _AT_LEAST else n
        most = constant(len(xs)) if comparison == _AT_MOST else n
        return [Tally(xs, [1] * len(xs), {value[2]: (least, most)})]

    def relax(rows: Relaxer, xs: list[Operand], value: Operand, n: Operand) -> None:
        if not structure(xs, value, n):
            comparison.relax(rows, xs, value, n)

    def form(suffix: str, signature: tuple[Type, ...], post: Callable[..., None]) -> Constraint:
        return Constraint(
            f"fzn_count_{name}{suffix}",
            signature,
            meaning,
            lambda p, *arguments: post(p, comparison, *arguments),
            lambda p, *arguments: post(p, opposite, *arguments),
            bounds=bounds,
            structure=structure,
            relax=relax,
            relax_negation=opposite.relax,
            is_tight=True,
            interchangeable=(0,),
        )

    return [
        form("", (VARS, VAR, VAR), post_count),
        form("_bool", (LITS, LIT, VAR), post_boolean_count),
    ]


CONSTRAINTS = [
    *_forms("eq", EQUAL, DIFFERENT),
    *_forms("neq", DIFFERENT, EQUAL),
    *_forms("leq", _AT_MOST, _ABOVE),
    *_forms("lt", _BELOW, _AT_LEAST),
    *_forms("geq", _AT_LEAST, _BELOW),
    *_forms("gt", _ABOVE, _AT_MOST),
]
