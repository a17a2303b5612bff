"""Checks a solution by solving again with it fixed, using the standard decompositions."""

from __future__ import annotations

import re
import tempfile
from dataclasses import dataclass
from pathlib import Path

from fzn_solver.tools.bench.driver import Message, Solver, output_flags
from fzn_solver.tools.bench.records import Instance, Run, Verdict
from fzn_solver.tools.bench.toolkit import STANDARD_LIBRARY, Toolkit

# A solver's floats are only close to a solution. Within NEAR of one is right, beyond FAR of all
# is wrong, and in between we do not say. Both are relative, and absolute for values below 1.
NEAR = 1e-5
FAR = 1e-3
_OBJECTIVE = "_objective"
_ASSIGNMENT = re.compile(r"^('[^'\n]*'|\w+) = (.*?);$", re.MULTILINE | re.DOTALL)
_ARRAY = re.compile(r"array\dd\(")
_FLOAT = re.compile(r"(?<![\w.])-?\d+(?:\.\d+(?:[eE][-+]?\d+)?|[eE][-+]?\d+)")


async def check(
    toolkit: Toolkit, author: str, files: list[Path], instance: Instance, run: Run, seconds: float
) -> tuple[Verdict, str]:
    """The verdict and its reason. `author` is the id of the solver that gave the solution."""
    assert run.solution is not None
    floats = dict(instance.floats)
    if isinstance(run.objective, float):
        floats[_OBJECTIVE] = 0
    if floats:
        strict = "answer.mzn", _as_constraints(run.solution, floats, NEAR)
    else:
        strict = "answer.dzn", run.solution
    # As data the answer flattens fastest, but changes what `lb` and `dom` say in the model.
    # So only constraints convict.
    lenient = "answer.mzn", _as_constraints(run.solution, floats, FAR)

    reason = ""
    for solver in toolkit.checkers(author):
        checker = _Checker(toolkit, solver, files, seconds)
        by = f"{solver.name} {solver.version}" + (" itself" if solver.id == author else "")
        holds = await checker.solve(*strict)
        if not holds and not checker.timed_out:
            holds = await checker.solve(*lenient)
            if holds is False:
                claim = "" if run.objective is None else f" and the objective {run.objective}"
                return "wrong", f"the model has no solution with these values{claim}, says {by}"
            if holds and floats:
                return "unchecked", f"{by} confirms its floats to {FAR:g}, but not to {NEAR:g}"
        if holds and -1 in floats.values():
            return (
                "unchecked",
                "its optional floats, or floats in tuples or records, were left free",
            )
        if holds:
            return "checked", f"by {by}"
        reason = reason or f"{by}: {checker.failure}"
        if checker.timed_out and not checker.has_flattened:
            return "unchecked", f"the decompositions took more than {seconds:g} s to flatten"
    return "unchecked", reason


@dataclass
class _Checker:
    toolkit: Toolkit
    solver: Solver
    files: list[Path]
    seconds: float
    failure: str = ""
    timed_out: bool = False
    has_flattened: bool = False

    async def solve(self, name: str, text: str) -> bool | None:
        """Whether the instance has a solution together with this further file, if we can tell."""
        holds = None

        def hear(message: Message) -> None:
            nonlocal holds
            if message["type"] == "solution" or message.get("status") == "UNSATISFIABLE":
                holds = message["type"] == "solution"
                call.stop()

        with tempfile.TemporaryDirectory(prefix="pysolver-bench-") as folder:
            answer = Path(folder, name)
            answer.write_text(text, "utf-8")
            flags = [*STANDARD_LIBRARY, *output_flags("dzn"), "--intermediate-solutions"]
            if "-f" in self.solver.standard_flags:  # for the variables that were not output
                flags.append("-f")
            call = self.toolkit.call(self.solver, flags, [*self.files, answer])
            error = await call.run(self.seconds, hear)
        self.timed_out, self.has_flattened = call.timed_out, call.is_solving
        self.failure = error or f"no verdict within {self.seconds:g} s"
        return holds


def _as_constraints(solution: str, floats: dict[str, int], tolerance: float) -> str:
    lines = []
    for name, value in _ASSIGNMENT.findall(solution):
        dimensions = floats.get(name.strip("'"))
        if dimensions is None and _ARRAY.match(value):  # it may have lost its index sets
            lines.append(f"constraint array1d({name}) = array1d({value});\n")
        elif dimensions is None:
            lines.append(f"constraint {name} = {value};\n")
        elif dimensions >= 0:
            for position, text in enumerate(_FLOAT.findall(value), 1):
                term = f"array1d({name})[{position}]" if dimensions else name
                centre = float(text)
                margin = tolerance * max(1.0, abs(centre))
                low, high = centre - margin, centre + margin
                lines.append(f"constraint {term} >= {low:.17e} /\\ {term} <= {high:.17e};\n")
    return "".join(lines)
