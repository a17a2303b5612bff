"""The soft constraints of van Hoeve et al., each against its decomposition on the same solver."""

from collections.abc import Callable, Sequence
from functools import partial
from random import Random

from bench import Case, Experiment, Variant
from bench.definition import Data


def choose(random: Random, count: int, among: int) -> set[int]:
    """Some of 1..among, where the first is three times as popular as the last."""
    weights = [3 - 2 * k / (among - 1) for k in range(among)]
    chosen: set[int] = set()
    while len(chosen) < count:
        chosen.update(random.choices(range(1, among + 1), weights))
    return chosen


def window(random: Random, width: int, among: int) -> range:
    """Consecutive members of 1..among, more often near the middle than at the ends."""
    first = 1 + int(random.triangular(0, among - width + 1))
    return range(first, first + width)


def pairs(random: Random, count: int, among: int) -> list[list[int]]:
    return [random.sample(range(1, among + 1), 2) for _ in range(count)]


def talks(n: int) -> Data:
    """There are as many slots as talks. Speakers stay for a few slots; the orders can be met."""
    random = Random(n)
    suitable = [window(random, random.randint(4, 8), n) for _ in range(n)]
    hidden = {talk: random.choice(each) for talk, each in enumerate(suitable, 1)}
    ordered = [
        sorted(pair, key=hidden.__getitem__)
        for pair in pairs(random, n // 4, n)
        if hidden[pair[0]] != hidden[pair[1]]
    ]
    return {"slots": n, "suitable": suitable, "ordered": ordered}


def staffing(n: int) -> Data:
    """The teams need about as many workers as there are, who know three neighbouring trades."""
    random = Random(n)
    teams = n // 4
    least = [random.randint(3, 5) for _ in range(teams)]
    return {
        "least": least,
        "most": [size + 1 for size in least],
        "trained": [window(random, 3, teams) for _ in range(n)],
        "apart": pairs(random, n // 2, n),
    }


def meetings(n: int) -> Data:
    """Pupils prefer early slots, and tutors late ones."""
    random = Random(n)
    slots = n // 2
    return {
        "slots": slots,
        "suits_pupil": [choose(random, 2, slots) for _ in range(n)],
        "suits_tutor": [{slots + 1 - slot for slot in choose(random, 2, slots)} for _ in range(n)],
        "apart": pairs(random, n // 2, n),
    }


def blocks(shifts: int, shortest: int, longest: int) -> list[list[int]]:
    """The automaton for runs of shortest..longest equal shifts. State 1 is the start."""

    def state(shift: int, run: int) -> int:
        return 1 + shift * longest + run

    def step(shift: int, run: int, following: int) -> int:
        if following == shift:
            return state(shift, run + 1) if run < longest else 0
        return state(following, 1) if run >= shortest else 0

    return [[state(shift, 1) for shift in range(shifts)]] + [
        [step(shift, run, following) for following in range(shifts)]
        for shift in range(shifts)
        for run in range(1, longest + 1)
    ]


def schedules(days: int) -> Data:
    """Each day allows two of early, late, night and off, which should come in runs of 3 to 5."""
    random = Random(days)
    possible = [[set(random.sample(range(1, 5), 2)) for _ in range(days)] for _ in range(2)]
    return {"pattern": blocks(4, 3, 5), "possible": possible}


def comparison(
    name: str,
    model: str,
    generate: Callable[[int], Data],
    heading: str,
    sizes: Sequence[int],
    limit: float,
    **measure: bool,
) -> Experiment:
    return Experiment(
        name,
        model,
        cases=[Case(str(size), partial(generate, size)) for size in sizes],
        variants=[
            Variant("Native", {**measure, "native": True}, flags=["-f"]),
            Variant("Decomposed", {**measure, "native": False}, flags=["-f"]),
        ],
        heading=heading,
        limit=limit,
        ratios=[("Decomposed", "Native")],
    )


TALKS = ("soft_talks.mzn", talks, "Talks", (16, 50, 100, 200), 3)
STAFFING = ("soft_staffing.mzn", staffing, "Workers", (16, 50, 100, 200), 3)
SHIFTS = ("soft_shifts.mzn", schedules, "Days", (7, 28, 56, 112), 7)

EXPERIMENTS = [
    comparison("soft-all-different-var", *TALKS, by_pairs=False),
    comparison("soft-all-different-dec", *TALKS, by_pairs=True),
    comparison("soft-cardinality-var", *STAFFING, by_value=False),
    comparison("soft-cardinality-val", *STAFFING, by_value=True),
    comparison("soft-regular-var", *SHIFTS, by_edits=False),
    comparison("soft-regular-edit", *SHIFTS, by_edits=True),
    comparison("soft-same", "soft_meetings.mzn", meetings, "Pupils", (16, 50, 100, 200), 3),
]
