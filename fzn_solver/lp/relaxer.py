"""What the `relax` part of a constraint writes its rows with."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Protocol

from fzn_solver.model.structure import Operand

Parts = Iterable[tuple[int, Operand]]  # a weighted sum


class Relaxer(Protocol):
    """Every row must hold in every solution of the constraint."""

    def at_most(self, parts: Parts, limit: int) -> None: ...

    def equal(self, parts: Parts, total: int, guard: Operand = ...) -> None:
        """Under a guard, which is a 0..1 operand, it becomes two big-M rows."""

    def define(self, x: Operand, parts: Parts, total: int) -> None:
        """x + parts = total, where the parts may later take the place of x."""

    def range(self, x: Operand) -> tuple[int, int]: ...

    def cases(self, x: Operand) -> dict[int, Operand] | None:
        """The truth of x = v for each of its values, unless there are too many."""
