"""Shows that linear equations and inequalities have no solution in unbounded integers.

Equations are eliminated by changes of variable that keep the lattice, and each row is divided by
the common factor of its coefficients, as in Pugh's Omega test (1991), §2. The exact simplex then
takes the inequalities. There is no branching, so a system without a solution may go unrefuted.
"""

from __future__ import annotations

from math import gcd

from fzn_solver.algorithms import exact_simplex
from fzn_solver.budget.checkpoints import checkpoint
from fzn_solver.standard import NamedTuple


class Row(NamedTuple):
    """sum(a * x for x, a in terms) is at most `limit`, or equals it, if the premises hold."""

    terms: dict[int, int]
    limit: int
    is_equation: bool
    premises: frozenset[int]


def refute(rows: list[Row]) -> frozenset[int] | None:
    """Premises that cannot all hold, if some are found."""
    rows = _with_equations([_reduced(row) for row in rows])
    while True:
        checkpoint()
        for row in rows:
            if not row.terms and (row.limit < 0 or (row.limit and row.is_equation)):
                return row.premises
        rows = [row for row in rows if row.terms]
        equations = [row for row in rows if row.is_equation]
        if not equations:
            break
        rows = _eliminate(rows, min(equations, key=_smallest_coefficient))
    answer = exact_simplex.solve([exact_simplex.Inequality(row.terms, row.limit) for row in rows])
    if answer.conflict is None:
        return None
    return frozenset().union(*[rows[at].premises for at in answer.conflict])


def _smallest_coefficient(row: Row) -> int:
    return min(map(abs, row.terms.values()))


def _reduced(row: Row) -> Row:
    terms = {x: a for x, a in row.terms.items() if a}
    factor = gcd(*terms.values()) or 1
    if row.is_equation and row.limit % factor:
        return row._replace(terms={}, limit=-1)
    return row._replace(terms={x: a // factor for x, a in terms.items()}, limit=row.limit // factor)


def _with_equations(rows: list[Row]) -> list[Row]:
    """Adds the equation of each pair of inequalities that meet."""
    sides = {(frozenset(row.terms.items()), row.limit): row for row in rows}
    found = []
    for row in rows:
        opposite = sides.get((frozenset((x, -a) for x, a in row.terms.items()), -row.limit))
        if opposite is not None and not row.is_equation:
            found.append(row._replace(is_equation=True, premises=row.premises | opposite.premises))
    return rows + found


def _eliminate(rows: list[Row], equation: Row) -> list[Row]:
    """Solves for a variable, or else takes one step of Euclid's algorithm on the coefficients."""
    x = min(equation.terms, key=lambda x: abs(equation.terms[x]))
    a = equation.terms[x]
    # x becomes this sum plus the constant. A mere change of variable rests on nothing.
    value = {y: -(b // a) for y, b in equation.terms.items() if y != x}
    constant, premises = equation.limit * a, equation.premises
    if abs(a) != 1:
        value[x], constant, premises = 1, 0, frozenset()

    def rewritten(row: Row) -> Row:
        terms = dict(row.terms)
        factor = terms.pop(x)
        for y, b in value.items():
            terms[y] = terms.get(y, 0) + factor * b
        limit = row.limit - factor * constant
        return _reduced(Row(terms, limit, row.is_equation, row.premises | premises))

    return [rewritten(row) if x in row.terms else row for row in rows]
