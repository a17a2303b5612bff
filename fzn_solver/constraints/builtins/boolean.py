"""The Boolean builtins, all as clauses."""

from __future__ import annotations

from cython.cimports.fzn_solver.constraints.poster import Poster
from cython.cimports.fzn_solver.engine.records import TRUE, Lit, Var

from fzn_solver.constraints.definition import LIT, LITS, VAR, Clause, Constraint, Linear, Span, Type
from fzn_solver.standard import TYPE_CHECKING, Any, operator

if TYPE_CHECKING:
    from collections.abc import Callable


def _disjunction(
    name: str, signature: tuple[Type, ...], meaning: Callable[..., bool], clause: Clause
) -> Constraint:
    def disjuncts(arguments: tuple[Any, ...]) -> list[Lit]:
        """Of the clause, or of the negation of the conjunction."""
        return [
            lit ^ (sign < 0) ^ clause.is_conjunction
            for sign, argument in zip(clause.signs, arguments, strict=True)
            for lit in (argument if isinstance(argument, list) else [argument])
        ]

    def post_some(p: Poster, *arguments: Any) -> None:
        p.clause(disjuncts(arguments))

    def post_none(p: Poster, *arguments: Any) -> None:
        for lit in disjuncts(arguments):
            p.clause([lit ^ 1])

    is_connective = name.endswith(("_or", "_and"))
    post, negation = (post_none, post_some) if clause.is_conjunction else (post_some, post_none)
    return Constraint(
        name, signature, meaning, post, negation, is_connective=is_connective, clause=clause
    )


def clause_holds(positive: list[int], negative: list[int]) -> bool:
    return 1 in positive or 0 in negative


def post_same(p: Poster, a: Lit, b: Lit) -> None:
    p.same(a, b)


def post_opposite(p: Poster, a: Lit, b: Lit) -> None:
    p.same(a, b ^ 1)


def is_odd(values: list[int]) -> bool:
    return sum(values) % 2 == 1


def post_odd(p: Poster, lits: list[Lit]) -> None:
    """Pairs give way to their parity until four literals are left, which need eight clauses."""
    parity = 1
    unpaired: set[int] = set()
    for lit in lits:
        if p.d.is_open(lit):
            parity ^= lit & 1
            unpaired ^= {lit & ~1}
        else:
            parity ^= p.d.is_true(lit)
    queue = sorted(unpaired)
    front = 0
    while len(queue) - front > 4:
        queue.append(p.new_lit())
        _post_parity(p.unguarded(), [queue[front], queue[front + 1], queue[-1]], 0)
        front += 2
    _post_parity(p, queue[front:], parity)


def post_even(p: Poster, lits: list[Lit]) -> None:
    post_odd(p, [*lits, TRUE])


def _post_parity(p: Poster, lits: list[Lit], parity: int) -> None:
    for assignment in range(1 << len(lits)):
        if int(assignment).bit_count() % 2 != parity:
            p.clause([lit ^ (assignment >> at & 1) for at, lit in enumerate(lits)])


def post_conversion(p: Poster, lit: Lit, x: Var) -> None:
    p.bound(x, 0, 1)
    p.same(lit, p.ge(x, 1))


def post_no_conversion(p: Poster, lit: Lit, x: Var) -> None:
    p.clause([lit, p.eq(x, 0) ^ 1])
    p.clause([lit ^ 1, p.eq(x, 1) ^ 1])


def conversion_bounds(lit: Span, x: Span) -> None:
    x.supply(0, 1)


def _difference(a: object, b: object) -> Linear:
    return Linear([1, -1], [a, b], "=", 0)


_TWO = (LIT, LIT)
_OPPOSITE = Constraint(
    "",
    _TWO,
    operator.ne,
    post_opposite,
    post_same,
    linear=lambda a, b: Linear([1, 1], [a, b], "=", 1),
)

BOOL2INT = Constraint(
    "bool2int",
    (LIT, VAR),
    operator.eq,
    post_conversion,
    post_no_conversion,
    bounds=conversion_bounds,
    linear=_difference,
)

CONSTRAINTS = [
    _disjunction("bool_clause", (LITS, LITS), clause_holds, Clause((1, -1))),
    _disjunction("array_bool_or", (LITS,), any, Clause((1,))),
    _disjunction("array_bool_and", (LITS,), all, Clause((1,), is_conjunction=True)),
    _disjunction("bool_or", _TWO, lambda a, b: a + b >= 1, Clause((1, 1))),
    _disjunction("bool_and", _TWO, lambda a, b: a + b == 2, Clause((1, 1), is_conjunction=True)),
    _disjunction("bool_le", _TWO, operator.le, Clause((-1, 1))),
    _disjunction("bool_ge", _TWO, operator.ge, Clause((1, -1))),
    _disjunction("bool_lt", _TWO, operator.lt, Clause((-1, 1), is_conjunction=True)),
    _disjunction("bool_gt", _TWO, operator.gt, Clause((1, -1), is_conjunction=True)),
    Constraint("bool_eq", _TWO, operator.eq, post_same, post_opposite, linear=_difference),
    _OPPOSITE._replace(name="bool_not"),
    _OPPOSITE._replace(name="bool_ne"),
    _OPPOSITE._replace(name="bool_xor", is_connective=True),
    Constraint("array_bool_xor", (LITS,), is_odd, post_odd, post_even, interchangeable=(0,)),
    BOOL2INT,
]
