"""Flatten the cases of an experiment, run the solvers on them, and compare the answers."""

import json
import os
import re
import subprocess
import sys
from pathlib import Path
from statistics import fmean
from tempfile import TemporaryDirectory
from typing import Any, Self

from bench.definition import Data, Experiment, Result, Results, Variant
from fzn_solver.tools import registration

STOPWATCH = Path(__file__).with_name("stopwatch.py")


class ExperimentError(Exception):
    pass


class Laboratory:
    """A scratch folder, in which `pysolver` is this checkout whatever is registered."""

    def __init__(self, models: Path, peer: str) -> None:
        self.models = models
        self.minizinc = os.environ.get("MINIZINC") or "minizinc"
        self.peer = self._find_peer(peer)
        self.directory = TemporaryDirectory(prefix="experiments-")
        self.scratch = Path(self.directory.name)
        registration.register(self.scratch)
        self.own = (str(self.scratch / "pysolver.msc"), str(registration.find_executable()))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.directory.cleanup()

    def _find_peer(self, name: str) -> tuple[str, str] | None:
        """Its name for MiniZinc, and its executable."""
        for solver in json.loads(_output([self.minizinc, "--solvers-json"])):
            executable = solver["extraInfo"].get("executable")
            if executable and name in (solver["id"], solver["id"].rpartition(".")[2]):
                _log(f"The peer is {solver['name']} {solver['version']}.")
                return f"{solver['id']}@{solver['version']}", executable
        _log(f"MiniZinc has no solver {name}, so the peer's columns are left out.")
        return None

    def run(self, experiment: Experiment) -> Results:
        results: Results = {}
        variants = [each for each in experiment.variants if self.peer or not each.peer]
        for at, case in enumerate(experiment.cases):
            data = case.data() if callable(case.data) else case.data
            samples = data if isinstance(data, list) else [data]
            variants = [each for each in variants if each.cases is None or at < each.cases]
            answers = {}
            for variant in list(variants):
                result = self._measure(experiment, variant, samples)
                results[case.label, variant.label] = result
                note = "" if result.finished else ", unfinished"
                _log(
                    f"{experiment.name} {case.label} {variant.label}: {result.seconds:.2f} s{note}"
                )
                if result.finished:
                    answers[variant.label] = result.answer
                elif experiment.growing:
                    variants.remove(variant)
            if len(set(answers.values())) > 1:
                raise ExperimentError(f"{experiment.name} {case.label}: answers differ: {answers}")
        return results

    def _measure(self, experiment: Experiment, variant: Variant, samples: list[Data]) -> Result:
        solver, executable = self.peer if variant.peer and self.peer else self.own
        model = self.models / (variant.model or experiment.model)
        limit = time_limit(experiment, variant)
        best = []
        for data in samples:
            flat = self._flatten(solver, model, {**data, **variant.data}, variant)
            runs = []
            for _ in range(experiment.repeats):
                runs.append(_solve(executable, variant, flat, limit))
                if not runs[-1].finished:
                    return runs[-1]
            best.append(min(runs, key=lambda run: run.seconds))
        return _mean(best)

    def _flatten(self, solver: str, model: Path, data: Data, variant: Variant) -> Path:
        dzn, flat = self.scratch / "case.dzn", self.scratch / "case.fzn"
        dzn.write_text("".join(f"{name} = {_dzn(value)};\n" for name, value in data.items()))
        flags = ["-c", "--output-mode", "dzn", "--output-objective", "--no-output-ozn"]
        flags += variant.flatten_flags
        _output([self.minizinc, "--solver", solver, *flags, model, dzn, "--fzn", flat])
        return flat


def time_limit(experiment: Experiment, variant: Variant) -> float:
    return min(experiment.limit, variant.limit or experiment.limit)


def _solve(executable: str, variant: Variant, flat: Path, limit: float) -> Result:
    # The papers compare filters, and presolve would replace some of the variants by others.
    as_written = ["--no-presolve"] if "pysolver" in Path(executable).name else []
    command = [executable, "-s", *as_written, *variant.flags, flat]
    output = _output([sys.executable, "-IS", STOPWATCH, limit, *command], stderr=subprocess.STDOUT)
    seconds, memory, stopped, failed = map(float, output.rsplit(maxsplit=4)[-4:])
    if failed:
        raise ExperimentError(f"{executable} failed on {variant.label}:\n{output[-1000:]}")
    statistics = dict(re.findall(r"^%%%mzn-stat: (\w+)=(.*)", output, re.MULTILINE))
    objective = _objective(flat, output)
    solutions = output.count("----------\n")
    if "=====UNSATISFIABLE=====" in output:
        answer = "unsatisfiable"
    elif "==========" in output:
        answer = f"{solutions} solutions" if objective is None else f"optimum {objective}"
    else:
        answer = "satisfiable" if solutions and objective is None and not stopped else ""
    # Solvers report time by the clock, which load can stretch beyond the CPU time.
    search = min(seconds, float(statistics["solveTime"])) if "solveTime" in statistics else None
    conflicts = int(statistics["failures"]) if "failures" in statistics else None
    return Result(bool(answer), seconds, search, memory, conflicts, objective, answer)


def _objective(flat: Path, output: str) -> int | None:
    goal = re.search(r"(?:minimize|maximize) (\w+);\s*$", flat.read_text()[-200:])
    if goal is None:
        return None
    found = re.findall(rf"(?:^{goal[1]} = |mzn-stat: objective=)(-?\d+)", output, re.MULTILINE)
    return int(found[-1]) if found else None


def _mean(results: list[Result]) -> Result:
    def mean(figure: str) -> float | None:
        values = [getattr(result, figure) for result in results]
        return None if None in values else fmean(values)

    means = {name: mean(name) for name in ("seconds", "solve_seconds", "memory", "conflicts")}
    return results[0]._replace(answer=", ".join(result.answer for result in results), **means)


def _dzn(value: Any) -> str:
    match value:
        case bool():
            return str(value).lower()
        case range(step=1):
            return f"{value.start}..{value.stop - 1}"
        case set() | frozenset() | range():
            return "{" + ", ".join(map(_dzn, sorted(value))) + "}"
        case [list() | tuple(), *_]:
            return "[|" + "|".join(", ".join(map(_dzn, row)) for row in value) + "|]"
        case list() | tuple():
            return "[" + ", ".join(map(_dzn, value)) + "]"
    return str(value)


def _output(command: list[Any], stderr: int = subprocess.PIPE) -> str:
    words = [str(word) for word in command]
    process = subprocess.run(words, stdout=subprocess.PIPE, stderr=stderr, encoding="utf-8")
    if process.returncode:
        raise ExperimentError(f"{' '.join(words)} failed:\n{process.stderr or process.stdout}")
    return process.stdout


def _log(message: str) -> None:
    print(message, file=sys.stderr, flush=True)
