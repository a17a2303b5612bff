"""The inference log: what the engine infers, learns and deletes, for whoever listens."""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.engine.domains import Domains
from cython.cimports.fzn_solver.engine.records import (
    CONFINEMENT,
    CORE,
    DECLARED,
    IMPORTED,
    LEARNT,
    LEMMA,
    LOCAL,
    OBJECTIVE,
    PROBED,
    SEARCH,
    Lit,
    Owner,
)
from cython.cimports.fzn_solver.native import Index

from fzn_solver.standard import Any


class Justification:
    """The owners that are no constraint, as `records.pxd` describes them."""

    declared = DECLARED
    search = SEARCH
    learnt = LEARNT
    local = LOCAL
    imported = IMPORTED
    objective = OBJECTIVE
    probed = PROBED
    core = CORE
    lemma = LEMMA
    confinement = CONFINEMENT


class justified:
    """Whatever is posted within this context belongs to `owner`."""

    def __init__(self, d: Domains, owner: Owner) -> None:
        self._domains, self._owner = d, owner

    def __enter__(self) -> None:
        d: Domains = self._domains
        self._owner, d.owner = d.owner, self._owner

    def __exit__(self, *_: object) -> None:
        self.__enter__()  # which swaps them back


class Listener:
    """A clause is a list of pairs (x, bound), for x >= bound. A listener may ask for reasons, but
    changes nothing, and raises nothing: the engine would swallow it."""

    reads_clauses = True  # or else it may be given empty ones

    def infer(self, index: int, first_event: int, consistent: bool) -> None:
        """A propagator has run, and made the events from `first_event` on."""

    def learn(self, clause: list[tuple[int, int]], owner: int) -> None:
        """A clause or a single bound is about to be added: posted, learnt or required."""

    def delete(self, clause: list[tuple[int, int]]) -> None:
        """A clause leaves the arena. It may lack literals that have become false at the root."""

    def commit(self) -> None:
        """The events are root facts, about to lose their reasons; or the root has failed."""

    def solution(self) -> None:
        """The engine holds one that has passed its check."""

    def conclude(self) -> None:
        """The search claims that no further, or no better, solution exists."""


class Log:
    """Compiled callers test `is_heard` first, so that silence costs one branch."""

    def __init__(self, d: Domains) -> None:
        self.d = d
        self.listeners: list[Listener] = []
        self.is_heard = False

    def listen(self, listener: Listener) -> None:
        self.listeners.append(listener)
        self.is_heard = True

    def infer(self, propagator: Index, first_event: Index, consistent: cython.bint) -> cython.void:
        for listener in self.listeners:
            listener.infer(propagator, first_event, consistent)

    def learn(self, clause: Any, owner: Owner) -> cython.void:
        for listener in self.listeners:
            listener.learn(clause, owner)

    def delete(self, clause: Any) -> cython.void:
        for listener in self.listeners:
            listener.delete(clause)

    def commit(self) -> cython.void:
        for listener in self.listeners:
            listener.commit()

    def solution(self) -> None:
        for listener in self.listeners:
            listener.solution()

    def conclude(self) -> None:
        for listener in self.listeners:
            listener.conclude()

    def bounds(self, lits: cython.pointer[Lit], count: Index) -> Any:
        if not self.listeners[-1].reads_clauses:  # only the first may be such a one
            return []
        return [(self.d.atoms[lits[at]].var, self.d.atoms[lits[at]].value) for at in range(count)]
