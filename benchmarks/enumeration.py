"""Times whole processes that print all solutions. The target is 1.5 times Gecode's time.

Each model is flattened for each solver, and the two take turns so that both meet the same load.
Needs `minizinc`, with this checkout and the peer registered, and a Unix.
"""

from __future__ import annotations

import argparse
import os
import shlex
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

from processes import commands, name

INSTANCES = Path(__file__).resolve().parent.parent / "instances"

PAIRWISE_QUEENS = """\
int: n;
array [1..n] of var 1..n: q;
constraint forall(i, j in 1..n where i < j)(
  q[i] != q[j] /\\ q[i] + i != q[j] + j /\\ q[i] - i != q[j] - j
);
solve :: int_search(q, first_fail, indomain_min) satisfy;
"""


class Problem(NamedTuple):
    title: str
    model: str
    size: int
    solutions: int


def problems() -> list[Problem]:
    return [
        Problem("queens 12", (INSTANCES / "queens.mzn").read_text(), 12, 14_200),
        Problem("queens 12, pairwise", PAIRWISE_QUEENS, 12, 14_200),
        Problem("magic square 4", (INSTANCES / "magic_square.mzn").read_text(), 4, 7_040),
    ]


def flatten(problem: Problem, solver: str, file: Path) -> Path:
    model = file.with_suffix(".mzn")
    model.write_text(f"{problem.model}\nn = {problem.size};\n")
    command = ["minizinc", "-c", "--solver", solver, "-O-", str(model), "--fzn", str(file)]
    if subprocess.run(command, check=False).returncode:
        sys.exit(f"cannot flatten {problem.title} for {solver}")
    return file


def list_all(command: list[str], file: Path, solutions: int, is_cpu: bool) -> float:
    """The seconds that it takes. Exits unless the solver prints them all, and says so."""
    start = time.perf_counter()
    try:
        process = subprocess.Popen([*command, "-a", file], stdout=subprocess.PIPE)
    except OSError as error:
        sys.exit(f"cannot run {command[0]}: {error.strerror}")
    with process:
        assert process.stdout is not None
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode or output.count(b"----------") != solutions or b"=====" not in output:
        sys.exit(f"{name(command)} did not list the {solutions} solutions")
    return usage.ru_utime + usage.ru_stime if is_cpu else seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("solver", metavar="ID", help="the peer, as `minizinc --solver` knows it")
    parser.add_argument("peer", metavar="PEER", help="its executable, quoted with its flags")
    parser.add_argument("--flags", default="", help="ours, as in --flags=--no-learning")
    parser.add_argument("--runs", type=int, default=5, help="default: %(default)s")
    parser.add_argument("--cpu", action="store_true", help="count CPU time, not wall time")
    arguments = parser.parse_args()
    ours, peer = commands([arguments.peer])
    ours += shlex.split(arguments.flags)

    headings = ["best s", "peer's", "ratio", "median s", "peer's", "ratio"]
    print(f"{'problem':22}" + "".join(f"{heading:>10}" for heading in headings))
    with tempfile.TemporaryDirectory() as directory:
        for problem in problems():
            entrants = [
                (ours, flatten(problem, "pysolver", Path(directory, "ours.fzn"))),
                (peer, flatten(problem, arguments.solver, Path(directory, "peer.fzn"))),
            ]
            rounds = [
                [list_all(*entrant, problem.solutions, arguments.cpu) for entrant in entrants]
                for _ in range(arguments.runs)
            ]
            figures = []
            for summary in (min, statistics.median):
                mine, theirs = map(summary, zip(*rounds, strict=True))
                figures += [mine, theirs, mine / theirs]
            print(f"{problem.title:22}" + "".join(f"{x:10.2f}" for x in figures), flush=True)


if __name__ == "__main__":
    main()
