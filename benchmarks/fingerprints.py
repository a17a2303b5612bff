"""Prints what a fixed amount of search does on each FlatZinc file, under fixed seeds.

One worker with one seed is repeatable, so a change that should alter nothing leaves the output as
it is: `python benchmarks/fingerprints.py *.fzn > before`, and `diff` it with the output after.
"""

import argparse
from pathlib import Path
from zlib import crc32

from fzn_solver.api import Options, Solver
from fzn_solver.flatzinc.reader import read_file

MODES = {
    "model": Options(seed=1),
    "free": Options(seed=2, free_search=True),
    "all": Options(seed=3, all_solutions=True),
}
COUNTS = ("nodes", "failures", "propagations", "nogoodLiterals")


def fingerprint(path: Path, options: Options, work: int) -> str | None:
    model = read_file(str(path))
    if options.all_solutions and model.goal.method != "satisfy":
        return None
    solver = Solver(model, options, lambda _: None)
    digest = found = 0
    for solution in solver.solutions(lambda: solver.engine.work() > work):
        values = [solution.value(model, at) for at in range(model.variable_count)]
        digest, found = crc32(repr(values).encode(), digest), found + 1
        if found == 100 or not (options.all_solutions or solution.objective is not None):
            break
    counts = " ".join(f"{name}={solver.statistics()[name]}" for name in COUNTS)
    return f"work={solver.engine.work()} {counts} solutions={found} digest={digest:08x}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("files", nargs="+", type=Path)
    parser.add_argument("--work", type=int, default=20_000_000, help="for free search")
    arguments = parser.parse_args()
    for path in arguments.files:
        for mode, options in MODES.items():
            work = arguments.work // (1 if options.free_search else 8)
            if line := fingerprint(path, options, work):
                print(path.name, mode, line, flush=True)


if __name__ == "__main__":
    main()
