"""Standard output and the end of the process, guarded by a thread that needs no GIL.

Compiled code keeps the GIL, so while it reads, loads or propagates, no Python thread or signal
handler can run. Here a time limit, a signal or a shortage of memory only sets the moment from
which `should_stop` is true. If the main thread has not ended the process soon after, the watchdog
writes the *last words*, which the main thread keeps ready, and ends it.

One lock covers the buffer, the last words and every write. Whoever ends the process keeps it,
so no solution is torn, lost or printed twice. Nothing allocates while holding it, because a
failed allocation ends the process too.

The state is global because signals and standard output are.
"""

from __future__ import annotations

import cython
import cython.cimports.fzn_solver.cli.system as system
import cython.cimports.fzn_solver.system.calls as calls
from cython.cimports.fzn_solver.budget.gauge import Gauge, peak_memory
from cython.cimports.fzn_solver.budget.system import Text, start_small_thread
from cython.cimports.fzn_solver.native import Value, vector

from fzn_solver.budget import failures

FOREVER = cython.declare(cython.int, -1)
TICK = cython.declare(cython.int, 10_000)  # microseconds
GRACE = cython.declare(cython.double, 0.04)  # seconds from the stop until the watchdog speaks
PATIENCE = cython.declare(cython.double, 1.0)  # ... and until a signal abandons blocked output
# Small, because a slow reader must work through all of it before it sees the end.
BUFFER_SIZE = cython.declare(cython.Py_ssize_t, 1 << 14)
LONGEST_WRITE = cython.declare(cython.Py_ssize_t, 1 << 30)  # some systems take 32-bit sizes
OVERDRAFT = cython.declare(Value, 4 << 20)  # bytes of growth that cut the grace short

output = cython.declare(cython.int, 1)  # the descriptor
stop_at = cython.declare(system.Moment)
is_interrupted = cython.declare(cython.bint, False)
lock = cython.declare(system.Lock, system.new_lock())
never_released = cython.declare(system.Lock, system.new_lock())
buffer = cython.declare(vector[cython.char])
buffered = cython.declare(cython.Py_ssize_t, 0)
last_words = cython.declare(vector[cython.char])
epilogue = cython.declare(vector[cython.char])
gauge = cython.declare(Gauge)
shortage = cython.declare(Text, cython.NULL)  # the message, if memory is what stops the search
is_cut_short = cython.declare(cython.bint, False)
# The statistics that follow the last words if the main thread cannot give them all.
figures = cython.declare(vector[cython.char])
next_figures = cython.declare(vector[cython.char])
started_at = cython.declare(cython.double, 0.0)
loaded_at = cython.declare(system.Moment)


def start(age: float, seconds_allowed: float, memory_limit: int) -> None:
    """Takes over signals, standard output and failed allocations. The process has this age."""
    global gauge, shortage, started_at
    system.set_new_handler(on_failed_allocation)
    system.set_terminate(on_uncaught_exception)
    failures.make_fatal()
    started_at = system.now() - age
    buffer.resize(BUFFER_SIZE)
    system.acquire(never_released, FOREVER, False)
    stop_at.store(started_at + seconds_allowed)
    calls.on_stop_request(on_signal)
    gauge = Gauge(memory_limit, False)
    shortage = gauge.shortage()
    if shortage != cython.NULL:
        cut_short()
    if start_small_thread(watch):
        raise OSError("cannot start a thread")


def output_descriptor() -> int:
    return output


def write_to(descriptor: cython.int) -> None:
    global output
    system.acquire(lock, FOREVER, False)
    output = descriptor
    system.release(lock)


def should_stop() -> bool:
    global is_cut_short
    if system.now() < stop_at.load():
        return False
    is_cut_short = True
    return True


def note_loaded() -> None:
    loaded_at.store(system.now())


def set_figures(text: bytes) -> None:
    """Sets lines of statistics. They hold from the next words on, which they describe."""
    fill(cython.address(next_figures), text)


def set_last_words(text: bytes) -> None:
    """Sets what must be printed before the process ends, however it does."""
    words = cython.declare(vector[cython.char])
    fill(cython.address(words), text)
    system.acquire(lock, FOREVER, False)
    last_words.swap(words)
    adopt_figures()
    system.release(lock)


def set_epilogue(text: bytes) -> None:
    """Sets what follows the last words if the main thread does not get to `finish`."""
    words = cython.declare(vector[cython.char])
    fill(cython.address(words), text)
    system.acquire(lock, FOREVER, False)
    epilogue.swap(words)
    system.release(lock)


def say(text: bytes) -> None:
    """Prints within a tick, in place of the last words."""
    system.acquire(lock, FOREVER, False)
    last_words.clear()
    adopt_figures()
    append(system.characters(text), len(text))
    system.release(lock)


def interject(text: bytes) -> None:
    """Prints within a tick, and keeps the last words."""
    system.acquire(lock, FOREVER, False)
    append(system.characters(text), len(text))
    system.release(lock)


def print_now() -> None:
    system.acquire(lock, FOREVER, False)
    flush()
    system.release(lock)


def finish(postscript: bytes, status: cython.int) -> None:
    """Prints the last words and the postscript, and ends the process without any teardown."""
    say_last_words()
    write_all(system.characters(postscript), len(postscript))
    leave(status)


def run_out_of_memory() -> None:
    """Memory is a limit like time: the solutions found so far stand."""
    on_failed_allocation()


@cython.cfunc
def fill(characters: cython.pointer[vector[cython.char]], text: bytes) -> cython.void:
    characters.resize(len(text))
    if text:  # an empty vector may have no address to copy to
        system.memcpy(characters.data(), system.characters(text), len(text))


@cython.cfunc
@cython.nogil
def on_failed_allocation() -> cython.void:
    global shortage
    shortage = b"out of memory"
    cut_short()


@cython.cfunc
@cython.nogil
def on_uncaught_exception() -> cython.void:
    """Such as a vector's refusal of a size that no machine has."""
    say_last_words()
    write_all(b"=====ERROR=====\n", 16)
    system.fputs(b"fzn-pysolver: internal error: uncaught C++ exception\n", system.stderr)
    calls.exit_now(1)


@cython.cfunc
@cython.nogil
def watch(unused: cython.p_void) -> cython.p_void:
    global shortage
    most: Value = 0
    while system.now() < stop_at.load() + GRACE:
        sleep_one_tick()
        cause = gauge.shortage()
        if most and gauge.resident > most:
            break
        if cause != cython.NULL and not most:
            shortage, most = cause, gauge.resident + OVERDRAFT
            stop_at.store(min(stop_at.load(), system.now()))
        system.acquire(lock, FOREVER, False)
        flush()
        system.release(lock)
    cut_short()
    return unused


@cython.cfunc
@cython.nogil
def cut_short() -> cython.void:
    """Ends the process without the main thread's help."""
    global is_cut_short
    say_last_words()
    is_cut_short = True
    if not figures.empty():
        say_statistics()
    write_all(epilogue.data(), epilogue.size())
    leave(0)


@cython.cfunc
@cython.nogil
def leave(status: cython.int) -> cython.void:
    if is_cut_short and shortage != cython.NULL:
        system.fputs(b"fzn-pysolver: ", system.stderr)
        system.fputs(shortage, system.stderr)
        system.fputs(b"\n", system.stderr)
    calls.exit_now(status)


@cython.cfunc
@cython.nogil
def say_statistics() -> cython.void:
    now = system.now()
    loaded = loaded_at.load() if loaded_at.load() > 0 else now
    lines = cython.declare(system.Lines)
    size = system.snprintf(
        lines,
        cython.sizeof(lines),
        b"%%%%%%mzn-stat: initTime=%.6f\n%%%%%%mzn-stat: solveTime=%.6f\n"
        b"%%%%%%mzn-stat: peakMem=%.2f\n%%%%%%mzn-stat-end\n",
        loaded - started_at,
        now - loaded,
        peak_memory() / 1048576.0,
    )
    write_all(figures.data(), figures.size())
    write_all(lines, size)


@cython.cfunc
def adopt_figures() -> cython.void:
    if not next_figures.empty():
        figures.swap(next_figures)
        next_figures.clear()


@cython.cfunc
@cython.nogil
def on_signal(number: cython.int) -> cython.void:
    global is_interrupted
    is_interrupted = True
    now = system.now()
    if now < stop_at.load():
        stop_at.store(now)
    elif now > stop_at.load() + PATIENCE:
        # Only a reader that has stopped reading holds the process this long.
        calls.exit_now(128 + number)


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
def write_all(text: Text, size: cython.Py_ssize_t) -> cython.void:
    if is_interrupted and size > BUFFER_SIZE:
        # An interrupted MiniZinc reads no further until something comes on standard error, so a
        # solution that overfills the pipe would never arrive.
        system.fputs(b"\n", system.stderr)
    while size > 0:
        written = calls.write_some(output, text, min(size, LONGEST_WRITE))
        if written >= 0:
            text += written
            size -= written
        elif system.errno == system.EAGAIN:
            sleep_one_tick()
        elif system.errno == system.EPIPE:
            calls.exit_now(0)
        elif system.errno != system.EINTR:
            system.perror(b"fzn-pysolver: cannot write to standard output")
            calls.exit_now(1)


@cython.cfunc
@cython.nogil
def sleep_one_tick() -> cython.void:
    system.acquire(never_released, TICK, False)
