"""Time and peak memory on large, easy files of reified linear constraints.

The targets: at most half of Chuffed's time and memory on 150,000 constraints, and about ten times
the cost on ten times as many.
"""

from __future__ import annotations

import argparse
import random
import tempfile
from collections.abc import Iterator
from pathlib import Path

from processes import Cost, add_peer_argument, commands, measure, name

WIDTH = 100  # of a domain
CONSTRAINTS_PER_INTEGER = 5


def flatzinc(constraints: int) -> Iterator[str]:
    """Lines as MiniZinc writes them. The Booleans are free, so any integers give a solution."""
    rng = random.Random(0)
    integers = max(3, constraints // CONSTRAINTS_PER_INTEGER)
    weights = ["1,1,-1", "2,-3,1", "-1,4,-2", "3,-1,-1"]
    for i, row in enumerate(weights):
        yield f"array [1..3] of int: weights_{i} = [{row}];\n"
    for i in range(integers):
        yield f"var 0..{WIDTH}: X_INTRODUCED_{i}_;\n"
    for i in range(integers, integers + constraints):
        yield f"var bool: X_INTRODUCED_{i}_ ::var_is_introduced :: is_defined_var;\n"
    yield f"array [1..{integers}] of var int: x:: output_array([1..{integers}]) = ["
    yield from (f"{',' if i else ''}X_INTRODUCED_{i}_" for i in range(integers))
    yield "];\n"
    for i in range(integers, integers + constraints):
        terms = ",".join(f"X_INTRODUCED_{x}_" for x in rng.sample(range(integers), 3))
        yield (
            f"constraint int_lin_le_reif(weights_{rng.randrange(len(weights))},[{terms}],"
            f"{rng.randrange(WIDTH)},X_INTRODUCED_{i}_):: defines_var(X_INTRODUCED_{i}_);\n"
        )
    yield "solve :: int_search(x,input_order,indomain_min,complete) satisfy;\n"


def ratio(cost: Cost, base: Cost) -> str:
    return (
        f"{cost.seconds / base.seconds:.2f} times the time,"
        f" {cost.megabytes / base.megabytes:.2f} times the memory"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add_peer_argument(parser)
    parser.add_argument("--constraints", type=int, default=150_000, help="default: %(default)s")
    parser.add_argument("--runs", type=int, default=3, help="the best counts; default: %(default)s")
    parser.add_argument("--keep", type=Path, metavar="DIR", help="leave the files in this folder")
    arguments = parser.parse_args()

    solvers = commands(arguments.peers)
    ours: list[Cost] = []
    with tempfile.TemporaryDirectory() as scratch:
        directory = arguments.keep or Path(scratch)
        directory.mkdir(parents=True, exist_ok=True)
        for size in (arguments.constraints, 10 * arguments.constraints):
            file = directory / f"linear_{size}.fzn"
            with file.open("w") as stream:
                stream.writelines(flatzinc(size))
            print(f"{size:,} constraints, {file.stat().st_size / 1e6:.1f} MB")
            for command in solvers:
                cost = min(measure(command, file) for _ in range(arguments.runs))
                row = f"  {name(command):24}{cost.seconds:8.2f} s{cost.megabytes:8.0f} MB"
                if command is solvers[0]:
                    ours.append(cost)
                else:
                    row += f"   we take {ratio(ours[-1], cost)}"
                print(row, flush=True)
    print(f"Ten times the size takes us {ratio(ours[1], ours[0])}")


if __name__ == "__main__":
    main()
