"""sum_with_inequalities(xs, left, right, gaps, total): the variables add up to `total`, and
xs[left[k]] - xs[right[k]] <= gaps[k], counting from 1 (Régin §2.3).

The linear filters see each part alone, and dragged_sum.py sees them together, by shortest paths.
That is bounds consistent unless a cycle of zero gap ties two variables: it is then a knapsack.
The negation is a clause over the parts, which enforces the last one that can be violated.
"""

from __future__ import annotations

from fzn_solver.algorithms.components import Components
from fzn_solver.constraints.builtins.linear import LINEAR_EQ, LINEAR_LE, equal_bounds
from fzn_solver.constraints.counting.dragged_sum import Arc, DraggedSum
from fzn_solver.constraints.definition import INTS, VAR, VARS, Constraint, Linear, Span, require
from fzn_solver.lp.relaxer import Relaxer, added
from fzn_solver.model.structure import Operand
from fzn_solver.standard import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from fzn_solver.constraints.poster import Poster


def is_sum_with_inequalities(
    values: list[int], left: list[int], right: list[int], gaps: list[int], total: int
) -> bool:
    arcs = zip(left, right, gaps, strict=True)
    return sum(values) == total and all(values[a - 1] - values[b - 1] <= gap for a, b, gap in arcs)


def post_sum(
    p: Poster, xs: list[int], left: list[int], right: list[int], gaps: list[int], total: int
) -> None:
    arcs = _arcs(xs, left, right, gaps)
    below = DraggedSum(xs, arcs, total)
    solution = below.solve_inequalities()
    if solution is None:
        p.fail()
        return
    for tail, head, gap in arcs:
        p.post(LINEAR_LE, [1, -1], [xs[tail], xs[head]], gap)
    # With tied variables as one term, the equation knows what must divide the total.
    leaders = _leaders(arcs, solution)
    offset = sum(solution) - sum(solution[leader] for leader in leaders)
    p.post(LINEAR_EQ, [1] * len(xs) + [-1], [xs[at] for at in leaders] + [total], -offset)
    if arcs:
        mirrored = [(head, tail, gap) for tail, head, gap in arcs]
        p.add(below)
        p.add(DraggedSum([x ^ 1 for x in xs], mirrored, total ^ 1))


def post_violation(
    p: Poster, xs: list[int], left: list[int], right: list[int], gaps: list[int], total: int
) -> None:
    arcs = _arcs(xs, left, right, gaps)
    if DraggedSum(xs, arcs, total).solve_inequalities() is None:
        return
    parts = [p.reify(LINEAR_LE, [1, -1], [xs[tail], xs[head]], gap) for tail, head, gap in arcs]
    parts.append(p.reify(LINEAR_EQ, [1] * len(xs) + [-1], [*xs, total], 0))
    p.clause([part ^ 1 for part in parts])


def _arcs(xs: list[int], left: list[int], right: list[int], gaps: list[int]) -> list[Arc]:
    """The tightest inequality of each pair, counting from 0."""
    require(len(left) == len(right) == len(gaps), "left, right and gap differ in length")
    for position in left + right:
        require(1 <= position <= len(xs), f"position {position} is outside 1..{len(xs)}")
    tightest: dict[tuple[int, int], int] = {}
    for a, b, gap in zip(left, right, gaps, strict=True):
        tightest[a, b] = min(gap, tightest.get((a, b), gap))
    return [(a - 1, b - 1, gap) for (a, b), gap in tightest.items()]


def _leaders(arcs: list[Arc], solution: list[int]) -> list[int]:
    """For each node, one of those on its cycles of zero gap. Any solution meets those exactly."""
    tight: list[list[int]] = [[] for _ in solution]
    for tail, head, gap in arcs:
        if solution[tail] - solution[head] == gap:
            tight[tail].append(head)
    graph = Components()
    for heads in tight:
        for head in heads:
            graph.add_arc(head)
        graph.end_node()
    graph.find()
    firsts: dict[int, int] = {}
    return [firsts.setdefault(component, node) for node, component in enumerate(graph.component_of)]


def sum_bounds(
    spans: list[Span], left: list[int], right: list[int], gaps: list[int], total: Span
) -> None:
    equal_bounds([1] * len(spans) + [-1], [*spans, total], 0)


def relax_sum(
    rows: Relaxer,
    xs: list[Operand],
    left: list[int],
    right: list[int],
    gaps: list[int],
    total: Operand,
) -> None:
    rows.equal([*added(xs), (-1, total)], 0)
    for a, b, gap in zip(left, right, gaps, strict=True):
        rows.at_most([(1, xs[a - 1]), (-1, xs[b - 1])], gap)


def _pieces(
    xs: list[Any], left: list[int], right: list[int], gaps: list[int], total: object
) -> list[list[Linear]]:
    arcs = _arcs(xs, left, right, gaps)
    rows = [Linear([1, -1], [xs[tail], xs[head]], "<=", gap) for tail, head, gap in arcs]
    return [[row] for row in (Linear([1] * len(xs) + [-1], [*xs, total], "=", 0), *rows)]


SUM_WITH_INEQUALITIES = Constraint(
    "pysolver_sum_with_inequalities",
    (VARS, INTS, INTS, INTS, VAR),
    is_sum_with_inequalities,
    post_sum,
    post_violation,
    bounds=sum_bounds,
    pieces=_pieces,
    relax=relax_sum,
    is_tight=True,
)

CONSTRAINTS = [SUM_WITH_INEQUALITIES]
