"""Looks for a counterexample to a reason, knowing only the meaning of its constraint.

The search is complete for a claim with at most `MOST_ROWS` assignments, and for a reason that
leaves at most `MOST_TRIES` of them. Beyond that it tries `SAMPLES` points, mostly corners.
"""

from __future__ import annotations

from itertools import product
from math import prod
from random import Random

from fzn_solver.model.intset import IntSet
from fzn_solver.standard import TYPE_CHECKING, Callable, Iterable, Iterator, NamedTuple

if TYPE_CHECKING:
    from fzn_solver.constraints.poster import Claim

MOST_ROWS = 20_000
MOST_TRIES = 256
SAMPLES = 24
_REMEMBERED = 4096  # reasons per claim
BEYOND = 2**64  # no value reaches this


class Fact(NamedTuple):
    """That an integer lies inside lo..hi, or else outside; `hi` is `lo` or `BEYOND`."""

    var: int
    lo: int
    hi: int
    inside: bool = True

    def negated(self) -> Fact:
        return Fact(self.var, self.lo, self.hi, not self.inside)

    def allows(self, value: int) -> bool:
        return (self.lo <= value <= self.hi) == self.inside

    def narrow(self, domain: IntSet) -> IntSet:
        lo, hi = self.lo, self.hi
        kept = [(lo, hi)] if self.inside else [(-BEYOND, lo - 1), (hi + 1, BEYOND)]
        parts = [(max(a, c), min(b, d)) for a, b in kept for c, d in domain.ranges]
        return IntSet([part for part in parts if part[0] <= part[1]])

    def __str__(self) -> str:
        if self.lo == self.hi:
            return f"v{self.var} {'=' if self.inside else '!='} {self.lo}"
        return f"v{self.var} >= {self.lo}" if self.inside else f"v{self.var} <= {self.lo - 1}"


class View(NamedTuple):
    """An argument: `sign` times a variable, or times the truth of a fact about it."""

    var: int
    sign: int = 1
    fact: Fact | None = None


Row = tuple[int, ...]
Box = dict[int, IntSet]


class Prover:
    """One claim, with a `View` in place of each variable among its arguments.

    Root domains only shrink, so a proof from old ones stands: they are read again only when
    they seem to admit a counterexample.
    """

    def __init__(
        self,
        claim: Claim,
        views: Callable[[int, bool], View],
        guard: Fact,
        root_domain: Callable[[int], IntSet],
    ) -> None:
        self._claim = claim
        self._guard = guard
        self._root_domain = root_domain
        self._domains: Box = {}
        self._columns: dict[int, int] = {}  # the scope, and each variable's place in a row
        # The values of a float cannot be tried in turn. Linear reasons have certificates instead.
        self._has_floats = any("float" in kind.element for kind in claim.constraint.signature)
        count = 0 if self._has_floats else len(claim.arguments)
        self._readers = [self._reader(at, views) for at in range(count)]
        self._passed: set[tuple[Fact, ...]] = set()
        self._size = prod(self._domain(var).size() for var in self._columns)
        self._tried = 0
        self._table: _Table | None = None

    def counterexample(self, facts: tuple[Fact, ...]) -> str | None:
        """How the facts can hold together with the claim, if that is found."""
        if self._has_floats or facts in self._passed:
            return None
        if self._search(facts) is not None:
            self._domains.clear()
            self._size = prod(self._domain(var).size() for var in self._columns)
            self._table = None
            if (found := self._search(facts)) is not None:
                return found
        if len(self._passed) == _REMEMBERED:
            self._passed.clear()
        self._passed.add(facts)
        return None

    def _search(self, facts: tuple[Fact, ...]) -> str | None:
        if self._guard not in facts and self._box((self._guard.negated(), *facts)) is not None:
            return "the guard may be false"
        # The table is made once the searches without it have cost as much.
        if self._table is None and self._size <= min(self._tried, MOST_ROWS):
            rows = product(*map(self._domain, self._columns))
            self._table = _Table(self._columns, list(filter(self._satisfies, rows)))
        if self._table is not None:
            row = self._table.first(facts)
            if row is not None and self._box(facts) is None:
                return None
        else:
            row = self._search_box(facts)
        if row is None:
            return None
        scope = ", ".join(f"v{var} = {row[at]}" for var, at in self._columns.items())
        return f"the arguments may be {[read(row) for read in self._readers]}, with {scope}"

    def _search_box(self, facts: tuple[Fact, ...]) -> Row | None:
        box = self._box(facts)
        if box is None:
            return None
        domains = [box.get(var) or self._domain(var) for var in self._columns]
        size = prod(domain.size() for domain in domains)
        self._tried += size + 16
        is_small = size <= MOST_TRIES or self._size <= MOST_ROWS
        rows = product(*domains) if is_small else self._samples(domains)
        return next(filter(self._satisfies, rows), None)

    def _samples(self, domains: list[IntSet]) -> Iterator[Row]:
        """A reason that is too weak usually fails at the very bounds that it names."""
        random = Random(self._tried)
        ends = [(domain.ranges[0][0], domain.ranges[-1][1]) for domain in domains]
        roots = [self._domain(var).ranges for var in self._columns]
        for turn in range(SAMPLES):
            upwards = (0, 1, 0.5)[turn % 3]
            straying = turn // 3 / (SAMPLES // 3)
            row = []
            for domain, (lo, hi), root in zip(domains, ends, roots, strict=True):
                raised, lowered = lo > root[0][0], hi < root[-1][1]
                if random.random() < straying:
                    a, b = random.choice(domain.ranges)
                    row.append(random.choice((a, b, min(a + 1, b), random.randint(a, b))))
                elif raised != lowered:
                    row.append(lo if raised else hi)
                else:
                    row.append(hi if random.random() < upwards else lo)
            yield tuple(row)

    def _box(self, facts: Iterable[Fact]) -> Box | None:
        """What the facts leave of the variables that they name; None if they contradict."""
        box: Box = {}
        for fact in facts:
            box[fact.var] = fact.narrow(box.get(fact.var) or self._domain(fact.var))
            if not box[fact.var]:
                return None
        return box

    def _domain(self, var: int) -> IntSet:
        if var not in self._domains:
            self._domains[var] = self._root_domain(var)
        return self._domains[var]

    def _satisfies(self, row: Row) -> bool:
        holds = self._claim.constraint.meaning(*[read(row) for read in self._readers])
        return bool(holds) == self._claim.holds

    def _reader(self, at: int, views: Callable[[int, bool], View]) -> Callable[[Row], object]:
        """A function from a row to the value of one argument."""
        kind, argument = self._claim.constraint.signature[at], self._claim.arguments[at]
        if not kind.is_variable:
            return lambda row: argument
        cells = []
        for member in argument if kind.is_array else [argument]:
            var, sign, fact = views(member, kind.element == "bool")
            cells.append((self._columns.setdefault(var, len(self._columns)), sign, fact))

        def read(row: Row) -> list[int]:
            return [sign * (fact.allows(row[c]) if fact else row[c]) for c, sign, fact in cells]

        return read if kind.is_array else lambda row: read(row)[0]


class _Table:
    """All the solutions of a claim; a set of them is a big integer with a bit for each."""

    def __init__(self, columns: dict[int, int], rows: list[Row]) -> None:
        self._rows = rows
        self._by_value: dict[int, dict[int, int]] = {var: {} for var in columns}
        self._by_fact: dict[Fact, int] = {}
        for var, column in columns.items():
            masks = self._by_value[var]
            for at, row in enumerate(rows):
                masks[row[column]] = masks.get(row[column], 0) | 1 << at

    def first(self, facts: Iterable[Fact]) -> Row | None:
        left = (1 << len(self._rows)) - 1
        for fact in facts:
            if fact.var in self._by_value:
                if fact not in self._by_fact:
                    masks = self._by_value[fact.var].items()
                    self._by_fact[fact] = sum(mask for value, mask in masks if fact.allows(value))
                left &= self._by_fact[fact]
        return self._rows[(left & -left).bit_length() - 1] if left else None
