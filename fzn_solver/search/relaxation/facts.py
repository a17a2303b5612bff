"""The few kinds of statement to which the linear tactics reduce a model."""

from __future__ import annotations

from fzn_solver.model.structure import Structure
from fzn_solver.search.relaxation.columns import Terms, View
from fzn_solver.standard import Any, Callable, NamedTuple


class Linear(NamedTuple):
    """`guard -> (lo <= sum <= hi) == is_inside`, and the converse too if it `is_reified`."""

    terms: Terms
    lo: int
    hi: int
    is_inside: bool
    guard: View
    is_reified: bool


class Relaxable(NamedTuple):
    """The rows that `relax` writes hold where the guard is true."""

    relax: Callable[..., None]
    arguments: list[Any]
    guard: View


Fact = Linear | Relaxable | Structure
