"""What the constraints `result = f(operands)` share. Where f is undefined they are false."""

from __future__ import annotations

from itertools import product
from math import prod

from fzn_solver.constraints.builtins.comparison import INT_NE
from fzn_solver.constraints.definition import LIT, VAR, VARS, Constraint, Span, Type
from fzn_solver.constraints.encodings import post_rows
from fzn_solver.constraints.poster import WIDEST, Poster
from fzn_solver.standard import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from collections.abc import Callable

Interval = tuple[int, int]

# Stands for a missing bound. Even after a division it is far beyond any that is worth knowing.
ENDLESS = 2**512

_FEW_ROWS = 256


def function(
    name: str,
    signature: tuple[Type, ...],
    evaluate: Callable[..., int | None],
    post: Callable[..., None],
    image: Callable[..., Interval],
    *,
    defined: Callable[..., int] | None = None,
    operand_bounds: Callable[..., None] | None = None,
    result_first: bool = False,
    **parts: Any,
) -> Constraint:
    """Three things are asked of the operands alone: `evaluate` gives the result or None;
    `image` encloses it, from a `Span` for each variable; `defined` takes a poster as well, and
    gives a literal that is true where there is a result. `operand_bounds` is like `bounds`.
    `parts` are further fields of the constraint."""
    operands_at, result_at = (slice(1, None), 0) if result_first else (slice(-1), -1)

    def meaning(*arguments: Any) -> bool:
        return bool(evaluate(*arguments[operands_at]) == arguments[result_at])

    def bounds(*arguments: Any) -> None:
        if operand_bounds is not None:
            operand_bounds(*arguments)
        if signature[result_at] == VAR:
            arguments[result_at].supply(*image(*arguments[operands_at]))

    def negation(p: Poster, *arguments: Any) -> None:
        """Compute into a fresh variable, which must differ from the result."""
        operands, result = arguments[operands_at], arguments[result_at]
        changed = list(arguments)
        anywhere = p.unguarded()
        if defined is not None:
            is_defined = defined(anywhere, *operands)
            p, anywhere = p.under(is_defined), anywhere.under(is_defined)
        if signature[result_at] == LIT:
            changed[result_at] ^= 1
            p.post(constraint, *changed)
            return
        lo, hi = image(*_spans(p, signature[operands_at], operands))
        if max(-lo, hi) > WIDEST:
            p.post_negation(constraint._replace(negation=None), *arguments)
            return
        changed[result_at] = auxiliary(anywhere, lo, hi)
        anywhere.post(constraint, *changed)
        p.post(INT_NE, changed[result_at], result)

    constraint = Constraint(name, signature, meaning, post, negation, bounds=bounds, **parts)
    return constraint


def rearranged(
    name: str, signature: tuple[Type, ...], other: Constraint, arrange: Callable[..., Any]
) -> Constraint:
    """Another way to write `other`, whose arguments `arrange` makes from this one's."""

    def meaning(*arguments: Any) -> bool:
        return bool(other.meaning(*arrange(*arguments)))

    def post(p: Poster, *arguments: Any) -> None:
        p.post(other, *arrange(*arguments))

    def negation(p: Poster, *arguments: Any) -> None:
        p.post_negation(other, *arrange(*arguments))

    def adapted(part: Callable[..., Any] | None, lead: int = 0) -> Any:
        """`lead` arguments come before the constraint's own."""
        return part and (lambda *given: part(*given[:lead], *arrange(*given[lead:])))

    return Constraint(
        name,
        signature,
        meaning,
        post,
        negation,
        bounds=adapted(other.bounds),
        simplify=adapted(other.simplify, 1),
        structure=adapted(other.structure),
        relax=adapted(other.relax, 1),
        relax_negation=adapted(other.relax_negation, 1),
        is_tight=other.is_tight,
        pieces=adapted(other.pieces),
    )


def _spans(p: Poster, signature: tuple[Type, ...], operands: tuple[Any, ...]) -> list[Any]:
    spans = list(operands)
    for at, kind in enumerate(signature):
        if kind == VAR:
            spans[at] = span_of(p, operands[at])
        elif kind == VARS:
            spans[at] = [span_of(p, x) for x in operands[at]]
    return spans


def span_of(p: Poster, x: int) -> Span:
    return Span(p.lb(x), p.ub(x))


def ends(span: Span) -> Interval:
    return -ENDLESS if span.lo is None else span.lo, ENDLESS if span.hi is None else span.hi


def magnitude(span: Span) -> int:
    return max(map(abs, ends(span)))


def auxiliary(p: Poster, lo: int, hi: int) -> int:
    """A fresh variable to be defined under the guard; without the guard it rests at `lo`."""
    x = p.new_var(lo, hi)
    p.unguarded().clause([p.guard, p.le(x, lo)])
    return x


def is_small(p: Poster, operands: list[int]) -> bool:
    return prod(map(p.size, operands)) <= _FEW_ROWS


def tabulate(
    p: Poster, evaluate: Callable[..., int | None], operands: list[int], result: int
) -> None:
    """Post the function as a table, which is domain consistent."""
    columns = [at for at, x in enumerate(operands) if not p.is_fixed(x)]
    rows = []
    for values in product(*map(p.values, operands)):
        value = evaluate(*values)
        if value is not None:
            rows.append((*[values[at] for at in columns], value))
    post_rows(p, [operands[at] for at in columns] + [result], rows)


def link_values(
    p: Poster, evaluate: Callable[..., int | None], operands: list[int], result: int
) -> None:
    """Add the table of a small function if something else reasons about the values."""

    def attempt() -> bool:
        if not any(p.size(x) > 2 and p.is_encoded(x) for x in [*operands, result]):
            return False
        tabulate(p, evaluate, operands, result)
        return True

    if is_small(p, operands):
        p.postpone(attempt)
