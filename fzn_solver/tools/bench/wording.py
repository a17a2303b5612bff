"""Words and figures that the terminal and the report share."""

from __future__ import annotations

from fzn_solver.tools.bench.records import Run
from fzn_solver.tools.bench.scoring import Standings

Table = tuple[list[str], list[list[str]]]  # headings and rows


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"


def number(value: float) -> str:
    return str(value) if isinstance(value, int) else f"{value:.7g}"


def answer(run: Run) -> str:
    if run.objective is not None and run.status in ("optimal", "satisfied"):
        return f"{'optimal' if run.status == 'optimal' else 'found'} {number(run.objective)}"
    return "no answer" if run.status == "unknown" else run.status


def totals(standings: Standings) -> Table:
    headings = [
        "Solver",
        "Score",
        "Incomplete",
        "Solved",
        "Finished",
        "Wrong",
        "Unchecked",
        "Errors",
    ]
    return headings, [
        [
            total.entrant.label,
            f"{total.complete:.2f}",
            f"{total.incomplete:.2f}",
            *map(str, (total.solved, total.finished, total.wrong, total.unchecked, total.errors)),
        ]
        for total in sorted(standings.totals, key=lambda total: -total.complete)
    ]


def duels(standings: Standings) -> Table:
    headings = [f"{standings.race.entrants[0].label} against", "Share", "Finished", "Time ratio"]
    return headings, [
        [
            duel.peer.label,
            "-" if duel.share is None else f"{duel.share:.3f}",
            f"{duel.our_finished} to {duel.their_finished}",
            "-" if duel.time_ratio is None else f"{duel.time_ratio:.2f} on {duel.both_finished}",
        ]
        for duel in standings.duels
    ]
