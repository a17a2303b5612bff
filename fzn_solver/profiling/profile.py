"""A profile as plain data, and as the tables that the command prints."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from fzn_solver.model.printing import printable
from fzn_solver.standard import NamedTuple

SHOWN_ITEMS = 8
_WIDEST_LABEL = 100
_LEAST_SHARE = 0.005  # of some column, for a line that is no constraint's
_MIB = 1 << 20


class Cost(NamedTuple):
    """`memory` is in bytes, and `propagations` are runs of propagators."""

    label: str
    seconds: float
    memory: int
    propagations: int
    conflicts: int


class Gains(NamedTuple):
    """A tactic's time, and by how much it has improved the objective and the bound on it."""

    tactic: str
    seconds: float
    solutions: int
    objective: float
    bound: float


@dataclass(frozen=True)
class Profile:
    """Each list has the slowest first. `items` and `unattributed` add up to the whole."""

    seconds: float
    items: list[Cost]
    unattributed: list[Cost]
    tactics: list[Gains]
    notes: list[str]

    def __str__(self) -> str:
        return "\n".join(map(printable, [*self._costs(), *self._gains(), *self.notes]))

    def _costs(self) -> Iterator[str]:
        whole = total("", [*self.items, *self.unattributed])
        yield (
            f"Profile of {self.seconds:.2f} s, {whole.memory / _MIB:.1f} MiB in the engine,"
            f" {whole.propagations} propagations and {whole.conflicts} conflicts"
        )
        yield "  time memory propag. confl.  constraint item"
        for cost in abridged(self.items, SHOWN_ITEMS):
            yield _line(cost, whole)
        for cost in self.unattributed:
            shares = zip(cost[1:], whole[1:], strict=True)
            if any(part > _LEAST_SHARE * all_ for part, all_ in shares):
                yield _line(cost._replace(label=f"({cost.label})"), whole)

    def _gains(self) -> Iterator[str]:
        if self.tactics:
            yield "  time solutions objective     bound  tactic"
        for tactic, seconds, solutions, objective, bound in self.tactics:
            gains = "".join(f"{_amount(gain):>10}" for gain in (solutions, objective, bound))
            yield f"{_share(seconds, self.seconds):>6}{gains}  {tactic}"


def total(label: str, costs: Sequence[Cost]) -> Cost:
    return Cost(
        label,
        sum(cost.seconds for cost in costs),
        sum(cost.memory for cost in costs),
        sum(cost.propagations for cost in costs),
        sum(cost.conflicts for cost in costs),
    )


def abridged(costs: list[Cost], most: int) -> list[Cost]:
    if len(costs) <= most:
        return costs
    return [*costs[:most], total("all other items", costs[most:])]


def _line(cost: Cost, whole: Cost) -> str:
    time, memory, propagations, conflicts = map(_share, cost[1:], whole[1:])
    label = cost.label
    if len(label) > _WIDEST_LABEL:
        label = f"{label[: _WIDEST_LABEL - 3]}..."
    return f"{time:>6}{memory:>7}{propagations:>8}{conflicts:>7}  {label}"


def _share(part: float, whole: float) -> str:
    return f"{part / whole:.0%}" if part else "-"


def _amount(gain: float) -> str:
    if not gain:
        return "-"
    return str(gain) if isinstance(gain, int) and gain < 10**9 else f"{gain:.3g}"
