"""Times the whole process on a tiny file. Its floor is a bare Python."""

from __future__ import annotations

import argparse
import statistics
import sys
import tempfile
from pathlib import Path

from processes import add_peer_argument, commands, measure, name

BARE = [sys.executable, "-c", "print('-' * 10)"]
TINY = """\
array [1..2] of int: weights = [2,3];
var 1..9: x:: output_var;
var 1..9: y:: output_var;
array [1..2] of var int: both = [x,y];
constraint int_lin_eq(weights,[x,y],17);
constraint int_lt(x,y);
solve :: int_search(both,input_order,indomain_min,complete) satisfy;
"""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add_peer_argument(parser)
    parser.add_argument("--runs", type=int, default=30, help="default: %(default)s")
    arguments = parser.parse_args()

    with tempfile.TemporaryDirectory() as directory:
        file = Path(directory, "tiny.fzn")
        file.write_text(TINY)
        print(f"{'solver':24}{'median ms':>10}{'best ms':>10}")
        for command in [BARE, *commands(arguments.peers)]:
            measure(command, file)  # warms the caches
            times = [1000 * measure(command, file).seconds for _ in range(arguments.runs)]
            print(f"{name(command):24}{statistics.median(times):10.1f}{min(times):10.1f}")


if __name__ == "__main__":
    main()
