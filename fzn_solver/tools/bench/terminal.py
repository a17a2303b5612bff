"""What the race shows as it goes. Every name is `Text`, so that none is read as markup."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from rich import box
from rich.console import Console
from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn
from rich.table import Column, Table
from rich.text import Text

from fzn_solver.model.printing import printable
from fzn_solver.tools.bench import wording
from fzn_solver.tools.bench.records import Entrant, Instance, Run
from fzn_solver.tools.bench.scoring import Standings, judge


class Terminal:
    def __init__(self) -> None:
        self._console = Console(highlight=False)
        if not self._console.is_terminal:
            self._console.width = 200  # a log has no edge to squeeze the tables against
        name = Column(no_wrap=True, overflow="ellipsis", ratio=3)
        self._progress = Progress(
            TextColumn("{task.description}", markup=False, table_column=name),
            BarColumn(bar_width=None, table_column=Column(ratio=1)),
            TimeElapsedColumn(),
            console=self._console,
            refresh_per_second=1,  # drawing takes time from the solvers
            transient=True,
            expand=True,
            disable=not self._console.is_terminal,
        )
        self._whole = self._progress.add_task("")
        self._done = self._total = 0

    def say(self, line: str, style: str = "") -> None:
        encoding = self._console.encoding
        line = printable(line).encode(encoding, "replace").decode(encoding)
        self._console.print(Text(line, style), soft_wrap=True)

    def note(self, line: str) -> None:
        self.say(f"Note: {line}", "yellow")

    def skipped(self, reasons: dict[str, str]) -> None:
        for name, reason in reasons.items():
            self.say(f"Skipped {name}: {reason}", "dim")

    @contextmanager
    def progress(self, done: int, total: int) -> Iterator[None]:
        self._done, self._total = done, total
        if done:
            self.say(f"Resuming: {done} of {wording.counted(total, 'run')} are done")
        self._advance()
        if self._progress.disable:
            yield
        else:
            with self._progress:
                yield

    def _advance(self) -> None:
        text = f"{self._done} of {wording.counted(self._total, 'run')}"
        self._progress.update(
            self._whole, description=text, completed=self._done, total=self._total
        )

    @contextmanager
    def running(self, instance: Instance, entrant: Entrant) -> Iterator[None]:
        text = printable(f"  {entrant.label}: {instance.name}")
        task = self._progress.add_task(text, total=None)
        try:
            yield
        finally:
            self._progress.remove_task(task)

    def ran(self, run: Run, instance: Instance) -> None:
        self._done += 1
        self._advance()
        line = (
            f"[{self._done}/{self._total}] {run.instance} | {run.entrant} | {wording.answer(run)}"
        )
        outcome = judge(instance, [run])[0]
        if outcome.is_finished:
            line += f" in {run.seconds:.2f} s"
        if bound := wording.bound(outcome):
            line += f", {bound}"
        if outcome.wrong or run.verdict != "none":
            line += ", WRONG" if outcome.wrong else f", {run.verdict}"
        if run.error:
            line += f" ({run.error})"
        is_doubtful = run.error or run.verdict == "unchecked"
        self.say(line, "bold red" if outcome.wrong else "yellow" if is_doubtful else "")

    def standings(self, standings: Standings) -> None:
        self.say("")
        self.skipped(standings.skipped)
        self.say(f"{wording.counted(len(standings.rows), 'instance')} scored")
        if standings.pending:
            self.note(f"{standings.pending} more not yet run by every solver")
        for line in wording.earlier_builds(standings):
            self.note(line)
        for table in (wording.gaps, wording.totals, wording.duels):
            headings, rows = table(standings)
            if rows and standings.rows:
                self._table(headings, rows)
        for outcome in standings.outcomes:
            if outcome.doubt and not outcome.wrong:
                self.note(f"{outcome.run.entrant} on {outcome.run.instance}: {outcome.doubt}")
        for outcome in standings.outcomes:
            if outcome.wrong:
                who = f"{outcome.run.entrant} on {outcome.run.instance}"
                self.say(f"WRONG ANSWER from {who}: {outcome.wrong}", "bold white on red")

    def _table(self, headings: list[str], rows: list[list[str]]) -> None:
        table = Table(box=box.SIMPLE_HEAD, padding=(0, 0, 0, 1))
        for index, heading in enumerate(headings):
            title = Text(printable(heading))
            table.add_column(title, justify="right" if index else "left", overflow="fold")
        for row in rows:
            table.add_row(*(Text(printable(cell)) for cell in row))
        self._console.print(table)
