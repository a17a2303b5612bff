"""The negation of inverse and of symmetric_all_different: some variable is not named back.

Changing one variable of a pairing always breaks it, so the last open one loses the value that would
complete the pairing. That is domain consistent, and takes O(n).
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.constraints.distinct.last_completion import LastCompletion
from cython.cimports.fzn_solver.engine.domains import Domains
from cython.cimports.fzn_solver.engine.records import Var
from cython.cimports.fzn_solver.native import Index, Value, vector


@cython.final
@cython.cclass
class Unpaired(LastCompletion):
    """A side is an array with its first index. Two sides of one length name each other's
    variables; a single side names its own."""

    names: vector[Value]  # by place in `xs`: the index in its own array
    length: Index  # of a side

    def __init__(self, sides: list[tuple[list[Var], int]]) -> None:
        super().__init__([x for xs, _ in sides for x in xs])
        for xs, first in sides:
            self.length = len(xs)
            for at in range(len(xs)):
                self.names.push_back(first + at)

    @cython.cfunc
    def can_complete(self, d: Domains) -> cython.bint:
        """Can all the others be named back?"""
        suitor = self.watched  # the variable that names the watched one, or else that one
        for at in range(self.xs.size()):
            if at == self.watched:
                continue
            start: Index = self.xs.size() - self.length if at < self.length else 0
            value = d.lb(self.xs[at])
            if value < self.names[start] or value > self.names[start + self.length - 1]:
                return False
            partner: Index = start + (value - self.names[start])
            if partner == self.watched and suitor == self.watched:
                suitor = at
            elif partner == self.watched or d.lb(self.xs[partner]) != self.names[at]:
                return False
        self.completion = self.names[suitor]
        return d.contains(self.xs[self.watched], self.completion)
