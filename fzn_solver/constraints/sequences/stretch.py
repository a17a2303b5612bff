"""stretch and stretch_cyclic: each maximal run of `cover[j]` has a length in
`shortest[j]..longest[j]` (Régin §2.3). Other values are free. On a ring, the last variable is next
to the first, and a run all the way round has the ring's length.

An automaton counts the current run, and on a ring also remembers the first. Its layered graph
makes the constraint and its negation domain consistent. Where that graph would be too large,
unless `domain` asks for it, there is a literal for each place where a run can be too short or too
long: none of them holds, or for the negation one does.
"""

from __future__ import annotations

from functools import cache
from itertools import groupby

from fzn_solver.budget.steps import spend
from fzn_solver.constraints.definition import FALSE, INTS, VARS, Constraint
from fzn_solver.constraints.extensional.graph import Arc, Graph, Spelling, symbols_of, unfold
from fzn_solver.constraints.extensional.paths import post_no_path, post_path, relax_graph
from fzn_solver.constraints.sequences.limits import Limit, limits_by_value
from fzn_solver.lp.relaxer import MOST_TERMS, Relaxer
from fzn_solver.model.intset import IntSet
from fzn_solver.model.structure import Operand
from fzn_solver.standard import TYPE_CHECKING, Any, partial

if TYPE_CHECKING:
    from fzn_solver.constraints.poster import Poster

Run = tuple[int, int]  # a symbol and a length
State = tuple[Run | None, Run | None]  # a ring's first run once it has ended, and the current one

_MOST_ARCS = 2_000_000
_MOST_RING_ARCS = 500_000


def has_runs_within(
    values: list[int], cover: list[int], shortest: list[int], longest: list[int], is_ring: bool
) -> bool:
    runs = [(value, len(list(run))) for value, run in groupby(values)]
    if is_ring and len(runs) > 1 and values[0] == values[-1]:
        runs = [(values[0], runs[0][1] + runs[-1][1]), *runs[1:-1]]
    lengths: dict[int, set[int]] = {}
    for value, length in runs:
        lengths.setdefault(value, set()).add(length)
    return all(
        least <= length <= most
        for value, least, most in zip(cover, shortest, longest, strict=True)
        for length in lengths.get(value, ())
    )


def post_stretch(
    p: Poster,
    xs: list[int],
    cover: list[int],
    shortest: list[int],
    longest: list[int],
    is_ring: bool,
    holds: bool = True,
) -> None:
    limits = _binding_limits(p, xs, cover, shortest, longest)
    automaton = _Automaton([*limits.values(), Limit(1, len(xs))], len(xs), is_ring)
    if p.has_domain_strength() or automaton.is_small():
        classes = [IntSet.between(value, value) for value in limits]
        graph = automaton.graph(p, [symbols_of(p, x, classes) for x in xs])
        (post_path if holds else post_no_path)(p, graph)
        return
    faults = [
        fault
        for value, limit in limits.items()
        for fault in _faults(p, [p.eq(x, value) for x in xs], limit, is_ring)
    ]
    for clause in [[fault ^ 1] for fault in faults] if holds else [faults]:
        p.clause(clause)


def relax_stretch(rows: Relaxer, xs: list[Operand], *quotas: list[int], is_ring: bool) -> None:
    limits = limits_by_value(*quotas).values()
    runs = 1 + sum([most if most < len(xs) else least for least, most in limits])
    if len(xs) * runs ** (1 + is_ring) * (len(limits) + 1) <= MOST_TERMS:
        relax_graph(rows, _spelt_graph, [xs, *quotas, is_ring])


def _spelt_graph(p: Spelling, xs: list[int], *arguments: Any) -> Graph | None:
    *quotas, is_ring = arguments
    limits = _binding_limits(p, xs, *quotas)
    automaton = _Automaton([*limits.values(), Limit(1, len(xs))], len(xs), is_ring)
    classes = [IntSet.between(value, value) for value in limits]
    return automaton.graph(p, [symbols_of(p, x, classes) for x in xs])


def _binding_limits(
    p: Poster | Spelling, xs: list[int], cover: list[int], shortest: list[int], longest: list[int]
) -> dict[int, Limit]:
    limits = {}
    for value, (least, most) in limits_by_value(cover, shortest, longest).items():
        limit = Limit(max(least, 1), min(most, len(xs)))
        if limit != (1, len(xs)) and any(p.contains(x, value) for x in xs):
            limits[value] = limit if limit.least <= limit.most else Limit(1, 0)
    return limits


class _Automaton:
    """A symbol is a place in `limits`. A run that cannot grow too long is counted only until it
    is long enough."""

    def __init__(self, limits: list[Limit], size: int, is_ring: bool) -> None:
        self.limits = limits
        self.size = size
        self.is_ring = is_ring
        self.counted = [most if most < size else least for least, most in limits]

    def is_small(self) -> bool:
        runs = sum(self.counted)
        arcs = self.size * runs * len(self.limits)
        return arcs * runs <= _MOST_RING_ARCS if self.is_ring else arcs <= _MOST_ARCS

    def graph(self, p: Poster | Spelling, symbols: list[list[int]]) -> Graph | None:
        states: list[State] = [(None, None)]
        numbers = {states[0]: 0}
        transitions: list[list[Arc]] = []
        while len(transitions) < len(states):
            arcs = []
            for symbol in range(len(self.limits)):
                spend(100)
                state = self._step(*states[len(transitions)], symbol)
                if state is not None:
                    if numbers.setdefault(state, len(states)) == len(states):
                        states.append(state)
                    arcs.append((symbol, numbers[state], 0))
            transitions.append(arcs)
        finals = {number for state, number in numbers.items() if self._accepts(*state)}
        return unfold(p, symbols, [transitions] * self.size, 0, finals)

    def _step(self, first: Run | None, current: Run | None, symbol: int) -> State | None:
        length = 1
        if current is not None:
            if current[0] == symbol:
                length += current[1]
            elif self.is_ring and first is None:
                first = current
            elif not self._fits(current):
                return None
        if length > self.limits[symbol].most:
            return None
        return first, (symbol, min(length, self.counted[symbol]))

    def _accepts(self, first: Run | None, last: Run | None) -> bool:
        if first is not None and last is not None and first[0] == last[0]:
            return self._fits((first[0], first[1] + last[1]))
        return all(run is None or self._fits(run) for run in (first, last))

    def _fits(self, run: Run) -> bool:
        least, most = self.limits[run[0]]
        return least <= run[1] <= most


def _faults(p: Poster, taken: list[int], limit: Limit, is_ring: bool) -> list[int]:
    """Literals for a run of true literals being too long, or too short, from each place."""
    size = len(taken)

    @cache
    def is_full(start: int, length: int) -> int:
        """Two overlapping blocks of a power of two cover a span, so that spans share literals."""
        if not is_ring and (start < 0 or start + length > size):
            return FALSE
        if not 0 <= start < size:
            return is_full(start % size, length)
        if length == 1:
            return taken[start]
        block = 1 << (length - 1).bit_length() - 1
        return p.all_of([is_full(start, block), is_full(start + length - block, block)])

    faults = [is_full(at, limit.most + 1) for at in range(size)] if limit.most < size else []
    for at in range(size if limit.least > 1 else 0):
        faults.append(p.all_of([is_full(at - 1, 1) ^ 1, taken[at], is_full(at, limit.least) ^ 1]))
    return faults


CONSTRAINTS = [
    Constraint(
        name,
        (VARS, INTS, INTS, INTS),
        partial(has_runs_within, is_ring=is_ring),
        partial(post_stretch, is_ring=is_ring),
        partial(post_stretch, is_ring=is_ring, holds=False),
        relax=partial(relax_stretch, is_ring=is_ring),
    )
    for name, is_ring in (("pysolver_stretch", False), ("pysolver_stretch_cyclic", True))
]
