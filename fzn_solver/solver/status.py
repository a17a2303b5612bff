"""What a search has established."""

from enum import StrEnum


class Status(StrEnum):
    """The names are MiniZinc's, and each member equals its name."""

    UNKNOWN = "UNKNOWN"  # stopped before any solution
    SATISFIED = "SATISFIED"  # there may be more solutions, or better ones
    ALL_SOLUTIONS = "ALL_SOLUTIONS"
    OPTIMAL_SOLUTION = "OPTIMAL_SOLUTION"
    UNSATISFIABLE = "UNSATISFIABLE"
    UNBOUNDED = "UNBOUNDED"
    ERROR = "ERROR"  # only in the result that goes with an exception
