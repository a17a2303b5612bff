"""What a tactic is."""

from __future__ import annotations

from fzn_solver.search.branching.vsids import VSIDS
from fzn_solver.search.driver import Driver
from fzn_solver.standard import Iterator


class Name:
    """As the progress table shows it. Workers' roles and tests choose tactics by these. It is no
    enum, because `enum` is slow to import."""

    MODEL = "model"
    VSIDS = "VSIDS"
    DOM_WDEG = "dom/wdeg"
    SMALL_VALUES = "small values"
    GUESSING = "guessing"
    LNS = "LNS"
    THRESHOLD_ACCEPTING = "threshold accepting"
    OLL = "OLL"
    OBJECTIVE_PROBING = "objective probing"
    PROBING = "probing"
    LOCAL_SEARCH = "local search"
    ROUTING = "routing"
    SCHEDULING = "scheduling"
    RELAXATION = "relaxation"
    LEAN_RELAXATION = "lean relaxation"
    LP_BRANCHING = "LP branching"
    DIVING = "diving"
    RINS = "RINS"
    BRANCH_AND_CUT = "branch and cut"

    @classmethod
    def all(cls) -> set[str]:
        return {value for name, value in vars(cls).items() if name.isupper()}


class Tactic:
    """A turn starts at the root, and should be short. Whatever it learns stays in the engine."""

    name: str
    # Its part of the time, against the others', while it is doing well and once it is not.
    share = 1.0
    least_share = 0.1
    seeks_bounds = False  # a tighter bound on the objective counts as doing well
    vsids: VSIDS | None = None  # its own, if other tactics' conflicts would mislead it

    def __init__(self, driver: Driver) -> None:
        self.driver = driver

    def describe(self) -> str:
        """Who found the solution of this turn."""
        return self.name

    def is_ready(self) -> bool:
        return True

    def turn(self) -> Iterator[None]:
        """Yields whenever the engine holds a better solution. The driver notes it meanwhile."""
        raise NotImplementedError
