"""A worker among others: its role, what it tells them, and what it takes in."""

from __future__ import annotations

import time
from collections import deque

from fzn_solver.parallel import roles
from fzn_solver.parallel.exchange import Exchange
from fzn_solver.search.worker import Worker

_INBOX = 64  # batches of facts that wait for the root; older ones are dropped


class Member:
    """Made straight after loading, while all workers still number their variables alike."""

    def __init__(self, worker: Worker) -> None:
        self.worker = worker
        space = worker.space
        self.is_optimising = worker.model.goal.method != "satisfy"
        self.is_listing = worker.lists_all
        self.is_leader_free = worker.strategy.is_free
        self.visible = space.variables.outputs() if self.is_listing else []
        private = [x for x in space.continuous() if x >> 1 != space.objective >> 1]
        self.exchange = Exchange(space.search, private, self.visible)
        self.fingerprint = self.exchange.fingerprint()
        # The bound that beats the best solution heard of, and that solution's phases.
        self.best: tuple[int, bytes] | None = None
        self._inbox: deque[bytes] = deque(maxlen=_INBOX)
        self._next_batch = 0.0

    def join(self, number: int) -> None:
        """Takes up the role of this worker, and starts to collect nogoods."""
        self._play(roles.role_of(number, self.is_optimising, self.is_leader_free))
        self.worker.space.search.analyser.export_size = roles.LONGEST_NOGOOD
        self.worker.strategy.between_turns = self.take_in

    def go_on_alone(self) -> None:
        self._play(roles.ALL_ROUND)
        self.worker.space.search.analyser.export_size = 0

    def _play(self, role: roles.Role) -> None:
        repertoire = self.worker.strategy.repertoire
        repertoire.emphasis.clear()
        repertoire.emphasis.update(role.emphasis)
        repertoire.decay, repertoire.follows_best = role.decay, role.follows_best
        self.worker.strategy.driver.patience = role.patience

    def hear_best(self, bound: int, phases: bytes) -> None:
        if self.best is None or bound > self.best[0]:
            self.best = bound, phases
            driver = self.worker.strategy.driver
            driver.is_recalled |= driver.bound is None or bound > driver.bound

    def hear_facts(self, facts: bytes) -> None:
        self._inbox.append(facts)

    def take_in(self) -> None:
        """At the root."""
        driver = self.worker.strategy.driver
        if self.best is not None and (driver.bound is None or self.best[0] > driver.bound):
            bound, phases = self.best
            driver.note_bound(bound)
            self.exchange.adopt_phases(phases)
        while self._inbox:
            self.exchange.import_facts(self._inbox.popleft())
        driver.return_to_root()

    def fresh_facts(self) -> bytes:
        """Empty unless a batch is due."""
        now = time.monotonic()
        if now < self._next_batch:
            return b""
        self.worker.audit()
        facts = self.exchange.export_facts()
        # Looking through the root bounds of a huge model must stay a small part of the time.
        self._next_batch = now + roles.SHARE_SECONDS * max(1, 2000 * (time.monotonic() - now))
        # What follows from a box of floats that was given up is not a fact.
        return facts if self.worker.space.is_exact else b""

    def statistics(self) -> dict[str, int | float]:
        return self.worker.statistics() | {"importedNogoods": self.exchange.imported}
