"""Several workers on disjoint cubes, for all solutions.

The leader remembers the solutions of each cube until the cube is finished. So a cube can be
taken back at any moment, from the dead too, and be listed again without repeating any. One is
taken back and split when others wait for work, or when its solutions take too much memory.
"""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator

from fzn_solver.model.model import Solution
from fzn_solver.parallel import cubes, messages, roles
from fzn_solver.parallel.messages import Message
from fzn_solver.parallel.solo import Verdict, verdict_of
from fzn_solver.parallel.team import Team
from fzn_solver.search.worker import Worker

_MEMORY = 32 << 20  # bytes for the solutions of one cube, and for those that wait to be printed
_LEAST_PATIENCE = 0.02
_MOST_PATIENCE = 1.0
_NEVER = float("inf")


class _Task:
    def __init__(self, cube: cubes.Cube, earlier: tuple[set[bytes], ...], patience: float) -> None:
        self.cube = cube
        self.earlier = earlier  # what was listed of the cubes that this one is a piece of
        self.seen: set[bytes] = set()
        self.patience = patience
        self.started = 0.0
        self.deadline = _NEVER
        self.is_recalled = False

    def is_new(self, values: bytes) -> bool:
        for seen in self.earlier:
            if values in seen:
                return False
        self.seen.add(values)
        return True

    def press(self, now: float) -> None:
        """Someone waits on it. Taking it back wastes what it has had, so it gets as much again."""
        grace = max(self.patience, min(now - self.started, _MOST_PATIENCE))
        self.deadline = min(self.deadline, now + grace)

    def pieces(self, parts: list[cubes.Cube]) -> list[_Task]:
        earlier = (*self.earlier, self.seen) if self.seen else self.earlier
        # A cube that cannot be split must get the time to finish in the end.
        patience = 4 * self.patience if len(parts) == 1 else _LEAST_PATIENCE
        return [_Task(cube, earlier, patience) for cube in reversed(parts)]


class Division(Team):
    def __init__(self, worker: Worker, warn: Callable[[str], None]) -> None:
        super().__init__(worker, warn)
        self._waiting = [_Task({}, (), _LEAST_PATIENCE)]  # a stack, so that memory is freed soon
        self._tasks: dict[int, _Task] = {}  # by worker
        self._idle: list[int] = []  # followers
        self._verdict = Verdict(True, False, [])
        self._most_seen = 1 + _MEMORY // (100 + 8 * len(self.member.visible))
        self._most_arrivals = 1 + _MEMORY // (300 + 8 * worker.model.variable_count)

    def lead(self) -> Iterator[Solution]:
        while self._waiting or self._tasks:
            if self.fault is not None or self.budget.is_spent():
                return
            if self.is_due_to_start:
                self.start()
            if self._waiting:
                yield from self._list(self._assign(0))
            else:
                time.sleep(roles.LOOK_SECONDS / 4)
            self.look()
            yield from self.deliver()
        self.conclusion = self._verdict

    def _list(self, task: _Task) -> Iterator[Solution]:
        worker = self.worker

        def is_called_away() -> bool:
            # Reading stops while the printing lags, and that slows the followers in turn.
            if len(self.arrivals) < self._most_arrivals:
                self.look()
            if self.arrivals:
                task.press(time.monotonic())
            has_duties = self.is_due_to_start or self.fault is not None
            return has_duties or self._is_overdue(task)

        worker.pause_when(is_called_away)
        for values in cubes.explore(self.member, task.cube):
            if task.is_new(values):
                self.arrivals.append((worker.solution(), 0, worker.strategy.finder))
            yield from self.deliver()
            if not self._idle:
                task.deadline = _NEVER
        if worker.strategy.exhausted:
            self._release(0, [], verdict_of(worker))
        else:
            parts = [task.cube] if self.budget.is_spent() else cubes.split(self.member, task.cube)
            self._release(0, parts, verdict_of(worker))

    def _is_overdue(self, task: _Task) -> bool:
        is_late = task.deadline < _NEVER and time.monotonic() >= task.deadline
        return is_late or len(task.seen) > self._most_seen

    def _assign(self, number: int) -> _Task:
        task = self._tasks[number] = self._waiting.pop()
        task.started = time.monotonic()
        return task

    def _release(self, number: int, parts: list[cubes.Cube], verdict: Verdict) -> None:
        if number in self._tasks:
            self._waiting += self._tasks.pop(number).pieces(parts)
        caveats = list(dict.fromkeys(self._verdict.caveats + verdict.caveats))
        self._verdict = Verdict(self._verdict.is_exact and verdict.is_exact, False, caveats)

    def hear(self, number: int, message: Message) -> None:
        if message[0] == messages.LISTED:
            task = self._tasks[number]
            for values, packed in message[1]:
                if task.is_new(values):
                    self.arrivals.append((messages.unpack(packed), number, ""))
        elif message[0] == messages.IDLE:
            self._release(number, message[1], Verdict(*message[2:]))
            self._idle.append(number)

    def tell(self) -> None:
        while self._idle and self._waiting:
            number = self._idle.pop()
            self.links[number].send((messages.CUBE, self._assign(number).cube))
        if self._tasks and not self._waiting and (self._idle or 0 not in self._tasks):
            min(self._tasks.values(), key=lambda task: task.started).press(time.monotonic())
        for number, task in self._tasks.items():
            if number and not task.is_recalled and self._is_overdue(task):
                task.is_recalled = True
                self.links[number].send((messages.RECALL,))

    def lose(self, number: int) -> None:
        if number in self._idle:
            self._idle.remove(number)
        if number in self._tasks:
            task = self._tasks.pop(number)
            self._waiting += task.pieces([task.cube])
