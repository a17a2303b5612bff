"""Standard output and the end of the process, guarded by a thread that needs no GIL.

Compiled code keeps the GIL, so while it reads, loads or propagates, no Python thread or signal
handler can run. Here a time limit or signal only sets the moment from which `should_stop` is
true. If the main thread has not ended the process soon after, the watchdog writes the *last
words*, which the main thread keeps ready, and ends it.

One lock covers the buffer, the last words and every write. Whoever ends the process keeps it,
so no solution is torn, lost or printed twice. Nothing allocates while holding it, because a
failed allocation ends the process too.

The state is global because signals and standard output are.
"""

from __future__ import annotations

import cython
import cython.cimports.fzn_solver.cli.system as system
from cython.cimports.fzn_solver.native import vector

STDOUT = cython.declare(cython.int, 1)
FOREVER = cython.declare(cython.int, -1)
TICK = cython.declare(cython.int, 10_000)  # microseconds
GRACE = cython.declare(cython.double, 0.04)  # seconds from the stop until the watchdog speaks
PATIENCE = cython.declare(cython.double, 1.0)  # ... and until a signal abandons blocked output
# Small, because a slow reader must work through all of it before it sees the end.
BUFFER_SIZE = cython.declare(cython.Py_ssize_t, 1 << 14)
LONGEST_WRITE = cython.declare(cython.Py_ssize_t, 1 << 30)  # some systems take 32-bit sizes

stop_at = cython.declare(system.Moment)
is_interrupted = cython.declare(cython.bint, False)
lock = cython.declare(system.Lock, system.new_lock())
never_released = cython.declare(system.Lock, system.new_lock())
buffer = cython.declare(vector[cython.char])
buffered = cython.declare(cython.Py_ssize_t, 0)
last_words = cython.declare(vector[cython.char])


def start(seconds_left: float) -> None:
    """Takes over signals, standard output and failed C++ allocations."""
    buffer.resize(BUFFER_SIZE)
    system.acquire(never_released, FOREVER, False)
    stop_at.store(system.now() + seconds_left)
    system.signal(system.SIGINT, on_signal)
    system.signal(system.SIGTERM, on_signal)
    system.set_new_handler(on_failed_allocation)
    if system.start_thread(watch, cython.NULL) == system.NO_THREAD:
        raise OSError("cannot start a thread")


def should_stop() -> bool:
    return system.now() >= stop_at.load()


def set_last_words(text: bytes) -> None:
    """Sets what must be printed before the process ends, however it does."""
    words = cython.declare(vector[cython.char])
    words.resize(len(text))
    system.memcpy(words.data(), system.characters(text), len(text))
    system.acquire(lock, FOREVER, False)
    last_words.swap(words)
    system.release(lock)


def say(text: bytes) -> None:
    """Prints within a tick, in place of the last words."""
    system.acquire(lock, FOREVER, False)
    last_words.clear()
    append(system.characters(text), len(text))
    system.release(lock)


def finish(postscript: bytes, status: cython.int) -> None:
    """Prints the last words and the postscript, and ends the process without any teardown."""
    say_last_words()
    write_all(system.characters(postscript), len(postscript))
    system.exit_now(status)


def run_out_of_memory() -> None:
    """Memory is a limit like time: the solutions found so far stand."""
    on_failed_allocation()


@cython.cfunc
@cython.nogil
def on_failed_allocation() -> cython.void:
    say_last_words()
    system.fputs(b"fzn-pysolver: out of memory\n", system.stderr)
    system.exit_now(0)


@cython.cfunc
@cython.nogil
def watch(_: cython.p_void) -> cython.void:
    while system.now() < stop_at.load() + GRACE:
        sleep_one_tick()
        system.acquire(lock, FOREVER, False)
        flush()
        system.release(lock)
    say_last_words()
    system.exit_now(0)


@cython.cfunc
@cython.nogil
def on_signal(number: cython.int) -> cython.void:
    global is_interrupted
    system.signal(number, on_signal)  # Windows forgets a handler once it has run
    is_interrupted = True
    now = system.now()
    if now < stop_at.load():
        stop_at.store(now)
    elif now > stop_at.load() + PATIENCE:
        # Only a reader that has stopped reading holds the process this long.
        system.exit_now(128 + number)


@cython.cfunc
@cython.nogil
def say_last_words() -> cython.void:
    """Takes the lock for good."""
    system.acquire(lock, FOREVER, False)
    flush()
    write_all(last_words.data(), last_words.size())


@cython.cfunc
@cython.nogil
def append(text: cython.pointer[cython.char], size: cython.Py_ssize_t) -> cython.void:
    global buffered
    if buffered + size > BUFFER_SIZE:
        flush()
    if size > BUFFER_SIZE:
        write_all(text, size)
    else:
        system.memcpy(buffer.data() + buffered, text, size)
        buffered += size


@cython.cfunc
@cython.nogil
def flush() -> cython.void:
    global buffered
    write_all(buffer.data(), buffered)
    buffered = 0


@cython.cfunc
@cython.nogil
def write_all(text: cython.pointer[cython.char], size: cython.Py_ssize_t) -> cython.void:
    if is_interrupted and size > BUFFER_SIZE:
        # An interrupted MiniZinc reads no further until something comes on standard error, so a
        # solution that overfills the pipe would never arrive.
        system.fputs(b"\n", system.stderr)
    while size > 0:
        written = system.write(STDOUT, text, min(size, LONGEST_WRITE))
        if written >= 0:
            text += written
            size -= written
        elif system.errno == system.EAGAIN:
            sleep_one_tick()
        elif system.errno == system.EPIPE:
            system.exit_now(0)
        elif system.errno != system.EINTR:
            system.perror(b"fzn-pysolver: cannot write to standard output")
            system.exit_now(1)


@cython.cfunc
@cython.nogil
def sleep_one_tick() -> cython.void:
    system.acquire(never_released, TICK, False)
