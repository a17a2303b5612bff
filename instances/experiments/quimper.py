"""Quimper et al. §6: global_cardinality by counting (CC), and at strengths DC, BC and BC+."""

from collections import Counter
from functools import partial
from random import Random

from bench import Case, Experiment, Variant
from bench.definition import Data

QUOTAS = [(0, 1), (0, 2), (1, 1), (1, 2), (1, 3), (2, 2), (2, 3), (2, 4)]
STATIONS = [(1, 2), (2, 3), (1, 3), (2, 5), (1, 5)]  # at most so many cars in so many


def random_problem(n: int, quotas: list[tuple[int, int]], seed: int) -> Data:
    random = Random(seed)
    values = range(1, n // 2 + 1)
    lo, hi = zip(*(sorted(random.choices(values, k=2)) for _ in range(n)), strict=True)
    least, most = zip(*random.choices(quotas, k=len(values)), strict=True)
    return {"lo": lo, "hi": hi, "least": least, "most": most}


def basic_block(n: int, kinds: int, seed: int) -> Data:
    """Dependences are drawn to fit a hidden schedule that leaves few issue slots idle."""
    random = Random(seed)
    cycles = n * 21 // (40 * kinds) + 1
    slots = [(cycle, kind) for cycle in range(cycles) for kind in range(kinds) for _ in range(2)]
    hidden = sorted(random.sample(slots, n))
    dependences = []
    for consumer, (cycle, _) in enumerate(hidden):
        earlier = [at for at in range(consumer) if cycle - 6 <= hidden[at][0] < cycle]
        for producer in random.sample(earlier, min(3, len(earlier))):
            latency = min(cycle - hidden[producer][0], random.randint(1, 4))
            dependences.append((producer + 1, consumer + 1, latency))
    return {"kind": [kind for _, kind in hidden], "dependences": dependences, "horizon": 2 * cycles}


def cars(n: int, seed: int) -> Data:
    """Each option goes to random cars, as many as fill four fifths of its station."""
    random = Random(seed)
    buyers = [random.sample(range(n), round(0.8 * n * most / size)) for most, size in STATIONS]
    demand = Counter(tuple(int(car in option) for option in buyers) for car in range(n))
    capacity, window = zip(*STATIONS, strict=True)
    return {
        "demand": list(demand.values()),
        "needs": list(demand),
        "capacity": capacity,
        "window": window,
    }


def samples(count: int, generator, *arguments) -> list[Data]:
    return [generator(*arguments, seed) for seed in range(count)]


def ours(label: str, **options) -> Variant:
    return Variant(label, {"strength": label.replace("+", "_PLUS")}, **options)


def gecode(label: str, **options) -> Variant:
    """What Gecode does for `bounds` is BC+."""
    return Variant(f"Gecode {label}", {"strength": label.rstrip("+")}, peer=True, **options)


def cited(columns: str, figures: str) -> dict[str, str]:
    """A row of one of the paper's tables, where a dash is a run that took over ten minutes."""
    row = zip(columns.split(), figures.split(), strict=True)
    return {column: "unsolved" if figure == "-" else figure for column, figure in row}


ALL = [ours("CC"), ours("DC"), ours("BC"), ours("BC+"), gecode("DC"), gecode("BC+")]
AGAINST_GECODE = [("DC", "Gecode DC"), ("BC", "Gecode BC+"), ("BC+", "Gecode BC+")]

PATHOLOGICAL = Experiment(
    "pathological",
    "pathological.mzn",
    [Case(f"{n:,}", {"n": n}) for n in (100, 300, 1000, 3000, 10_000, 30_000, 100_000)],
    # Larger cases would take gigabytes with counting or DC.
    [
        ours("CC", cases=3),
        ours("DC", cases=4),
        ours("BC"),
        ours("BC+"),
        gecode("DC", cases=4),
        gecode("BC+"),
    ],
    limit=4,
    figures=("seconds", "solve_seconds", "memory"),
    ratios=AGAINST_GECODE,
    plots=("seconds", "memory"),
)


def random_problems(name: str, quotas: list[tuple[int, int]], paper: dict[int, str]) -> Experiment:
    cases = [
        Case(
            str(n),
            partial(samples, 1 if n > 1000 else 3, random_problem, n, quotas),
            cited("DC BC", seconds),
        )
        for n, seconds in paper.items()
    ]
    return Experiment(
        name,
        "random_cardinality.mzn",
        cases,
        [ours("CC", limit=2), *ALL[1:-1], gecode("BC+", limit=4)],
        limit=8,
        growing=False,
        figures=("seconds", "solve_seconds"),
        ratios=AGAINST_GECODE,
    )


def instruction_scheduling(name: str, kinds: int, paper: dict[int, str]) -> Experiment:
    cases = [
        Case(str(n), partial(basic_block, n, kinds, n), cited("CC DC BC", seconds))
        for n, seconds in paper.items()
    ]
    return Experiment(
        name,
        "instruction_scheduling.mzn",
        cases,
        ALL,
        limit=2,
        figures=("seconds", "conflicts"),
        ratios=AGAINST_GECODE,
    )


def searched(name: str, model: str, data, paper: dict[int, tuple[str, ...]]) -> Experiment:
    cases = [
        Case(str(n), partial(data, n), *(cited("CC DC BC BC+", row) for row in rows))
        for n, rows in paper.items()
    ]
    figures = ("seconds", "solve_seconds", "conflicts")
    return Experiment(name, model, cases, ALL, limit=3, figures=figures, ratios=AGAINST_GECODE)


EXPERIMENTS = [
    PATHOLOGICAL,
    random_problems(
        "random-upper", [(0, 2)], {100: "0.02 0.01", 400: "2.55 0.08", 1600: "266.80 1.24"}
    ),
    random_problems(
        "random-both", QUOTAS, {100: "0.01 0.00", 400: "0.60 0.03", 1600: "34.78 0.70"}
    ),
    instruction_scheduling(
        "instructions-2", 1, {69: "0.01 0.12 0.00", 220: "5.09 285.91 0.52", 1006: "- - 8.70"}
    ),
    instruction_scheduling(
        "instructions-4", 2, {69: "0.00 0.07 0.00", 220: "2.90 98.15 0.57", 1006: "307.00 - 14.44"}
    ),
    searched(
        "car-sequencing",
        "car_sequencing.mzn",
        partial(samples, 5, cars),
        {
            10: ("0.07 0.07 0.09 0.09", "437 321 460 429"),
            20: ("20.65 30.05 30.95 21.83", "55,657 52,581 105,436 55,580"),
            25: ("131.27 203.23 163.97 118.57", "255,690 250,042 520,519 255,653"),
        },
    ),
    searched(
        "sports-league",
        "sports_league.mzn",
        lambda n: {"n": n},
        {
            8: ("0.19 0.16 0.04 0.18", "1,308 914 136 942"),
            12: ("1.98 1.70 51.71 2.07", "6,449 4,399 149,728 5,356"),
            14: ("11.82 8.72 - 9.98", "33,901 19,584 - 22,176"),
            16: (),
        },
    ),
]
