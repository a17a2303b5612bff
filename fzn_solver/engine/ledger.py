"""The accounts of a profile, and the clock by which time is charged to them.

Time is sampled. A thread notes the time each millisecond, and the stretch of work during which it
did so pays for the whole lap. Ending a stretch thus costs one comparison, however short it was.
"""

from __future__ import annotations

import cython
import cython.cimports.fzn_solver.engine.clock as clock
from cython.cimports.fzn_solver.budget.system import Cell, now, start_small_thread
from cython.cimports.fzn_solver.native import Index, Value, vector

from fzn_solver.standard import TYPE_CHECKING
from fzn_solver.system import host

if TYPE_CHECKING:
    from collections.abc import Callable

_MICROSECONDS_PER_TICK = cython.declare(cython.int, 1009)  # Windows rounds down to milliseconds
_NEVER = cython.declare(cython.double, float("inf"))

# The process has one ticker, which runs while some ledger is open.
tick = cython.declare(clock.Moment)
open_ledgers = cython.declare(Cell)
tickers = cython.declare(Cell)


class Account:
    """Those that are no constraint's. The constraints' own follow."""

    nogoods, variables, relaxation, search, heuristics = range(5)
    reading, presolve, loading, profiling = range(5, 9)
    count = 9


class Ledger:
    """Time that no meter claims goes to the `activity`. It is paused until the first `resume`."""

    if TYPE_CHECKING:
        seconds: vector[float]
        memory: vector[Value]
        propagations: vector[Value]
        conflicts: vector[Value]
        is_due: Callable[[], bool]

    def __init__(self) -> None:
        self.due_after = _NEVER
        self.charged_until = self.paused_at = 0.0
        self.elapsed = 0.0
        self.activity: Index = Account.reading
        self.on_lap: Callable[[], None] | None = None  # it must not raise
        self.extend(Account.count)
        self.is_open = True
        open_ledgers.fetch_add(1)
        if not tickers.exchange(1) and start_small_thread(_keep_ticking):
            tickers.store(0)

    @property
    def is_sampled(self) -> bool:
        """False if the system had no thread to spare, so that nothing is timed."""
        return bool(tickers.load())

    def extend(self, count: Index) -> None:
        self.seconds.resize(count)
        self.memory.resize(count)
        self.propagations.resize(count)
        self.conflicts.resize(count)

    def lap(self) -> cython.double:
        """The seconds up to the latest tick, which the caller must charge."""
        latest: cython.double = tick.load()
        seconds: cython.double = latest - self.charged_until
        self.charged_until = self.due_after = latest
        self.elapsed += seconds
        return seconds

    def turn_to(self, activity: Index) -> None:
        """It ends no lap early: short turns would then be paid for by whatever ends them."""
        if self.is_due():
            self.seconds[self.activity] += self.lap()
        self.activity = activity

    def resume(self) -> None:
        self.due_after = now()
        self.charged_until += self.due_after - self.paused_at

    def pause(self) -> None:
        self.turn_to(self.activity)
        self.paused_at, self.due_after = now(), _NEVER

    def close(self) -> None:
        self.due_after = _NEVER
        self.on_lap = None
        if self.is_open:
            self.is_open = False
            open_ledgers.fetch_add(-1)

    def __dealloc__(self) -> None:
        if self.is_open:
            open_ledgers.fetch_add(-1)

    def totals(self, groups: list[list[int]]) -> list[tuple[float, int, int, int]]:
        """The seconds, bytes, propagations and conflicts of each group of accounts."""
        sums = []
        at: Index
        for group in groups:
            seconds: cython.double = 0
            memory: Value = 0
            propagations: Value = 0
            conflicts: Value = 0
            for at in group:
                seconds += self.seconds[at]
                memory += self.memory[at]
                propagations += self.propagations[at]
                conflicts += self.conflicts[at]
            sums.append((seconds, memory, propagations, conflicts))
        return sums


@cython.cfunc
@cython.nogil
def _keep_ticking(unused: cython.p_void) -> cython.p_void:
    clock.pthread_detach(clock.pthread_self())
    while True:
        while open_ledgers.load():
            clock.usleep(_MICROSECONDS_PER_TICK)
            tick.store(now())
        tickers.store(0)
        # A ledger that has opened just now may still count on this thread.
        if not open_ledgers.load() or tickers.exchange(1):
            return unused


def _forget_ticker() -> None:
    """A fork has no such thread, and must not end its parent's lap."""
    tick.store(0)
    tickers.store(0)


host.after_fork(_forget_ticker)
