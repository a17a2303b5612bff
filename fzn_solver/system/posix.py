"""Linux and macOS. Every start passes through here, so most imports wait until they are needed."""

from __future__ import annotations

import os
import sys

from fzn_solver.standard import Callable, Sequence

TYPE_CHECKING = False
if TYPE_CHECKING:
    from subprocess import Popen

IS_POSIX = True
PROGRAM_SUFFIX = ""
MOVE_COMMAND = "mv"

# Places and the shell


def minizinc_settings() -> str:
    """The folder of the user's `solvers` and `Preferences.json`."""
    return os.path.expanduser("~/.minizinc")


def application_folders() -> list[str]:
    if sys.platform == "darwin":
        return ["/Applications", os.path.expanduser("~/Applications")]
    return [os.path.expanduser("~"), "/opt", "/snap"]


def command_line(words: Sequence[str]) -> str:
    import shlex

    return shlex.join(words)


def prepare_streams() -> None:
    """The locale has chosen their encoding."""


# Files and pipes


def open_at_once(path: str, flags: int) -> int:
    """Does not wait for a named pipe's writer, on the system where `await_input` can instead."""
    descriptor = os.open(path, flags | (os.O_NONBLOCK if sys.platform == "linux" else 0))
    os.set_blocking(descriptor, True)
    return descriptor


def await_input(descriptor: int, seconds: float) -> bool:
    """False if a read would still have to wait."""
    import select

    arrivals = select.poll()
    arrivals.register(descriptor, select.POLLIN)
    return bool(arrivals.poll(1000 * seconds))


def has_unread_output(descriptor: int) -> bool:
    """False where the system does not tell. A terminal would tell of what has been typed."""
    import fcntl
    import stat
    import termios

    try:
        is_pipe = stat.S_ISFIFO(os.fstat(descriptor).st_mode)
        return is_pipe and any(fcntl.ioctl(descriptor, termios.FIONREAD, bytes(4)))
    except OSError:
        return False


def duplicate(descriptor: int) -> int:
    """The copy is never 0, 1 or 2, which are free if the user has closed a standard stream."""
    import fcntl

    return fcntl.fcntl(descriptor, fcntl.F_DUPFD_CLOEXEC, 3)


def pipe(capacity: int) -> list[int]:
    """Its ends for reading and writing. The capacity is a wish."""
    low = os.pipe()
    try:
        widen(low[1], capacity)
        return [duplicate(end) for end in low]
    finally:
        os.close(low[0])
        os.close(low[1])


def widen(descriptor: int, capacity: int) -> None:
    if sys.platform == "linux" and capacity:
        import fcntl

        try:
            fcntl.fcntl(descriptor, fcntl.F_SETPIPE_SZ, capacity)
        except OSError:
            pass


def unblock(reading: int, writing: int) -> None:
    """From now on `read_now` and `write_now` raise `BlockingIOError` rather than wait."""
    os.set_blocking(reading, False)
    os.set_blocking(writing, False)


read_now: Callable[[int, int], bytes] = os.read
write_now: Callable[[int, bytearray], int] = os.write

# Processes and signals


def after_fork(in_child: Callable[[], object]) -> None:
    os.register_at_fork(after_in_child=in_child)


def shield_children() -> Callable[[], object]:
    """Children that start before the result is called never hear Ctrl-C: they keep the mask."""
    import signal

    mask = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    return lambda: signal.pthread_sigmask(signal.SIG_SETMASK, mask)


def start_python(
    words: list[str], passed: Sequence[int], stdin: int, variables: dict[str, str], is_quiet: bool
) -> Popen[bytes]:
    """Each `passed` descriptor adds an argument, which the child gives to `inherited`."""
    import subprocess

    return subprocess.Popen(
        [sys.executable, *words, *map(str, passed)],
        stdin=stdin,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL if is_quiet else None,
        pass_fds=passed,
        env=os.environ | variables,
    )


def inherited(argument: str) -> int:
    return int(argument)
