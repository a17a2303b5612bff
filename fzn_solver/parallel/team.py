"""The leader's side of a search by several workers: their lives, their counts, their solutions.

The leader is worker 0. It searches like the others, and looks at their links between slices.
"""

from __future__ import annotations

import time
from collections import deque
from collections.abc import Callable, Generator, Iterator
from contextvars import Context
from functools import partial
from typing import TYPE_CHECKING

from fzn_solver.budget import gauge
from fzn_solver.budget.checkpoints import Abandoned
from fzn_solver.model.model import Solution
from fzn_solver.parallel import crew, messages, roles
from fzn_solver.parallel.member import Member
from fzn_solver.parallel.messages import Link, Message
from fzn_solver.parallel.solo import Solo, Verdict
from fzn_solver.search.worker import Worker
from fzn_solver.verify.faults import PluginError, SolverError

if TYPE_CHECKING:
    from fzn_solver.parallel.remote import Remote

_NOT_SUMMED = ("variables", "propagators", "peakDepth")


class Team(Solo):
    def __init__(self, worker: Worker, warn: Callable[[str], None]) -> None:
        super().__init__(worker)
        self.member = Member(worker)
        self.links: dict[int, Link] = {}  # of the followers that are alive, by number
        self.has_started = False
        # Checked solutions that the caller has yet to get, with their workers and tactics.
        self.arrivals: deque[tuple[Solution, int, str]] = deque()
        self.conclusion: Verdict | None = None
        self.fault: Exception | None = None
        self.budget = worker.budget
        self._warn = warn
        self._finder = (0, "")
        self._figures: dict[int, dict[str, int | float]] = {}
        self._started = 0
        self._remote: Remote | None = None
        self._start_at = worker.space.engine.work() + roles.HEAD_START
        self._next_look = 0.0

    def solutions(self) -> Generator[Solution, None, None]:
        if address := self.worker.options.ray:
            from fzn_solver.parallel import remote

            remote.check(address, self.budget, self._warn)
        try:
            yield from self.lead()
            self.receive()
            yield from self.deliver()
        except Abandoned:
            self.receive()
            yield from self.deliver()
            if self.fault is None:
                raise
        except Exception:
            yield from self.deliver()
            raise
        finally:
            self._dismiss()
        self.worker.audit()
        if self.fault is not None:
            raise self.fault

    def finder(self) -> tuple[int, str]:
        return self._finder

    def verdict(self) -> Verdict | None:
        return None if self.arrivals or self.fault else self.conclusion

    def statistics(self) -> dict[str, int | float]:
        total = self.member.statistics()
        for figures in self._figures.values():
            total["peakDepth"] = max(total["peakDepth"], figures["peakDepth"])
            for name in figures.keys() - _NOT_SUMMED:
                total[name] = total.get(name, 0) + figures[name]
        if self.worker.options.ray:
            total["clusterNodes"] = len(self._remote.nodes) if self._remote else 0
        return total | {"workers": 1 + self._started}

    # What a kind of search fills in

    def lead(self) -> Iterator[Solution]:
        raise NotImplementedError

    def hear(self, number: int, message: Message) -> None:
        raise NotImplementedError

    def tell(self) -> None:
        """Sends what is due, after each look."""
        raise NotImplementedError

    def welcome(self, number: int) -> None:
        """A follower has joined, which on a cluster may be at any time."""

    def lose(self, number: int) -> None:
        """A follower has died, and all that it sent has been heard."""
        raise NotImplementedError

    # What it builds on

    @property
    def is_due_to_start(self) -> bool:
        return not self.has_started and self.worker.space.engine.work() >= self._start_at

    def start(self) -> None:
        """At the root. The search goes on with as many followers as can be had."""
        self.has_started = True
        options = self.worker.options
        try:
            if options.ray:
                from fzn_solver.parallel.remote import Remote

                self._remote = Remote(options.ray, options.parallel - 1, self._job(), self._warn)
                return
            for number in range(1, options.parallel):
                if self.budget.is_spent():
                    break
                self._admit(number, self._recruit(number))
        except OSError as error:
            self._warn(f"cannot start worker {self._started + 1}: {error.strerror or error}")

    def _recruit(self, number: int) -> Link:
        from fzn_solver.parallel import follower, processes

        options = self.worker.options
        if options.always_forks or (not options.spawn and processes.can_fork()):
            serve = partial(follower.serve, self.member, number)
            return processes.fork(serve, options.has_plugins)
        job = self._job()
        link = processes.spawn()
        link.send((messages.JOB, number, *job))
        return link

    def _job(self) -> Message:
        import pickle

        options = self.worker.options
        if options.predicates:
            raise OSError("a predicate that is posted as an object reaches only forked workers")
        return vars(options), pickle.dumps(self.worker.model), self.member.fingerprint

    def _admit(self, number: int, link: Link) -> None:
        self.links[number] = link
        self._started += 1
        self.welcome(number)

    def _dismiss(self) -> None:
        while self.links:
            self.links.popitem()[1].close()
        if self._remote:
            self._remote.close()
        crew.reap()

    def deliver(self) -> Iterator[Solution]:
        while self.arrivals:
            solution, number, tactic = self.arrivals.popleft()
            self._finder = number, tactic
            yield solution

    def look(self) -> None:
        if (self.links or self._remote) and (now := time.monotonic()) >= self._next_look:
            self._next_look = now + roles.LOOK_SECONDS
            if self._remote:
                for number, link in self._remote.newcomers(self.budget):
                    self._admit(number, link)
            if self.links:
                self.receive()
                self.tell()

    def receive(self) -> None:
        for number, link in list(self.links.items()):
            for message in link.receive():
                if message[0] == messages.FAULT:
                    kind = PluginError if message[2] else SolverError
                    self.fault = kind(f"in worker {number}: {message[1]}")
                    continue
                if message[0] == messages.PROGRESS:
                    self._figures[number] = message[2]
                # An empty context has no budget, so nothing that has come can be abandoned.
                Context().run(self.hear, number, message)
            if link.is_closed:
                del self.links[number]
                self.lose(number)
                if not self.budget.is_spent():  # a signal to the whole group is no accident
                    self._warn(f"{self._obituary(number)}; the search goes on without it")

    def _obituary(self, number: int) -> str:
        if self._remote:
            return f"worker {number} on {self._remote.places[number]} is lost"
        if gauge.take_dismissal():
            return f"worker {number} was ended to keep within the memory limit"
        return f"worker {number} has died, perhaps for lack of memory"
