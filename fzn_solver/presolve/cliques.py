"""Rules on the graph of short constraints: subsumed clauses, and cliques of binary constraints."""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.budget.steps import announce, owe, spend
from cython.cimports.fzn_solver.model.terms import INT, VARIABLE, Term
from cython.cimports.fzn_solver.native import Index, Keyed, Value, vector
from cython.cimports.fzn_solver.presolve.draft import Draft
from cython.cimports.fzn_solver.presolve.shapes import (
    ANY,
    AT_MOST,
    CLAUSE,
    GONE,
    OPAQUE,
    POSTED,
    UNEQUAL,
)

_NONE = cython.declare(Index, -1)
_FEWEST = cython.declare(Index, 4)  # members of a clique
# A row is scanned for each reason that it gives, and a binary clause is its own reason.
_LONGEST_ROW = cython.declare(Index, 32)
_STEPS = cython.declare(Value, 100)  # the work allowed for each edge or clause


@cython.cfunc
def _read_clause(draft: Draft, at: Index, lits: cython.pointer[vector[Index]]) -> cython.bint:
    """Twice each variable, plus one if it is negated. False unless it is an open, posted clause."""
    role = draft.roles[at]
    lits.clear()
    if role.context != POSTED or not CLAUSE <= role.shape <= ANY:
        return False
    for sign in range(role.operands):
        array = draft.argument(at, sign)
        owe(array.size)
        for place in range(array.value, array.value + array.size):
            term = draft.model.terms[place]
            if term.kind == VARIABLE:
                lits.push_back(2 * term.value + sign)
            elif term.value != sign:
                return False
    return not lits.empty()


def drop_subsumed(draft: Draft) -> None:
    """Each clause is listed under one literal, and is tried against those that have it."""
    lits: vector[Index] = vector[Index]()
    others: vector[Index] = vector[Index]()
    clauses: vector[Index] = vector[Index]()
    heads: vector[Index] = vector[Index]()
    nexts: vector[Index] = vector[Index]()
    lengths: vector[Index] = vector[Index]()
    marks: vector[Index] = vector[Index]()
    announce(6 * draft.parents.size() * cython.sizeof(Index))
    heads.assign(2 * draft.parents.size(), _NONE)
    lengths.resize(heads.size())
    marks.assign(heads.size(), _NONE)
    nexts.resize(draft.roles.size())
    for at in range(draft.roles.size()):
        spend(1)
        if _read_clause(draft, at, cython.address(lits)):
            rarest = lits[0]
            for lit in lits:
                if lengths[lit] < lengths[rarest]:
                    rarest = lit
            nexts[at], heads[rarest] = heads[rarest], at
            lengths[rarest] += 1
            if lits.size() > 2:
                clauses.push_back(at)
    budget: Value = _STEPS * clauses.size()
    dropped: Index = 0
    for at in clauses:
        spend(3)
        _read_clause(draft, at, cython.address(lits))
        for lit in lits:
            marks[lit] = at
        for lit in lits:
            other = heads[lit]
            while other != _NONE and budget > 0 and draft.roles[at].shape != GONE:
                spend(1)
                if other != at and _read_clause(draft, other, cython.address(others)):
                    if _are_marked(cython.address(others), cython.address(marks), at):
                        draft.roles[at].shape = GONE
                        dropped += 1
                budget -= 1 + others.size()
                other = nexts[other]
    draft.note("subsumed", dropped)


@cython.cfunc
def _are_marked(
    lits: cython.pointer[vector[Index]], marks: cython.pointer[vector[Index]], mark: Index
) -> cython.bint:
    for lit in lits[0]:
        if marks[0][lit] != mark:
            return False
    return True


@cython.final
@cython.cclass
class Cliques:
    """Covers the edges greedily. A clique must cover as many new edges as it has members.
    A node is a literal for at-most-one, and twice a variable for all-different."""

    draft: Draft
    edges: vector[Index]  # two nodes and the call
    starts: vector[Index]
    neighbours: vector[Keyed]  # the node, and the call
    clique: vector[Index]
    covered: vector[Index]
    candidates: vector[Index]
    marks: vector[Value]
    mark: Value
    budget: Value

    def __init__(self, draft: Draft) -> None:
        self.draft = draft

    def at_most_one(self) -> None:
        draft = self.draft
        lits: vector[Index] = vector[Index]()
        self.edges.clear()
        for at in range(draft.roles.size()):
            spend(1)
            if self._is_pair(at, AT_MOST):
                self._add_conflict(at)
            elif _read_clause(draft, at, cython.address(lits)) and lits.size() == 2:
                self._add_edge(lits[0] ^ 1, lits[1] ^ 1, at)
        self._cover(False)

    def all_different(self) -> None:
        row = self.draft.row
        self.edges.clear()
        for at in range(self.draft.roles.size()):
            spend(1)
            if self._is_pair(at, UNEQUAL) and row.limit == 0:
                if row.terms[0].key == -row.terms[1].key:
                    self._add_edge(2 * row.terms[0].index, 2 * row.terms[1].index, at)
        self._cover(True)

    @cython.cfunc
    def _is_pair(self, at: Index, shape: Index) -> cython.bint:
        draft = self.draft
        if draft.roles[at].shape != shape or draft.roles[at].context != POSTED:
            return False
        return draft.read_row(at) and draft.row.terms.size() == 2

    @cython.cfunc
    def _add_conflict(self, at: Index) -> cython.void:
        """If the row rules out just one pair of values of two 0..1 variables."""
        row = self.draft.row
        for term in row.terms:
            x = self.draft.model.variables[term.index]
            weight: Value = term.key if term.key > 0 else -term.key
            if x.lo != 0 or x.hi != 1 or row.most <= row.limit or row.most - row.limit > weight:
                return
        a, b = row.terms[0], row.terms[1]
        first: Index = 2 * a.index + (1 if a.key < 0 else 0)
        self._add_edge(first, 2 * b.index + (1 if b.key < 0 else 0), at)

    @cython.cfunc
    def _add_edge(self, a: Index, b: Index, at: Index) -> cython.void:
        if a >> 1 != b >> 1:
            self.edges.push_back(a)
            self.edges.push_back(b)
            self.edges.push_back(at)

    @cython.cfunc
    def _cover(self, is_distinct: cython.bint) -> None:
        count: Index = self.edges.size()
        if count < 3 * _FEWEST:
            return
        announce(count * cython.sizeof(Keyed) + 24 * self.draft.parents.size())
        self._link()
        self.budget = _STEPS * count // 3
        for edge in range(0, count, 3):
            if self.budget < 0 or not self._is_open(self.edges[edge + 2]):
                continue
            a, b = self.edges[edge], self.edges[edge + 1]
            if min(self._degree(a), self._degree(b)) < _FEWEST - 1:
                continue
            left = self.budget
            self._grow(a, b)
            spend(left - self.budget)
            size: Index = self.clique.size()
            if size < _FEWEST or size > self.covered.size():
                continue
            pays: cython.bint = self._is_crowded() if is_distinct else size <= _LONGEST_ROW
            for at in self.covered:
                self.draft.roles[at].shape = GONE if pays else OPAQUE
            if pays:
                self._write(self.edges[edge + 2], is_distinct)
                self.draft.note("allDifferent" if is_distinct else "atMostOne", 1)

    @cython.cfunc
    def _is_crowded(self) -> cython.bint:
        """With values to spare, all_different prunes no more than its pairs, and is slower."""
        variables = self.draft.model.variables.data()
        lo, hi = variables[self.clique[0] >> 1].lo, variables[self.clique[0] >> 1].hi
        for node in self.clique:
            lo, hi = min(lo, variables[node >> 1].lo), max(hi, variables[node >> 1].hi)
        size: Value = self.clique.size()
        if hi - lo > _STEPS * size:
            return False
        spare: Value = size + size // 4
        owe(size * (hi - lo))
        for value in range(lo, hi + 1):
            for node in self.clique:
                self.budget -= 1
                if self.draft.contains(node >> 1, value):
                    spare -= 1
                    break
            if spare < 0:
                return False
        return True

    @cython.cfunc
    def _is_open(self, at: Index) -> cython.bint:
        return self.draft.roles[at].shape > OPAQUE

    @cython.cfunc
    def _degree(self, node: Index) -> Index:
        return self.starts[node + 1] - self.starts[node]

    @cython.cfunc
    def _link(self) -> cython.void:
        nodes: Index = 2 * self.draft.parents.size()
        count: Index = self.edges.size()
        self.starts.assign(nodes + 1, 0)
        self.marks.resize(nodes)
        for edge in range(0, count, 3):
            self.starts[self.edges[edge]] += 1
            self.starts[self.edges[edge + 1]] += 1
        for node in range(nodes):
            self.starts[node + 1] += self.starts[node]
        self.neighbours.resize(self.starts[nodes])
        for edge in range(count - 3, -1, -3):
            for side in range(2):
                node = self.edges[edge + side]
                self.starts[node] -= 1
                other = self.edges[edge + 1 - side]
                self.neighbours[self.starts[node]] = Keyed(other, self.edges[edge + 2])

    @cython.cfunc
    def _grow(self, a: Index, b: Index) -> cython.void:
        """A maximal clique around an edge, and the calls that it would replace."""
        self.clique.clear()
        self.candidates.clear()
        for is_open in range(2):  # the last candidate is tried first
            for place in range(self.starts[a + 1] - 1, self.starts[a] - 1, -1):
                if self._is_open(self.neighbours[place].index) == is_open:
                    self.candidates.push_back(self.neighbours[place].key)
        self.candidates.push_back(b)
        self.clique.push_back(a)
        while not self.candidates.empty():
            node = self.candidates.back()
            self.clique.push_back(node)
            self.mark += 1
            for place in range(self.starts[node], self.starts[node + 1]):
                self.marks[self.neighbours[place].key] = self.mark
            self.budget -= self._degree(node) + self.candidates.size()
            kept: Index = 0
            for candidate in self.candidates:
                if self.marks[candidate] == self.mark:
                    self.candidates[kept] = candidate
                    kept += 1
            self.candidates.resize(kept)
        self.mark += 1
        self.covered.clear()
        for node in self.clique:
            for place in range(self.starts[node], self.starts[node + 1]):
                neighbour = self.neighbours[place]
                if self.marks[neighbour.key] == self.mark and self._is_open(neighbour.index):
                    self.covered.push_back(neighbour.index)
            self.marks[node] = self.mark

    @cython.cfunc
    def _write(self, at: Index, is_distinct: cython.bint) -> None:
        draft = self.draft
        xs: vector[Term] = vector[Term]()
        signs: vector[Term] = vector[Term]()
        arguments: vector[Term] = vector[Term]()
        limit: Value = 1
        for node in self.clique:
            xs.push_back(Term(VARIABLE, 0, node >> 1))
            signs.push_back(Term(INT, 0, -1 if node & 1 else 1))
            limit -= node & 1
        if is_distinct:
            arguments.push_back(draft.array(cython.address(xs)))
            name = "fzn_all_different_int"
        else:
            arguments.push_back(draft.array(cython.address(signs)))
            arguments.push_back(draft.array(cython.address(xs)))
            arguments.push_back(Term(INT, 0, limit))
            is_integer: cython.bint = draft.model.variables[xs[0].value].kind == INT
            name = "int_lin_le" if is_integer else "bool_lin_le"
        draft.rewrite(at, name, OPAQUE, arguments.data(), arguments.size())
