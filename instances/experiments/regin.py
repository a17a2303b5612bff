"""The experiments of Régin's chapter on global constraints."""

from functools import partial
from random import Random

from bench import Case, Experiment, Variant
from bench.definition import Data

# By size: the paper's seconds and failures with binary constraints, then with the global.
CLIQUES = {
    27: ("0.17", "1", "1.2", "0"),
    31: ("0.37", "65", "2.2", "4"),
    51: ("66.5", "24,512", "25.9", "501"),
    61: ("> 6 h", "", "58.2", "5"),
}
# By teams: the paper's seconds and failures.
LEAGUES = {
    8: ("0", "10"),
    12: ("0.2", "58"),
    16: ("0.6", "182"),
    20: ("1.2", "226"),
    24: ("10.5", "2,702"),
}


def max_csp(size: int) -> Data:
    """Ten constraints on `size` variables each, out of three times as many. Half of the variables
    lack the last two values, so many of the constraints are just too tight."""
    random = Random(size)
    count = 3 * size
    return {
        "values": size,
        "allowed": [range(1, size + 1 - 2 * (random.random() < 0.5)) for _ in range(count)],
        "scopes": [set(random.sample(range(1, count + 1), size)) for _ in range(10)],
    }


EXPERIMENTS = [
    Experiment(
        "clique-colouring",
        "clique_colouring.mzn",
        cases=[
            Case(str(n), {"n": n}, {"binary": a, "DC": c}, {"binary": b, "DC": d})
            for n, (a, b, c, d) in CLIQUES.items()
        ],
        variants=[
            Variant("Binary", {"filter": "Binary"}, limit=2),
            Variant("Default", {"filter": "Default"}),
            Variant("DC", {"filter": "Matching"}),
            Variant("Gecode binary", {"filter": "Binary"}, peer=True, limit=2),
            Variant("Gecode DC", {"filter": "Matching"}, peer=True),
        ],
        heading="Clique size",
        figures=("seconds", "solve_seconds", "conflicts"),
        ratios=[("DC", "Gecode DC")],
    ),
    Experiment(
        "round-robin",
        "round_robin.mzn",
        cases=[
            Case(str(teams), {"teams": teams}, {"DC": seconds}, {"DC": failures})
            for teams, (seconds, failures) in LEAGUES.items()
        ],
        variants=[Variant("DC"), Variant("Gecode", peer=True)],
        heading="Teams",
        limit=3,
        figures=("seconds", "conflicts"),
    ),
    Experiment(
        "bin-configuration",
        "bin_configuration.mzn",
        cases=[
            Case("6, 6, 4, 6, 4", {"supply": [6, 6, 4, 6, 4]}),
            Case(
                "12, 10, 8, 12, 8",
                {"supply": [12, 10, 8, 12, 8]},
                {"separate": "430", "gathered": "11"},
                {"separate": "1,361,709", "gathered": "12,659"},
            ),
            Case("12, 12, 8, 12, 8", {"supply": [12, 12, 8, 12, 8]}),
        ],
        variants=[
            Variant("Separate", {"is_gathered": False}),
            Variant("Gathered", {"is_gathered": True}),
            Variant("Gecode separate", {"is_gathered": False}, peer=True),
            Variant("Gecode gathered", {"is_gathered": True}, peer=True),
        ],
        heading="Supply",
        limit=2,
        growing=False,
        figures=("seconds", "conflicts"),
    ),
    Experiment(
        "golomb-sum",
        "golomb_sum.mzn",
        cases=[Case(str(marks), {"marks": marks}) for marks in (6, 7, 8)],
        variants=[Variant("Without", {"with_sum": False}), Variant("With", {"with_sum": True})],
        heading="Marks",
        figures=("seconds", "conflicts"),
    ),
    Experiment(
        "max-csp",
        "max_csp.mzn",
        cases=[Case(str(size), partial(max_csp, size)) for size in (5, 7, 9, 11)],
        variants=[Variant("Global", {"is_global": True}), Variant("Pairs", {"is_global": False})],
        heading="Arity",
        limit=3,
        figures=("seconds", "conflicts", "objective"),
    ),
]
