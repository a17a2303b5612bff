"""Our simplex beside HiGHS's, without presolve: a cold solve, and a dive of warm ones."""

import time
from collections.abc import Callable, Iterator
from math import inf
from random import Random

import highspy

from fzn_solver.lp.plain import PlainProgramme

Range = tuple[float, float]
Parts = tuple[int, list[dict[int, float]], list[Range], dict[int, float]]
DIVE = 30


def programmes() -> Iterator[tuple[str, Parts]]:
    """Each has its columns in 0..1."""
    draw = Random(0)
    rows = [dict.fromkeys(draw.sample(range(2000), 40), 1.0) for _ in range(300)]
    costs = {at: -float(draw.randint(1, 100)) for at in range(2000)}
    yield "set cover", (2000, rows, [(1, inf)] * 300, costs)
    side = range(100)
    rows = [{100 * a + b: 1.0 for b in side} for a in side]
    rows += [{100 * a + b: 1.0 for a in side} for b in side]
    costs = {at: -float(draw.randint(1, 1000)) for at in range(10_000)}
    yield "assignment", (10_000, rows, [(1, 1)] * 200, costs)
    sites, clients = range(30), range(1, 81)
    rows = [{30 * c + s: 1.0 for s in sites} for c in clients]
    rows += [{30 * c + s: 1.0, s: -1.0} for c in clients for s in sites]
    costs = {at: -float(draw.randint(1, 100) + 150 * (at < 30)) for at in range(2430)}
    yield "facilities", (2430, rows, [(1, 1)] * 80 + [(-inf, 0)] * 2400, costs)


def ours(parts: Parts) -> Callable[[list[Range]], list[float]]:
    count, rows, ranges, costs = parts
    programme = PlainProgramme(count, rows)
    programme.set_rows(ranges)
    programme.set_costs(costs)

    def solve(columns: list[Range]) -> list[float]:
        programme.set_columns(columns)
        programme.solve(10**12)
        return programme.point()

    return solve


def theirs(parts: Parts) -> Callable[[list[Range]], list[float]]:
    count, rows, ranges, costs = parts
    highs = highspy.Highs()
    for option, value in ("output_flag", False), ("presolve", "off"), ("threads", 1):
        highs.setOptionValue(option, value)
    highs.addVars(count, [0] * count, [1] * count)
    for row, (lo, hi) in zip(rows, ranges, strict=True):
        highs.addRow(lo, hi, len(row), list(row), list(row.values()))
    highs.changeColsCost(count, list(costs), [-cost for cost in costs.values()])
    told = [(0.0, 1.0)] * count

    def solve(columns: list[Range]) -> list[float]:
        for at in [at for at in range(count) if columns[at] is not told[at]]:
            told[at] = columns[at]
            highs.changeColBounds(at, *columns[at])
        highs.run()
        return list(highs.getSolution().col_value)

    return solve


def milliseconds(solve: Callable[[list[Range]], list[float]], count: int) -> tuple[float, float]:
    """Each step of the dive forbids the column with the largest value."""
    columns, spent = [(0.0, 1.0)] * count, []
    for _ in range(1 + DIVE):
        start = time.process_time()
        point = solve(columns)
        spent.append(1000 * (time.process_time() - start))
        columns[max(range(count), key=lambda at: (round(point[at], 6), at))] = (0.0, 0.0)
    return spent[0], sum(spent[1:])


def main() -> None:
    for name, parts in programmes():
        for label, make in ("ours", ours), ("HiGHS", theirs):
            cold, warm = min(milliseconds(make(parts), parts[0]) for _ in range(3))
            print(f"{name:12}{label:7}cold {cold:7.1f} ms   {DIVE} warm {warm:7.1f} ms")


if __name__ == "__main__":
    main()
