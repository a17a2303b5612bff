"""`pysolver explain`: why a MiniZinc model has no solution, or what to give up so that it has."""

from __future__ import annotations

import argparse
import json
import os
import signal
import sys
from collections.abc import Sequence
from typing import Any, NamedTuple

from fzn_solver.budget.budget import Budget
from fzn_solver.compiler.compilation import Compilation, compiling
from fzn_solver.compiler.switched import Switched
from fzn_solver.constraints.arguments import resolve
from fzn_solver.constraints.vetting import vet
from fzn_solver.flatzinc.conflicts import HEIGHT, verdict_on
from fzn_solver.flatzinc.output import format_solution
from fzn_solver.model.culprits import Culprit, listed
from fzn_solver.model.items import InputError
from fzn_solver.model.printing import printable, printable_lines
from fzn_solver.options import Options
from fzn_solver.plugins.files import read_plugins
from fzn_solver.search.explanation.mus import Shrinker
from fzn_solver.solver.relaxing import find_repair
from fzn_solver.solver.status import Status
from fzn_solver.tools.json_stream import messages

_CHECKERS = (".mzc", ".mzc.mzn")


class Report(NamedTuple):
    status: Status
    fields: dict[str, Any]
    lines: list[str]
    culprits: Sequence[Culprit] = ()


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("model", metavar="MODEL", help="a MiniZinc model")
    add("data", nargs="*", metavar="DATA", help="its .dzn, .json and further .mzn files")
    add("-D", "--cmdline-data", dest="assignments", action="append", default=[], metavar="TEXT",
        help="more data")  # fmt: skip
    add("--relax", action="store_true", help="find the fewest constraints to give up instead")
    add("--keep", action="append", default=[], metavar="NAME",
        help="with --relax: one that must stay, by its name, LINE or FILE:LINE")  # fmt: skip
    add("--json", action="store_true", help="print JSON, with every iteration")
    add("-t", "--time-limit", type=int, default=0, metavar="MS",
        help="then print the best answer so far, as Ctrl-C does")  # fmt: skip
    add("--plugin", action="append", default=[], metavar="FILE", help="load a plugin")
    add("--minizinc", metavar="PATH", help="the minizinc program (default: MINIZINC, or on PATH)")
    add("--json-stream", action="store_true", help="print MiniZinc's messages, for its IDE")
    # MiniZinc passes these to a solver of models, whatever that declares.
    add("--minizinc-exe", dest="minizinc", help=argparse.SUPPRESS)
    add("-G", "-I", help=argparse.SUPPRESS)
    add("-s", "-v", action="store_true", help=argparse.SUPPRESS)


def run(arguments: argparse.Namespace) -> int:
    keep = [*filter(None, arguments.keep)]  # the IDE passes blank parameters too
    plugins = tuple(os.path.expanduser(path) for path in arguments.plugin if path)
    if keep and not arguments.relax:
        raise InputError("--keep is for --relax")
    paths = _model_first([arguments.model, *arguments.data])
    options = Options(time_limit=arguments.time_limit, plugin=plugins)
    budget = Budget(seconds=options.seconds_allowed)
    with compiling(paths, _warn, arguments.minizinc) as compilation:
        for text in arguments.assignments:
            compilation.add_data(text)
        switched = Switched(compilation, _warn)
        signal.signal(signal.SIGINT, lambda *_: _interrupt(budget))
        if arguments.relax:
            report = _relax(compilation, switched, keep, options, budget)
        else:
            report = _explain(switched, options, budget)
    if arguments.json:
        print(json.dumps(report.fields | {"status": report.status}, indent=2))
    elif arguments.json_stream:
        print("\n".join(map(json.dumps, messages(report.lines, report.culprits))))
    else:
        print("\n".join(report.lines))
    return int(report.status == Status.UNKNOWN)


def _model_first(given: list[str]) -> list[str]:
    """Without solution checkers, which the IDE adds by itself."""
    paths = [path for path in given if not path.lower().endswith(_CHECKERS)]
    paths.sort(key=lambda path: not path.lower().endswith(".mzn"))
    if not paths or not paths[0].lower().endswith(".mzn"):
        raise InputError(f"{given[0]} is no model; for FlatZinc, use fzn-pysolver --explain")
    return paths


def _interrupt(budget: Budget) -> None:
    budget.is_cancelled = True
    signal.signal(signal.SIGINT, signal.SIG_DFL)


def _warn(message: str) -> None:
    print(printable_lines(f"pysolver: warning: {message}"), file=sys.stderr)


def _explain(switched: Switched, options: Options, budget: Budget) -> Report:
    model = switched.model
    if options.plugin:
        from fzn_solver.plugins.library import Library

        library = Library(read_plugins(options.plugin), model)
        budget = budget.until(lambda: library.referee.error is not None)
    signatures = resolve(model, library.forms_named) if options.plugin else resolve(model)
    vet(model, signatures)
    shrinker = Shrinker(model, signatures, [*filter(None, switched.groups)], budget)
    cores = [*shrinker.cores()]
    if options.plugin:
        library.referee.audit()
    if shrinker.has_solution:
        return Report(Status.SATISFIED, {"conflict": None}, ["The model has a solution."])
    if not cores:
        return Report(
            Status.UNKNOWN, {"conflict": None}, ["Neither a solution nor a conflict was found."]
        )
    core = cores[-1]
    culprits = switched.culprits(core.members)
    fields = {
        "conflict": [culprit.as_json() for culprit in culprits],
        "minimal": core.has_minimal_groups,
        "instances_minimal": core.is_minimal,
    }
    lines = [verdict_on(len(culprits), core.has_minimal_groups), *listed(culprits, HEIGHT)]
    if core.has_minimal_groups and not core.is_minimal:
        lines.append("Some of these iterations may not be needed.")
    if not culprits:
        lines = ["The declarations conflict by themselves: look at domains and right-hand sides."]
    return Report(Status.UNSATISFIABLE, fields, lines, culprits)


def _relax(
    compilation: Compilation, switched: Switched, keep: list[str], options: Options, budget: Budget
) -> Report:
    staying = {at for name in keep for at in switched.items_called(name)}
    groups = [group for at, group in enumerate(switched.groups) if group and at not in staying]
    kept = [switch for at in staying for switch in switched.groups[at]]
    repair = find_repair(switched.model, groups, kept, options, _warn, budget)
    if isinstance(repair, Status):
        line = "No repair was found in the time."
        if repair == Status.UNSATISFIABLE:
            given = "the declarations" + " and the constraints that must stay" * bool(keep)
            line = f"No repair exists: {given} conflict."
        return Report(repair, {"repair": None}, [line])
    culprits = switched.culprits(repair.given_up)
    text = compilation.output_of(format_solution(switched.model, repair.solution))
    fields = {
        "repair": [culprit.as_json() for culprit in culprits],
        "minimal": repair.has_fewest_groups,
        "instances_minimal": repair.is_smallest,
        "solution": text,
    }
    subject = "this constraint" if len(culprits) == 1 else f"these {len(culprits)} constraints"
    verdict = "no fewer will do" if repair.has_fewest_groups else "fewer may do"
    lines = [f"Give up {subject}; {verdict}:", *listed(culprits, HEIGHT)]
    if repair.has_fewest_groups and not repair.is_smallest:
        lines.append("Fewer iterations may do.")
    lines = [*lines, "Then this is a solution:"] if culprits else ["Nothing need be given up:"]
    lines += map(printable, text.expandtabs().splitlines())
    return Report(Status.SATISFIED, fields, lines, culprits)
