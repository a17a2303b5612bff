"""The terms of a script, in one engine."""

from __future__ import annotations

from math import isclose

from fzn_solver.constraints.builtins.on_restart import Term
from fzn_solver.model.items import Ref
from fzn_solver.search.workspace import Workspace
from fzn_solver.standard import Iterable

Setting = tuple[Term, float]
Bounds = list[tuple[int, int]]  # signed variables, each with the least that it may be

_BLUR = 1e-9  # filters leave a float that is determined about this narrow, or narrower


class Binding:
    """Made at the root, since a Boolean may need a variable."""

    def __init__(self, space: Workspace, indices: Iterable[int]) -> None:
        self._space = space
        self._xs = {index: space.variables.var(index) for index in indices}
        self._floats = {index for index in self._xs if space.model.type_of(index) == "float"}
        self._zero = space.poster.constant(0)

    def var(self, term: Term) -> int | None:
        """None for a float or a constant."""
        if isinstance(term, Ref) and term.variable not in self._floats:
            return self._xs[term.variable]
        return None

    def bounds(self, settings: Iterable[Setting]) -> Bounds:
        """Those that give each term its value."""
        found = []
        for term, value in settings:
            if not isinstance(term, Ref):
                found += [(self._zero, 1)] * (term != value)
                continue
            x = self._xs[term.variable]
            x, at = self._on_float(x, value) if term.variable in self._floats else (x, int(value))
            found += [(x, at), (x ^ 1, -at)]
        return found

    def _on_float(self, x: int, value: float) -> tuple[int, int]:
        from fzn_solver.search.floats.continuum import float_hint

        return float_hint(self._space.variables.float_family(), x, value)

    def value(self, term: Term) -> float | None:
        """None while it is open."""
        if not isinstance(term, Ref):
            return term
        x = self._xs[term.variable]
        if term.variable in self._floats:
            low, high = self._space.variables.float_family().bounds(x)
            return low / 2 + high / 2 if isclose(low, high, rel_tol=_BLUR) else None
        lo, hi = self._space.engine.bounds(x)
        return lo if lo == hi else None
