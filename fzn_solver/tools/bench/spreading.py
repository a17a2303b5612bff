"""Runs attempts as tasks of a Ray cluster, which need not share a disk with us."""

from __future__ import annotations

import asyncio
import os
import socket
import tempfile
from pathlib import Path
from types import ModuleType

from fzn_solver.tools.bench import running
from fzn_solver.tools.bench.records import BenchError, Entrant, Instance, Run, Settings
from fzn_solver.tools.bench.toolkit import open_toolkit

_RETRIES = 5  # of a task whose worker or node dies; Ray does that itself


class Spreader:
    def __init__(self, ray: ModuleType, minizinc: str, folder: Path, settings: Settings) -> None:
        self._ray = ray
        self._task = ray.remote(max_retries=_RETRIES)(_attempt_here)
        self._minizinc, self._folder, self._settings = minizinc, folder.resolve(), settings

    def room(self, entrants: list[Entrant]) -> int:
        """The most runs that fit at a time."""
        sizes = [
            int(node["Resources"].get("CPU", 0)) for node in self._ray.nodes() if node["Alive"]
        ]
        for entrant in entrants:
            if threads(entrant) > max(sizes):
                raise BenchError(
                    f"no node has the {threads(entrant)} CPUs that {entrant.label} needs"
                )
        return sum(size // min(map(threads, entrants)) for size in sizes)

    async def attempt(self, instance: Instance, entrant: Entrant) -> Run:
        run = await self._send(instance, entrant)
        # A node that is going down may lose its solver before its task.
        return await self._send(instance, entrant) if run.error else run

    async def _send(self, instance: Instance, entrant: Entrant) -> Run:
        paths = [Path(os.path.normpath(self._folder / name)) for name in instance.files]
        top = os.path.commonpath([self._folder, *paths])  # an include may lie above the folder
        files = {str(path.relative_to(top)): path.read_bytes() for path in paths}
        folder = str(self._folder.relative_to(top))
        reference = self._task.options(num_cpus=threads(entrant)).remote(
            self._minizinc, files, folder, instance, entrant, self._settings
        )
        try:
            answer: Run | str = await reference
        except asyncio.CancelledError:
            self._ray.cancel(reference, force=True)
            raise
        except self._ray.exceptions.RayError as error:
            answer = str(error).strip().rpartition("\n")[2]
        if isinstance(answer, str):
            raise BenchError(f"the cluster could not run {instance.name}: {answer}")
        return answer


def threads(entrant: Entrant) -> int:
    pairs = zip(entrant.flags, entrant.flags[1:], strict=False)
    counts = [int(n) for flag, n in pairs if flag in ("-p", "--parallel") and n.isdecimal()]
    return max([1, *counts])


def _attempt_here(
    minizinc: str,
    files: dict[str, bytes],
    folder: str,
    instance: Instance,
    entrant: Entrant,
    settings: Settings,
) -> Run | str:
    """Runs on a node, with that node's MiniZinc and solvers. Returns the run, or why it cannot."""
    try:
        with tempfile.TemporaryDirectory(prefix="pysolver-bench-") as top:
            for name, content in files.items():
                Path(top, name).parent.mkdir(parents=True, exist_ok=True)
                Path(top, name).write_bytes(content)
            with open_toolkit(minizinc) as toolkit:
                attempt = running.attempt(toolkit, Path(top, folder), instance, entrant, settings)
                return asyncio.run(attempt)
    except BenchError as error:
        return f"on {socket.gethostname()}, {error}"
