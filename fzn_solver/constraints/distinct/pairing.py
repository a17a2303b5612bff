"""What inverse and symmetric_all_different share: variables that name each other in pairs.

Each variable is a node, and each possible pair an edge with a literal at either end. Clauses keep
the two equal, which also keeps the values of an array different. A solution is a perfect matching
(Régin §2.3). To let a node pair with itself, the graph is doubled, and the node is joined to its
copy. The matching is kept from run to run; reasons name the missing edges of a Tutte set.
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.algorithms.general_matching import GeneralMatching
from cython.cimports.fzn_solver.budget.steps import gives_up, is_stopped
from cython.cimports.fzn_solver.constraints.poster import Poster
from cython.cimports.fzn_solver.engine.domains import Domains
from cython.cimports.fzn_solver.engine.propagator import Propagator
from cython.cimports.fzn_solver.engine.records import EXPENSIVE, NONE, Lit, Priority, Reason, Var
from cython.cimports.fzn_solver.model.terms import BOUNDS_STRENGTH, DOMAIN_STRENGTH, VALUE_STRENGTH
from cython.cimports.fzn_solver.native import Index, Value, vector

from fzn_solver.constraints.distinct.domain_filter import DomainFilter


def channel(p: Poster, xs: list[Var], x_first: Value, ys: list[Var], y_first: Value) -> None:
    """Post xs[i] = j <-> ys[j] = i for all the indices of the two arrays."""
    for x in xs + ys:
        p.encode(x, 2 * max(len(xs), len(ys)))
    _imply(p, xs, x_first, ys, y_first)
    if xs != ys or x_first != y_first:
        _imply(p, ys, y_first, xs, x_first)


def match_across(p: Poster, xs: list[Var], x_first: Value, ys: list[Var], y_first: Value) -> None:
    """Add the matching that the strength asks for to two channelled arrays of one length."""
    if p.strength in (BOUNDS_STRENGTH, DOMAIN_STRENGTH):
        p.add(DomainFilter(xs))
    if p.is_guarded() and p.strength != VALUE_STRENGTH:
        pairing = Pairing(xs + ys, 2 * len(xs), False)
        for i, x in enumerate(xs):
            for j in _named_places(p, x, y_first, len(ys)):
                pairing.join(i, p.eq(x, y_first + j), len(xs) + j, p.eq(ys[j], x_first + i))
        p.add(pairing)


def match_within(p: Poster, xs: list[Var], first: Value) -> None:
    """Likewise for an array that is channelled to itself."""
    if p.strength == VALUE_STRENGTH:
        return
    count: Index = len(xs)
    copies = 2 if any(map(p.contains, xs, range(first, first + count))) else 1
    pairing = Pairing(xs, copies * count, p.strength in (BOUNDS_STRENGTH, DOMAIN_STRENGTH))
    for i, x in enumerate(xs):
        for j in _named_places(p, x, first, count):
            there = p.eq(x, first + j)
            if i == j:
                pairing.join(i, there, count + i, there)
            elif i < j:
                for copy in range(copies):
                    pairing.join(copy * count + i, there, copy * count + j, p.eq(xs[j], first + i))
    p.add(pairing)


@cython.cfunc
def _imply(p: Poster, xs: list[Var], x_first: Value, ys: list[Var], y_first: Value) -> None:
    for i, x in enumerate(xs):
        for j in _named_places(p, x, y_first, len(ys)):
            p.clause([p.eq(x, y_first + j) ^ 1, p.eq(ys[j], x_first + i)])


@cython.cfunc
def _named_places(p: Poster, x: Var, first: Value, count: Index) -> list[Index]:
    """The places that `x` can name in an array whose indices begin at `first`."""
    places = []
    value = p.d.next_value(x, first - 1)
    while value <= min(p.d.ub(x), first + count - 1):
        places.append(value - first)
        value = p.d.next_value(x, value)
    return places


@cython.final
@cython.cclass
class Pairing(Propagator):
    """Fails if no matching is perfect, in O(edges) for each pair that has to be replaced. If it
    `prunes`, it also removes the edges that are in none, with one search for each variable."""

    xs: vector[Var]  # the first nodes
    prunes: cython.bint
    matching: GeneralMatching
    # An edge is two arcs, `arc` and `arc ^ 1`, each with its head and the literal of its tail.
    arcs: vector[vector[Index]]  # by tail
    heads: vector[Index]
    lits: vector[Lit]
    matched_arcs: vector[Index]  # by tail: the arc that last led to its mate

    def __init__(self, xs: list[Var], nodes: Index, prunes: cython.bint) -> None:
        for x in xs:
            self.xs.push_back(x)
        self.prunes = prunes
        self.matching = GeneralMatching(nodes)
        self.arcs.resize(nodes)
        self.matched_arcs.assign(nodes, NONE)
        self.idempotent = True

    @cython.cfunc
    def join(self, a: Index, a_to_b: Lit, b: Index, b_to_a: Lit) -> cython.void:
        self.arcs[a].push_back(self.heads.size())
        self.heads.push_back(b)
        self.lits.push_back(a_to_b)
        self.arcs[b].push_back(self.heads.size())
        self.heads.push_back(a)
        self.lits.push_back(b_to_a)

    @cython.cfunc
    def attach(self, d: Domains) -> Priority:
        for x in self.xs:
            d.watch_domain(x)
        return EXPENSIVE

    @cython.cfunc
    def propagate(self, d: Domains) -> cython.bint:
        why = self.refute(d)
        if why != NONE:
            return d.fail(why)
        if self.prunes and not is_stopped(0):
            self._load_edges(d)
            for node in range(self.xs.size()):
                if gives_up(self.heads.size()):
                    return True
                if self.matching.neighbours[node].size() > 1 and not self._prune(d, node):
                    return False
        return True

    @cython.cfunc
    def refute(self, d: Domains) -> Reason:
        if self._keep_pairs(d):
            return NONE
        self._load_edges(d)
        for node in range(self.arcs.size()):
            if gives_up(self.arcs.size()):
                return NONE
            if self.matching.mates[node] == NONE and not self.matching.augment(node):
                return self._because_cut_off(d)
        return NONE

    @cython.cfunc
    def _is_present(self, d: Domains, arc: Index) -> cython.bint:
        return not d.is_false(self.lits[arc]) and not d.is_false(self.lits[arc ^ 1])

    @cython.cfunc
    def _keep_pairs(self, d: Domains) -> cython.bint:
        """Part the pairs whose edges have gone, and tell if the matching is still perfect."""
        is_perfect: cython.bint = True
        for node in range(self.arcs.size()):
            if self.matching.mates[node] == NONE or not self._is_present(
                d, self._arc_to_mate(node)
            ):
                self.matching.unmatch(node)
                is_perfect = False
        return is_perfect

    @cython.cfunc
    def _arc_to_mate(self, node: Index) -> Index:
        mate = self.matching.mates[node]
        if self.matched_arcs[node] == NONE or self.heads[self.matched_arcs[node]] != mate:
            for at in range(self.arcs[node].size()):
                if self.heads[self.arcs[node][at]] == mate:
                    self.matched_arcs[node] = self.arcs[node][at]
        return self.matched_arcs[node]

    @cython.cfunc
    def _load_edges(self, d: Domains) -> cython.void:
        self.matching.clear_edges()
        for arc in range(0, self.heads.size(), 2):
            if self._is_present(d, arc):
                self.matching.add_edge(self.heads[arc], self.heads[arc ^ 1])

    @cython.cfunc
    def _prune(self, d: Domains, node: Index) -> cython.bint:
        self.matching.find_possible_mates(node)
        why: Reason = NONE
        for at in range(self.arcs[node].size()):
            arc = self.arcs[node][at]
            if not d.is_false(self.lits[arc]) and not self.matching.is_outer(self.heads[arc]):
                if why == NONE:
                    why = self._because_cut_off(d)
                if not d.set_lit(self.lits[arc] ^ 1, why):
                    return False
        return True

    @cython.cfunc
    def _because_cut_off(self, d: Domains) -> Reason:
        """Because the edges that would have taken the latest search further are missing."""
        for node in self.matching.outer:
            for at in range(self.arcs[node].size()):
                arc = self.arcs[node][at]
                head = self.heads[arc]
                is_named: cython.bint = head < node and self.matching.is_outer(head)
                if not is_named and self.matching.would_extend(node, head):
                    d.because(self.lits[arc if d.is_false(self.lits[arc]) else arc ^ 1] ^ 1)
        return d.reason()
