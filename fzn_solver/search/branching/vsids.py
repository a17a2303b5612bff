"""VSIDS search: decide the atom that took part in most recent conflicts.

After Moskewicz et al. (Chaff, DAC 2001), with phase saving (Pipatsrisawat and Darwiche, SAT 2007).
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.engine.domains import Domains
from cython.cimports.fzn_solver.engine.records import NONE, ZERO, Bound, Lit, Var
from cython.cimports.fzn_solver.native import Index, vector
from cython.cimports.fzn_solver.search.branching.brancher import Brancher, Experience

from fzn_solver.standard import TYPE_CHECKING

# In `places`, for an atom that is off the heap only until backtracking.
_PARKED = cython.declare(Index, -2)


class VSIDS(Brancher):
    """Only atoms that have been in a conflict are candidates; the rest are for `Completion`."""

    if TYPE_CHECKING:
        scores: vector[float]
        heap: vector[Index]
        places: vector[Index]
        parked: vector[Index]
        target: vector[int]  # by atom: its truth on the longest trail without a conflict
        phases: vector[int]  # by atom
        ignored: vector[int]  # by unsigned variable

    def __init__(self, experience: Experience) -> None:
        self.experience = experience
        self.parked_count = 0  # trailed, so that those parked beyond it are due back
        self.target_size = NONE  # of the trail that gave `target`; NONE to have no target
        self.increment = 1.0
        self.decay = 0.95
        self.follows_best = True

    def renew_target(self) -> None:
        """Until there is a solution to follow, aim at the longest trail from now on."""
        self.target_size = NONE if self.follows_best and self.experience.knows(ZERO) else 0

    def drop_target(self) -> None:
        self.target_size = NONE

    def save_phases(self, d: Domains) -> None:
        """From the searches that are to run in between."""
        self.phases = d.last_truth

    def restore_phases(self, d: Domains) -> None:
        for atom in range(self.phases.size()):
            d.last_truth[atom] = self.phases[atom]

    def ignore(self, xs: list[Var]) -> None:
        """Never decide the atoms of these variables."""
        for x in xs:
            if x >> 1 >= self.ignored.size():
                self.ignored.resize((x >> 1) + 1)
            self.ignored[x >> 1] = True

    def bump(self, d: Domains, involved: cython.pointer[vector[Bound]]) -> cython.void:
        self.scores.resize(d.disposable.size())
        self.places.resize(d.disposable.size(), NONE)
        for bound in involved[0]:
            if bound.var >> 1 < self.ignored.size() and self.ignored[bound.var >> 1]:
                continue
            lit = d.nearest_lit(bound.var, bound.value)
            if lit == NONE:
                continue
            atom = lit >> 1
            self.scores[atom] += self.increment
            if self.places[atom] == NONE:
                # The seed breaks ties between atoms that enter together.
                self.scores[atom] += self.increment * 1e-9 * self.experience.random_below(1 << 20)
                self._insert(atom)
            elif self.places[atom] != _PARKED:
                self._sift_up(atom, self.places[atom])
        if NONE < self.target_size < cython.cast(Index, d.events.size()):
            self._aim(d)
        self.increment /= self.decay
        if self.increment > 1e100:
            self.increment *= 1e-100
            for atom in range(self.scores.size()):
                self.scores[atom] *= 1e-100

    def _aim(self, d: Domains) -> cython.void:
        self.target_size = d.events.size() + d.events.size() // 64  # so that copying is rare
        self.target.resize(d.disposable.size())
        for atom in range(self.target.size()):
            if d.truth[2 * atom]:
                self.target[atom] = d.truth[2 * atom]

    def choose(self, d: Domains) -> Bound:
        while self.parked.size() > self.parked_count:
            self._insert(self.parked.back())
            self.parked.pop_back()
        while not self.heap.empty() and not d.is_open(2 * self.heap[0]):
            self.places[self.heap[0]] = _PARKED if d.level else NONE
            if d.level:
                self.parked.push_back(self.heap[0])
            self._pop()
        if self.parked.size() > self.parked_count:
            d.store(cython.address(self.parked_count), self.parked.size())
        return Bound(NONE, 0) if self.heap.empty() else d.atoms[self._preferred(d, self.heap[0])]

    def score_of(self, d: Domains, bound: Bound) -> cython.double:
        lit = NONE if bound.var == NONE else d.nearest_lit(bound.var, bound.value)
        return self.scores[lit >> 1] if 0 <= lit >> 1 < self.scores.size() else 0.0

    def _preferred(self, d: Domains, atom: Index) -> Lit:
        """The literal that the best solution satisfies, or the target, or that was last true."""
        bound = d.atoms[2 * atom]
        equality = d.equalities[bound.var >> 1]
        holds: cython.bint = not d.last_truth[atom]
        if self.follows_best and self.experience.knows(bound.var):
            holds = self.experience.best_value(bound.var) >= bound.value
        elif self.follows_best and equality.var != ZERO and self.experience.knows(equality.var):
            holds = self.experience.best_value(equality.var) == equality.value
        elif self.target_size != NONE and atom < self.target.size() and self.target[atom]:
            holds = self.target[atom] > 0
        return 2 * atom if holds else 2 * atom + 1

    def _insert(self, atom: Index) -> cython.void:
        self.heap.push_back(atom)
        self._sift_up(atom, self.heap.size() - 1)

    def _sift_up(self, atom: Index, place: Index) -> cython.void:
        while place > 0 and self.scores[self.heap[(place - 1) >> 1]] < self.scores[atom]:
            self.heap[place] = self.heap[(place - 1) >> 1]
            self.places[self.heap[place]] = place
            place = (place - 1) >> 1
        self.heap[place] = atom
        self.places[atom] = place

    def _pop(self) -> cython.void:
        atom: Index = self.heap.back()
        self.heap.pop_back()
        count: Index = self.heap.size()
        if count == 0:
            return
        place: Index = 0
        while 2 * place + 1 < count:
            child = 2 * place + 1
            if (
                child + 1 < count
                and self.scores[self.heap[child + 1]] > self.scores[self.heap[child]]
            ):
                child += 1
            if self.scores[self.heap[child]] <= self.scores[atom]:
                break
            self.heap[place] = self.heap[child]
            self.places[self.heap[place]] = place
            place = child
        self.heap[place] = atom
        self.places[atom] = place
