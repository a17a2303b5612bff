"""Keeps an inner solve out of a profile."""

from collections.abc import Iterator
from contextlib import contextmanager

from fzn_solver.profiling.current import current_profiler


@contextmanager
def unprofiled() -> Iterator[None]:
    """A solve within a plugin or a callback is nothing to the profiler of the one around it."""
    token = current_profiler.set(None)
    try:
        yield
    finally:
        current_profiler.reset(token)
