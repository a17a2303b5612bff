"""A call of a global, small enough to try on every assignment.

An argument is a constant, a `Variable` or an array. A list is an array that may start at any index,
a tuple one that starts at 1, and a dict one with just those indices. A meaning gets the same
arguments with values for the variables, lists for the tuples, and None for an absent value.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from itertools import combinations, product
from typing import NamedTuple

CONTEXTS = {
    "posted": "{c}",
    "reified": "{b} <-> {c}",
    "implied": "{b} -> {c}",
    "negated": "not {c}",
}


@dataclass(frozen=True, eq=False)
class Variable:
    """A float ranges over an interval, of which `values` are sample points."""

    kind: str
    values: tuple

    def declaration(self, name):
        """It comes with `name_at`, the position of its value in `values`."""
        present = [value for value in self.values if value is not None]
        if self.kind == "set":
            domain = f"set of {spell(max(present, key=len))}"
        elif self.kind == "float":
            domain = f"{min(present)}..{max(present)}"
        else:
            domain = "bool" if self.kind == "bool" else spell(frozenset(present))
        links = [f"{name}_at = {at} -> {_test(name, x)}" for at, x in enumerate(self.values)]
        return (
            f"var {'opt ' * (None in self.values)}{domain}: {name};"
            f" var 0..{len(links) - 1}: {name}_at; constraint forall([{', '.join(links)}]);"
        )


def _test(name, value):
    return f"absent({name})" if value is None else f"{name} = {spell(value)}"


class Fixed(NamedTuple):
    """A constant in the place of a variable."""

    variable: Variable
    value: object


class Named(NamedTuple):
    """An argument whose name chooses the overload."""

    name: str
    value: object


class Text(NamedTuple):
    """A constant that MiniZinc spells otherwise than Python."""

    kind: str
    text: str


def integer(low, high):
    return Variable("int", tuple(range(low, high + 1)))


def boolean():
    return Variable("bool", (False, True))


def real(*samples):
    return Variable("float", tuple(map(float, samples)))


def subset(*universe):
    sizes = range(len(universe) + 1)
    return Variable("set", tuple(frozenset(s) for n in sizes for s in combinations(universe, n)))


def optional(variable):
    return Variable(variable.kind, (*variable.values, None))


def several(count, variable):
    return [replace(variable) for _ in range(count)]


def grid(rows, columns, variable):
    return [several(columns, variable) for _ in range(rows)]


def keyed(first, items):
    return dict(enumerate(items, first))


def is_array(argument):
    return type(argument) in (list, tuple, dict)


def items_of(array):
    return [*array.values()] if isinstance(array, dict) else array


def leaves(argument):
    if isinstance(argument, Named):
        return leaves(argument.value)
    if is_array(argument):
        return [leaf for item in items_of(argument) for leaf in leaves(item)]
    return [argument]


def mapped(argument, change):
    """With `change` applied to each leaf."""
    if isinstance(argument, Named):
        return Named(argument.name, mapped(argument.value, change))
    if isinstance(argument, dict):
        return {at: mapped(item, change) for at, item in argument.items()}
    if is_array(argument):
        return type(argument)([mapped(item, change) for item in argument])
    return change(argument)


def _evaluated(argument, values):
    if isinstance(argument, Variable):
        return values[argument]
    if isinstance(argument, Fixed | Named):
        return _evaluated(argument.value, values)
    if isinstance(argument, dict):
        return {at: _evaluated(item, values) for at, item in argument.items()}
    return [_evaluated(item, values) for item in argument] if is_array(argument) else argument


def spell(argument, names=None, first=1):
    """Lists start at `first`."""
    if isinstance(argument, Variable):
        return names[argument]
    if isinstance(argument, Fixed):
        kind = argument.variable.kind  # an array of nothing but `<>` would have no type
        return f"absent_{kind}" if argument.value is None else spell(argument.value)
    if isinstance(argument, Named):
        return f"{argument.name}: {spell(argument.value, names, first)}"
    if isinstance(argument, Text):
        return argument.text
    if isinstance(argument, set | frozenset):
        return "{" + ", ".join(map(str, sorted(argument))) + "}"
    if not is_array(argument):
        return "<>" if argument is None else str(argument).lower()
    cells = ", ".join([spell(leaf, names) for leaf in leaves(argument)])
    ranges = []
    while is_array(argument):
        start = min(argument) if isinstance(argument, dict) else first
        start = 1 if isinstance(argument, tuple) else start
        ranges.append(f"{start}..{start + len(argument) - 1}")
        argument = items_of(argument)[0] if argument else None
    return f"array{len(ranges)}d({', '.join(ranges)}, [{cells}])"


@dataclass(frozen=True, eq=False)
class Case:
    name: str
    meaning: Callable
    arguments: tuple
    is_function: bool = False  # then the last argument is the result
    is_rounded: bool = False  # then an assignment that satisfies it may also count as a violation
    takes_constants: bool = True
    is_synonym: bool = False
    first: int = 1

    @property
    def variables(self):
        return [*{leaf: 0 for leaf in leaves(self.arguments) if isinstance(leaf, Variable)}]

    def call(self, prefix=""):
        names = {variable: f"{prefix}x{at}" for at, variable in enumerate(self.variables)}
        words = [spell(argument, names, self.first) for argument in self.arguments]
        if self.is_function:
            return f"({self.name}({', '.join(words[:-1])}) = {words[-1]})"
        return f"{self.name}({', '.join(words)})"

    def truths(self):
        """Whether it holds, for the values of its variables."""
        variables = self.variables
        return {
            row: bool(
                self.meaning(*_evaluated(self.arguments, dict(zip(variables, row, strict=True))))
            )
            for row in product(*[variable.values for variable in variables])
        }

    def solutions(self, context):
        """Pairs of values and the guard, which is false in a context without one."""
        return {
            (row, guard)
            for row, holds in self.truths().items()
            for guard in _GUARDS[context][holds]
        }

    def tolerated(self, context):
        """Floats are equal within rounding, and yet `!=` holds of them exactly."""
        rows = self.truths() if self.is_rounded else ()
        return {(row, guard) for row in rows for guard in _GUARDS[context][False]}

    def variants(self, random):
        """With shifted indices, and constants: where two assignments on either side of it agree,
        and then for all of each."""
        truths, variables = self.truths(), self.variables
        one, other = (
            random.choice([r for r in truths if truths[r] == side]) for side in (True, False)
        )
        for rows in (one, other), (one, one), (other, other):
            fixed = {x: Fixed(x, a) for x, a, b in zip(variables, *rows, strict=True) if a == b}
            arguments = mapped(self.arguments, partial(_looked_up, changes=fixed))
            yield replace(self, arguments=arguments, first=random.choice((-2, 0, 3)))


def _looked_up(leaf, changes):
    return changes.get(leaf, leaf) if isinstance(leaf, Variable) else leaf


_GUARDS = {  # their values where the call fails, and where it holds
    "posted": ((), (False,)),
    "reified": ((False,), (True,)),
    "implied": ((False,), (False, True)),
    "negated": ((False,), ()),
}
