"""Tests the solver against brute force. `catalogue/__init__.py` says how to add a constraint."""

from harness.drawing import WIDEST, Draw
from harness.entry import BOUNDS, DOMAIN, NONE, Entry, without_repeats
from harness.problem import Problem, Variable, values_of
from harness.rounds import CONTEXTS, check_entry, check_rows, scaled
from harness.solving import Run, solve

__all__ = [
    "BOUNDS",
    "CONTEXTS",
    "DOMAIN",
    "NONE",
    "WIDEST",
    "Draw",
    "Entry",
    "Problem",
    "Run",
    "Variable",
    "check_entry",
    "check_rows",
    "scaled",
    "solve",
    "values_of",
    "without_repeats",
]
