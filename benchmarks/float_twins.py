"""CPU time of integer models with a float objective, beside their integer twins.

Each model is solved with whole costs, with costs of two decimals, and with costs of sixteen
digits. Needs `minizinc`, with this checkout registered.
"""

import math
import random
import resource
import subprocess
import tempfile
from pathlib import Path

from fzn_solver.tools.registration import find_executable

REPEATS = 5


def knapsack(draw: random.Random, n: int = 26) -> tuple[str, list[float]]:
    weights = [draw.randint(20, 90) for _ in range(n)]
    model = f"""array[1..{n}] of int: w = {weights}; array[1..{n}] of var 0..1: x;
        constraint sum(i in 1..{n})(w[i] * x[i]) <= {sum(weights) // 3};
        solve :: int_search(x, input_order, indomain_max)
        maximize sum(i in 1..{n})(cost[i] * x[i]);"""
    return model, [0.3 * weight + 18 * draw.random() for weight in weights]


def tour(draw: random.Random, n: int = 15) -> tuple[str, list[float]]:
    towns = [(99 * draw.random(), 99 * draw.random()) for _ in range(n)]
    model = f"""include "circuit.mzn"; array[1..{n}] of var 1..{n}: s; constraint circuit(s);
        solve :: int_search(s, first_fail, indomain_min)
        minimize sum(i in 1..{n})(array2d(1..{n}, 1..{n}, cost)[i, s[i]]);"""
    return model, [math.dist(a, b) for a in towns for b in towns]


def schedule(draw: random.Random, n: int = 10) -> tuple[str, list[float]]:
    lengths = [draw.randint(2, 9) for _ in range(n)]
    model = f"""include "disjunctive.mzn"; array[1..{n}] of int: p = {lengths};
        array[1..{n}] of var 0..{sum(lengths)}: s; constraint disjunctive(s, p);
        solve :: int_search(s, smallest, indomain_min)
        minimize sum(i in 1..{n})(cost[i] * (s[i] + p[i]));"""
    return model, [1 + 5 * draw.random() for _ in range(n)]


def seconds(model: str, costs: list[int] | list[float], folder: str) -> float:
    path = Path(folder, "model.mzn")
    path.write_text(f"array[int] of {type(costs[0]).__name__}: cost = {costs}; {model}")
    subprocess.run(["minizinc", "--solver", "pysolver", "-c", path], check=True)
    times = []
    for _ in range(REPEATS):
        before = resource.getrusage(resource.RUSAGE_CHILDREN)
        subprocess.run(
            [find_executable(), path.with_suffix(".fzn")], capture_output=True, check=True
        )
        after = resource.getrusage(resource.RUSAGE_CHILDREN)
        times.append(after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime)
    return min(times)


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        for make in (knapsack, tour, schedule):
            model, costs = make(random.Random(1))
            whole = seconds(model, [round(100 * cost) for cost in costs], folder)
            short = seconds(model, [round(cost, 2) for cost in costs], folder)
            full = seconds(model, costs, folder)
            print(f"{make.__name__}: {whole:.2f} s, {short / whole:.2f}x, {full / whole:.2f}x")


if __name__ == "__main__":
    main()
