"""Lines up a race, and runs whatever its results still lack."""

from __future__ import annotations

import asyncio
import re
from collections.abc import Awaitable, Callable
from pathlib import Path

from fzn_solver.tools.bench import sources
from fzn_solver.tools.bench.discovery import Interface, Survey
from fzn_solver.tools.bench.records import BenchError, Entrant, Instance, Race, Run
from fzn_solver.tools.bench.store import Journal
from fzn_solver.tools.bench.terminal import Terminal
from fzn_solver.tools.bench.toolkit import STANDARD_LIBRARY, Toolkit

Attempt = Callable[[Instance, Entrant], Awaitable[Run]]


async def enter_all(
    toolkit: Toolkit, solvers: list[list[str]], shared: list[list[str]], terminal: Terminal
) -> list[Entrant]:
    for words in solvers:
        toolkit.find(words[0])  # the commonest mistake, before anything slow
    notes: list[str] = []
    entrants = [await toolkit.enter(words, shared, notes) for words in solvers]
    labels = [entrant.label for entrant in entrants]
    for label in labels:
        if labels.count(label) > 1:
            raise BenchError(f"{label} is entered twice; give one of them other flags")
    for note in notes:
        terminal.note(note)
    return entrants


async def survey(
    toolkit: Toolkit, folder: Path, only: re.Pattern[str], entrants: list[Entrant]
) -> Survey:
    async def analyse(model: Path) -> Interface | str:
        interface = await toolkit.analyse(toolkit.ours, STANDARD_LIBRARY, model)
        if isinstance(interface, str):  # not standard MiniZinc, which is fair if all can read it
            for entrant in entrants:
                interface = await toolkit.analyse(toolkit.find(entrant.name), entrant.flags, model)
                if isinstance(interface, str):
                    return f"{entrant.label} cannot read it: {interface}"
        return interface

    found = Survey(folder, only)
    await found.explore(analyse)
    return found


async def run_missing(
    race: Race, folder: Path, journal: Journal, attempt: Attempt, jobs: int, terminal: Terminal
) -> None:
    """An instance's runs are adjacent, so that they meet the same load on the machine."""
    pairs = [(instance, entrant) for instance in race.instances for entrant in race.entrants]
    missing = [pair for pair in pairs if journal.results.find(*pair) is None]
    queue = iter(missing)

    async def work() -> None:
        for instance, entrant in queue:
            with terminal.running(instance, entrant):
                run = await attempt(instance, entrant)
            if sources.digest(folder / name for name in instance.files) != instance.digest:
                raise BenchError(f"the files of {instance.name} changed during the race")
            journal.append(run)
            terminal.ran(run, instance)

    with terminal.progress(len(pairs) - len(missing), len(pairs)):
        try:
            async with asyncio.TaskGroup() as group:
                for _ in range(min(jobs, len(missing))):
                    group.create_task(work())
        except ExceptionGroup as errors:
            raise errors.exceptions[0] from None
