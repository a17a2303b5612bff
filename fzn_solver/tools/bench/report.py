"""The report: one HTML page that needs no other file, no network and no script."""

from __future__ import annotations

import errno
import shlex
import tempfile
from pathlib import Path

import jinja2

from fzn_solver.model.printing import printable
from fzn_solver.tools.bench import wording
from fzn_solver.tools.bench.scoring import TIME_SHIFT, Standings
from fzn_solver.tools.bench.template import PAGE

FILE_NAME = "report.html"
NO_PLOTS = "the plots need Matplotlib: run `pip install matplotlib`, then `pysolver bench --report`"


def can_plot() -> bool:
    try:
        import matplotlib.figure  # noqa: F401
    except ImportError:
        return False
    return True


def _plots(standings: Standings) -> tuple[str | None, list[str | None]]:
    """The cactus plot and one for each row, as SVG in which every name is escaped."""
    if not can_plot():
        return None, [None] * len(standings.rows)
    from fzn_solver.tools.bench import plots

    limit = standings.race.settings.seconds
    traces = [plots.progress(row, limit, f"plot{n}") for n, row in enumerate(standings.rows, 1)]
    return plots.cactus(standings), traces


def render(standings: Standings) -> str:
    environment = jinja2.Environment(
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=_printable,
    )
    cactus, traces = _plots(standings)
    page = environment.from_string(PAGE).render(
        standings=standings,
        settings=standings.race.settings,
        entrants=standings.race.entrants,
        positions={entrant.label: index for index, entrant in enumerate(standings.race.entrants)},
        cactus=cactus,
        traces=traces,
        no_plots=NO_PLOTS,
        time_shift=TIME_SHIFT,
        wording=wording,
        join=shlex.join,
    )
    return page + "\n"


def _printable(value: object) -> object:
    return printable(value) if type(value) is str else value


def write(standings: Standings, folder: Path) -> Path:
    """If `folder` cannot take the page, it goes to a temporary one."""
    page, path = render(standings), folder / FILE_NAME
    try:
        path.write_text(page, "utf-8")
    except OSError as error:
        if error.errno not in (errno.EACCES, errno.EPERM, errno.EROFS):
            raise
        path = Path(tempfile.mkdtemp(prefix="pysolver-report-"), FILE_NAME)
        path.write_text(page, "utf-8")
    return path
