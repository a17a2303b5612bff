"""The parts of a model that are few enough to be Python objects."""

from __future__ import annotations

from fzn_solver.standard import Any, Literal, NamedTuple

SEVERAL_GOALS = ("goal_hierarchy", "pareto")  # annotations that give a solve item objectives


class InputError(Exception):
    """Bad input. The message reads `FILE:LINE:COLUMN: what is wrong`."""


class Ref(NamedTuple):
    """A variable, by its position in the model."""

    variable: int


class Annotation(NamedTuple):
    """Arguments are numbers, strings, `Ref`s, `IntSet`s, annotations and lists of those."""

    name: str
    arguments: tuple[object, ...] = ()


class Output(NamedTuple):
    name: str
    term: int  # index into the model's terms
    index_sets: tuple[tuple[int, int], ...] = ()  # empty for a scalar


class Goal(NamedTuple):
    method: Literal["satisfy", "minimize", "maximize"]
    objective: Ref | int | float | None = None
    annotations: tuple[Annotation, ...] = ()
    offset: int = 0  # of the solve item in the source


class FloatSet(NamedTuple):
    """Inclusive, ascending ranges."""

    ranges: tuple[tuple[float, float], ...]


class Affine(NamedTuple):
    """scale * variable + offset. The scale of a constant is 0."""

    scale: int
    variable: int
    offset: int


class Row(NamedTuple):
    """guard -> sum(weight * x for x, weight in terms) `relation` limit, and the converse too if it
    `is_reified`."""

    terms: dict[int, int]
    relation: Literal["<=", "=", "!="]
    limit: int
    guard: Affine = Affine(0, 0, 1)
    is_reified: bool = False


class Global(NamedTuple):
    constraint: Any
    arguments: list[Any]
    guard: Affine
    is_reified: bool
