"""Rerun the papers' experiments, and rewrite their tables and plots in docs/experiments.md.

    make experiments
    make experiments ARGS='quimper random-upper --peer gecode'    # modules or experiments

To add an experiment, list it in `EXPERIMENTS` of the paper's module in this folder, with its model
and seeded generator beside it. bench/definition.py describes the fields.

    from bench import Case, Experiment, Variant

    EXPERIMENTS = [
        Experiment(
            "queens",
            "queens.mzn",
            cases=[Case(str(n), {"n": n}, paper={"DC": "0.4"}) for n in (8, 50)],
            variants=[
                Variant("DC", {"is_global": True}),
                Variant("Gecode", {"is_global": True}, peer=True),
            ],
            figures=("seconds", "conflicts"),
            ratios=[("DC", "Gecode")],
        )
    ]

Then put these two lines in docs/experiments.md, with the prose around them:

    <!-- begin queens -->
    <!-- end queens -->

`minizinc` flattens each case once for each variant. The solver's executable is then run directly
and measured in CPU seconds, so flattening does not count and other load distorts little. The run
fails if the variants disagree on satisfiability, the optimum or the number of solutions.
tests/test_experiments.py runs the first case of every experiment, so keep that one small.
"""

import argparse
import importlib
import sys
from pathlib import Path

from bench import Experiment
from bench.measure import ExperimentError, Laboratory
from bench.report import publish, tables

FOLDER = Path(__file__).resolve().parent


def discover() -> list[tuple[str, Experiment]]:
    """Every experiment, with the name of its module."""
    stems = sorted(path.stem for path in FOLDER.glob("*.py") if path.stem != "run")
    return [
        (stem, experiment)
        for stem in stems
        for experiment in getattr(importlib.import_module(stem), "EXPERIMENTS", [])
    ]


def select(names: list[str]) -> list[Experiment]:
    found = discover()
    known = dict.fromkeys(name for stem, each in found for name in (stem, each.name))
    for name in names:
        if name not in known:
            raise ExperimentError(f"there is no experiment {name}; choose from {', '.join(known)}")
    return [each for stem, each in found if not names or stem in names or each.name in names]


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    add = parser.add_argument
    add("names", nargs="*", help="experiments or modules; the default is all")
    add("--peer", default="gecode", help="the MiniZinc solver of the peer's columns")
    add("--repeats", type=int, help="runs of each case, of which the quickest counts")
    add("--limit", type=float, help="CPU seconds for a run, in place of each experiment's own")
    add("--smallest", action="store_true", help="run only the first case, and write nothing")
    add("--dry", action="store_true", help="print the tables, and write nothing")
    add("--docs", type=Path, default=FOLDER.parents[1] / "docs", help="where experiments.md is")
    return parser.parse_args()


def main() -> None:
    arguments = parse_arguments()
    experiments = select(arguments.names)
    with Laboratory(FOLDER, arguments.peer) as laboratory:
        for experiment in experiments:
            experiment = experiment._replace(
                cases=experiment.cases[:1] if arguments.smallest else experiment.cases,
                repeats=max(1, arguments.repeats or experiment.repeats),
                limit=arguments.limit or experiment.limit,
            )
            results = laboratory.run(experiment)
            print(f"## {experiment.name}\n\n{tables(experiment, results)}\n", flush=True)
            if not (arguments.smallest or arguments.dry):
                publish(experiment, results, arguments.docs)


if __name__ == "__main__":
    try:
        main()
    except (ExperimentError, OSError) as error:
        sys.exit(f"experiments: {error}")
