"""What a host program needs to know of the followers of one solve: how to end them from any
thread, and which of its descriptors they must not keep."""

from __future__ import annotations

import os
import time
from collections.abc import Callable
from contextlib import suppress
from contextvars import ContextVar

from fzn_solver.system import host

_REAPING_SECONDS = 0.01  # for which the answer may wait on killed processes

# For each child that has been killed but not reaped: a test that reaps it if it is gone.
dying: set[Callable[[], bool]] = set()
# Our own threads that hold no lock which a forked follower would take.
harmless_threads: set[object] = set()
host.after_fork(harmless_threads.clear)


class Crew:
    """The solver works inside its block, and the host outside."""

    def __init__(self, has_plugins: bool = False) -> None:
        self.kills: set[Callable[[], None]] = set()  # one for each process
        self.hosts_descriptors: set[int] = set()  # known only if it `has_plugins`
        self._own_descriptors: set[int] = set()
        self._has_plugins = has_plugins

    def __enter__(self) -> None:
        if self._has_plugins:
            self.hosts_descriptors = open_descriptors() - self._own_descriptors

    def __exit__(self, *_: object) -> None:
        if self._has_plugins:
            self._own_descriptors = open_descriptors() - self.hosts_descriptors

    def end(self, kill: Callable[[], None]) -> None:
        """Only once, since the number of a process that is gone may go to another."""
        try:
            self.kills.remove(kill)
        except KeyError:
            return
        kill()

    def dismiss(self) -> None:
        """The links stay open, so the leader can still read what was sent."""
        for kill in self.kills.copy():
            self.end(kill)
        reap(patience=5.0)


current_crew: ContextVar[Crew | None] = ContextVar("current_crew", default=None)


def reap(patience: float = _REAPING_SECONDS) -> None:
    """A large process takes a while to give up its memory; it is then left for the next call."""
    deadline = time.monotonic() + patience
    while dying:
        dying.difference_update([is_gone for is_gone in dying.copy() if is_gone()])
        if not dying or time.monotonic() > deadline:
            return
        time.sleep(0.0002)


def open_descriptors() -> set[int]:
    """Beyond the standard streams, as far as the system tells."""
    found = set()
    with suppress(OSError):
        for descriptor in map(int, os.listdir("/dev/fd")):
            with suppress(OSError):  # the listing had one of its own
                os.get_inheritable(descriptor)
                found.add(descriptor)
    return found - {0, 1, 2}
