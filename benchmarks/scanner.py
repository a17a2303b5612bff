"""Measures how fast FlatZinc is read: `python benchmarks/scanner.py [FILE...]`.

Without files it reads reified linear constraints, spelled as MiniZinc does, at two sizes.
"""

import random
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from fzn_solver.flatzinc.reader import read_file

SIZES = (150_000, 1_500_000)
RUNS = 3


def lines(count: int) -> Iterator[str]:
    rng = random.Random(0)
    integers = count // 10
    yield "array [1..3] of int: X_INTRODUCED_ = [1,-2,3];\n"
    for i in range(integers):
        yield f"var 0..100: X_INTRODUCED_{i}_;\n"
    for i in range(integers, integers + count):
        yield f"var bool: X_INTRODUCED_{i}_ ::var_is_introduced :: is_defined_var;\n"
    for i in range(integers, integers + count):
        terms = ",".join(f"X_INTRODUCED_{rng.randrange(integers)}_" for _ in range(3))
        arguments = f"X_INTRODUCED_,[{terms}],{rng.randrange(200)},X_INTRODUCED_{i}_"
        yield f"constraint int_lin_le_reif({arguments}):: defines_var(X_INTRODUCED_{i}_);\n"
    yield "solve satisfy;\n"


def seconds_to_read(path: Path) -> float:
    start = time.process_time()
    read_file(str(path))
    return time.process_time() - start


def report(path: Path) -> None:
    megabytes = path.stat().st_size / 1e6
    seconds = max(min(seconds_to_read(path) for _ in range(RUNS)), 1e-6)
    print(f"{path.name:32} {megabytes:7.1f} MB {seconds:7.3f} s {megabytes / seconds:6.0f} MB/s")


def main() -> None:
    for name in sys.argv[1:]:
        report(Path(name))
    if not sys.argv[1:]:
        with tempfile.TemporaryDirectory() as folder:
            for count in SIZES:
                path = Path(folder, f"reified_linear_{count}.fzn")
                with path.open("w") as file:
                    file.writelines(lines(count))
                report(path)


if __name__ == "__main__":
    main()
