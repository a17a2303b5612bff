"""The cases of tests/every_global, and more for the extras, as arguments of `Problem.holds`."""

from differential.vocabulary.structures import cycle_lengths
from every_global.cases import (
    Named,
    Text,
    Variable,
    boolean,
    integer,
    is_array,
    items_of,
    keyed,
    leaves,
    optional,
    several,
)
from every_global.entries import CASES as STANDARD
from every_global.entries.arrays import are_converse
from every_global.entries.automata import MOVES, by_index, runs_to_the_end, with_alphabet
from every_global.entries.family import Family, known

from fzn_solver import Problem
from fzn_solver.modelling.globals import rows_by_name

MORE = Family()
add = MORE.add
XS, COST = several(3, integer(0, 2)), integer(-1, 2)
QUOTAS = [2, 0], [1, 1], [1, 2]

for name in ("soft_all_different_var", "soft_all_different_dec"):
    add(name, known(name), XS, COST)
for name in ("soft_global_cardinality_var", "soft_global_cardinality_val"):
    add(name, known(name), XS, *QUOTAS, COST)
for name in ("soft_regular_var", "soft_regular_edit"):
    add(name, known(name), XS[:2], 3, 2, MOVES, 1, {3}, COST)
    add(
        name,
        lambda xs, q, _, *rest, name=name: known(name)([x + 1 for x in xs], q, 2, *rest),
        *(XS[:2], 3, {0, 1}, MOVES, 1, {3}, COST),
    )
add("same", known("same"), XS[:2], several(2, integer(1, 3)))
add("soft_same", known("soft_same"), XS[:2], several(2, integer(1, 2)), COST)
add(
    "cost_global_cardinality",
    known("cost_global_cardinality"),
    *(XS, *QUOTAS, [[1, 0], [2, -1], [0, 1]], COST),
)
add("all_different_sum", known("all_different_sum"), XS, [1, -1, 2], COST)
add("global_sequence", known("global_sequence"), XS, {0, 1}, 2, 1, 1, *QUOTAS)
for name in ("stretch", "stretch_cyclic"):
    add(name, known(name), several(4, integer(0, 1)), [1, 0], [2, 1], [3, 2])
add("min_distance", known("min_distance"), several(2, integer(0, 3)), 2)
add("at_least_nvalue", lambda n, xs: len({*xs}) >= n, integer(1, 3), XS)
add("at_most_nvalue", lambda n, xs: len({*xs}) <= n, integer(1, 3), XS)
add("pysolver_global_cardinality_bc_plus", known("quotas"), XS, *QUOTAS)
add("xorall", lambda xs: sum(xs) % 2, several(3, boolean()))
for first in (0, 1):
    successors = keyed(first, several(3, integer(0, 3)))
    add("cycle", lambda n, xs: len(cycle_lengths(xs) or ()) == n, integer(1, 2), successors)
    add(
        "sum_with_inequalities",
        known("sum_with_inequalities"),
        *(keyed(first, XS), [first, first + 2], [first + 1, first], [0, -1], integer(1, 3)),
    )
    moves = by_index([[first + 1, first], [None, first + 1]], first, first)
    add("regular", runs_to_the_end, XS, moves, first, {first + 1})
    maps = keyed(first, several(2, integer(0, 2))), keyed(first, several(2, integer(0, 2)))
    add("inverse", known("inverse"), *maps)
    add("inverse_in_range", known("inverse_in_range"), maps[0], keyed(first, XS))
    maps = [keyed(first, several(n, optional(integer(0, 2)))) for n in (2, 1)]
    add("inverse", are_converse, *maps)
for name, best in ("maximum_arg", max), ("minimum_arg", min):
    for x in integer(0, 1), boolean():
        add(
            name,
            lambda xs, at, best=best: (
                at == best([i for i in xs if xs[i] is not None], key=xs.get, default=None)
            ),
            *(keyed(0, several(3, optional(x))), integer(0, 3)),
        )


class Posed:
    """A case with variables of a problem. `rows` are their values, with whether it then holds."""

    def __init__(self, case):
        self.case, self.problem = case, Problem()
        self._twins = {x: self._declare(x) for x in case.variables}
        self.name, self.arguments = name_of(case), [*map(self._argument, case.arguments)]
        if self.name.endswith("_opt"):
            arrays = [each for each in case.arguments if _has_options(each)]
            self.arguments += [[self._presence(x) for x in leaves(array)] for array in arrays]
        if any(isinstance(each, Named) and each.name == "lower_bound" for each in case.arguments):
            self.arguments.insert(5, False)
        self.first = next(iter(_firsts(case)), None)

    def _declare(self, x):
        values = [value for value in x.values if value is not None]
        problem = self.problem
        if x.kind == "set":
            twin = problem.set_var(max(values, key=len))
        elif x.kind == "float":
            twin = problem.float_var(min(values), max(values))
        else:
            twin = (
                problem.bool_var() if x.kind == "bool" else problem.int_var(values[0], values[-1])
            )
        return twin, problem.bool_var() if None in x.values else True

    def _argument(self, item):
        if isinstance(item, Named):
            return self._argument(item.value)
        if is_array(item):
            return [*map(self._argument, items_of(item))]
        return self._twins[item][0] if isinstance(item, Variable) else item

    def _presence(self, x):
        return self._twins[x][1] if isinstance(x, Variable) else True

    def condition(self):
        return self.problem.holds(self.name, *self.arguments, first=self.first)

    def row(self, solution):
        return tuple(
            (frozenset(solution[x]) if kind.kind == "set" else solution[x])
            if occurs is True or solution[occurs]
            else None
            for kind, (x, occurs) in self._twins.items()
        )

    def fixing(self, row):
        return [
            each
            for value, (x, occurs) in zip(row, self._twins.values(), strict=True)
            for each in ([~occurs] if value is None else [occurs, x == value])
        ]


def _has_options(argument):
    return any(isinstance(x, Variable) and None in x.values for x in leaves(argument))


def name_of(case):
    return case.name + "_opt" * any(map(_has_options, case.arguments))


def _firsts(case):
    """Where its arrays of places begin."""
    if case.meaning is with_alphabet:
        return set()
    if case.name.endswith("spanning_tree"):
        return {1}
    arrays = [each.value if isinstance(each, Named) else each for each in case.arguments]
    arrays += [row for each in arrays if isinstance(each, dict) for row in each.values()]
    return {min(each) for each in arrays if isinstance(each, dict)}


def _is_offered(case):
    """All arrays count from one `first`, a name is not a function, and optional floats are none."""
    cells = leaves(case.arguments)
    kinds = {x.kind for x in cells if isinstance(x, Variable) and None in x.values}
    return (
        case.name in rows_by_name()
        and not (case.is_function or "float" in kinds or len(_firsts(case)) > 1)
        and not any(isinstance(x, Text) for x in cells)
    )


CASES = [*filter(_is_offered, STANDARD), *MORE]
