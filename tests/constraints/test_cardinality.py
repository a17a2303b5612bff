"""What the catalogue cannot reach: the papers' examples, long arrays, wide domains, MiniZinc."""

from random import Random

import pytest
from harness import Problem, solve
from harness.solving import load, read

from fzn_solver.constraints.poster import Poster
from fzn_solver.engine.engine import Engine
from fzn_solver.model.items import InputError

COUNTS = "fzn_global_cardinality"
LOW_UP = "fzn_global_cardinality_low_up"
BC_PLUS = "pysolver_global_cardinality_bc_plus"
HUGE = 10**18


class Root:
    """One constraint over variables with these FlatZinc domains, after propagation at the root.

    In `call`, XS stands for the variables, and CS for those of `counts`.
    """

    def __init__(self, domains, call, counts=()):
        every = [*domains, *counts]
        names = [f"x{at}" for at in range(len(every))]
        call = call.replace("XS", f"[{', '.join(names[: len(domains)])}]")
        call = call.replace("CS", f"[{', '.join(names[len(domains) :])}]")
        lines = [f"var {domain}: {name};" for name, domain in zip(names, every, strict=True)]
        model = read("\n".join([*lines, f"constraint {call};", "solve satisfy;"]))
        self.p = Poster(Engine())
        variables = load(model, self.p)
        self.xs = [variables.var(at) for at in range(len(every))]
        self.is_consistent = self.p.engine.propagate(2**62) == 0

    def domains(self):
        return [self.p.values(x) for x in self.xs]

    def bounds(self):
        return [(self.p.lb(x), self.p.ub(x)) for x in self.xs]


def test_regins_managers():
    """§1: four people fill the morning and the day, so Bob takes the one night."""
    people = ["1..2"] * 4 + ["1..3", "2..4", "3..5"]
    call = f"{LOW_UP}(XS, [1, 2, 3, 4, 5], [1, 1, 1, 0, 0], [2, 2, 1, 2, 2])"
    assert Root(people, f"{call} :: domain").domains() == [[1, 2]] * 4 + [[3], [4], [4, 5]]
    assert Root(people, f"{call} :: value_propagation").bounds()[4:] == [(1, 3), (2, 4), (3, 5)]


QUIMPER = ["2..2", "1..2", "2..3", "2..3", "1..4", "3..4"]


@pytest.mark.parametrize("strength", ["bounds", "domain"])
@pytest.mark.parametrize("most", [3, 6])
def test_quimpers_examples(strength, most):
    """Example 1, and Example 2 with the lower quotas alone. The paper traces only the pass
    over lower bounds there; the other pass takes x2 from 1..2 to 1."""
    root = Root(QUIMPER, f"{LOW_UP}(XS, [1, 2, 3, 4], [1, 1, 1, 2], {[most] * 4}) :: {strength}")
    assert root.bounds() == [(2, 2), (1, 1), (2, 3), (2, 3), (4, 4), (4, 4)]


@pytest.mark.parametrize(
    ("name", "annotation", "left"),
    [
        (LOW_UP, ":: value_propagation", [1, 2, 3, 4, 6, 7, 8]),
        (LOW_UP, ":: bounds", [3, 4, 5, 6, 7, 8]),
        (BC_PLUS, "", [3, 4, 6, 7, 8]),
        (LOW_UP, ":: domain", [3, 6, 8]),
    ],
)
def test_what_each_strength_prunes(name, annotation, left):
    domains = ["1..8", "1..2", "1..2", "5..5", "{4, 7}", "{4, 7}"]
    call = f"{name}(XS, {[*range(1, 9)]}, {[0] * 8}, {[1] * 8}) {annotation}"
    assert Root(domains, call).domains()[0] == left


@pytest.mark.parametrize(("name", "annotation"), [(LOW_UP, ":: bounds"), (BC_PLUS, "")])
def test_the_pathological_problem_needs_no_search_and_no_literals(name, annotation):
    """Quimper et al. §6."""
    values = [*range(-3000, 3001)]
    ones = [1] * len(values)
    domains = [f"{min(value, 0)}..{max(value, 0)}" for value in values]
    root = Root(domains, f"{name}(XS, {values}, {ones}, {ones}) {annotation}")
    assert root.bounds() == [(value, value) for value in values]
    assert root.p.new_lit() < 20


def test_the_flow_bounds_the_counts():
    root = Root(
        ["1..2"] * 3 + ["2..3"], f"{COUNTS}(XS, [1, 2, 3], CS) :: domain", ["0..1"] + ["int"] * 2
    )
    assert root.bounds()[4:] == [(0, 1), (2, 4), (0, 1)]


@pytest.mark.parametrize("strength", ["value_propagation", "bounds", "domain"])
def test_unbounded_variables_are_drawn_into_a_sparse_cover(strength):
    call = f"{LOW_UP}(XS, [{1 - HUGE}, 7, {HUGE - 1}], [0, 1, 1], [3, 3, 3]) :: {strength}"
    text = f"var int: x; var int: y; constraint {call.replace('XS', '[x, y]')}; solve satisfy;"
    assert solve(text).rows in ([(7, HUGE - 1)], [(HUGE - 1, 7)])
    if strength != "value_propagation":
        assert Root(["int", "int"], call).bounds() == [(7, HUGE - 1)] * 2


def test_the_negation_prunes_before_the_last_variable():
    call = f"{LOW_UP}_reif(XS, [1, 2], [0, 0], [2, 9], false)"
    assert Root(["1..3", "0..4", "1..2"], call).domains() == [[1]] * 3


def crossed_problem(seed, name, annotation):
    """Constraints over random parts of 24 variables, too tight to solve without conflicts."""
    random = Random(seed)
    problem = Problem()
    planted = [random.randrange(7) for _ in range(24)]
    xs = [problem.int_var(sorted({v, *random.sample(range(7), 2)})) for v in planted]
    for _ in range(6):
        places = random.sample(range(24), 12)
        cover = random.sample(range(7), 6)
        times = [[planted[at] for at in places].count(value) for value in cover]
        lower = [count - (random.random() < 0.3) for count in times]
        upper = [count + (random.random() < 0.3) for count in times]
        quotas = [lower, upper]
        if name == COUNTS:
            quotas = [[problem.int_var(range(lo, hi + 1)) for lo, hi in zip(*quotas, strict=True)]]
        problem.post(name, [xs[at] for at in places], cover, *quotas, annotation=annotation)
    return problem


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize(
    ("name", "annotation"),
    [(COUNTS, "bounds"), (COUNTS, "domain"), (LOW_UP, "domain"), (BC_PLUS, "")],
)
def test_long_arrays_agree_with_counting(seed, name, annotation):
    def rows(name, annotation):
        text = crossed_problem(seed, name, annotation).text()
        return sorted(row[:24] for row in solve(text, all_solutions=True).rows)

    assert rows(name, annotation) == rows(COUNTS, "value_propagation") != []


def test_arrays_of_different_lengths_are_refused():
    with pytest.raises(InputError, match="the cover has 2 values, but there are 1 upper bounds"):
        solve(f"constraint {LOW_UP}([1], [1, 2], [0, 0], [1]); solve satisfy;")


PRELUDE = """include "globals.mzn"; include "pysolver_global_cardinality_bc_plus.mzn";
enum E = {A, B, C}; array[-1..1] of var E: x; array[4..5] of var 0..2: c; var bool: b;
array[4..5] of E: cover = array1d(4..5, [C, A]);
"""


@pytest.mark.parametrize(
    ("text", "solutions", "native"),
    [
        ("constraint b /\\ global_cardinality(x, cover, c);", 25, f"{COUNTS}("),
        ("constraint b <-> global_cardinality_closed(x, cover, c);", 243, "closed_reif("),
        ("constraint b <-> distribute(c, cover, x);", 243, f"{COUNTS}_reif("),
        ("constraint b /\\ distribute([1], [x[0]], x) /\\ sum(c) = 0;", 12, "satisfy;"),
        (f"constraint b /\\ {BC_PLUS}(x, [A], [2], [2]) /\\ sum(c) = 0;", 6, f"{BC_PLUS}_reif("),
        (
            """array[1..2] of var opt 0..1: y; constraint sum(c) = 0 /\\ forall(v in x)(v = A);
            constraint b <-> global_cardinality(y, [0], [1], [1]);""",
            9,
            f"{LOW_UP}_reif(",
        ),
    ],
)
def test_through_minizinc(minizinc, tmp_path, text, solutions, native):
    run = minizinc("-a", "--fzn", "flat.fzn", model=PRELUDE + text)
    assert run.stdout.count("----------") == solutions, run.stderr
    lines = (tmp_path / "flat.fzn").read_text("utf-8").splitlines()
    assert sum(native in line for line in lines if not line.startswith("predicate")) == 1
