"""The report: one HTML page that needs no other file, no network and no script."""

from __future__ import annotations

import shlex
from pathlib import Path

import jinja2

from fzn_solver.model.printing import printable
from fzn_solver.tools.bench import plots, wording
from fzn_solver.tools.bench.scoring import TIME_SHIFT, Standings
from fzn_solver.tools.bench.template import PAGE

FILE_NAME = "report.html"


def render(standings: Standings) -> str:
    environment = jinja2.Environment(
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=_printable,
    )
    limit = standings.race.settings.seconds
    page = environment.from_string(PAGE).render(
        standings=standings,
        settings=standings.race.settings,
        entrants=standings.race.entrants,
        positions={entrant.label: index for index, entrant in enumerate(standings.race.entrants)},
        cactus=plots.cactus(standings),
        traces=[plots.objective(row, limit) for row in standings.rows],
        time_shift=TIME_SHIFT,
        wording=wording,
        join=shlex.join,
    )
    return page + "\n"


def _printable(value: object) -> object:
    return printable(value) if type(value) is str else value


def write(standings: Standings, folder: Path) -> Path:
    path = folder / FILE_NAME
    path.write_text(render(standings), "utf-8")
    return path
