"""How time and memory grow when a model becomes several renamed copies of itself.

The copies share nothing but the objective, which is the sum of theirs. Times are processor time,
and each size is measured in a process of its own.
"""

from __future__ import annotations

import argparse
import gc
import multiprocessing
import re
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import NamedTuple

from fzn_solver.budget.gauge import peak_memory
from fzn_solver.flatzinc.reader import read_file
from fzn_solver.options import Options
from fzn_solver.search.worker import Worker

STRING = r'"(?:\\.|[^"\\])*+"'
COMMENT = re.compile(rf"({STRING})|%.*")
ITEM = re.compile(rf'\s*+((?:[^;"]++|{STRING})++;)')
DECLARED = re.compile(r"[^:]*+:\s*(\w+)")
WORD = re.compile(rf"{STRING}|\b[A-Za-z_]\w*+(?!\s*\()")
SOLVE = re.compile(r"solve(.*)\b(satisfy|minimize|maximize)\b\s*(.*?)\s*;", re.DOTALL)
SEARCH = re.compile(r"\s*(int|bool|set|float|seq)_search\b")
SUFFIX = "\0"  # stands for that of a copy


def copies(text: str, count: int) -> Iterator[str]:
    """The text of FlatZinc that holds so many copies of the model."""
    items = ITEM.findall(COMMENT.sub(r"\1", text) if "%" in text else text)
    predicates, parameters, variables, constraints = (list[str]() for _ in range(4))
    declarations = {}
    for item in items[:-1]:
        if item.startswith("predicate"):
            predicates.append(item)
        elif item.startswith("constraint"):
            constraints.append(item)
        elif declared := DECLARED.match(item):
            declarations[declared[1]] = declared[0]
            (variables if re.search(r"\bvar\b", declared[0]) else parameters).append(item)

    def marked(text: str) -> str:
        return WORD.sub(lambda word: word[0] + SUFFIX * (word[0] in declarations), text)

    def each(text: str) -> Iterator[str]:
        template = marked(text)
        return (template.replace(SUFFIX, f"_c{copy}") for copy in range(count))

    solve = SOLVE.fullmatch(items[-1])
    assert solve is not None, "the last item is not a solve item"
    annotations, goal, objective = solve.groups()
    is_float = re.search(r"float|\d\.\d", declarations.get(objective.partition("[")[0], ""))
    kind, one, zero = ("float", "1.0", "0.0") if is_float else ("int", "1", "0")
    yield "\n".join([*predicates, ""])
    yield from each("\n".join([*parameters, ""]))
    yield from each("\n".join([*variables, ""]))
    if objective:
        yield f"var {kind}: joint :: output_var :: is_defined_var;\n"
    yield from each("\n".join([*constraints, ""]))
    if objective:
        weights, terms = f"{one}," * count, ",".join(each(objective))
        yield f"constraint {kind}_lin_eq([{weights}-{one}],[{terms},joint],{zero})"
        yield " :: defines_var(joint);\n"
    searches = ",".join(filter(SEARCH.match, annotations.split("::")))
    search = f":: seq_search([{','.join(each(searches))}])" if searches else ""
    yield f"solve {search} {goal} {'joint' if objective else ''};\n"


class Figures(NamedTuple):
    reading_seconds: float
    loading_seconds: float  # with presolve
    loaded_mib: float
    nanoseconds_per_work: float
    longest_step_seconds: float  # usually the set-up of a tactic
    peak_mib: float


def measure(file: Path, work: int) -> Figures:
    """Loads as the command does, and then runs free search with every tactic from the start."""
    gc.disable()
    started = time.process_time()
    model = read_file(str(file))
    read = time.process_time()
    worker = Worker(model, Options(free_search=True), print)
    worker.strategy.driver.patience = 0
    engine = worker.space.engine
    gc.freeze()
    gc.enable()
    loaded = latest = time.process_time()
    loaded_memory, first = peak_memory(), engine.work()
    longest = 0.0

    def should_stop() -> bool:
        nonlocal latest, longest
        earlier, latest = latest, time.process_time()
        longest = max(longest, latest - earlier)
        return engine.work() >= first + work

    worker.pause_when(should_stop)
    for _ in worker.solutions():
        pass
    rate = 1e9 * (time.process_time() - loaded) / max(engine.work() - first, 1)
    return Figures(
        read - started, loaded - read, loaded_memory / 2**20, rate, longest, peak_memory() / 2**20
    )


def write(source: Path, count: int, target: Path) -> None:
    with target.open("w", encoding="utf-8") as stream:
        stream.writelines(copies(source.read_text("utf-8-sig"), count))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+", type=Path, metavar="FILE", help="FlatZinc, as text")
    parser.add_argument("--copies", type=int, default=10, help="default: %(default)s")
    parser.add_argument(
        "--work", type=int, default=20_000_000, help="of the search; default: %(default)s"
    )
    parser.add_argument("--keep", type=Path, metavar="DIR", help="leave the files in this folder")
    arguments = parser.parse_args()

    context = multiprocessing.get_context("spawn")
    print(f"{'':12}", *(f"{name:>21}" for name in Figures._fields))
    with (
        tempfile.TemporaryDirectory() as scratch,
        ProcessPoolExecutor(1, context, max_tasks_per_child=1) as pool,
    ):
        directory = arguments.keep or Path(scratch)
        directory.mkdir(parents=True, exist_ok=True)
        for source in arguments.files:
            print(source.name)
            rows = []
            for count in (1, arguments.copies):
                file = directory / f"{source.stem}_x{count}.fzn"
                write(source, count, file)
                rows.append(pool.submit(measure, file, arguments.work).result())
                label = f"{file.stat().st_size / 1e6:.1f} MB"
                print(f"{label:>12}", *(f"{figure:21.2f}" for figure in rows[-1]), flush=True)
            ratios = (large / (small or 1e-9) for small, large in zip(*rows, strict=True))
            print(f"{'ratio':>12}", *(f"{ratio:21.1f}" for ratio in ratios), flush=True)


if __name__ == "__main__":
    main()
