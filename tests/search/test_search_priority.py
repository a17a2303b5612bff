"""`priority_search` is followed exactly, and loses no solution."""

from itertools import islice

import pytest
from harness import Draw, scaled, solve
from harness.models import random_model
from harness.solving import check_all_solutions, read, reporting

from fzn_solver.api import Options, Solver
from fzn_solver.search.branching.labelling import VALUE_CHOICES
from fzn_solver.search.branching.selection import CRITERIA

KEYS = {
    "input_order": lambda values: 0,
    "first_fail": len,
    "anti_first_fail": lambda values: -len(values),
    "smallest": lambda values: values[0],
    "largest": lambda values: -values[-1],
    "smallest_largest": lambda values: values[-1],
    "largest_smallest": lambda values: -values[0],
    "max_regret": lambda values: values[0] - values[:2][-1],
}


def random_tree(draw, xs, leaves, criteria):
    """A list of variables, or selectors (variables and constants), subtrees and a criterion."""
    if len(leaves) <= 1 or (len(leaves) == 2 and draw.boolean()):
        return leaves
    cuts = sorted(draw.choices(range(1, len(leaves)), k=draw.randint(1, 3)))
    parts = [leaves[a:b] for a, b in zip([0, *cuts], [*cuts, len(leaves)], strict=True)]
    selectors = [draw.choice(xs) if draw.chance(0.85) else draw.randint(-3, 3) for _ in parts]
    return selectors, [random_tree(draw, xs, p, criteria) for p in parts], draw.choice(criteria)


def spelt(tree, choices=lambda: "input_order, indomain_min"):
    if isinstance(tree, list):
        return f"int_search({tree}, {choices()}, complete)"
    selectors, parts, criterion = tree
    searches = ", ".join([spelt(part, choices) for part in parts])
    return f"priority_search({selectors}, [{searches}], {criterion}, complete)"


def walk(trees, domains):
    """The solutions in the order of a plain search through `trees`, one after another."""
    if not trees:
        yield tuple(values[0] for values in domains)
        return
    tree, *later = trees
    if isinstance(tree, list):
        for value in domains[tree[0].index] if tree else [None]:
            left = [[value] if tree and at == tree[0].index else v for at, v in enumerate(domains)]
            yield from walk([tree[1:], *later] if tree else later, left)
        return
    selectors, parts, criterion = tree
    keys = [KEYS[criterion]([x] if isinstance(x, int) else domains[x.index]) for x in selectors]
    at = keys.index(min(keys))
    rest = (selectors[:at] + selectors[at + 1 :], parts[:at] + parts[at + 1 :], criterion)
    yield from walk([parts[at], *[rest] * (len(parts) > 1), *later], domains)


@pytest.mark.parametrize("learning", [False, True])
def test_solutions_come_in_the_order_of_a_plain_search(learning):
    for seed in range(scaled(60)):
        draw = Draw(seed)
        xs = [draw.problem.int_var(draw.sample(range(-4, 5), draw.randint(1, 3))) for _ in range(7)]
        tree = random_tree(draw, xs, draw.sample(xs, len(xs)), [*KEYS])
        expected = list(islice(walk([tree], [sorted(x.values) for x in xs]), 100))
        text = draw.problem.text(f":: {spelt(tree)}")
        solver = Solver(read(text), Options(all_solutions=True, learning=learning), pytest.fail)
        found = islice(solver.solutions(), len(expected))
        with reporting(text, seed):
            assert [tuple(solution[x.index] for x in xs) for solution in found] == expected


@pytest.mark.parametrize("criterion", CRITERIA)
def test_every_choice_is_complete(criterion):
    for seed in range(scaled(8)):
        draw = Draw(f"{criterion}/{seed}")
        xs = random_model(draw)
        tree = random_tree(draw, xs, draw.sample(xs, len(xs)), [criterion])
        search = spelt(
            tree, lambda d=draw: f"{d.choice([*CRITERIA])}, {d.choice([*VALUE_CHOICES])}"
        )
        text = draw.problem.text(f":: {search}" + " :: restart_constant(1)" * draw.boolean())
        with reporting(text, seed):
            options = {"presolve": draw.boolean(), "free_search": draw.chance(0.2)}
            assert check_all_solutions(draw.problem, text, **options).warnings == []


def test_a_random_choice_is_drawn_again_at_each_restart():
    """Whichever search goes first takes the next unit of the total."""
    text = """var 0..1: a; var 0..1: b; var 0..60: n;
        constraint int_ne(a, b);
        solve :: seq_search([
            priority_search([a, b], [int_search([a], input_order, indomain_max),
                                     int_search([b], input_order, indomain_max)], random_order),
            int_search([n], input_order, indomain_min)]) :: restart_constant(1) maximize n;"""
    assert {row[:2] for row in solve(text).rows} == {(0, 1), (1, 0)}


@pytest.mark.parametrize(
    "arguments",
    ["[x, x], [S], smallest", "[f], [S], smallest", "x, [S], smallest", "[x], S, smallest", "[x]"],
)
def test_a_malformed_one_is_passed_over(arguments):
    search = arguments.replace("S", "int_search([x], input_order, indomain_max)")
    run = solve(f"var 1..3: x; var 0.0..1.0: f; solve :: priority_search({search}) satisfy;")
    assert len(run.rows) == len(run.warnings) == 1
    assert "`priority_search`" in run.warnings[0]


@pytest.mark.parametrize(
    "head",
    [
        'include "chuffed.mzn";',
        """annotation priority_search(
            array [int] of var int: x, array [int] of ann: s, ann: c, ann: e);
        annotation largest_smallest;""",
    ],
    ids=["included", "declared"],
)
def test_through_minizinc(minizinc, head):
    model = f"""{head} include "globals.mzn";
        array [1..3] of var 1..9: x; constraint all_different(x);
        var 1..9: late; var 5..9: soon; var set of 1..2: s;
        function ann: least(int: i) = int_search([x[i]], input_order, indomain_min);
        solve :: priority_search([late, soon], [
            seq_search([least(1), set_search([s], input_order, indomain_min)]),
            priority_search([2, 1], [least(2), least(3)], smallest, complete)
          ], largest_smallest, complete) satisfy;
        output ["\\(x) \\(card(s))"];"""
    result = minizinc(model=model)
    assert (result.stdout.splitlines()[0], result.stderr) == ("[3, 2, 1] 2", "")
