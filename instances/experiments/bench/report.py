"""Turn results into Markdown tables and SVG plots, and put them in experiments.md."""

import sys
from collections.abc import Sequence
from pathlib import Path

from bench.definition import Case, Experiment, Result, Results, Variant
from bench.measure import ExperimentError, time_limit

TITLES = {
    "seconds": "CPU seconds",
    "solve_seconds": "Seconds of search alone",
    "memory": "Peak memory in MiB",
    "conflicts": "Conflicts",
    "objective": "Best objective",
}


def markdown(header: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    lines = ["| " + " | ".join(row) + " |" for row in (header, *rows)]
    lines.insert(1, "|---" + "|--:" * (len(header) - 1) + "|")
    return "\n".join(lines)


def tables(experiment: Experiment, results: Results) -> str:
    if experiment.render:
        return experiment.render(experiment, results)
    return "\n\n".join(
        f"{TITLES[figure]}:\n\n{table(experiment, results, figure)}"
        for figure in experiment.figures
    )


def table(experiment: Experiment, results: Results, figure: str) -> str:
    variants = _variants_run(experiment, results)
    labels = [variant.label for variant in variants]
    is_time = figure.endswith("seconds")
    ratios = [pair for pair in experiment.ratios if is_time and set(pair) <= set(labels)]
    cited = dict.fromkeys(name for case in experiment.cases for name in _paper(case, figure))
    header = [experiment.heading, *labels, *(f"{over} / {under}" for over, under in ratios)]
    rows = []
    for case in experiment.cases:
        row = {label: results.get((case.label, label)) for label in labels}
        rows.append(
            [case.label]
            + [_cell(row[each.label], figure, time_limit(experiment, each)) for each in variants]
            + [_ratio(row[over], row[under], figure) for over, under in ratios]
            + [_paper(case, figure).get(name, "") for name in cited]
        )
    return markdown(header + [f"Paper: {name}" for name in cited], rows)


def _variants_run(experiment: Experiment, results: Results) -> list[Variant]:
    labels = {label for _, label in results}
    return [variant for variant in experiment.variants if variant.label in labels]


def _paper(case: Case, figure: str) -> dict[str, str]:
    return dict({"seconds": case.paper, "conflicts": case.paper_conflicts}.get(figure, {}))


def _cell(result: Result | None, figure: str, limit: float) -> str:
    if result is None:
        return ""
    if figure == "seconds" and not result.finished:
        return f"> {limit:g}"
    value = getattr(result, figure)
    if value is None:
        return ""
    if figure.endswith("seconds"):
        return f"{value:.{3 if value < 1 else 2}f}" if result.finished else ""
    if result.finished:
        return f"{value:,.0f}"
    return f"({value:,})" if figure == "objective" else f"> {value:,.0f}"


def _ratio(over: Result | None, under: Result | None, figure: str) -> str:
    if over is None or under is None or not (over.finished or under.finished):
        return ""
    if not (getattr(over, figure) and getattr(under, figure)):
        return ""
    ratio = getattr(over, figure) / getattr(under, figure)
    sign = "> " if not over.finished else "< " if not under.finished else ""
    return sign + (f"{ratio:,.0f}" if ratio >= 10 else f"{ratio:.{2 if ratio >= 0.1 else 3}f}")


def _published(experiment: Experiment) -> list[str]:
    """The page has the first figure, and those that the paper has too."""
    first, *others = experiment.figures
    return [first, *(f for f in others if any(_paper(case, f) for case in experiment.cases))]


def publish(experiment: Experiment, results: Results, docs: Path) -> None:
    text = tables(experiment._replace(figures=_published(experiment)), results)
    if experiment.plots:
        _plot(experiment, results, docs / f"{experiment.name}.svg")
        text = f"![Growth of {experiment.name}]({experiment.name}.svg)\n\n{text}"
    page = docs / "experiments.md"
    begin, end = (f"<!-- {word} {experiment.name} -->" for word in ("begin", "end"))
    before, _, rest = page.read_text("utf-8").partition(begin)
    _, found, after = rest.partition(end)
    if not found:
        raise ExperimentError(f"{page} lacks the markers {begin} and {end}")
    page.write_text(f"{before}{begin}\n\n{text}\n\n{end}{after}", "utf-8")


def _plot(experiment: Experiment, results: Results, path: Path) -> None:
    try:
        import matplotlib
        from matplotlib.figure import Figure
    except ImportError:
        print(f"{path} is not redrawn, because matplotlib is missing.", file=sys.stderr)
        return
    matplotlib.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": experiment.name})
    count = len(experiment.plots)
    canvas = Figure(figsize=(4.2 * count + 1.6, 3.6), layout="constrained")
    panels = canvas.subplots(1, count, squeeze=False)[0]
    for panel, figure in zip(panels, experiment.plots, strict=True):
        for variant in _variants_run(experiment, results):
            points = [
                (float(case.replace(",", "")), getattr(result, figure))
                for (case, label), result in results.items()
                if label == variant.label and result.finished
            ]
            sizes, values = [size for size, _ in points], [value for _, value in points]
            panel.loglog(sizes, values, "s--" if variant.peer else "o-", ms=4, label=variant.label)
        panel.set(xlabel=experiment.heading, ylabel=TITLES[figure])
        panel.grid(alpha=0.3)
    canvas.legend(*panels[0].get_legend_handles_labels(), loc="outside right upper", frameon=False)
    canvas.savefig(path, metadata={"Date": None, "Creator": None})
