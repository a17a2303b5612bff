"""The variables that a neighbourhood is about, and the ways of choosing which to free."""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.budget.steps import spend
from cython.cimports.fzn_solver.engine.records import NONE, Var
from cython.cimports.fzn_solver.model.incidence import Incidence
from cython.cimports.fzn_solver.native import Index, Keyed, Value, sort, vector
from cython.cimports.fzn_solver.search.branching.brancher import Experience

from fzn_solver.standard import TYPE_CHECKING


class Scope:
    """Each public method marks `count` variables in `is_free`."""

    if TYPE_CHECKING:
        xs: vector[Var]
        origins: vector[Index]  # the model's variable behind each; a set has several in a row
        places: vector[Index]  # by the model's variable: its first place in `xs`
        is_free: vector[bool]
        variable_stamps: vector[Value]
        constraint_stamps: vector[Value]
        frontier: vector[Index]

    def __init__(
        self, members: list[tuple[Index, Var]], incidence: Incidence, experience: Experience
    ) -> None:
        self.incidence = incidence
        self.experience = experience
        self.places.assign(incidence.use_starts.size(), NONE)
        for index, x in members:
            spend(5)
            if self.places[index] == NONE:
                self.places[index] = self.xs.size()
            self.origins.push_back(index)
            self.xs.push_back(x)
        self.variable_stamps.resize(incidence.use_starts.size())
        self.constraint_stamps.resize(incidence.scope_starts.size())
        self.missing = 0
        self.stamp = 0
        self.effort = 0  # of the last choice

    def __len__(self) -> int:
        return self.xs.size()

    def _begin(self, count: Index) -> cython.void:
        self.is_free.assign(self.xs.size(), False)
        self.effort = self.xs.size()
        self.missing = min(count, self.effort)

    def _free(self, place: Index) -> cython.void:
        if self.missing and not self.is_free[place]:
            self.is_free[place] = True
            self.missing -= 1

    def _any_kept(self) -> Index:
        place: Index = self.experience.random_below(self.xs.size())
        while self.is_free[place]:
            place = (place + 1) % self.xs.size()
        return place

    def scatter(self, count: Index) -> None:
        """At random."""
        self._begin(count)
        size: Index = self.xs.size()
        for place in range(size):
            if self.experience.random_below(size - place) < self.missing:
                self._free(place)

    def stretch(self, count: Index) -> None:
        """A few runs of neighbours: models list the variables of one thing together."""
        self._begin(count)
        length: Index = 1 + count // (1 + self.experience.random_below(3))
        while self.missing:
            start = self._any_kept()
            for step in range(length):
                self._free((start + step) % self.xs.size())

    def gather(self, count: Index) -> None:
        """Those with nearly the same values: a window in time, or the contents of a few bins."""
        self._begin(count)
        ranking: vector[Keyed] = vector[Keyed]()
        for place in range(self.xs.size()):
            ranking.push_back(Keyed(self.experience.best_value(self.xs[place]), place))
        sort(ranking.begin(), ranking.end())
        size: Index = ranking.size()
        length: Index = 1 + count // (1 + self.experience.random_below(3))
        while self.missing:
            start: Index = self.experience.random_below(size)
            start = max(0, min(start - length // 2, size - length))
            while self.is_free[ranking[start].index]:
                start = (start + 1) % size
            for at in range(start, min(start + length, size)):
                self._free(ranking[at].index)

    def follow(self, count: Index, first: Value) -> None:
        """Stretches of a tour, if a value is the number, from `first`, of the next variable."""
        self._begin(count)
        length: Index = 1 + count // (1 + self.experience.random_below(3))
        while self.missing:
            place: Value = self._any_kept()
            for _ in range(length):
                self._free(place)
                place = self.experience.best_value(self.xs[place]) - first
                if not 0 <= place < self.xs.size():
                    break

    def surround(self, count: Index, seeds: list[Index]) -> None:
        """Those nearest in the constraint graph to some of the model's variables, or to any."""
        self._begin(count)
        self.stamp += 1
        self.frontier.clear()
        for index in seeds:
            self._reach(index)
        breadth: Index = 2 + count // (1 + self.experience.random_below(4))
        head: Index = 0
        while self.missing:
            if head == self.frontier.size():
                place = self._any_kept()
                self._free(place)
                self._reach(self.origins[place])
            else:
                self._spread(self.frontier[head], breadth)
                head += 1

    def _reach(self, index: Index) -> cython.void:
        if self.variable_stamps[index] != self.stamp:
            self.variable_stamps[index] = self.stamp
            self.frontier.push_back(index)
            place = self.places[index]
            while 0 <= place < self.xs.size() and self.origins[place] == index:
                self._free(place)
                place += 1

    def _spread(self, index: Index, breadth: Index) -> cython.void:
        """A constraint on many variables says little of which belong together: it is sampled."""
        graph = self.incidence
        first_use = graph.use_starts[index]
        uses = graph.use_starts[index + 1] - first_use
        turn: Index = self.experience.random_below(uses) if uses else 0
        for step in range(uses):
            at = graph.uses[first_use + (turn + step) % uses]
            if self.constraint_stamps[at] == self.stamp:
                continue
            self.constraint_stamps[at] = self.stamp
            first = graph.scope_starts[at]
            size = graph.scope_starts[at + 1] - first
            offset: Index = self.experience.random_below(size)
            for member in range(size if size <= 2 * breadth else 2):
                self._reach(graph.scopes[first + (offset + member) % size])
                self.effort += 2
