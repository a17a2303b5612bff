"""diffn as clauses over relative positions: "this box ends before that one begins on this axis".

Analysis and branching can then speak of an arrangement rather than of coordinates. One filter for
each axis keeps all its literals in step with the bounds, in O(n) for each bound that moves.
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.constraints.packing.boxes import because_violated, cut_third
from cython.cimports.fzn_solver.constraints.packing.records import (
    Rule,
    Triple,
    cuts_third,
    opposite,
    precedes,
    rotated,
    slack,
)
from cython.cimports.fzn_solver.constraints.poster import Poster
from cython.cimports.fzn_solver.engine.domains import Domains
from cython.cimports.fzn_solver.engine.propagator import Propagator
from cython.cimports.fzn_solver.engine.records import CHEAP, FALSE, Lit, Priority, Var
from cython.cimports.fzn_solver.native import Index, Value, vector

from fzn_solver.constraints.definition import LITS, VARS, Constraint


def post_positions(
    p: Poster,
    axes: Index,
    origins: list[Var],
    sizes: list[Var],
    zeros: list[Lit],
    pairs: list[tuple[int, int]],
) -> None:
    """The arrays are those of `BoxFilter`."""
    clauses = []
    for box, other in pairs:
        clauses.append(
            zeros[box * axes : (box + 1) * axes] + zeros[other * axes : (other + 1) * axes]
        )
    root: Poster = p.unguarded()
    for axis in range(axes):
        columns: tuple[list[int], ...] = ([], [], [], [])
        for at in range(len(pairs)):
            a: Index = pairs[at][0] * axes + axis
            b: Index = pairs[at][1] * axes + axis
            before = _position(root, origins[a], sizes[a], origins[b], columns)
            after = _position(root, origins[b], sizes[b], origins[a], columns)
            clauses[at] += [before, after]
            if p.d.lb(sizes[a]) + p.d.lb(sizes[b]) > 0:
                root.clause([before ^ 1, after ^ 1])
        if columns[0]:
            root.post(_POSITIONS, *columns)
    for clause in clauses:
        p.clause(clause)


@cython.cfunc
@cython.exceptval(-1)
def _position(
    p: Poster, origin: Var, size: Var, next_origin: Var, columns: tuple[list[int], ...]
) -> Lit:
    """The literal of origin + size <= next_origin. A new one joins the arguments `columns`."""
    d = p.d
    if slack(d, precedes(origin, size, next_origin)) < 0:
        return FALSE
    if origin == next_origin:
        return p.le(size, 0)
    if d.is_fixed(origin) and d.is_fixed(size):
        return p.ge(next_origin, d.lb(origin) + d.lb(size))
    if d.is_fixed(next_origin) and d.is_fixed(size):
        return p.le(origin, d.lb(next_origin) - d.lb(size))
    if d.is_fixed(origin) and d.is_fixed(next_origin):
        return p.le(size, d.lb(next_origin) - d.lb(origin))
    lit = d.new_lit()
    columns[0].append(lit)
    columns[1].append(origin)
    columns[2].append(size)
    columns[3].append(next_origin)
    return lit


def _tell_positions(
    lits: list[int], origins: list[int], sizes: list[int], next_origins: list[int]
) -> bool:
    for at in range(len(lits)):
        if lits[at] != (origins[at] + sizes[at] <= next_origins[at]):
            return False
    return True


def _post_filter(
    p: Poster, lits: list[Lit], origins: list[Var], sizes: list[Var], next_origins: list[Var]
) -> None:
    p.add(Positions(lits, origins, sizes, next_origins))


_POSITIONS = Constraint("positions", (LITS, VARS, VARS, VARS), _tell_positions, _post_filter)


@cython.final
@cython.cclass
class Positions(Propagator):
    """Each literal gives two rules. A tag is the number of a rule whose condition became true or,
    counting on from there, of a signed variable whose lower bound rose."""

    rules: vector[Rule]
    xs: vector[Var]
    rules_of: vector[vector[Index]]  # by place in `xs`
    last_seen: vector[Value]
    runs: Value

    def __init__(
        self, lits: list[Lit], origins: list[Var], sizes: list[Var], next_origins: list[Var]
    ) -> None:
        for at in range(len(lits)):
            lit: Lit = lits[at]
            triple = precedes(origins[at], sizes[at], next_origins[at])
            self.rules.push_back(Rule(lit, triple))
            self.rules.push_back(Rule(lit ^ 1, opposite(triple)))
        places: dict[int, int] = {}
        for number in range(self.rules.size()):
            triple = self.rules[number].triple
            for _ in range(3):
                place: Index = places.setdefault(triple.first, len(places))
                if place == self.xs.size():
                    self.xs.push_back(triple.first)
                    self.rules_of.resize(place + 1)
                self.rules_of[place].push_back(number)
                triple = rotated(triple)
        self.last_seen.resize(self.xs.size())

    @cython.cfunc
    def attach(self, d: Domains) -> Priority:
        for number in range(self.rules.size()):
            d.watch_lit(self.rules[number].condition, number)
        for place in range(self.xs.size()):
            d.watch_lb(self.xs[place], self.rules.size() + place)
        d.subscriptions = self.xs.size()  # a run costs by the boxes, not by the pairs
        return CHEAP

    @cython.cfunc
    def propagate(self, d: Domains) -> cython.bint:
        count: Index = self.rules.size()
        self.runs += 1
        for at in range(count if self.fresh else self.changed.size()):
            tag: Index = at if self.fresh else self.changed[at]
            if tag < count:
                if not self._apply(d, tag):
                    return False
            elif self.last_seen[tag - count] != self.runs:
                self.last_seen[tag - count] = self.runs
                for number in self.rules_of[tag - count]:
                    if not self._apply(d, number):
                        return False
        return True

    @cython.cfunc
    @cython.inline
    def _apply(self, d: Domains, number: Index) -> cython.bint:
        rule = cython.address(self.rules[number])
        if d.is_true(rule.condition):
            return self._enforce(d, rule.condition, rule.triple)
        if d.is_open(rule.condition) and slack(d, rule.triple) < 0:
            d.set_lit(rule.condition ^ 1, d.lazy(number))
        return True

    @cython.cfunc
    def _enforce(self, d: Domains, condition: Lit, triple: Triple) -> cython.bint:
        for _ in range(3):
            if cuts_third(d, triple):
                d.because(condition)
                if not cut_third(d, triple):
                    return False
            triple = rotated(triple)
        return True

    @cython.cfunc
    def explain(self, d: Domains, payload: Index, x: Var, bound: Value) -> cython.void:
        because_violated(d, self.rules[payload].triple)
