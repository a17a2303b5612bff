"""What each rule of presolve is worth: free search with all rules, and with that one switched off.

The figures are work and not time, so they are repeatable. A rule is tried on the files that it
changes. Beside the files given, three generated models are tried.
"""

import argparse
import random
from collections.abc import Iterator
from itertools import combinations
from math import exp, log
from pathlib import Path
from statistics import fmean
from unittest.mock import patch

from fzn_solver.api import Options, Solver
from fzn_solver.flatzinc.reader import read_bytes
from fzn_solver.presolve.pipeline import OPTIONAL_RULES
from fzn_solver.search import worker


def generated() -> Iterator[tuple[str, str]]:
    pairs = "".join(f"constraint int_ne(x[{i}], x[{j}]);" for i, j in combinations(range(1, 10), 2))
    yield "pigeons", f"array [1..9] of var 1..8: x; {pairs} solve satisfy;"
    draw = random.Random(0)
    weights = [draw.randint(1, 99) for _ in range(30)]
    rows = f"constraint int_lin_le({weights}, x, 700);"
    rows += f"constraint int_lin_le({[-a for a in weights]}, x, -701);"
    yield "opposed", f"array [1..30] of var 0..1: x; {rows} solve satisfy;"
    covers = [[-draw.choice((0, 0, 1, 2, 900)) for _ in range(45)] for _ in range(60)]
    rows = "".join(f"constraint int_lin_le({row}, x, -3);" for row in covers)
    costs = [draw.randint(10, 30) for _ in range(45)]
    terms = ", ".join(f"x[{i + 1}]" for i in range(45))
    rows += f"constraint int_lin_eq({[*costs, -1]}, [{terms}, z], 0);"
    yield "big-M", f"array [1..45] of var 0..1: x; var 0..9999: z; {rows} solve minimize z;"


def effort(text: bytes, rules: frozenset[str], seed: int, most: int) -> tuple[int, set[str]]:
    """The work to the end of the search, at most `most`, and the statistics' names."""
    with patch.object(worker, "OPTIONAL_RULES", rules):
        solver = Solver(read_bytes(text, "model"), Options(free_search=True, seed=seed), print)
    for _ in solver.solutions(lambda: solver.engine.work() > most):
        pass
    return max(1000, min(solver.engine.work(), most)), {
        name.lower() for name in solver.statistics()
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("files", nargs="*", type=Path)
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--work", type=int, default=100_000_000, help="the most for one run")
    arguments = parser.parse_args()
    models = [(name, text.encode()) for name, text in generated()]
    models += [(path.stem, path.read_bytes()) for path in arguments.files]
    for name, text in models:

        def mean(rules: frozenset[str], text: bytes = text) -> float:
            seeds = range(arguments.seeds)
            return exp(fmean(log(effort(text, rules, seed, arguments.work)[0]) for seed in seeds))

        fired, whole = effort(text, OPTIONAL_RULES, 0, 0)[1], mean(OPTIONAL_RULES)
        for rule in sorted(rule for rule in OPTIONAL_RULES if f"presolve{rule.lower()}" in fired):
            print(
                f"{rule:14} {name:24} without: {mean(OPTIONAL_RULES - {rule}) / whole:6.2f}x",
                flush=True,
            )


if __name__ == "__main__":
    main()
