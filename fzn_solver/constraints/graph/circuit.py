"""circuit(xs, first): following the successors `xs` visits all the nodes, numbered from `first`,
in one tour. In a subcircuit a node that is its own successor is left out, and all may be.

As in MiniZinc, no nodes form a circuit and a single node does not.

value     all_different, and no path closes too early              subtours.py
default   that, and strong components for as long as they prune    cuts.py
domain    the components always, and all_different by matching

A tour with too many arcs for a literal each does without the components.
The negation is in broken_tour.py, and the cuts are in tour_cuts.py.
"""

from __future__ import annotations

from itertools import combinations

from cython.cimports.fzn_solver.constraints.poster import Poster
from cython.cimports.fzn_solver.engine.records import FALSE, TRUE, Lit, Var
from cython.cimports.fzn_solver.model.terms import (
    DEFAULT_STRENGTH,
    DOMAIN_STRENGTH,
    VALUE_STRENGTH,
)

from fzn_solver.constraints.definition import INT, VARS, Constraint, Span, require
from fzn_solver.constraints.distinct.all_different import ALL_DIFFERENT, is_vast
from fzn_solver.constraints.graph.broken_tour import BrokenTour
from fzn_solver.constraints.graph.cuts import CutFilter
from fzn_solver.constraints.graph.subtours import SubtourFilter
from fzn_solver.constraints.poster import WIDEST
from fzn_solver.engine.pacing import Pace
from fzn_solver.lp.relaxer import MOST_TERMS, MOST_VALUES, Relaxer, added
from fzn_solver.model.structure import Distinct, Operand, Tour, constant
from fzn_solver.standard import partial

_MOST_PAIRED = 50  # nodes, of which every two get rows
_LONGEST_REST = 256  # runs that the components sit out by default, if they keep finding nothing


def is_subcircuit(successors: list[int], first: int) -> bool:
    nodes = range(first, first + len(successors))
    if sorted(successors) != list(nodes):
        return False
    unvisited = {node for node in nodes if successors[node - first] != node}
    node = min(unvisited, default=first)
    while node in unvisited:
        unvisited.remove(node)
        node = successors[node - first]
    return not unvisited


def is_circuit(successors: list[int], first: int) -> bool:
    loops = [node for node, successor in enumerate(successors, first) if successor == node]
    return not loops and is_subcircuit(successors, first)


def require_numbering(xs: list[Var], first: int) -> None:
    require(first + len(xs) <= WIDEST, "the numbers of the nodes do not fit in 64 bits")


def post_tour(may_skip: bool, p: Poster, xs: list[Var], first: int) -> None:
    require_numbering(xs, first)
    count = len(xs)
    has_arcs = not is_vast(p, xs)
    loops: list[Lit] = []
    for node, x in enumerate(xs):
        p.bound(x, first, first + count - 1)
        if has_arcs:
            p.encode(x, 4 * count)
        loops.append(p.eq(x, first + node) if may_skip else FALSE)
        if not may_skip:
            p.clause([p.eq(x, first + node) ^ 1])
    if count < 2 or p.engine.failed:
        return
    # Nodes are numbered arbitrarily, so Hall intervals would find little.
    values = p.under(TRUE)
    if p.strength == DEFAULT_STRENGTH and not p.is_guarded():
        values.strength = VALUE_STRENGTH
    values.post(ALL_DIFFERENT, xs)
    p.add(SubtourFilter(xs, first, loops))
    if p.strength != VALUE_STRENGTH and has_arcs:
        p.add(
            CutFilter(xs, first, loops, Pace(0 if p.strength == DOMAIN_STRENGTH else _LONGEST_REST))
        )


def post_no_tour(may_skip: bool, p: Poster, xs: list[Var], first: int) -> None:
    require_numbering(xs, first)
    if not xs:
        p.fail()
    elif len(set(xs)) == len(xs):
        p.add(BrokenTour(xs, first, may_skip))


def relax_tour(rows: Relaxer, xs: list[Operand], first: int) -> None:
    """Only the arcs that the domains allow get columns, or only a core of those."""
    count = len(xs)
    if count < 4 or rows.is_guarded():
        return
    cores = [*map(rows.core, xs)]
    is_whole = not any(cores)
    from fzn_solver.constraints.graph.tour_cuts import TourCuts

    arcs = {}
    entering: list[list[Operand]] = [[] for _ in xs]
    for tail, (x, core) in enumerate(zip(xs, cores, strict=True)):
        leaving = core or rows.cases(x, MOST_TERMS) or {}
        leaving[first + tail] = rows.equals(x, first + tail)  # a core may lack it
        for value, truth in sorted(leaving.items()):
            if 0 <= (head := value - first) < count:
                arcs[tail, head] = truth
                entering[head].append(truth)
        if len(leaving) > MOST_VALUES:
            rows.equal(added(leaving.values()), 1)
    for truths in entering if count**2 > MOST_TERMS else ():  # too many for a tally
        (rows.equal if is_whole else rows.at_most)(added(truths), 1)
    loops = [arcs.pop((node, node), constant(0)) for node in range(count)]
    rows.separate(partial(TourCuts, [*arcs], is_whole), [*loops, *arcs.values()])


def relax_subcircuit(rows: Relaxer, xs: list[Operand], first: int) -> None:
    """Once a node must be visited, no two others form a tour of their own."""
    relax_tour(rows, xs, first)
    nodes = [*enumerate(xs if len(xs) <= _MOST_PAIRED else [], first)]
    depots = [node for node, x in nodes if rows.equals(x, node) == constant(0)]
    for (i, x), (j, y) in combinations(nodes, 2):
        if any(depot not in (i, j) for depot in depots[:3]):
            arcs = [(1, rows.equals(x, j)), (1, rows.equals(y, i))]
            for loop in dict.fromkeys([rows.equals(x, i), rows.equals(y, j)]):
                rows.at_most([*arcs, (1, loop)], 1)


def successor_bounds(spans: list[Span], first: int) -> None:
    for span in spans:
        span.supply(first, first + len(spans) - 1)


CIRCUIT = Constraint(
    "pysolver_circuit",
    (VARS, INT),
    is_circuit,
    partial(post_tour, False),
    partial(post_no_tour, False),
    structure=lambda xs, first: [Distinct(xs), Tour(xs, first)],
    is_tight=True,
    bounds=successor_bounds,
    relax=relax_tour,
)
SUBCIRCUIT = Constraint(
    "pysolver_subcircuit",
    (VARS, INT),
    is_subcircuit,
    partial(post_tour, True),
    partial(post_no_tour, True),
    structure=lambda xs, first: [Distinct(xs), Tour(xs, first, may_skip=True)],
    is_tight=True,
    bounds=successor_bounds,
    relax=relax_subcircuit,
)

CONSTRAINTS = [CIRCUIT, SUBCIRCUIT]
