"""Compares the memory in use with its limits. A reading needs no GIL and allocates nothing.

Followers, the worker processes that this one has started, count too, and are ended first: the
search can go on without them.
"""

from __future__ import annotations

import os

import cython
import cython.cimports.fzn_solver.budget.system as system
import cython.cimports.fzn_solver.system.calls as calls
from cython.cimports.fzn_solver.budget.system import Text
from cython.cimports.fzn_solver.native import Index, Value

from fzn_solver.budget import limits

_KIB = cython.declare(Value, 1 << 10)
_MIB = cython.declare(Value, 1 << 20)
_UNLIMITED = cython.declare(Value, limits.UNLIMITED)
_MOST_FOLLOWERS = cython.declare(Index, 1024)
_DYING_SECONDS = cython.declare(cython.double, 0.05)  # for a follower to give its memory back

followers = cython.declare(system.Cells)  # process numbers; 0 is a free place
parent = cython.declare(system.Cell)  # a fork inherits the list, but not the followers
dismissals = cython.declare(system.Cell)


class Gauge:
    """`limit` is in MiB, and 0 is none. A guest in somebody's process leaks what it held if an
    allocation fails, so it stays well clear of the end of the address space."""

    def __init__(self, limit: int, is_guest: bool) -> None:
        group = limits.tightest_group()
        self.limit = min(limit * limits.MIB, limits.UNLIMITED) or limits.UNLIMITED
        self.machine, self.group = calls.machine_size(), group.limit
        self.addresses, self.data = calls.address_limit(), calls.data_limit()
        self.is_guest = is_guest
        system.prepare_exceptions()
        self.first_size = _own(b"VmSize:")
        self.resident = 0  # of this process, at the last reading
        self.wanted = 0
        self.next_census = self.next_inquiry = 0.0
        self.texts: list[bytes] = []
        self.statistics = self._keep(group.statistics)
        self.anonymous = self._keep(f"\n{group.keys[0]} ")
        self.shared = self._keep(f"\n{group.keys[1]} ")
        self.over_limit = self._keep(f"the memory limit of {limit} MiB is reached")
        nearly = "out of memory: the {} {} MiB are nearly used up".format
        self.over_machine = self._keep(nearly("machine's", self.machine >> 20))
        self.over_group = self._keep(nearly("control group's", self.group >> 20))
        allowed = min(self.addresses, self.data) >> 20
        self.over_addresses = self._keep(nearly("address space's", allowed))

    def _keep(self, text: str) -> Text:
        kept = os.fsencode(text)
        self.texts.append(kept)
        return cython.cast(Text, kept)

    def read(self, wanted: int = 0) -> str:
        """Why the search must end, were it to take so many more bytes, or else nothing."""
        self.wanted = min(wanted, limits.UNLIMITED // 4)
        cause = self.shortage()
        self.wanted = 0
        return "" if cause == cython.NULL else cython.cast(bytes, cause).decode()

    def shortage(self) -> Text:
        status = cython.declare(system.Page)
        _read(b"/proc/self/status", status)
        self.resident = _resident(system.getpid(), status) or peak_memory()
        if self.resident + self.wanted > self.limit:
            return self.over_limit
        if self._lacks_addresses(status):
            return self.over_addresses
        total = self.resident + _dismiss_beyond(_UNLIMITED, False)
        if total > self.limit:
            self._fit_followers()
        cause = self._system_shortage(total)
        if cause != cython.NULL and total > self.resident:
            _dismiss_beyond((total - self.resident) // 2, False)
            self.next_inquiry = system.now() + _DYING_SECONDS
            return cython.NULL
        return cause

    def _lacks_addresses(self, status: Text) -> cython.bint:
        size = _number(status, b"VmSize:") * _KIB
        # A vector that grows asks for twice its size at once. A stack that cannot grow is a crash.
        reserve = 32 * _MIB + max(size - self.first_size, 0) if self.is_guest else _MIB
        reserve += self.wanted
        data = _number(status, b"VmData:") * _KIB
        return size > 0 and (size + reserve > self.addresses or data + reserve > self.data)

    def _fit_followers(self) -> cython.void:
        """Counting shared pages once means walking them, so it gets a tenth of the time."""
        started = system.now()
        if started >= self.next_census:
            _dismiss_beyond(self.limit - _memory_of(system.getpid(), True), True)
            self.next_census = started + 10 * (system.now() - started)

    def _system_shortage(self, total: Value) -> Text:
        """Other processes count here. The kernel kills the largest, so a small one need not go."""
        if system.now() < self.next_inquiry:
            return cython.NULL
        text = cython.declare(system.Page)
        if total + self.wanted > self.group // 8:
            _read(self.statistics, text)
            used = max(_number(text, self.anonymous) + _number(text, self.shared), self.resident)
            if used + self.wanted > self.group - _margin(self.group):
                return self.over_group
        if total + self.wanted > self.machine // 8:
            free = _free_memory()
            if free >= 0 and free - self.wanted < _margin(self.machine):
                return self.over_machine
        return cython.NULL


def resident_memory() -> Value:
    """In bytes. Where the system does not tell, the peak stands in."""
    return _own(b"VmRSS:") or calls.resident_size(system.getpid()) or peak_memory()


def peak_memory() -> Value:
    # On Linux getrusage would report the peak of the process that started us, if that is higher.
    return _own(b"VmHWM:") or calls.peak_size()


def free_addresses() -> int:
    """The bytes that this process may still map."""
    addresses, data = calls.address_limit(), calls.data_limit()
    if min(addresses, data) >= _UNLIMITED:
        return limits.UNLIMITED
    return min(addresses - _own(b"VmSize:"), data - _own(b"VmData:"))


def room(limit: int, workers: int) -> int:
    """About how many more bytes each worker may take, under a limit in MiB and the system's."""
    most = min(calls.machine_size(), limits.tightest_group().limit)
    most = min(most, limit * limits.MIB or most)
    return max(0, min((most - resident_memory()) // workers, free_addresses()))


def enrol(process: int) -> None:
    """Counts a follower's memory from now on."""
    is_inherited: cython.bint = parent.load() != system.getpid()
    for at in range(_MOST_FOLLOWERS if is_inherited else 0):
        followers[at].store(0)
    parent.store(system.getpid())
    _replace(0, process)


def strike_off(process: int) -> None:
    """Before the follower is reaped, when its number may go to another process."""
    _replace(process, 0)


def take_dismissal() -> bool:
    """True once for each follower that was ended to save memory."""
    return dismissals.load() > 0 and dismissals.fetch_add(-1) > 0


@cython.cfunc
def _replace(old: Index, new: Index) -> cython.void:
    for at in range(_MOST_FOLLOWERS):
        if followers[at].load() == old:
            followers[at].store(new)
            return


@cython.cfunc
@cython.nogil
def _dismiss_beyond(allowance: Value, is_proportional: cython.bint) -> Value:
    """Ends the followers that do not fit, and returns the memory of the others."""
    total: Value = 0
    for at in range(_MOST_FOLLOWERS if parent.load() == system.getpid() else 0):
        process = followers[at].load()
        size = _memory_of(process, is_proportional) if process else 0
        if total + size <= allowance:
            total += size
        elif process and followers[at].exchange(0) == process:
            dismissals.fetch_add(1)
            calls.end_process(process)
    return total


@cython.cfunc
@cython.nogil
def _memory_of(process: Index, is_proportional: cython.bint) -> Value:
    """Resident bytes. If proportional, a page that n processes share counts as one nth."""
    path = cython.declare(system.Path)
    text = cython.declare(system.Page)
    if is_proportional:
        system.snprintf(path, cython.sizeof(path), b"/proc/%d/smaps_rollup", process)
        if _read(path, text):
            return _number(text, b"\nPss:") * _KIB
    system.snprintf(path, cython.sizeof(path), b"/proc/%d/status", process)
    _read(path, text)
    return _resident(process, text)


@cython.cfunc
@cython.nogil
def _resident(process: Index, status: Text) -> Value:
    return _number(status, b"VmRSS:") * _KIB or calls.resident_size(process)


@cython.cfunc
@cython.nogil
def _free_memory() -> Value:
    """Of the machine, or -1 if it does not tell."""
    text = cython.declare(system.Page)
    _read(b"/proc/meminfo", text)
    if system.strstr(text, b"MemAvailable:") == cython.NULL:
        return calls.free_size()
    return (_number(text, b"MemAvailable:") + _number(text, b"SwapFree:")) * _KIB


@cython.cfunc
@cython.nogil
def _margin(capacity: Value) -> Value:
    """More than a search can fill between two readings."""
    return min(max(capacity // 16, 48 * _MIB), capacity // 4, 512 * _MIB)


@cython.cfunc
@cython.nogil
def _own(key: Text) -> Value:
    text = cython.declare(system.Page)
    _read(b"/proc/self/status", text)
    return _number(text, key) * _KIB


@cython.cfunc
@cython.nogil
def _read(path: Text, text: cython.pointer[cython.char]) -> cython.bint:
    """Fills a page with a newline and the file, so that a key can ask for the start of a line."""
    size = calls.read_report(path, text + 1, cython.sizeof(system.Page) - 2)
    text[0] = 10
    text[1 + size] = 0
    return size > 0


@cython.cfunc
@cython.nogil
def _number(text: Text, key: Text) -> Value:
    """The one that follows the key, or 0."""
    found = system.strstr(text, key)
    return 0 if found == cython.NULL else system.atoll(found + system.strlen(key))
