"""What a composite constraint is stated with."""

from __future__ import annotations

from fzn_solver.constraints.builtins.linear import LINEAR_EQ, LINEAR_NE
from fzn_solver.constraints.definition import Constraint
from fzn_solver.standard import Any, Iterable, Protocol

Lit = int
Var = Any  # only to be handed back
Terms = Iterable[tuple[int, Lit]]


class Builder(Protocol):
    """The part of a `Poster` that the normaliser has too, so that presolve and the search see the
    rows, clauses and simpler globals that make up a composite."""

    @property
    def guard(self) -> Lit: ...

    def under(self, condition: Lit) -> Builder: ...

    def unguarded(self) -> Builder: ...

    def post(self, constraint: Constraint, *arguments: Any) -> None: ...

    def clause(self, lits: list[Lit]) -> None: ...

    def new_lit(self) -> Lit: ...

    def eq(self, x: Var, value: int) -> Lit: ...

    def as_var(self, lit: Lit) -> Var: ...

    def is_true(self, lit: Lit) -> bool: ...

    def is_false(self, lit: Lit) -> bool: ...


class Equation:
    """sum(weights * xs) = total"""

    def __init__(self, weights: list[int], xs: list[Var], total: int) -> None:
        self._arguments = weights, xs, total

    @classmethod
    def of_literals(cls, p: Builder, terms: Terms, total: int, less: Var = None) -> Equation:
        """With `less`, that integer is taken from the sum."""
        kept = [(weight, lit) for weight, lit in terms if weight and not p.is_false(lit)]
        weights, xs = [weight for weight, _ in kept], [p.as_var(lit) for _, lit in kept]
        return cls(weights, xs, total) if less is None else cls([*weights, -1], [*xs, less], total)

    def post(self, p: Builder) -> None:
        p.post(LINEAR_EQ, *self._arguments)

    def fault(self, p: Builder) -> Lit:
        """A fresh literal that can be true just where the equation is false."""
        return new_fault(p, LINEAR_NE, *self._arguments)


def new_fault(p: Builder, constraint: Constraint, *arguments: Any) -> Lit:
    """A fresh literal that implies the constraint, whatever the guard."""
    fault = p.new_lit()
    p.unguarded().under(fault).post(constraint, *arguments)
    return fault


def post_some_fault(p: Builder, faults: Iterable[Lit]) -> None:
    """The negation of a conjunction. Each fault is a fresh literal, that is of no use while the
    guard is false."""
    faults = list(faults)
    p.clause(faults)
    for fault in faults:
        p.unguarded().clause([fault ^ 1, p.guard])
