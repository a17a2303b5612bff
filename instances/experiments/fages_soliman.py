"""Fages and Soliman §4: what a reified copy of all_different costs beside the constraint itself."""

from collections.abc import Sequence

from bench import Case, Experiment, Variant


def overhead(name: str, heading: str, cases: Sequence[Case]) -> Experiment:
    return Experiment(
        name,
        f"{name}.mzn",
        cases,
        variants=[Variant("Alone", {"with_copy": False}), Variant("Copied", {"with_copy": True})],
        heading=heading,
        repeats=25,
        figures=("seconds", "conflicts"),
        ratios=[("Copied", "Alone")],
    )


EXPERIMENTS = [
    overhead(
        "langford",
        "n",
        [
            Case("20", {"n": 20}),
            Case("100", {"n": 100}, {"alone": "31.10", "copied": "33.94"}),
        ],
    ),
    overhead(
        "contrived",
        "Variables, holes",
        [
            Case("50, 6", {"n": 50, "holes": 6}),
            Case("200, 10", {"n": 200, "holes": 10}, {"alone": "42.99", "copied": "48.52"}),
        ],
    ),
]
