"""Words and figures that the terminal and the report share."""

from __future__ import annotations

from fzn_solver.tools.bench.records import Run
from fzn_solver.tools.bench.scoring import Outcome, Standings

Table = tuple[list[str], list[list[str]]]  # headings and rows


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"


def number(value: float) -> str:
    return str(value) if isinstance(value, int) else f"{value:.7g}"


def answer(run: Run) -> str:
    if run.objective is not None and run.status in ("optimal", "satisfied"):
        return f"{'optimal' if run.status == 'optimal' else 'found'} {number(run.objective)}"
    return "no answer" if run.status == "unknown" else run.status


def percentage(gap: float) -> str:
    if 0 < gap < 0.0001:
        return "<0.01%"  # only a closed gap reads as none
    return f"{gap:.2%}" if gap < 9.99 else ">999%"


def bound(outcome: Outcome) -> str:
    """With the gap. Nothing if the answer says it all."""
    if outcome.run.bound is None or outcome.is_finished:
        return ""
    gap = "" if outcome.gap is None else f", gap {percentage(outcome.gap)}"
    return f"bound {number(outcome.run.bound)}{gap}"


def gaps(standings: Standings) -> Table:
    """The runs on each instance that some solver left open with a bound."""
    return ["Instance", "Solver", "Objective", "Bound", "Gap"], [
        [row.instance.name, outcome.run.entrant, *_gap_cells(outcome)]
        for row in standings.rows
        if any(map(bound, row.outcomes))
        for outcome in row.outcomes
    ]


def _gap_cells(outcome: Outcome) -> list[str]:
    run, gap = outcome.run, outcome.gap
    values = run.objective, run.objective if run.status == "optimal" else run.bound
    return [
        *("-" if value is None else number(value) for value in values),
        "WRONG" if outcome.wrong else "-" if gap is None else percentage(gap),
    ]


def earlier_builds(standings: Standings) -> list[str]:
    return [
        f"{entrant.label} made {counted(count, 'run')} with an earlier build "
        f"({entrant.version}, {entrant.build})"
        for entrant, count in standings.earlier_builds
    ]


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
