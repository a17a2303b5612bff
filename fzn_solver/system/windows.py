"""Windows. `posix.py` says what each name is for."""

from __future__ import annotations

import sys

assert sys.platform == "win32"  # mypy reads no further on other systems

import _winapi
import io
import msvcrt
import os
import time
from collections.abc import Callable, Sequence

TYPE_CHECKING = False
if TYPE_CHECKING:
    from subprocess import Popen

IS_POSIX = False
PROGRAM_SUFFIX = ".exe"
MOVE_COMMAND = "move"

_PIPE_NOWAIT = 1
_LONGEST_WRITE = 1 << 16  # a pipe that does not wait takes all of a write or none
_PEEK_SECONDS = 0.001

# Places and the shell


def minizinc_settings() -> str:
    roaming = os.environ.get("APPDATA") or os.path.expanduser(r"~\AppData\Roaming")
    return os.path.join(roaming, "MiniZinc")


def application_folders() -> list[str]:
    """MiniZinc's installer offers both: for one user, and for all."""
    local = os.environ.get("LOCALAPPDATA") or os.path.expanduser(r"~\AppData\Local")
    return [os.path.join(local, "Programs"), os.environ.get("PROGRAMFILES", r"C:\Program Files")]


def command_line(words: Sequence[str]) -> str:
    import subprocess

    return subprocess.list2cmdline(words)


def prepare_streams() -> None:
    """Into a pipe Python would write the ANSI code page, but MiniZinc and its IDE read UTF-8."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")


# Files and pipes

open_at_once: Callable[[str, int], int] = os.open


def await_input(descriptor: int, seconds: float) -> bool:
    deadline = time.monotonic() + seconds
    while _is_empty_pipe(descriptor):
        if time.monotonic() >= deadline:
            return False
        time.sleep(_PEEK_SECONDS)
    return True


def _is_empty_pipe(descriptor: int) -> bool:
    try:
        return _winapi.PeekNamedPipe(msvcrt.get_osfhandle(descriptor))[0] == 0
    except OSError:  # it has ended, or is no pipe
        return False


def has_unread_output(descriptor: int) -> bool:
    return False


duplicate: Callable[[int], int] = os.dup


def pipe(capacity: int) -> list[int]:
    return [
        msvcrt.open_osfhandle(end, os.O_NOINHERIT) for end in _winapi.CreatePipe(None, capacity)
    ]


def widen(descriptor: int, capacity: int) -> None:
    """A pipe keeps the capacity that it was made with."""


def unblock(reading: int, writing: int) -> None:
    _winapi.SetNamedPipeHandleState(msvcrt.get_osfhandle(writing), _PIPE_NOWAIT, None, None)


def read_now(descriptor: int, size: int) -> bytes:
    if _is_empty_pipe(descriptor):
        raise BlockingIOError
    return os.read(descriptor, size)


def write_now(descriptor: int, data: bytearray) -> int:
    written, _ = _winapi.WriteFile(msvcrt.get_osfhandle(descriptor), bytes(data[:_LONGEST_WRITE]))
    if not written:
        raise BlockingIOError
    return written


# Processes and signals


def after_fork(in_child: Callable[[], object]) -> None:
    """There is no fork."""


def shield_children() -> Callable[[], object]:
    """`start_python` does that, by giving each a process group of its own."""
    return lambda: None


def start_python(
    words: list[str], passed: Sequence[int], stdin: int, variables: dict[str, str], is_quiet: bool
) -> Popen[bytes]:
    import subprocess

    handles = [msvcrt.get_osfhandle(descriptor) for descriptor in passed]
    for handle in handles:
        os.set_handle_inheritable(handle, True)
    # A virtual environment's python.exe only starts the real one, which we could then neither
    # measure nor end. `multiprocessing` goes round it in the same way.
    python = getattr(sys, "_base_executable", sys.executable)
    if python != sys.executable:
        variables = variables | {"__PYVENV_LAUNCHER__": sys.executable}
    return subprocess.Popen(
        [python, *words, *map(str, handles)],
        stdin=stdin,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL if is_quiet else None,
        env=os.environ | variables,
        creationflags=subprocess.CREATE_NEW_PROCESS_GROUP,
        startupinfo=subprocess.STARTUPINFO(
            dwFlags=subprocess.STARTF_USESHOWWINDOW,
            wShowWindow=subprocess.SW_HIDE,  # the console that it gets if we have none
            lpAttributeList={"handle_list": handles},
        ),
    )


def inherited(argument: str) -> int:
    return msvcrt.open_osfhandle(int(argument), os.O_NOINHERIT)
