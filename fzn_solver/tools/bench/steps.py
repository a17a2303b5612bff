"""What `pysolver bench` does, in order: line up, run what is missing, score, report."""

from __future__ import annotations

import argparse
import os
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from fzn_solver.tools.bench import racing, report, running, scoring, spreading, store, wording
from fzn_solver.tools.bench.records import BenchError, Race, Settings
from fzn_solver.tools.bench.stopping import Interrupted, until_signal
from fzn_solver.tools.bench.terminal import Terminal
from fzn_solver.tools.bench.toolkit import Toolkit, open_toolkit

WRONG_ANSWER = 3


def perform(arguments: argparse.Namespace) -> int:
    """Returns the exit status."""
    terminal = Terminal()
    if arguments.report:
        return _conclude(store.read(arguments.output), arguments.output, terminal)
    with open_toolkit(arguments.minizinc) as toolkit:
        race = until_signal(_line_up(arguments, toolkit, terminal))
        if arguments.list or not race.instances:
            terminal.skipped(race.skipped)
        if not race.instances:
            matching = f" whose name matches '{arguments.only.pattern}'" * bool(
                arguments.only.pattern
            )
            raise BenchError(f"{arguments.folder} has no instance to run{matching}")
        if arguments.list:
            for instance in race.instances:
                terminal.say(f"{instance.method}  {instance.name}")
            terminal.say(wording.counted(len(race.instances), "instance"))
            return 0
        return _race(arguments, race, toolkit, terminal)


async def _line_up(arguments: argparse.Namespace, toolkit: Toolkit, terminal: Terminal) -> Race:
    shared = [["-f"]] if arguments.free else []
    for flag, value in (("-p", arguments.parallel), ("-r", arguments.seed)):
        if value is not None:
            shared.append([flag, str(value)])
    solvers = [arguments.solver, *arguments.against]
    entrants = await racing.enter_all(toolkit, solvers, shared, terminal)
    found = await racing.survey(toolkit, arguments.folder, arguments.only, entrants)
    on_cluster = arguments.ray is not None
    settings = Settings(
        seconds=arguments.seconds,
        flatten_seconds=arguments.flatten_seconds,
        check_seconds=arguments.check_seconds,
        jobs=arguments.jobs or (0 if on_cluster else 1),
        on_cluster=on_cluster,
        minizinc=toolkit.version,
    )
    return Race(settings, entrants, found.instances, found.skipped)


def _race(arguments: argparse.Namespace, race: Race, toolkit: Toolkit, terminal: Terminal) -> int:
    with (
        _venue(arguments, race, toolkit, terminal) as (attempt, jobs),
        store.open_journal(arguments.output, arguments.fresh) as journal,
    ):
        journal.begin(race)
        for name in journal.results.changed(race):
            terminal.note(f"the files of {name} have changed, so it is run again")
        try:
            until_signal(
                racing.run_missing(race, arguments.folder, journal, attempt, jobs, terminal)
            )
        except Interrupted as interruption:
            _conclude(journal.results, arguments.output, terminal)
            terminal.say(
                f"Interrupted. The same command{' without --fresh' * arguments.fresh} resumes."
            )
            return interruption.status
        return _conclude(journal.results, arguments.output, terminal)


@contextmanager
def _venue(
    arguments: argparse.Namespace, race: Race, toolkit: Toolkit, terminal: Terminal
) -> Iterator[tuple[racing.Attempt, int]]:
    """How to make one run, and how many to make at a time."""
    settings = race.settings
    if settings.on_cluster:
        from fzn_solver.parallel import cluster

        with cluster.connect(arguments.ray) as ray:
            spreader = spreading.Spreader(ray, arguments.minizinc, arguments.folder, settings)
            room = spreader.room(race.entrants)
            yield spreader.attempt, settings.jobs or room
    else:
        load = settings.jobs * max(map(spreading.threads, race.entrants))
        if load > (cores := os.cpu_count() or load):
            terminal.note(f"{load} threads will share {cores} cores, which distorts the times")
        yield partial(running.attempt, toolkit, arguments.folder, settings=settings), settings.jobs


def _conclude(results: store.Results, output: Path, terminal: Terminal) -> int:
    standings = scoring.score(results)
    terminal.standings(standings)
    path = report.write(standings, output)
    if path.parent != output:
        terminal.note(f"{output} is read-only, so the report is elsewhere")
    if not report.can_plot():
        terminal.note(report.NO_PLOTS)
    terminal.say(f"Report: {path}")
    entrants = standings.race.entrants
    ours = {entrant.label for entrant in entrants if entrant.id == entrants[0].id}
    if any(outcome.wrong and outcome.run.entrant in ours for outcome in standings.outcomes):
        return WRONG_ANSWER
    if not standings.rows and not standings.pending:
        raise BenchError("no instance could be run")
    return 0
