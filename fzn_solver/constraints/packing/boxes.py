"""What the filters of diffn share: the boxes, and the ways for two of them to be apart.

Every way is a `Triple`, an inequality over three signed variables. Posting has checked that such
sums fit in 64 bits.
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.constraints.packing.records import Triple
from cython.cimports.fzn_solver.engine.domains import Domains
from cython.cimports.fzn_solver.engine.propagator import Propagator
from cython.cimports.fzn_solver.engine.records import ZERO, Lit, Var
from cython.cimports.fzn_solver.native import Index, Value, vector

from fzn_solver.standard import TYPE_CHECKING

if TYPE_CHECKING:
    from collections.abc import Callable


class BoxFilter(Propagator):
    """The arrays hold box after box, an entry for each axis. On each axis either box of a pair
    may precede the other and, if there are literals `zeros` for the sizes, either may vanish."""

    if TYPE_CHECKING:
        origins: vector[Var]
        sizes: vector[Var]
        vanishings: vector[Triple]
        moved: vector[Index]
        is_listed: vector[Index]
        way_apart: Callable[[Index, Index, Index], Triple]

    def __init__(
        self, d: Domains, axes: Index, origins: list[Var], sizes: list[Var], zeros: list[Lit]
    ) -> None:
        self.axes = axes
        self.count = len(origins) // axes
        self.ways = (4 if zeros else 2) * axes
        for x in origins:
            self.origins.push_back(x)
        for x in sizes:
            self.sizes.push_back(x)
        for lit in zeros:
            self.vanishings.push_back(Triple(ZERO, ZERO, d.atoms[lit].var ^ 1, -d.atoms[lit].value))
        self.is_listed.resize(self.count)

    def watch_boxes(self, d: Domains) -> cython.void:
        for at in range(self.origins.size()):
            d.watch_bounds(self.origins[at], at // self.axes)
            d.watch_lb(self.sizes[at], at // self.axes)
        for at in range(self.vanishings.size()):
            d.watch_lb(self.vanishings[at].third, at // self.axes)

    def list_moved(self) -> cython.void:
        """Put in `moved`, once each, the boxes that may have changed since the last run."""
        for box in self.moved:
            self.is_listed[box] = False
        self.moved.clear()
        for at in range(self.count if self.fresh else self.changed.size()):
            box = at if self.fresh else self.changed[at]
            if not self.is_listed[box]:
                self.is_listed[box] = True
                self.moved.push_back(box)


def because_violated(d: Domains, t: Triple) -> cython.void:
    """Name lower bounds that just exceed the limit."""
    first = d.past_lb(t.first)
    third = d.past_lb(t.third)
    second = d.past_lb(t.second)
    spare = first + second + third - t.limit - 1
    if second - d.root_lb(t.second) <= spare:
        spare -= second - d.root_lb(t.second)
    else:
        d.because_ge(t.second, second)
    share: Value = spare >> 1
    if first - d.root_lb(t.first) <= spare:
        share = first - d.root_lb(t.first)
    elif third - d.root_lb(t.third) <= spare:
        share = spare - (third - d.root_lb(t.third))
    d.because_ge(t.first, first - share)
    d.because_ge(t.third, third - (spare - share))


def cut_third(d: Domains, t: Triple) -> cython.bint:
    """Bound the third term by the others, once the caller has named why the triple holds."""
    source, other = t.first, t.second
    if d.states[other].event > d.states[source].event:  # a cycle runs through the later one
        source, other = other, source
    d.because_lb(other)
    offset = d.lb(other) - t.limit
    return d.set_lb(t.third ^ 1, d.lb(source) + offset, d.following(source, offset))
