"""An experiment is a table with a row for each case and a column for each variant."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

# MiniZinc parameters: numbers, Booleans, sets, ranges, lists, and lists of lists for matrices.
# A string is MiniZinc text, such as the member of an enum.
Data = Mapping[str, Any]


class Case(NamedTuple):
    label: str  # in a plotted experiment, a number
    # A function is called only if the case is run. With a list, the figures are means over it.
    data: Data | Callable[[], Data | list[Data]]
    paper: Mapping[str, str] = {}  # the paper's seconds, by column
    paper_conflicts: Mapping[str, str] = {}


class Variant(NamedTuple):
    label: str
    data: Mapping[str, Any] = {}  # added to the case's
    model: str | None = None  # in place of the experiment's
    flags: Sequence[str] = ()  # for the solver's executable, such as "-a" or "-f"
    flatten_flags: Sequence[str] = ()  # for minizinc
    peer: bool = False  # solved by the peer; left out if that is missing
    limit: float | None = None  # if shorter than the experiment's
    cases: int | None = None  # run only so many of the first cases


class Result(NamedTuple):
    finished: bool
    seconds: float  # of CPU, for the whole process
    solve_seconds: float | None  # the search alone, as the solver reports it
    memory: float  # peak, in MiB
    conflicts: float | None
    objective: int | None  # the best found
    answer: str  # what variants that finish must agree on


# By the labels of case and variant. What was skipped is absent.
Results = dict[tuple[str, str], Result]


class Experiment(NamedTuple):
    name: str  # of its markers and its plot
    model: str  # relative to instances/experiments
    cases: Sequence[Case]  # smallest first
    variants: Sequence[Variant]
    heading: str = "n"  # of the column of cases
    limit: float = 5  # CPU seconds for one run
    repeats: int = 1  # the quickest counts
    # A table for each of "seconds", "solve_seconds", "memory", "conflicts" and "objective".
    figures: Sequence[str] = ("seconds",)
    ratios: Sequence[tuple[str, str]] = ()  # columns of one variant's time over another's
    plots: Sequence[str] = ()  # figures to draw against the cases' labels, in docs/NAME.svg
    growing: bool = True  # a variant that runs out of time skips the later cases
    render: Callable[["Experiment", Results], str] | None = None  # in place of the usual tables
