"""all_different at domain strength (Régin §4.2), and its exact disentailment test.

The constraint can hold while a matching gives each variable a value of its own. The matching is
kept across backtracking and repaired where a variable has lost its value. A Hall set has as many
values as variables, so its values leave all other variables; the filter finds these sets as
strongly connected components. An exempt value is a refuge, which is always free.

A walk over a domain stops at the first unmatched value, hence within n + 1 steps at any width, and
a repair or a run costs O(n²) at most. Reasons are lazy, and name one Hall set (Downing, Feydy and
Stuckey, "Explaining alldifferent").
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.algorithms.components import Components
from cython.cimports.fzn_solver.algorithms.matching import Matching
from cython.cimports.fzn_solver.algorithms.numbering import Numbering
from cython.cimports.fzn_solver.budget.steps import gives_up, is_stopped
from cython.cimports.fzn_solver.constraints.distinct.exemptions import Exemptions
from cython.cimports.fzn_solver.engine.domains import Domains
from cython.cimports.fzn_solver.engine.propagator import Propagator
from cython.cimports.fzn_solver.engine.records import EXPENSIVE, NONE, Priority, Reason, Var
from cython.cimports.fzn_solver.native import Index, Value, narrow, sort, vector, wide

from fzn_solver.model.intset import IntSet
from fzn_solver.standard import TYPE_CHECKING

# The arcs, for each variable, that a quick search may ask for.
_MOST_PROBES = cython.declare(Value, 12)


class MatchingTest(Propagator):
    """Fails when some variables have too few values between them, and never prunes.

    The matching is the witness that this is not so (Fages and Soliman §3.1).
    """

    if TYPE_CHECKING:
        xs: vector[Var]
        refuges: vector[Value]  # by place: the exempt value that it was last matched to
        vacated: vector[Index]  # the numbers of the values that this run has unmatched
        is_stuck: vector[int]  # by place: no augmenting path is to be sought through it
        hall_values: vector[Value]  # scratch for `explain`

    def __init__(self, xs: list[Var], exempt: IntSet | None = None) -> None:
        for x in xs:
            self.xs.push_back(x)
        self.exempt = Exemptions(exempt)
        self.numbering = Numbering(3 * len(xs))
        # Places in `xs` are matched to numbers of values, or each to a refuge of its own.
        self.first_refuge = 3 * len(xs)
        self.matching = Matching(len(xs), 4 * len(xs))
        self.refuges.resize(len(xs))
        self.is_stuck.resize(len(xs))

    def attach(self, d: Domains) -> Priority:
        for at in range(self.xs.size()):
            d.watch_domain(self.xs[at], at)
        return EXPENSIVE

    def propagate(self, d: Domains) -> cython.bint:
        why = self.refute(d)
        return why == NONE or d.fail(why)

    def refute(self, d: Domains) -> Reason:
        count: Index = self.xs.size()
        self._make_room()
        if self.fresh or self.matching.size < count:
            self.changed.clear()
            for at in range(count):
                self.changed.push_back(at)
        self.vacated.clear()
        for at in self.changed:
            if not self._is_matched(d, at):
                if NONE < self.matching.mates[at] < self.first_refuge:
                    self.vacated.push_back(self.matching.mates[at])
                self.matching.unmatch(at)
        for at in self.changed:
            if gives_up(count):
                return NONE
            if self.matching.mates[at] != NONE or self._swap(d, at):
                continue
            if not self._rematch(d, at):
                reached = cython.address(self.matching.reached)
                return self._because_confined(d, reached.data(), reached.size())
        return NONE

    def _make_room(self) -> cython.void:
        """Wide domains bring ever new values: one for each variable, at most, in one run."""
        if self.numbering.values.size() > 2 * self.xs.size():
            self.numbering.clear()
            self.matching.clear()

    def _matched_value(self, at: Index) -> Value:
        if self.matching.mates[at] >= self.first_refuge:
            return self.refuges[at]
        return self.numbering.values[self.matching.mates[at]]

    def _is_matched(self, d: Domains, at: Index) -> cython.bint:
        return self.matching.mates[at] != NONE and d.contains(self.xs[at], self._matched_value(at))

    def _vacancy_for(self, d: Domains, at: Index) -> Index:
        """A vacated value that this variable can take. In a permutation no others are free."""
        for number in self.vacated:
            is_free: cython.bint = self.matching.loads[number] == 0
            if is_free and d.contains(self.xs[at], self.numbering.values[number]):
                return number
        return NONE

    def _swap(self, d: Domains, start: Index) -> cython.bint:
        """The likeliest repair: take a vacancy, or the value of a variable that can take one."""
        vacancy = self._vacancy_for(d, start)
        if vacancy != NONE:
            self.matching.match(start, vacancy)
            return True
        x = self.xs[start]
        value = d.lb(x)
        while value <= d.ub(x) and not self.vacated.empty():
            number = self.numbering.find(value)
            if number == NONE or self.matching.loads[number] == 0:
                break  # a free value, which the search finds as quickly
            owner = self.matching.first_mates[number]
            vacancy = self._vacancy_for(d, owner)
            if vacancy != NONE:
                self.matching.match(owner, vacancy)
                self.matching.match(start, number)
                return True
            value = d.next_value(x, value)
        return False

    def _rematch(self, d: Domains, start: Index) -> cython.bint:
        """Search for an augmenting path from an unmatched variable."""
        self.matching.search_from(start)
        while (at := self.matching.next_left()) != NONE:
            if self.is_stuck[at]:
                continue
            if gives_up(self.xs.size()):
                return True
            vacancy = self._vacancy_for(d, at)
            if vacancy != NONE:
                return self.matching.offer(vacancy)
            x = self.xs[at]
            value = d.lb(x)
            while value <= d.ub(x):
                if self.exempt.contains(value):
                    self.refuges[at] = value
                    return self.matching.offer(self.first_refuge + at)
                if self.matching.offer(self.numbering.number(value)):
                    return True
                if d.is_fixed(x):  # a constant may be too large to step beyond
                    break
                value = d.next_value(x, value)
        return False

    def _because_confined(self, d: Domains, places: cython.pointer[Index], count: Index) -> Reason:
        """Because these variables have no values but those that are matched to them."""
        return d.lazy(self._note_confined(d, places, count))

    def _note_confined(self, d: Domains, places: cython.pointer[Index], count: Index) -> Index:
        payload = d.note(count)
        matched: Index = 0
        for rank in range(count):
            d.note(self.xs[places[rank]])
            matched += self.matching.mates[places[rank]] != NONE
        d.note(matched)
        for rank in range(count):
            if self.matching.mates[places[rank]] != NONE:
                d.note(self._matched_value(places[rank]))
        return payload

    def explain(self, d: Domains, payload: Index, x: Var, bound: Value) -> cython.void:
        values_at = payload + 1 + d.noted(payload)
        self.hall_values.clear()
        for rank in range(d.noted(values_at)):
            self.hall_values.push_back(d.noted(values_at + 1 + rank))
        sort(self.hall_values.begin(), self.hall_values.end())
        for place in range(payload + 1, values_at):
            _because_among(d, d.noted(place), cython.address(self.hall_values))


@cython.cfunc
def _because_among(d: Domains, x: Var, values: cython.pointer[vector[Value]]) -> cython.void:
    """Because `x` has no value outside these, which ascend."""
    covered = d.root_lb(x) - 1
    for value in values[0]:
        if value - 1 > covered:
            d.because_outside(x, covered + 1, value - 1)
        covered = max(covered, value)
    if covered < d.root_ub(x):
        d.because_outside(x, covered + 1, d.root_ub(x))


class DomainFilter(MatchingTest):
    """Leaves the values of fixed variables to `ValueFilter`.

    The graph has a node for each variable, with arcs to those whose matched values it could take.
    A last node stands for all unmatched values, and has an arc to every variable. Each component
    but its own becomes a Hall set once the values of the earlier ones are removed.
    """

    if TYPE_CHECKING:
        open_places: vector[Index]  # scratch for `_is_one_component`

    def __init__(self, xs: list[Var], exempt: IntSet | None = None) -> None:
        super().__init__(xs, exempt)
        self.graph = Components()
        self.idempotent = True

    def propagate(self, d: Domains) -> cython.bint:
        if not MatchingTest.propagate(self, d):
            return False
        return is_stopped(0) or self._is_one_component(d) or self._reserve_hall_sets(d)

    def _is_one_component(self, d: Domains) -> cython.bint:
        """A quick proof that nothing can be pruned: the open variables all reach each other.

        In a dense graph it looks at O(n) arcs. It gives up long before it has cost what building
        the graph would.
        """
        count: Value = self.xs.size()
        arcs: Value = 0
        self.open_places.clear()
        for at in range(count):
            x = self.xs[at]
            if not d.is_fixed(x):
                self.open_places.push_back(at)
                arcs += min(narrow(wide(d.ub(x)) - d.lb(x)), count)
        probes = min(arcs // 2, _MOST_PROBES * count)
        return self._reaches_all(d, True, probes) and self._reaches_all(d, False, probes)

    def _reaches_all(self, d: Domains, forwards: cython.bint, probes: Value) -> cython.bint:
        """Search from the first open place, moving those that are reached to the front."""
        places = self.open_places.data()
        count: Index = self.open_places.size()
        reached: Index = 1
        expanded: Index = 0
        while expanded < reached < count and probes > 0:
            at = places[expanded]
            expanded += 1
            probes -= count - reached
            for rank in range(reached, count):
                other = places[rank]
                tail = at if forwards else other
                head = other if forwards else at
                if d.contains(self.xs[tail], self._matched_value(head)):
                    places[rank] = places[reached]
                    places[reached] = other
                    reached += 1
        return reached >= count

    def _is_dealt_with(self, d: Domains, at: Index) -> cython.bint:
        """Whether the values of this variable's component have left the others by other means."""
        # Not `is_fixed`: if this run fixed it, later Hall sets rely on its value being removed.
        return self.graph.first_arcs[at] == self.graph.first_arcs[at + 1]

    def _reserve_hall_sets(self, d: Domains) -> cython.bint:
        self._build_graph(d)
        if is_stopped(0):
            return True
        self.graph.find()
        for component in range(self.graph.count - 1):
            if gives_up(self.xs.size()):
                return True
            if not self._reserve_values(d, component):
                return False
        return True

    def _build_graph(self, d: Domains) -> cython.void:
        self.graph.clear()
        for x in self.xs:
            if not d.is_fixed(x):
                if gives_up(self.xs.size()):
                    return
                self._add_arcs(d, x)
            self.graph.end_node()
        for at in range(self.xs.size()):
            self.graph.add_arc(at)
        self.graph.end_node()

    def _add_arcs(self, d: Domains, x: Var) -> cython.void:
        value = d.lb(x)
        while value <= d.ub(x):
            number = self.numbering.find(value)
            if number == NONE or self.matching.loads[number] == 0:
                self.graph.add_arc(self.xs.size())  # through which it reaches every node
                return
            self.graph.add_arc(self.matching.first_mates[number])
            value = d.next_value(x, value)

    def _reserve_values(self, d: Domains, component: Index) -> cython.bint:
        """Remove the values of a Hall set from the variables of the later components."""
        start = self.graph.starts[component]
        end = self.graph.starts[component + 1]
        members = self.graph.members.data()
        if self._is_dealt_with(d, members[start]):
            return True
        why: Reason = NONE
        for outside in range(end, self.graph.members.size()):
            if members[outside] == self.xs.size() or d.is_fixed(self.xs[members[outside]]):
                continue
            if gives_up(end - start):
                return True
            x = self.xs[members[outside]]
            for inside in range(start, end):
                value = self._matched_value(members[inside])
                if d.contains(x, value):
                    if why == NONE:
                        why = self._because_confined(d, members + start, end - start)
                    if not d.remove(x, value, why):
                        return False
        return True
