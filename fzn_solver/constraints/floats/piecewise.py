"""piecewise_linear(x, y, ...): the point is on a segment, between knots or over an interval.

A literal picks the segment, and a float says how far along it the point is. These rows are the
multiple choice model (Vielma, Ahmed and Nemhauser, "Mixed-Integer Models for Nonseparable
Piecewise-Linear Optimization", 2010): their relaxation is the convex hull of the segments that are
left, and once one is picked they are exact. As sums they narrow x and y poorly, so the filter in
piecewise_filter.py does that. The negation says of each segment how the point misses it.
"""

from __future__ import annotations

from functools import cache
from itertools import pairwise
from math import frexp, ldexp

from fzn_solver.budget.steps import paced
from fzn_solver.constraints.definition import FLOATS, FVAR, Constraint
from fzn_solver.constraints.floats.linear import (
    FLOAT_LIN_EQ,
    FLOAT_LIN_LE,
    FLOAT_LIN_NE,
    FLOAT_LT,
    INT2FLOAT,
)
from fzn_solver.constraints.floats.piecewise_filter import Projection, extent
from fzn_solver.constraints.floats.segments import (
    Course,
    Segment,
    between_knots,
    is_on_graph,
    over_intervals,
)
from fzn_solver.constraints.floats.variables import Floats, ordinal
from fzn_solver.standard import TYPE_CHECKING, Any, NamedTuple

if TYPE_CHECKING:
    from collections.abc import Callable

    from fzn_solver.constraints.poster import Poster

_PLAIN_EXPONENTS = 20  # a line with steps of such sizes stays unscaled, and keeps its decimals


class Choice(NamedTuple):
    """Of one segment."""

    pick: int  # a literal
    weight: int  # its truth, as a float
    share: int  # a float from 0 to the weight: how far along the segment the point is


class _Choices(dict[tuple[int, int, tuple[Course, ...]], list[Choice]]):
    """By guard, variable and courses. Functions of one variable over the same intervals share
    theirs, which makes the relaxation the hull of them all together."""


def post_on_graph(p: Poster, x: int, y: int, segments: list[Segment]) -> None:
    if not segments:
        p.fail()
        return
    floats = Floats.of(p)
    floats.link(x)
    floats.link(y)
    p.add(Projection(x, y, segments))
    p.add(Projection(y, x, [(up, across) for across, up in segments]))
    across, up = zip(*segments, strict=True)
    known = p.shared.families.setdefault(_Choices, _Choices()) if _is_function(segments) else {}
    key = p.guard, x, across
    if key not in known:
        known[key] = _choose(p, segments)
        _post_coordinate(p, x, across, known[key])
    _post_coordinate(p, y, up, known[key])


def _is_function(segments: list[Segment]) -> bool:
    """Whether x settles y, whichever segment is picked for it."""
    if any(up.step and not across.step for across, up in paced(segments)):
        return False
    ends = sorted(sorted(zip(*segment, strict=True)) for segment in paced(segments))
    return all(last[0] < first[0] or last == first for (_, last), (first, _) in pairwise(ends))


def _choose(p: Poster, segments: list[Segment]) -> list[Choice]:
    """One segment is picked under the guard, and none without it."""
    root, floats = p.unguarded(), Floats.of(p)
    choices = []
    for across, up in segments:
        pick = p.new_lit()
        weight = _as_float(root, pick)
        share = floats.declare(0.0, 1.0 if across.step or up.step else 0.0)
        if not p.is_fixed(share):
            root.post(FLOAT_LIN_LE, [1.0, -1.0], [share, weight], 0.0)
        choices.append(Choice(pick, weight, share))
    weights = [choice.weight for choice in choices]
    root.post(
        FLOAT_LIN_EQ, [-1.0] + [1.0] * len(weights), [_as_float(root, p.guard), *weights], 0.0
    )
    return choices


def _as_float(root: Poster, lit: int) -> int:
    floats = Floats.of(root)
    if root.is_true(lit):
        return floats.constant(1.0)
    truth = floats.declare(0.0, 1.0)
    root.post(INT2FLOAT, root.as_var(lit), truth)
    return truth


def _post_coordinate(p: Poster, x: int, courses: tuple[Course, ...], choices: list[Choice]) -> None:
    coefficients, terms = [-1.0], [x]
    for course, (pick, weight, share) in zip(courses, choices, strict=True):
        coefficients += [course.start, course.step]
        terms += [weight, share]
        p.unguarded().under(pick).bound(x, *map(ordinal, extent(course)))
    p.post(FLOAT_LIN_EQ, coefficients, terms, 0.0)


def post_off_graph(p: Poster, x: int, y: int, segments: list[Segment]) -> None:
    """The point is beyond the box of each segment, or off its line."""
    floats = Floats.of(p)

    def implying(constraint: Constraint, *arguments: Any) -> int:
        lit = p.new_lit()
        p.unguarded().clause([lit ^ 1, p.guard])
        p.unguarded().under(lit).post(constraint, *arguments)
        return lit

    @cache
    def is_less(left: int, right: int) -> int:
        return implying(FLOAT_LT, left, right)

    for across, up in segments:
        misses = []
        for z, course in ((x, across), (y, up)):
            lo, hi = map(floats.constant, sorted(course))
            misses += [is_less(z, lo), is_less(hi, z)]
        if across.step and up.step:
            # As terms, the start's coordinates bring their share of the tolerance.
            run, rise = _direction(across, up)
            terms = [x, floats.constant(across.start), y, floats.constant(up.start)]
            misses.append(implying(FLOAT_LIN_NE, [rise, -rise, -run, run], terms, 0.0))
        p.clause(misses)


def _direction(across: Course, up: Course) -> tuple[float, float]:
    exponent = frexp(max(abs(across.step), abs(up.step)))[1]
    shift = -exponent if abs(exponent) > _PLAIN_EXPONENTS else 0
    return ldexp(across.step, shift), ldexp(up.step, shift)


def _form(name: str, arrays: int, segments: Callable[..., list[Segment]]) -> Constraint:
    return Constraint(
        name,
        (FVAR, FVAR, *[FLOATS] * arrays),
        lambda x, y, *data: is_on_graph(x, y, segments(*data)),
        lambda p, x, y, *data: post_on_graph(p, x, y, segments(*data)),
        lambda p, x, y, *data: post_off_graph(p, x, y, segments(*data)),
    )


CONSTRAINTS = [
    _form("fzn_piecewise_linear", 2, between_knots),
    _form("fzn_piecewise_linear_non_continuous", 4, over_intervals),
]
