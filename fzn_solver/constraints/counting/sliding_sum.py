"""sliding_sum(low, up, width, xs): each `width` neighbours add up to a value in low..up.

value     two inequalities for each window
default   those, and the prefix sums: any infeasibility, and the support of two-valued variables
bounds    those, and the support of every bound; `domain` is the same

The prefix sums are in prefix_sums.py. On 0..1 variables they are domain consistent. The negation
is a clause over the windows' inequalities.
"""

from __future__ import annotations

from cython.cimports.fzn_solver.budget.steps import spend
from cython.cimports.fzn_solver.constraints.poster import Poster
from cython.cimports.fzn_solver.engine.records import Var
from cython.cimports.fzn_solver.model.terms import DEFAULT_STRENGTH, VALUE_STRENGTH

from fzn_solver.constraints.builtins.linear import LINEAR_LE
from fzn_solver.constraints.counting.prefix_sums import PrefixSums
from fzn_solver.constraints.definition import INT, VARS, Constraint, require
from fzn_solver.lp.relaxer import MOST_TERMS, Relaxer, added
from fzn_solver.model.structure import Operand

_MOST_TERMS = 1_000_000  # beyond this the prefix sums do without the windows
_MOST_WINDOWS = 1000  # and beyond this, by default, the windows without the prefix sums


def are_windows_within(low: int, up: int, width: int, values: list[int]) -> bool:
    for start in range(len(values) - width + 1):
        spend(width)
        if not low <= sum(values[start : start + width]) <= up:
            return False
    return True


def post_sliding_sum(p: Poster, low: int, up: int, width: int, xs: list[Var]) -> None:
    windows = _count_windows(width, xs)
    if windows and low > up:
        p.fail()
        return
    is_listed = windows * width <= _MOST_TERMS
    if is_listed:
        for inequality in _inequalities(low, up, width, xs):
            p.post(LINEAR_LE, *inequality)
    is_dear = p.strength == DEFAULT_STRENGTH and windows > _MOST_WINDOWS
    is_wanted = windows > 1 and width > 1 and p.strength != VALUE_STRENGTH and not is_dear
    if not is_listed or is_wanted:
        p.add(PrefixSums(low, up, width, xs, p.strength != DEFAULT_STRENGTH))


def post_some_window_outside(p: Poster, low: int, up: int, width: int, xs: list[Var]) -> None:
    if low <= up or not _count_windows(width, xs):
        p.clause([p.reify(LINEAR_LE, *each) ^ 1 for each in _inequalities(low, up, width, xs)])


def relax_sliding_sum(rows: Relaxer, low: int, up: int, width: int, xs: list[Operand]) -> None:
    for start in range(len(xs) - width + 1 if len(xs) * width <= MOST_TERMS else 0):
        window = xs[start : start + width]
        rows.at_most(added(window), up)
        rows.at_most(added(window, -1), -low)


def _count_windows(width: int, xs: list[Var]) -> int:
    require(width >= 0, f"the width of a window, {width}, is negative")
    return max(len(xs) - width + 1, 0)


def _inequalities(
    low: int, up: int, width: int, xs: list[Var]
) -> list[tuple[list[int], list[Var], int]]:
    inequalities = []
    for start in range(_count_windows(width, xs)):
        spend(10 + 3 * width)
        window = xs[start : start + width]
        inequalities += [([1] * width, window, up), ([-1] * width, window, -low)]
    return inequalities


SLIDING_SUM = Constraint(
    "fzn_sliding_sum",
    (INT, INT, INT, VARS),
    are_windows_within,
    post_sliding_sum,
    post_some_window_outside,
    relax=relax_sliding_sum,
    is_tight=True,
)

CONSTRAINTS = [SLIDING_SUM]
