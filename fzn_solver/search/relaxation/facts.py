"""The few kinds of statement to which the linear tactics reduce a model."""

from __future__ import annotations

from typing import NamedTuple

from fzn_solver.search.relaxation.columns import Terms, View


class Linear(NamedTuple):
    """`guard -> (lo <= sum <= hi) == is_inside`, and the converse too if it `is_reified`."""

    terms: Terms
    lo: int
    hi: int
    is_inside: bool
    guard: View
    is_reified: bool


class Element(NamedTuple):
    result: View
    selector: View
    first: int  # the selector's value for the first item
    items: list[View]


class Maximum(NamedTuple):
    result: View
    items: list[View]


class Product(NamedTuple):
    result: View
    left: View
    right: View


class Tally(NamedTuple):
    """The weight of the items that take a value lies between that value's two limits."""

    items: list[View]
    weights: list[int]
    limits: dict[int, tuple[View, View]]


class Tour(NamedTuple):
    """The successors, numbered from `first`, form one cycle."""

    successors: list[View]
    first: int


Fact = Linear | Element | Maximum | Product | Tally | Tour
