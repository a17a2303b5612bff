"""A worker other than the leader. It knows of the world only through its link."""

from __future__ import annotations

import gc
import time
from collections import deque
from typing import Any

from fzn_solver.budget.budget import Budget
from fzn_solver.budget.failures import is_lack_of_memory
from fzn_solver.options import Options
from fzn_solver.parallel import cubes, messages, roles
from fzn_solver.parallel.member import Member
from fzn_solver.parallel.messages import Link, Message, Packed
from fzn_solver.parallel.solo import Solo, verdict_of
from fzn_solver.search.worker import Worker
from fzn_solver.verify.faults import PluginError, SolverError

_PROGRESS_SECONDS = 0.02
_LONGEST_LIST = 256  # solutions in one message
_SEED_STRIDE = 0x2545F4914F6CDD1D


def serve(member: Member, number: int, link: Link, early: list[Message] | None = None) -> None:
    """Works until the link closes. `early` has the messages that were received beforehand."""
    try:
        kind = _Lister if member.is_listing else _Racer
        kind(member, number, link).run(early or [])
    except Exception as error:
        _confess(link, error)
    else:
        _linger(link)


def load_and_serve(link: Link) -> None:
    """For a worker that starts with nothing: the first message brings the model."""
    while not (early := link.receive()):
        if link.is_closed:
            return
        time.sleep(roles.LOOK_SECONDS)
    try:
        number = early[0][1]
        member = load(*early.pop(0)[2:])
    except Exception as error:
        _confess(link, error)
    else:
        serve(member, number, link, early)


def load(options: dict[str, Any], model: bytes, fingerprint: int) -> Member:
    import pickle

    gc.disable()
    member = Member(Worker(pickle.loads(model), Options(**options), lambda _: None))
    gc.freeze()
    gc.enable()
    if member.fingerprint != fingerprint:
        raise SolverError("it has loaded the model differently from worker 0")
    return member


def _confess(link: Link, error: Exception) -> None:
    if is_lack_of_memory(error):
        return
    import traceback

    is_known = isinstance(error, SolverError | PluginError)
    text = str(error) if is_known else traceback.format_exc().rstrip()
    link.send((messages.FAULT, text, isinstance(error, PluginError)))
    _linger(link)


def _linger(link: Link) -> None:
    """Sees the last messages off."""
    while not link.is_closed:
        link.receive()
        time.sleep(roles.LOOK_SECONDS)


class _Follower:
    def __init__(self, member: Member, number: int, link: Link) -> None:
        self.member = member
        self.worker = member.worker
        self.number = number
        self.link = link
        self.worker.draw_on(Budget(self.worker.options.memory_limit))  # a fork has the leader's
        member.exchange.reseed(self.worker.options.random_seed % 2**63 + number * _SEED_STRIDE)
        self._inherited: dict[str, int | float] = {}
        self._next_look = self._next_progress = 0.0

    def run(self, early: list[Message]) -> None:
        self._inherited = self.member.statistics()  # a fork starts with the leader's counts
        for message in early:
            self.hear(message)
        self.work()

    def work(self) -> None:
        raise NotImplementedError

    def hear(self, message: Message) -> None:
        raise NotImplementedError

    def tell(self) -> None:
        """Sends what has gathered since the last look."""
        raise NotImplementedError

    def look(self) -> bool:
        """Whether the leader is gone."""
        now = time.monotonic()
        if now >= self._next_look:
            self._next_look = now + roles.LOOK_SECONDS
            for message in self.link.receive():
                self.hear(message)
            if not self.link.is_congested:
                self.tell()
                if now >= self._next_progress:
                    self._next_progress = now + _PROGRESS_SECONDS
                    self.report_progress()
        return self.link.is_closed

    def report_progress(self) -> None:
        self.worker.audit()
        now, before = self.member.statistics(), self._inherited
        figures = {name: now[name] - before.get(name, 0) for name in now}
        figures["peakDepth"] = now["peakDepth"]
        self.link.send((messages.PROGRESS, Solo(self.worker).dual_bound(), figures))


class _Racer(_Follower):
    """Searches the whole space. Facts, dual bounds and the verdict rest on its best solution, so
    that is always sent ahead of them."""

    def __init__(self, member: Member, number: int, link: Link) -> None:
        super().__init__(member, number, link)
        self.worker.plan(self.worker.strategy.annotated, is_free=True)
        self.worker.pause_when(self.look)
        member.join(number)
        self._held: Message | None = None  # while the link is congested, a better one replaces it

    def work(self) -> None:
        member, strategy = self.member, self.worker.strategy
        member.take_in()
        for solution in self.worker.solutions():
            best = strategy.driver.bound, member.exchange.phases()
            self._held = (messages.SOLUTION, messages.pack(solution), strategy.finder, *best)
            if not self.link.is_congested:
                self._send_held()
        self._send_held()
        self.report_progress()
        if strategy.exhausted:
            self.link.send((messages.VERDICT, *verdict_of(self.worker)))

    def hear(self, message: Message) -> None:
        if message[0] == messages.BEST:
            self.member.hear_best(*message[1:])
        else:
            self.member.hear_facts(message[1])

    def look(self) -> bool:
        if self.link.is_congested:
            self.member.exchange.drop_nogoods()
        return super().look()

    def tell(self) -> None:
        self._send_held()
        if facts := self.member.fresh_facts():
            self.link.send((messages.FACTS, facts))

    def _send_held(self) -> None:
        if self._held is not None:
            self.link.send(self._held)
            self._held = None


class _Lister(_Follower):
    """Lists the solutions of one cube after another."""

    def __init__(self, member: Member, number: int, link: Link) -> None:
        super().__init__(member, number, link)
        self._orders: deque[cubes.Cube] = deque()
        self._is_recalled = False
        self.worker.pause_when(lambda: self.look() or self._is_recalled)
        self._listed: list[tuple[bytes, Packed]] = []
        self._batch_size = max(
            1, min(_LONGEST_LIST, 50_000 // (self.worker.model.variable_count + 1))
        )

    def work(self) -> None:
        pieces: list[cubes.Cube] = []
        while not self.link.is_closed:
            self.tell()
            self.report_progress()
            self.link.send((messages.IDLE, pieces, *verdict_of(self.worker)))
            while not self._orders:
                if self._pause():
                    return
            pieces = self._list(self._orders.popleft())

    def _list(self, cube: cubes.Cube) -> list[cubes.Cube]:
        """Returns what is left of the cube."""
        for values in cubes.explore(self.member, cube):
            self._listed.append((values, messages.pack(self.worker.solution())))
            if len(self._listed) >= self._batch_size:
                self.tell()
            # No solution may be dropped, so the search keeps to the pace of the printing.
            while self.link.is_congested and not self._pause():
                pass
        return [] if self.worker.strategy.exhausted else cubes.split(self.member, cube)

    def _pause(self) -> bool:
        time.sleep(roles.LOOK_SECONDS / 4)
        return self.look()

    def hear(self, message: Message) -> None:
        # A recall that crossed with the end of its cube is undone by the next cube.
        self._is_recalled = message[0] == messages.RECALL
        if message[0] == messages.CUBE:
            self._orders.append(message[1])

    def tell(self) -> None:
        if self._listed:
            self.link.send((messages.LISTED, self._listed))
            self._listed = []
