"""Tries inputs in a forked child, so that a crash or a hang is reported with its input."""

import faulthandler
import json
import os
import re
import resource
import signal
import sys
import traceback
from collections import Counter
from typing import NamedTuple

HANG_SECONDS = 30  # of processor time, for an input that needs milliseconds
_MEMORY = 2**30  # on top of what the tests already hold
_SHRINKING_TRIES = 200


class Outcome(NamedTuple):
    kind: str  # "fault", or whatever the trial returned
    cause: str = ""  # of a fault; it stays the same while the input shrinks
    details: str = ""


def outcomes(trial, cases, seconds=HANG_SECONDS):
    """One for each case. A child that dies is replaced."""
    found = []
    while len(found) < len(cases):
        reading, writing = os.pipe()
        child = os.fork()
        if child == 0:
            try:
                _serve(trial, cases[len(found) :], writing, seconds)
            finally:
                os._exit(0)
        os.close(writing)
        with open(reading) as pipe:
            found += [Outcome(*json.loads(line)) for line in pipe]
        status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
        if len(found) < len(cases):
            cause = "a hang" if status == -signal.SIGPROF else f"a crash with status {status}"
            found.append(Outcome("fault", cause))
    return found


def _serve(trial, cases, descriptor, seconds):
    _limit_memory()
    faulthandler.disable()
    signal.signal(signal.SIGPROF, signal.SIG_DFL)
    swallowed = []  # by C functions that cannot raise
    sys.unraisablehook = lambda event: swallowed.append(event.exc_value)
    with open(descriptor, "w") as pipe:
        for case in cases:
            signal.setitimer(signal.ITIMER_PROF, seconds)
            try:
                outcome = Outcome(trial(case))
                if swallowed:
                    raise swallowed[0]
            except Exception as error:
                place = traceback.extract_tb(error.__traceback__)[-1].name
                cause = f"{type(error).__name__} in {place}"
                outcome = Outcome("fault", cause, "".join(traceback.format_exception(error)))
            swallowed.clear()
            print(json.dumps(outcome), file=pipe, flush=True)


def _limit_memory():
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    if sys.platform == "linux":
        with open("/proc/self/statm") as sizes:
            limit = int(sizes.read().split()[0]) * resource.getpagesize() + _MEMORY
        soft, hard = resource.getrlimit(resource.RLIMIT_AS)
        is_sanitized = limit > 2**40  # such a build reserves terabytes, and goes on reserving
        if soft == resource.RLIM_INFINITY and not is_sanitized:
            resource.setrlimit(resource.RLIMIT_AS, (limit, hard))


def shrunk(trial, case, cause, seconds=HANG_SECONDS):
    """Drops lines, and then tokens, for as long as the fault stays the same."""
    tries = _SHRINKING_TRIES // (50 if cause == "a hang" else 1)
    for pattern in (rb"[^\n]*\n?", rb"[-\w.]+\s*,?\s*|[\s\S]"):
        parts = re.findall(pattern, case.data)
        width = len(parts) // 2
        while width and tries:
            start = len(parts) - width
            while start >= 0 and tries:
                rest = parts[:start] + parts[start + width :]
                smaller = case._replace(data=b"".join(rest))
                tries -= 1
                if outcomes(trial, [smaller], seconds)[0].cause == cause:
                    parts, case = rest, smaller
                start -= width
            width //= 2
    return case


def check(trial, cases):
    """Fails with the first fault, shrunk. Otherwise it counts the outcomes by kind."""
    found = outcomes(trial, cases)
    for case, (kind, cause, details) in zip(cases, found, strict=True):
        if kind == "fault":
            raise AssertionError(f"{cause}\n{shrunk(trial, case, cause)}\n{details}")
    return Counter(outcome.kind for outcome in found)
