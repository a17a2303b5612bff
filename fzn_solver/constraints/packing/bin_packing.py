"""bin_packing, bin_packing_capa and bin_packing_load: item i, of weight weights[i], goes into
bin bins[i], and what a bin holds is within its capacity, or equal to its load.

value    a linear constraint for each bin, over the literals bins[i] = bin
bounds   that, with loads that add up to the total weight, and knapsack reasoning (load_gaps.py)

With very many items and bins, only fixed items count (fixed_loads.py).
The negation is a clause: some item has no bin, or some bin's linear constraint is violated.
"""

from __future__ import annotations

from collections import Counter
from itertools import combinations

from fzn_solver.budget.steps import paced
from fzn_solver.constraints.builtins.comparison import INT_EQ
from fzn_solver.constraints.builtins.linear import LINEAR_EQ, LINEAR_LE
from fzn_solver.constraints.definition import (
    INT,
    INTS,
    TRUE,
    VARS,
    Constraint,
    Span,
    require,
)
from fzn_solver.constraints.packing.fixed_loads import FIXED_LOADS, is_vast
from fzn_solver.constraints.packing.load_gaps import KNAPSACK
from fzn_solver.lp.relaxer import Relaxer, added
from fzn_solver.model.structure import Operand, Packing, Tally, constant
from fzn_solver.standard import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from fzn_solver.constraints.poster import Poster


_HEAVIEST_TOTAL = 2**61
_MOST_ITEMS = 1000  # for knapsack reasoning by default: with more, nearly any load can be made


def _contents(bins: list[int], weights: list[int]) -> Counter[int]:
    contents: Counter[int] = Counter()
    for number, weight in zip(bins, weights, strict=True):
        contents[number] += weight
    return contents


def fits_capacity(capacity: int, bins: list[int], weights: list[int]) -> bool:
    return all(content <= capacity for content in _contents(bins, weights).values())


def fits_capacities(capacities: list[int], first: int, bins: list[int], weights: list[int]) -> bool:
    return all(
        0 <= number - first < len(capacities) and content <= capacities[number - first]
        for number, content in _contents(bins, weights).items()
    )


def are_loads(loads: list[int], first: int, bins: list[int], weights: list[int]) -> bool:
    contents = _contents(bins, weights)
    held = [contents.pop(first + at, 0) for at in range(len(loads))]
    return held == loads and not contents


class Bin(NamedTuple):
    """The items that a bin may hold, without those that weigh nothing."""

    weights: list[int]
    packed: list[int]  # literals

    def within(self, p: Poster, capacity: int) -> tuple[list[int], list[int], int]:
        """The arguments of a linear constraint that compares its content with a constant."""
        return self.weights, [p.as_var(lit) for lit in self.packed], capacity

    def balance(self, p: Poster, load: int) -> tuple[list[int], list[int], int]:
        """The same, for a variable."""
        return [*self.weights, -1], [*map(p.as_var, self.packed), load], 0


# One capacity, and any integer for a bin


def post_capacity(p: Poster, capacity: int, bins: list[int], weights: list[int]) -> None:
    _check(bins, weights, [capacity])
    if sum(weights) <= capacity:
        return
    first, last = min(map(p.lb, bins)), max(map(p.ub, bins))
    if last - first < 4 * len(bins) and _is_vast(p, last + 1 - first, weights):
        p.post(FIXED_LOADS, [p.constant(capacity)] * (last + 1 - first), first, bins, weights)
        if capacity * (last + 1 - first) < sum(weights):
            p.fail()
    elif (numbers := _few_numbers(p, bins, weights)) is not None:
        contents = _by_number(p, numbers, bins, weights)
        _post_within(p, contents, [capacity] * len(contents), sum(weights))
    else:
        for content in _by_item(p, bins, weights):
            p.post(LINEAR_LE, *content.within(p, capacity))


def post_over_capacity(p: Poster, capacity: int, bins: list[int], weights: list[int]) -> None:
    _check(bins, weights, [capacity])
    if (numbers := _few_numbers(p, bins, weights)) is not None:
        contents = _by_number(p, numbers, bins, weights)
    else:
        contents = _by_item(p, bins, weights)
    p.clause([p.reify(LINEAR_LE, *content.within(p, capacity)) ^ 1 for content in contents])


def relax_capacity(rows: Relaxer, capacity: int, bins: list[Operand], weights: list[int]) -> None:
    for load in (rows.loads(bins, weights) or {}).values():
        rows.at_most(load, capacity)


def _few_numbers(p: Poster, bins: list[int], weights: list[int]) -> list[int] | None:
    """The bins that can hold any weight, unless it is cheaper to compare the items in pairs."""
    numbers: set[int] = set()
    for x, weight in zip(bins, weights, strict=True):
        if weight:
            if p.size(x) > max(64, 4 * len(bins)):
                return None
            numbers.update(p.values(x))
    return sorted(numbers)


def _by_item(p: Poster, bins: list[int], weights: list[int]) -> list[Bin]:
    """For each item, the bin that it is in."""
    items = [(x, weight) for x, weight in zip(bins, weights, strict=True) if weight]
    contents = [Bin([weight], [TRUE]) for _, weight in items]
    for a, b in paced(combinations(range(len(items)), 2)):
        together = p.reify(INT_EQ, items[a][0], items[b][0])
        for host, guest in (a, b), (b, a):
            contents[host].weights.append(items[guest][1])
            contents[host].packed.append(together)
    return contents


# Bins that are numbered from `first`


def post_capacities(
    p: Poster, capacities: list[int], first: int, bins: list[int], weights: list[int]
) -> None:
    _check(bins, weights, capacities)
    if _is_vast(p, len(capacities), weights):
        p.post(FIXED_LOADS, [*map(p.constant, capacities)], first, bins, weights)
        if sum(capacities) < sum(weights):
            p.fail()
        return
    contents = _confine(p, range(first, first + len(capacities)), bins, weights)
    _post_within(p, contents, capacities, sum(weights))


def post_over_capacities(
    p: Poster, capacities: list[int], first: int, bins: list[int], weights: list[int]
) -> None:
    _check(bins, weights, capacities)
    numbers = range(first, first + len(capacities))
    pairs = zip(_by_number(p, numbers, bins, weights), capacities, strict=True)
    overfull = [p.reify(LINEAR_LE, *content.within(p, most)) ^ 1 for content, most in pairs]
    p.clause(_strays(p, numbers, bins) + overfull)


def post_loads(
    p: Poster, loads: list[int], first: int, bins: list[int], weights: list[int]
) -> None:
    _check(bins, weights, [])
    if _is_vast(p, len(loads), weights):
        p.post(FIXED_LOADS, loads, first, bins, weights)
        p.post(LINEAR_EQ, [1] * len(loads), loads, sum(weights))
        return
    contents = _confine(p, range(first, first + len(loads)), bins, weights)
    _post_balances(p, contents, loads, sum(weights))


def post_wrong_load(
    p: Poster, loads: list[int], first: int, bins: list[int], weights: list[int]
) -> None:
    _check(bins, weights, [])
    numbers = range(first, first + len(loads))
    pairs = zip(_by_number(p, numbers, bins, weights), loads, strict=True)
    wrong = [p.reify(LINEAR_EQ, *content.balance(p, load)) ^ 1 for content, load in pairs]
    p.clause(_strays(p, numbers, bins) + wrong)


def load_bounds(loads: list[Span], first: int, bins: list[Span], weights: list[int]) -> None:
    for load in loads:
        load.supply(0, max(0, sum(weights)))


def _confine(p: Poster, numbers: range, bins: list[int], weights: list[int]) -> list[Bin]:
    for x in bins:
        p.bound(x, numbers.start, numbers.stop - 1)
    return _by_number(p, numbers, bins, weights)


def _strays(p: Poster, numbers: range, bins: list[int]) -> list[int]:
    return [lit for x in bins for lit in (p.le(x, numbers.start - 1), p.ge(x, numbers.stop))]


# What all three share


def _check(bins: list[int], weights: list[int], capacities: list[int]) -> None:
    require(len(bins) == len(weights), f"there are {len(bins)} items, but {len(weights)} weights")
    require(min(weights, default=0) >= 0, "a weight is negative")
    require(min(capacities, default=0) >= 0, "a capacity is negative")


def _is_vast(p: Poster, bins: int, weights: list[int]) -> bool:
    return is_vast(p, len(weights), bins) and sum(weights) <= _HEAVIEST_TOTAL


def _by_number(
    p: Poster, numbers: range | list[int], bins: list[int], weights: list[int]
) -> list[Bin]:
    contents = {number: Bin([], []) for number in numbers}
    for x, weight in zip(bins, weights, strict=True):
        if not weight:
            continue
        is_small = p.size(x) <= len(numbers) and p.encode(x)
        for number in p.values(x) if is_small else numbers:
            if number in contents and p.contains(x, number):
                contents[number].weights.append(weight)
                contents[number].packed.append(p.eq(x, number))
    return list(contents.values())


def _post_within(p: Poster, contents: list[Bin], capacities: list[int], total: int) -> None:
    rooms = [min(most, sum(b.weights)) for b, most in zip(contents, capacities, strict=True)]
    # Loads tell how much room is wasted, which matters only if there is little to spare.
    is_roomy = p.has_default_strength() and sum(rooms) > 2 * total
    if is_roomy or p.has_weakest_strength() or total > _HEAVIEST_TOTAL:
        for content, room in zip(contents, rooms, strict=True):
            p.post(LINEAR_LE, *content.within(p, room))
    else:
        _post_balances(p, contents, [p.new_var(0, room) for room in rooms], total)


def _post_balances(p: Poster, contents: list[Bin], loads: list[int], total: int) -> None:
    p.post(LINEAR_EQ, [1] * len(loads), loads, total)
    for content, load in zip(contents, loads, strict=True):
        p.post(LINEAR_EQ, *content.balance(p, load))
        has_gaps = max(content.weights, default=0) > 1
        has_gaps &= len(content.weights) <= _MOST_ITEMS or not p.has_default_strength()
        if has_gaps and not p.has_weakest_strength() and total <= _HEAVIEST_TOTAL:
            p.post(KNAPSACK, content.weights, content.packed, load)


BIN_PACKING = Constraint(
    "fzn_bin_packing",
    (INT, VARS, INTS),
    fits_capacity,
    post_capacity,
    post_over_capacity,
    structure=lambda capacity, bins, sizes: [Packing(bins, sizes, capacity)],
    relax=relax_capacity,
    is_tight=True,
    interchangeable=(1, 2),
)
BIN_PACKING_CAPA = Constraint(
    "pysolver_bin_packing_capa",
    (INTS, INT, VARS, INTS),
    fits_capacities,
    post_capacities,
    post_over_capacities,
    survives_clamping=True,
    structure=lambda rooms, first, bins, sizes: [
        Tally(
            bins, sizes, {at: (constant(0), constant(room)) for at, room in enumerate(rooms, first)}
        )
    ],
    is_tight=True,
    interchangeable=(2, 3),
)
BIN_PACKING_LOAD = Constraint(
    "pysolver_bin_packing_load",
    (VARS, INT, VARS, INTS),
    are_loads,
    post_loads,
    post_wrong_load,
    bounds=load_bounds,
    structure=lambda loads, first, bins, sizes: [
        Tally(bins, sizes, {at: (load, load) for at, load in enumerate(loads, first)})
    ],
    is_tight=True,
    relax=lambda rows, loads, first, bins, sizes: rows.equal(added(loads), sum(sizes)),
    interchangeable=(2, 3),
)

CONSTRAINTS = [BIN_PACKING, BIN_PACKING_CAPA, BIN_PACKING_LOAD]
