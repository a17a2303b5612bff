"""Composite constraints that are a system of linear ones."""

from __future__ import annotations

from contextlib import suppress

from fzn_solver.budget.steps import paced
from fzn_solver.constraints.builder import Builder, new_fault, post_some_fault
from fzn_solver.constraints.builtins.linear import (
    LINEAR_EQ,
    LINEAR_LE,
    LINEAR_NE,
    at_most_bounds,
    equal_bounds,
)
from fzn_solver.constraints.definition import ArgumentError, Constraint, Linear, Type
from fzn_solver.standard import Any, Callable


def linear_system(
    name: str,
    signature: tuple[Type, ...],
    meaning: Callable[..., bool],
    rows: Callable[..., list[Linear]],
) -> Constraint:
    """`rows` takes the arguments, and gives equations and `<=` rows over their integers."""

    def post(p: Builder, *arguments: Any) -> None:
        for weights, xs, relation, limit in rows(*arguments):
            p.post(LINEAR_EQ if relation == "=" else LINEAR_LE, weights, xs, limit)

    def negation(p: Builder, *arguments: Any) -> None:
        faults = [
            new_fault(p, LINEAR_NE, weights, xs, limit)
            if relation == "="
            else new_fault(p, LINEAR_LE, [-weight for weight in weights], xs, -limit - 1)
            for weights, xs, relation, limit in paced(rows(*arguments))
        ]
        post_some_fault(p, faults)

    def bounds(*arguments: Any) -> None:
        with suppress(ArgumentError):  # the loader says where
            system = rows(*arguments)
            for weights, spans, relation, limit in system + system[::-1]:
                (equal_bounds if relation == "=" else at_most_bounds)(weights, spans, limit)

    return Constraint(
        name,
        signature,
        meaning,
        post,
        negation,
        bounds=bounds,
        pieces=lambda *arguments: [[row] for row in rows(*arguments)],
        is_composite=True,
        multiplies=True,
    )
