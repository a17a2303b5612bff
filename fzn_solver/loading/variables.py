"""Maps the model's variables to the engine's.

Aliases share one variable, and a Boolean is a literal that is made as late as possible, so that
a reified comparison can supply it.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import cython
from cython.cimports.fzn_solver.budget.steps import announce, spend
from cython.cimports.fzn_solver.constraints.arguments import Converter
from cython.cimports.fzn_solver.constraints.poster import Poster
from cython.cimports.fzn_solver.engine.records import FALSE, NONE, TRUE, Lit, Var
from cython.cimports.fzn_solver.model.model import Model, Solution
from cython.cimports.fzn_solver.model.terms import (
    BOOL,
    FLOAT,
    INT,
    SET,
    VARIABLE,
    Call,
    Kind,
    bits_of,
    float_of,
)
from cython.cimports.fzn_solver.native import Index, Value, narrow, vector

from fzn_solver.budget.steps import paced
from fzn_solver.constraints.definition import ArgumentError, Span
from fzn_solver.model.intset import IntSet
from fzn_solver.model.items import Ref
from fzn_solver.presolve.ranges import Edges, edges_of

if TYPE_CHECKING:
    from collections.abc import Callable

    from fzn_solver.constraints.floats.variables import Floats
    from fzn_solver.constraints.sets.variable import SetVar


class Variables(Converter):
    if TYPE_CHECKING:
        parents: vector[Index]  # twice the alias's index, plus one if it is the negation
        handles: vector[Index]  # of those without a parent: a literal or a variable

    def __init__(self, model: Model, p: Poster) -> None:
        super().__init__(model)
        self.p = p
        self.assumed: dict[int, Edges] = {}  # of those whose range is narrower than the model's
        self.sets: dict[int, SetVar] = {}
        self.floats: Floats | None = None
        announce(3 * cython.sizeof(Index) * model.variables.size())
        self.handles.assign(model.variables.size(), NONE)
        for index in range(model.variables.size()):
            self.parents.push_back(2 * index)

    def _find(self, index: Index) -> Index:
        while True:
            parent = self.parents[index]
            above = self.parents[parent >> 1]
            if above >> 1 == parent >> 1:
                return parent
            self.parents[index] = above ^ (parent & 1)
            self.parents[parent >> 1] = self.parents[above >> 1] ^ (above & 1)

    def merge(self, call: Call, opposite: cython.bint) -> cython.bint:
        """Make the two arguments one variable, if they are variables and not one already."""
        terms = self.model.terms.data() + call.first
        if terms[0].kind != VARIABLE or terms[1].kind != VARIABLE:
            return False
        kept = self._find(terms[0].value)
        alias = self._find(terms[1].value)
        if kept >> 1 == alias >> 1:
            return False
        if self.model.variables[alias >> 1].kind == BOOL or (
            self.model.variables[kept >> 1].unbounded
        ):
            kept, alias = alias, kept
        self.parents[alias >> 1] = kept ^ (alias & 1) ^ opposite
        return True

    def make_integers(
        self, spans: dict[int, Span], reach: Value, is_clamped: cython.bint
    ) -> cython.void:
        """`spans` has what is known of the variables that were declared without bounds. If the
        model `is_clamped`, a value beyond an edge is moved to that edge, and otherwise left out."""
        count: Index = self.parents.size()
        for index in range(count):
            declared = self.model.variables[index]
            if self.parents[index] != 2 * index or declared.kind != INT:
                continue
            if index in spans:
                self._make_integer(index, *self._assume(index, spans[index], reach, is_clamped))
            else:
                self._make_integer(index, declared.lo, declared.hi)
        for index in range(count):
            declared = self.model.variables[index]
            root = self._find(index) >> 1
            if (
                declared.kind == INT
                and not declared.unbounded
                and (root != index or declared.ranges)
            ):
                if self.model.variables[root].kind == INT:
                    domain = self.model.domain(index)
                    if is_clamped and root in self.assumed:
                        domain = self.assumed[root].clamp(domain)
                    self.p.restrict(self.var(index), domain)

    def _assume(self, index: int, span: Span, reach: int, is_clamped: bool) -> tuple[int, int]:
        if span.lo is not None and span.hi is not None and span.lo > span.hi:
            return 1, 0
        edges = edges_of(span, reach)
        lo, hi = edges.lo or span.lo or 0, edges.hi or span.hi or 0
        if edges != (None, None):
            self.assumed[index] = edges
        if is_clamped and lo > hi:  # all of it lies beyond one edge
            return (hi, hi) if edges.hi else (lo, lo)
        return lo, hi

    def _make_integer(self, index: Index, lo: int, hi: int) -> None:
        if lo > hi:
            self.p.fail()
            lo = hi = 0
        spend(30)
        self.handles[index] = self.p.d.new_var(lo, hi)

    def make_others(self, universes: dict[int, IntSet]) -> cython.void:
        """The floats and sets."""
        for index in range(self.parents.size()):
            if self.model.variables[index].kind == FLOAT:
                self.handles[index] = self._new_float(index)
            elif self.model.variables[index].kind == SET:
                self.sets[index] = _set_class().declare(self.p, universes[index])

    def _new_float(self, index: Index) -> Var:
        spend(200)
        floats = self._floats()
        domain = self.model.float_domain(index)
        if not domain.ranges:
            self.p.fail()
            return floats.constant(0.0)
        x = floats.declare(domain.ranges[0][0], domain.ranges[-1][1])
        if len(domain.ranges) > 1:
            floats.restrict(x, domain)
        return x

    def _floats(self) -> Floats:
        if self.floats is None:
            from fzn_solver.constraints.floats.variables import Floats

            self.floats = Floats.of(self.p)
        return self.floats

    def make_booleans(self) -> cython.void:
        """Make the literals that nothing has asked for, and apply their aliases' domains."""
        for index in range(self.parents.size()):
            declared = self.model.variables[index]
            if self.model.variables[self._find(index) >> 1].kind != BOOL:
                continue
            spend(20)
            lit = self.lit(index)
            if not declared.unbounded and (declared.ranges or declared.lo > 0 or declared.hi < 1):
                domain = self.model.domain(index)
                self.p.clause([TRUE if 0 in domain else lit])
                self.p.clause([TRUE if 1 in domain else lit ^ 1])

    def bind(self, index: Index, lit: Lit) -> cython.void:
        root = self._find(index)
        if self.handles[root >> 1] == NONE:
            self.handles[root >> 1] = lit ^ (root & 1)
        else:
            self.p.same(self.lit(index), lit)

    def lit(self, index: Index) -> Lit:
        root = self._find(index)
        if self.handles[root >> 1] == NONE:
            self.handles[root >> 1] = self.p.d.new_lit() ^ (root & 1)
        return self.handles[root >> 1] ^ (root & 1)

    def var(self, index: Index) -> Var:
        root = self._find(index) >> 1
        if self.model.variables[root].kind == BOOL:
            return self.p.as_var(self.lit(index))
        return self.handles[root]

    def variable(self, index: Index, kind: Kind) -> Any:
        if kind == SET:
            return self.sets[index]
        return self.lit(index) if kind == BOOL else self.var(index)

    def constant(self, value: Value, kind: Kind) -> Any:
        if kind == BOOL:
            return TRUE if value else FALSE
        if kind == FLOAT:
            return self._floats().constant(float_of(value))
        if narrow(value) != value:
            raise ArgumentError(f"{value} cannot stand for a variable: its negation needs 65 bits")
        return self.p.constant(value)

    def constant_set(self, members: IntSet) -> Any:
        return _set_class().constant(members)

    def discrete(self, index: Index) -> list[Var]:
        """The engine's variables that fix one of the model's; none for a float."""
        spend(10)
        kind = self.model.variables[index].kind
        if kind == SET:
            return [self.p.as_var(lit) for lit in self.sets[index].members.values()]
        return [] if kind == FLOAT else [self.var(index)]

    def decisions(self) -> list[Var]:
        """The discrete variables that the modeller wrote, and no constraint defines."""
        found = []
        for index in range(self.parents.size()):
            declared = self.model.variables[index]
            if not declared.introduced and not declared.defined:
                root = self._find(index) >> 1
                if self.model.variables[root].kind == BOOL:
                    spend(5)
                    found.append(self.p.d.atoms[self.lit(root)].var)
                else:
                    found += self.discrete(root)
        return found

    def shown(self) -> list[int]:
        """The model's output variables."""
        terms = [self.model.term(output.term) for output in self.model.outputs]
        members = [x for term in terms for x in (term if isinstance(term, list) else [term])]
        return [ref.variable for ref in paced(members) if isinstance(ref, Ref)]

    def outputs(self) -> list[Var]:
        """The engine's variables that fix the outputs, `loose_floats` aside."""
        found = []
        for index in self.shown():
            found += self.discrete(index)
            if self.floats is not None and self.model.variables[index].kind == FLOAT:
                if (shadow := self.floats.shadows.get(self.var(index))) is not None:
                    found.append(shadow.integer & ~1)
        return found

    def loose_floats(self) -> list[int]:
        """The float outputs that are neither fixed nor a fraction of an integer."""
        if self.floats is None:
            return []
        shown = [x for x in dict.fromkeys(self.shown()) if self.model.variables[x].kind == FLOAT]
        tied = self.floats.shadows
        return [x for x in shown if self.var(x) not in tied and not self.p.is_fixed(self.var(x))]

    def solution(self, float_value: Callable[[Var], float] | None = None) -> Solution:
        """The values of the model's variables, now that the engine's discrete ones are fixed."""
        d = self.p.d
        solution = Solution([])
        solution.values.resize(self.parents.size())
        for index in range(self.parents.size()):
            root = self._find(index)
            handle = self.handles[root >> 1]
            kind = self.model.variables[root >> 1].kind
            if kind == BOOL:
                solution.values[index] = d.is_true(handle ^ (root & 1))
            elif kind == INT:
                solution.values[index] = d.lb(handle)
            elif kind == SET:
                solution.sets[index] = self.sets[index].value(self.p)
            elif float_value is not None:
                solution.values[index] = bits_of(float_value(handle))
        return solution


def _set_class() -> type[SetVar]:
    from fzn_solver.constraints.sets.variable import SetVar

    return SetVar
