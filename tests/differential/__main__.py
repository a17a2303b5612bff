"""Solves random MiniZinc models, and fails if an answer is wrong. MINIZINC names the driver."""

import argparse
import os
import resource
import shutil
import sys
import tempfile
import textwrap
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from differential import solving
from differential.campaign import Campaign, Tally
from differential.expressions import OPERATORS
from differential.flattening import Compiler
from differential.generator import draw_case, draw_written
from differential.isolation import FORK

_CHUNK = 900  # seeds that a job takes at a time
_ENOUGH_FOR_TACTICS = 300  # seeds
_LONG = ("MiniZinc operators", "FlatZinc constraints")


def arguments():
    parser = argparse.ArgumentParser(prog="python -m differential", description=__doc__)
    add = parser.add_argument
    add("--models", type=int, default=3000, help="how many seeds (default: %(default)s)")
    add("--first-seed", type=int, default=0)
    add("--jobs", type=int, default=1, help="processes")
    add("--failures", type=Path, default=Path("build/differential"), help="where to write them")
    add(
        "--shrink",
        choices=("none", "ours", "all"),
        default="ours",
        help="which failures; `all` adds those that are MiniZinc's own (default: %(default)s)",
    )
    add("--relaxed", action="store_true", help="the LP at every node, and a debug solution")
    add("--show", action="store_true", help="print the models instead of solving them")
    return parser.parse_args()


def main():
    options = arguments()
    name = os.environ.get("MINIZINC") or "minizinc"
    if (executable := shutil.which(name)) is None:
        sys.exit(f"{name} is not installed; `make minizinc` installs it or says how")
    seeds = range(options.first_seed, options.first_seed + options.models)
    with tempfile.TemporaryDirectory() as folder:
        compiler = Compiler(os.path.abspath(executable), Path(folder))
        if options.show:
            for seed in seeds:
                case = draw_written(seed) or draw_case(seed, compiler.is_recent)[0]
                print(f"% Seed {seed}\n{case.text()}")
            return
        total = run(Campaign(compiler, options.shrink, is_relaxed=options.relaxed), seeds, options)
    summarise(total, compiler, seeds)
    if len(seeds) >= _ENOUGH_FOR_TACTICS and (idle := total.idle_tactics()):
        sys.exit(f"these tactics never ran: {', '.join(idle)}")
    sys.exit(any(not failure.is_the_compilers for failure in total.failures))


def run(campaign, seeds, options):
    solving.preload()
    total, version = Tally(), campaign.compiler.version
    chunks = [seeds[start : start + _CHUNK] for start in range(0, len(seeds), _CHUNK)]
    with ProcessPoolExecutor(options.jobs, FORK) as pool:
        for chunk, tally in zip(chunks, pool.map(campaign.run, chunks), strict=True):
            total.add(tally)
            for failure in tally.failures:
                folder = options.failures / ("minizinc" if failure.is_the_compilers else "")
                folder.mkdir(parents=True, exist_ok=True)
                suffix = "fzn" if failure.route == "FlatZinc" else "mzn"
                path = folder / f"{version}-{failure.case.seed}.{suffix}"
                path.write_text(failure.record(version), "utf-8")
                if not failure.is_the_compilers:
                    print(f"{path}: {failure.fault.kind}", flush=True)
            if sys.stderr.isatty():
                print(f"seed {chunk[-1]}", end="\r", file=sys.stderr)
    return total


def summarise(total, compiler, seeds):
    counts = total.counts
    for name in OPERATORS:
        counts["MiniZinc operators"][name] += 0
    for heading in sorted(counts, key=lambda each: (each not in _LONG, each)):
        # Tildes keep a name and its count on one line.
        items = [f"{name} {count:,}".replace(" ", "~") for name, count in counts[heading].items()]
        text = f"{heading}: {', '.join(sorted(items))}"
        print(textwrap.fill(text, 100, subsequent_indent="  ").replace("~", " "))
    usages = map(resource.getrusage, (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    seconds = sum(usage.ru_utime + usage.ru_stime for usage in usages)
    failed = sum(not failure.is_the_compilers for failure in total.failures)
    print(
        f"MiniZinc {compiler.version}, seeds {seeds.start}..{seeds.stop - 1}: "
        f"{counts['Models']['right']:,} right, {failed} failed; "
        f"{1000 * seconds / max(len(seeds), 1):.1f} ms of CPU for each"
    )


if __name__ == "__main__":
    main()
