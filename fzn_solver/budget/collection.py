"""Gives back the memory of finished solves.

A solver is full of reference cycles, and Python's collector cannot see how much memory compiled
code holds, so it would come too late. A collection takes long in a program with many objects, so
there is one only when the solves since the last have taken much longer than that did.
"""

from __future__ import annotations

import gc
import time

_SOLVING_PER_COLLECTING = 10

_credit = 0.0  # seconds; threads that race for it only move a collection


def release(seconds_spent: float) -> None:
    global _credit
    _credit += seconds_spent
    if _credit > 0 and gc.isenabled():
        started = time.monotonic()
        gc.collect()
        _credit = -_SOLVING_PER_COLLECTING * (time.monotonic() - started)
