"""The integer solutions of linear equations, as affine forms of free integer parameters.

An equation is solved for a term of weight 1 or -1. Until it has one, changes of variable run
Euclid's algorithm on its weights (Knuth, The Art of Computer Programming, §4.5.2). That covers
parity arguments and Chinese remainders, whatever the size of the numbers.
"""

from __future__ import annotations

from math import gcd

import cython
from cython.cimports.fzn_solver.native import Value

from fzn_solver.standard import Any, NamedTuple, defaultdict

# A sum is its weights by variable, and this stands for its constant.
_ONE = -1


class Multiple(NamedTuple):
    """scale * sum(direction) + offset. A direction has coprime weights, of which the first is
    positive, so parallel sums have the same one. That of a constant is empty."""

    direction: tuple[tuple[int, int], ...]
    scale: int
    offset: int


@cython.final
@cython.cclass
class Lattice:
    """Variables are numbered from 0. A parameter has the number of the variable that it replaced.

    Once `effort` is used up, equations are ignored: the lattice still contains every solution."""

    effort = cython.declare(Value, visibility="public")  # in terms written
    _forms: dict[int, dict[int, int]]  # of the variables that are not their own parameters
    _users: Any  # of each parameter: the variables whose forms have it

    def __init__(self, effort: int) -> None:
        self.effort = effort
        self._forms = {}
        self._users = defaultdict(set)

    def add(self, terms: dict[int, int], limit: int) -> bool:
        """sum(terms) = limit. False if that leaves no solution."""
        equation = self._form_of(terms)
        equation[_ONE] = equation.get(_ONE, 0) - limit
        factor = gcd(*[a for x, a in equation.items() if x != _ONE])
        if not factor or equation[_ONE] % factor:
            return not equation[_ONE]
        equation = {x: a // factor for x, a in equation.items() if a}
        while self.effort > 0:
            pivot = self._pivot(equation)
            weight = equation.pop(pivot)
            value = {x: -quotient for x, a in equation.items() if (quotient := a // weight)}
            if abs(weight) == 1:
                self._substitute(pivot, value)
                break
            self._substitute(pivot, value | {pivot: 1})
            equation = {x: rest for x, a in equation.items() if (rest := a % weight)}
            equation[pivot] = weight
        return True

    def express(self, terms: dict[int, int]) -> Multiple:
        """What the sum is at each point of the lattice."""
        form = self._form_of(terms)
        offset = form.pop(_ONE, 0)
        ordered = sorted(form.items())
        scale = gcd(*form.values()) * (-1 if ordered and ordered[0][1] < 0 else 1)
        return Multiple(tuple([(x, a // scale) for x, a in ordered]), scale, offset)

    @cython.cfunc
    def _pivot(self, equation: dict[int, int]) -> int:
        """The lightest term, and among those the one that changes fewest forms."""
        users = self._users
        return min([(abs(a), len(users[x]), -x, x) for x, a in equation.items() if x != _ONE])[-1]

    @cython.cfunc
    def _form_of(self, terms: dict[int, int]) -> dict[int, int]:
        form: dict[int, int] = {}
        for x, weight in terms.items():
            self._accumulate(form, weight, self._forms.get(x, {x: 1}))
        return form

    @cython.cfunc
    def _substitute(self, parameter: int, value: dict[int, int]) -> None:
        users = self._users.pop(parameter, set())
        if parameter not in self._forms:
            self._forms[parameter] = {parameter: 1}
            users.add(parameter)
        for user in users:
            form = self._forms[user]
            if weight := form.pop(parameter, 0):  # it may have cancelled out
                self._accumulate(form, weight, value)
                for x in value:
                    self._users[x].add(user)

    @cython.cfunc
    def _accumulate(self, form: dict[int, int], weight: int, terms: dict[int, int]) -> None:
        self.effort -= 1 + len(terms)
        for x, a in terms.items():
            if total := form.pop(x, 0) + weight * a:
                form[x] = total
