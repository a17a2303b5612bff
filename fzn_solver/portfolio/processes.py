"""Followers as processes of this machine: forked where that is safe, and otherwise spawned."""

from __future__ import annotations

import _thread
import gc
import os
import signal
import sys
import time
from collections.abc import Callable
from typing import NoReturn

from fzn_solver.budget.checkpoints import stop_test
from fzn_solver.memory import gauge
from fzn_solver.portfolio import lifeline
from fzn_solver.portfolio.messages import Link
from fzn_solver.portfolio.pipes import PipeLink

_PR_SET_PDEATHSIG = 1
_REAPING_SECONDS = 0.01  # for which the answer may wait on killed processes

# The parent's ends of every child's pipes. A forked child closes them, lest it keep one open.
_parental: set[int] = set()
# For each child that has been killed but not reaped: a test that reaps it if it is gone.
_dying: set[Callable[[], bool]] = set()


def can_fork() -> bool:
    """Another Python thread may hold a lock, and the libraries of macOS do not survive a fork.
    The watchdog's lock does no harm, because a child never takes it."""
    return sys.platform == "linux" and not _thread._count()


def fork(serve: Callable[[Link], None]) -> Link:
    """Calls `serve` in a copy of this process."""

    def start(reading: int, writing: int, life: int) -> Callable[[], None]:
        child = os.fork()
        if not child:
            _live_as_fork(reading, writing, life, serve)
        gauge.enrol(child)
        return lambda: _kill(child)

    return _launch(start)


def spawn(module: str = "spawned", *inherited: int, is_quiet: bool = False) -> Link:
    """Runs a module of this package afresh. Its arguments are its link and the `inherited`."""
    import subprocess

    def start(reading: int, writing: int, life: int) -> Callable[[], None]:
        command = [sys.executable, "-P", "-m", f"fzn_solver.portfolio.{module}"]
        descriptors = reading, writing, *inherited
        environment = {**os.environ, "PYTHONPATH": os.pathsep.join(sys.path)}
        child = subprocess.Popen(
            [*command, *map(str, descriptors)],
            stdin=life,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL if is_quiet else None,
            pass_fds=descriptors,
            env=environment,
        )

        if module == "spawned":  # a cluster's gateway is no follower, and cannot be spared
            gauge.enrol(child.pid)

        def end() -> None:
            gauge.strike_off(child.pid)
            child.kill()
            _dying.add(lambda: child.poll() is not None)

        return end

    return _launch(start)


def reap(patience: float = _REAPING_SECONDS) -> None:
    """A large process takes a while to give up its memory; it is then left for the next call."""
    deadline = time.monotonic() + patience
    while _dying:
        _dying.difference_update([is_gone for is_gone in _dying.copy() if is_gone()])
        if not _dying or time.monotonic() > deadline:
            return
        time.sleep(0.0002)


def _launch(start: Callable[[int, int, int], Callable[[], None]]) -> Link:
    """`start` takes the child's ends of the pipes, and returns what ends the child."""
    ends: list[int] = []
    # The child inherits the mask and keeps it, so Ctrl-C is for the parent alone.
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        for _ in range(3):
            ends += _pipe()
        its_reading, writing, reading, its_writing, its_life, life = ends
        _parental.update((reading, writing, life))
        end = start(its_reading, its_writing, its_life)
        ends = [its_reading, its_writing, its_life]
    finally:
        _parental.difference_update(ends)
        for descriptor in ends:
            os.close(descriptor)
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)

    def on_close() -> None:
        _parental.difference_update((reading, writing, life))
        os.close(life)
        end()

    return PipeLink(reading, writing, on_close)


def _pipe() -> list[int]:
    """Its ends are never 0, 1 or 2, which are free if the user has closed a standard stream."""
    import fcntl

    low = os.pipe()
    try:
        return [fcntl.fcntl(end, fcntl.F_DUPFD_CLOEXEC, 3) for end in low]
    finally:
        os.close(low[0])
        os.close(low[1])


def _live_as_fork(reading: int, writing: int, life: int, serve: Callable[[Link], None]) -> NoReturn:
    try:
        gc.freeze()  # the parent's garbage is not ours to finalise
        stop_test.set(None)  # the leader says when to stop
        for descriptor in _parental:
            os.close(descriptor)
        nowhere = os.open(os.devnull, os.O_RDWR)
        os.dup2(nowhere, 0)
        os.dup2(nowhere, 1)
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
        lifeline.hold(life)
        _ask_to_die_with_parent()
        serve(PipeLink(reading, writing))
    finally:
        os._exit(1)


def _ask_to_die_with_parent() -> None:
    """Unlike the lifeline, this ends even a process that is stopped."""
    if sys.platform == "linux":
        try:
            import ctypes
        except ImportError:
            return
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, ctypes.c_ulong(signal.SIGKILL))


def _kill(child: int) -> None:
    def is_gone() -> bool:
        try:
            return os.waitpid(child, os.WNOHANG)[0] != 0
        except ChildProcessError:  # SIGCHLD is ignored, so the system has reaped it
            return True

    gauge.strike_off(child)
    if not is_gone():
        _dying.add(is_gone)
        try:
            os.kill(child, signal.SIGKILL)
        except ProcessLookupError:
            pass
