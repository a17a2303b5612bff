"""Followers as processes of this machine: forked where that is safe, and otherwise spawned."""

from __future__ import annotations

import _thread
import gc
import os
import signal
import sys
from collections.abc import Callable
from contextlib import suppress
from typing import NoReturn

from fzn_solver.budget import gauge
from fzn_solver.budget.checkpoints import current_budget
from fzn_solver.parallel import lifeline
from fzn_solver.parallel.crew import Crew, current_crew, dying, harmless_threads, open_descriptors
from fzn_solver.parallel.messages import Link
from fzn_solver.parallel.pipes import CAPACITY, PipeLink
from fzn_solver.system import host

_PR_SET_PDEATHSIG = 1

# The parent's ends of every child's pipes. A forked child closes them, lest it keep one open.
_parental: set[int] = set()


def can_fork() -> bool:
    """Another Python thread may hold a lock, and the libraries of macOS do not survive a fork.
    The watchdog's lock does no harm, because a child never takes it."""
    return sys.platform == "linux" and _thread._count() <= len(harmless_threads)


def fork(serve: Callable[[Link], None], has_plugins: bool) -> Link:
    """Calls `serve` in a copy of this process, which keeps only the files that plugins opened."""
    if not host.IS_POSIX:
        raise OSError("this system cannot fork")

    def start(reading: int, writing: int, life: int) -> Callable[[], None]:
        foreign = _crew().hosts_descriptors if has_plugins else open_descriptors()
        foreign = (foreign | _parental) - {reading, writing, life}
        done, its_done = host.pipe(0)
        with open(done, "rb", 0) as wait:
            try:
                child = os.fork()
                if not child:
                    _live_as_fork(reading, writing, life, [*foreign, its_done], serve)
            finally:
                os.close(its_done)
            wait.read()  # from now on, what the host closes is closed
        gauge.enrol(child)
        return lambda: _kill(child)

    return _launch(start)


def spawn(module: str = "spawned", *inherited: int, is_quiet: bool = False) -> Link:
    """Runs a module of this package afresh. Its arguments are its link and the `inherited`."""

    def start(reading: int, writing: int, life: int) -> Callable[[], None]:
        words = ["-P", "-m", f"fzn_solver.parallel.{module}"]
        variables = {"PYTHONPATH": os.pathsep.join(_search_path())}
        child = host.start_python(words, (reading, writing, *inherited), life, variables, is_quiet)
        if module == "spawned":  # a cluster's gateway is no follower, and cannot be spared
            gauge.enrol(child.pid)

        def end() -> None:
            gauge.strike_off(child.pid)
            child.kill()
            dying.add(lambda: child.poll() is not None)

        return end

    return _launch(start)


def _search_path() -> list[str]:
    """The import system skips what is no string. We may have been found through a relative entry,
    from a folder that has since been left."""
    entries = []
    for entry in [*sys.path, os.path.dirname(os.path.dirname(os.path.dirname(__file__)))]:
        if isinstance(entry, str) and "\0" not in entry:
            with suppress(OSError):  # the current folder has been deleted
                entries.append(os.path.abspath(entry))
    return entries


def _crew() -> Crew:
    return current_crew.get() or Crew()


def _launch(start: Callable[[int, int, int], Callable[[], None]]) -> Link:
    """`start` takes the child's ends of the pipes, and returns what ends the child."""
    crew = _crew()
    ends: list[int] = []
    unshield = host.shield_children()
    try:
        for capacity in (CAPACITY, CAPACITY, 0):
            ends += host.pipe(capacity)
        its_reading, writing, reading, its_writing, its_life, life = ends
        _parental.update((reading, writing, life))
        kill = start(its_reading, its_writing, its_life)
        crew.kills.add(kill)
        ends = [its_reading, its_writing, its_life]
    finally:
        _parental.difference_update(ends)
        for descriptor in ends:
            os.close(descriptor)
        unshield()

    def on_close() -> None:
        _parental.difference_update((reading, writing, life))
        os.close(life)
        crew.end(kill)

    return PipeLink(reading, writing, on_close)


def _live_as_fork(
    reading: int, writing: int, life: int, foreign: list[int], serve: Callable[[Link], None]
) -> NoReturn:
    try:
        gc.freeze()  # the parent's garbage is not ours to finalise
        current_budget.set(None)  # the leader says when to stop
        os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
        # The numbers stay taken, since the host's objects still have them. Reading one is an error.
        nowhere = os.open(os.devnull, os.O_WRONLY)
        for descriptor in (1, *foreign):
            os.dup2(nowhere, descriptor)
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
        dying.add(is_gone)
        try:
            os.kill(child, signal.SIGKILL)
        except ProcessLookupError:
            pass
