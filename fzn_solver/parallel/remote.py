"""Followers on a Ray cluster, as the leader sees them: links that turn up while it searches.

The leader never imports Ray. It starts a gateway, whose news come as datagrams.
"""

from __future__ import annotations

import marshal
import os
import socket
import threading
import time
from collections.abc import Callable, Iterator

from fzn_solver.budget.budget import Budget
from fzn_solver.model.items import InputError
from fzn_solver.parallel import cluster, processes
from fzn_solver.parallel.messages import Link, Message
from fzn_solver.parallel.pipes import PipeLink

# The kinds of news. Each has a text.
JOINED = 0  # the text names a node; then a follower's number and the node's id, and two pipes
WARNING = 1
FAILED = 2  # there will be no followers
LONGEST_TEXT = 1000

_WAIT_SECONDS = 0.005
_OVERDUE_SECONDS = 30


def check(address: str, budget: Budget, warn: Callable[[str], None]) -> None:
    """Raises `InputError` unless a cluster answers. A time limit or signal cuts the wait short."""
    errors: list[InputError] = []

    def ask() -> None:
        try:
            cluster.check(address)
        except InputError as error:
            errors.append(error)

    thread = threading.Thread(target=ask, daemon=True)
    thread.start()
    while thread.is_alive():
        if budget.is_spent():
            warn(f"--ray {address}: stopped before the cluster answered")
            return
        thread.join(_WAIT_SECONDS)
    if errors:
        raise errors[0]


class Remote:
    """`job` is what `follower.load` takes. With none `wanted`, the cluster's free CPUs decide."""

    def __init__(
        self, address: str, wanted: int, job: Message, warn: Callable[[str], None]
    ) -> None:
        self.places: dict[int, str] = {}  # of all followers that have joined, by number
        self.nodes: set[str] = set()
        self._warn = warn
        self._said: set[str] = set()
        self._has_failed = False
        self._overdue_at = time.monotonic() + _OVERDUE_SECONDS
        self._news, theirs = socket.socketpair(type=socket.SOCK_DGRAM)
        self._news.setblocking(False)
        with theirs:
            self._gateway = processes.spawn("gateway", theirs.fileno(), is_quiet=True)
        self._gateway.send((address, wanted, job))

    @property
    def is_closed(self) -> bool:
        return self._news.fileno() < 0

    def newcomers(self, budget: Budget) -> Iterator[tuple[int, Link]]:
        """Never waits, and must be called often."""
        if self.is_closed:
            return
        self._gateway.receive()
        for (kind, text, *rest), pipes in self._read_news():
            if kind == JOINED and len(pipes) == 2:
                number, node = rest
                self.places[number] = text
                self.nodes.add(node)
                yield number, PipeLink(pipes[0], pipes[1])
            elif kind == JOINED:
                for pipe in pipes:
                    os.close(pipe)
                self._warn_once(f"cannot start a worker on {text}: too many open files here")
            elif kind == WARNING:
                self._warn_once(text)
            else:
                self._has_failed = True
                self._warn(f"{text}; the search goes on without the cluster")
        if self._gateway.is_closed:
            self.close()
            if not self._has_failed and not budget.is_spent():
                self._warn("no worker is left on the cluster; the search goes on here")
        elif not self.places and time.monotonic() > self._overdue_at:
            self._warn_once(f"no worker on the cluster has joined in {_OVERDUE_SECONDS} s")

    def close(self) -> None:
        self._gateway.close()
        self._news.close()

    def _read_news(self) -> Iterator[tuple[Message, list[int]]]:
        while True:
            try:
                body, pipes, _, _ = socket.recv_fds(self._news, 8 * LONGEST_TEXT, 2)
            except OSError:
                return
            for pipe in pipes:
                os.set_inheritable(pipe, False)
            yield marshal.loads(body), pipes

    def _warn_once(self, text: str) -> None:
        if text not in self._said:
            self._said.add(text)
            self._warn(text)
