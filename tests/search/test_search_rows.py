"""How much the rows know: the optimum of their linear programme, in several spellings."""

from math import inf

import highspy
import pytest
from harness import Draw, Problem, scaled
from harness.rows import check_relaxation, relaxation_of
from harness.solving import normalised, read, reporting

from fzn_solver.constraints.builtins.division import quotient_of, remainder_of
from fzn_solver.constraints.builtins.power import power_of
from fzn_solver.model.intset import IntSet
from fzn_solver.search.driver import Driver
from fzn_solver.search.workspace import Workspace


def least(problem, terms):
    """The least value that the rows allow to a weighted sum; inf if they have no solution."""
    driver = Driver(Workspace(normalised(read(problem.text()))))
    assert driver.settle(), "propagation alone refutes it"
    xs = [driver.space.variables.var(x.index) for _, x in terms]
    columns, rows = relaxation_of(driver, xs)
    views = [(a, columns.of_variable(x)) for (a, _), x in zip(terms, xs, strict=True)]
    programme = highspy.Highs()
    programme.silent()
    costs = [0] * len(columns.ranges)
    for weight, (a, column, _) in views:
        costs[column] += weight * a
    for cost, (lo, hi) in zip(costs, columns.ranges, strict=True):
        programme.addCol(cost, lo, hi, 0, [], [])
    for row, limit, is_equation in rows.rows:
        programme.addRow(limit if is_equation else -inf, limit, len(row), [*row], [*row.values()])
    programme.run()
    if programme.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
        return inf
    return round(programme.getObjectiveValue() + sum(weight * b for weight, (*_, b) in views), 6)


def integers(problem, count, values):
    return [problem.int_var(values) for _ in range(count)]


def truth(problem, name, *arguments):
    b = problem.bool_var()
    problem.post(f"{name}_reif", *arguments, b)
    return b


def counted(problem, xs, value):
    count = problem.int_var(range(len(xs) + 1))
    problem.post("fzn_count_eq", xs, value, count)
    return count


def by_clauses(problem, xs, slots):
    tests = [[truth(problem, "int_eq", x, slot) for x in xs] for slot in slots]
    return [truth(problem, "array_bool_or", each) for each in tests]


def by_element(problem, xs, slots):
    used = [problem.bool_var() for _ in slots]
    for x in xs:
        problem.post("array_var_bool_element", x, used, True)
    return used


def by_nvalue(problem, xs, slots):
    problem.post("fzn_nvalue", count := problem.int_var(range(len(xs) + 1)), xs)
    return [count]


def by_a_set(problem, xs, slots):
    used = problem.set_var(slots)
    for x in xs:
        problem.post("set_in", x, used)
    problem.post("set_card", used, count := problem.int_var(range(len(slots) + 1)))
    return [count]


def by_the_last(problem, xs, slots):
    problem.post("array_int_maximum", last := problem.int_var(slots), xs)
    return [last]


@pytest.mark.parametrize("spell", [by_clauses, by_element, by_nvalue, by_a_set, by_the_last])
def test_a_slot_in_use_pays_for_its_capacity(spell):
    problem, slots = Problem(), range(1, 41)
    xs = integers(problem, 12, slots)
    problem.post("fzn_bin_packing", 3, xs, [1] * 12)
    assert least(problem, [(1, x) for x in spell(problem, xs, slots)]) == 4


def test_a_test_of_an_entry_is_one_of_its_index():
    problem = Problem()
    xs, stars = integers(problem, 4, range(1, 7)), integers(problem, 4, range(5))
    problem.post("fzn_all_different_int", xs)
    for x, rating in zip(xs, stars, strict=True):
        problem.post("array_int_element", x, [4, 3, 3, 1, 0, 4], rating)
    assert least(problem, [(-1, truth(problem, "int_eq", x, 4)) for x in stars]) == -2


@pytest.mark.parametrize("form", ["val", "var"])
def test_a_soft_cover_shows_its_shortfall(form):
    problem = Problem()
    days, shortfalls = (
        [integers(problem, 3, range(3)) for _ in "1234"],
        integers(problem, 4, range(4)),
    )
    for day, shortfall in zip(days, shortfalls, strict=True):
        problem.post(f"pysolver_soft_global_cardinality_{form}", day, [1], [2], [2], shortfall)
    for nurse in zip(*days, strict=True):
        problem.post("fzn_count_geq", list(nurse), 1, 2)
    assert least(problem, [(1, x) for x in shortfalls]) == 2


NO_THREE_ONES = 3, 2, [2, 1, 3, 1, 0, 1], 1, IntSet.between(1, 3)


def test_an_automaton_is_a_flow():
    problem, (states, _, *rest) = Problem(), NO_THREE_ONES
    xs = integers(problem, 9, (1, 2))
    problem.post("pysolver_regular", xs, states, 1, *rest)
    assert least(problem, [(1, x) for x in xs]) == 12


@pytest.mark.parametrize("form", ["var", "edit"])
def test_a_soft_automaton_is_a_flow(form):
    problem = Problem()
    xs, cost = integers(problem, 6, (1, 2)), problem.int_var(range(7))
    problem.post(f"pysolver_soft_regular_{form}", xs, *NO_THREE_ONES, cost)
    assert least(problem, [(1, cost), *[(1, x) for x in xs]]) == 8


def test_a_long_flow_is_defined_without_recursion():
    problem = Problem()
    xs = integers(problem, 360, (1, 2))
    problem.post("pysolver_regular", xs, 2, 1, [2, 1, 1, 2], 1, IntSet.between(1, 1))
    driver = Driver(Workspace(normalised(read(problem.text()))))
    assert driver.settle()
    columns, _ = relaxation_of(driver)
    assert len(columns.definitions) > 1000
    assert driver.engine.bounds(columns.in_engine(len(columns.keys) - 1)) == (0, 1)


def test_a_short_table_is_its_convex_hull():
    problem = Problem()
    xs = integers(problem, 3, (0, 1))
    problem.post("pysolver_table_int", xs, [0, 0, 0, 0, 1, 1, 1, 0, 1, 1, 1, 0])
    assert least(problem, [(-1, x) for x in xs]) == -2


def test_a_matrix_entry_follows_both_indices():
    problem = Problem()
    (row, column), entry = integers(problem, 2, range(3)), problem.int_var(range(10))
    problem.post("pysolver_int_element2d", row, column, 0, 0, 3, [9, 5, 4, 6, 9, 1, 3, 2, 9], entry)
    assert least(problem, [(1, entry), (2, row), (2, column)]) == 7


def test_a_guard_that_costs_something_is_switched_off():
    problem = Problem()
    xs = integers(problem, 3, range(3))
    holds = truth(problem, "fzn_count_eq", xs, 0, 3)
    assert least(problem, [(-2, holds), (1, counted(problem, xs, 0))]) == 0


def test_a_square_lies_above_its_tangents():
    problem = Problem()
    x, square = problem.int_var(range(-9, 10)), problem.int_var(range(82))
    problem.post("int_times", x, x, square)
    assert least(problem, [(1, square), (-6, x)]) == -9


def test_energy_bounds_a_makespan_through_precedences():
    problem = Problem()
    starts, makespan = integers(problem, 6, range(30)), problem.int_var(range(40))
    problem.post("fzn_cumulative", starts, [4] * 6, [2] * 6, 4)
    for before, after in zip(starts, [*starts[3:], *[makespan] * 3], strict=True):
        problem.post("int_lin_le", [1, -1], [before, after], -4)
    assert least(problem, [(1, makespan)]) == 12


def test_area_bounds_a_strip_of_boxes_that_may_be_turned():
    problem = Problem()
    xs, ys, length = (
        integers(problem, 6, range(30)),
        integers(problem, 6, range(6)),
        problem.int_var(range(40)),
    )
    widths, heights = integers(problem, 6, (2, 5)), integers(problem, 6, (2, 5))
    problem.post("fzn_diffn", xs, ys, widths, heights)
    for x, y, width, height in zip(xs, ys, widths, heights, strict=True):
        problem.post("int_plus", width, height, 7)
        problem.post("int_lin_le", [1, 1], [y, height], 6)
        problem.post("int_lin_le", [1, 1, -1], [x, width, length], 0)
    assert least(problem, [(1, length)]) == 10


@pytest.mark.parametrize("name", ["int_div", "int_mod", "int_pow"])
@pytest.mark.parametrize("constant", [-7, 2, 3])
@pytest.mark.parametrize("values", [range(-40, 41), range(3, 80), range(-80, -2)], ids=str)
def test_arithmetic_on_more_values_than_get_columns(name, constant, values):
    problem = Problem()
    meaning = {"int_div": quotient_of, "int_mod": remainder_of, "int_pow": power_of}[name]
    images = {meaning(value, constant) for value in values} - {None}
    problem.post(name, problem.int_var(values), constant, problem.int_var(images))
    check_relaxation(problem, problem.text(), samples=100)


@pytest.mark.parametrize("members", [[(-5, 20)], [(20, 900)], [(3, 9), (30, 31)]], ids=str)
def test_membership_of_a_wide_variable(members):
    problem = Problem()
    x, count = problem.int_var(range(50)), problem.int_var(range(3))
    problem.post("fzn_among", count, [x, problem.int_var((5, 25))], IntSet(members))
    truth(problem, "set_in", x, IntSet(members))
    check_relaxation(problem, problem.text(), samples=100)


def random_rows(draw):
    """Short rows, tests and globals on few variables, so that the rows which depend on others
    are written."""
    problem = draw.problem
    xs = [problem.int_var(draw.sample(range(5), draw.randint(2, 4))) for _ in range(4)]
    flags = [problem.bool_var(), problem.bool_var()]
    for _ in range(draw.randint(2, 6)):
        problem.post("bool_clause", [draw.atom(draw.choice(xs)), draw.atom(draw.choice(flags))], [])
    for _ in range(draw.randint(0, 2)):
        weights = [draw.choice((-2, -1, 1, 2)) for _ in range(draw.randint(2, 3))]
        problem.post("int_lin_le", weights, draw.sample(xs, len(weights)), draw.randint(0, 4))
    switched = draw.choice(flags)
    for x in xs[:3] if draw.boolean() else []:
        problem.post("int_le_imp", x, x.values[0], switched)
    problem.post("int_lin_le", [1, 1, 1], xs[:3], draw.randint(4, 9))
    name, *arguments = draw.choice(
        [
            ("fzn_bin_packing", 2, xs, [1] * 4),
            ("fzn_cumulative", xs[:3], draw.integers(3, 1, 2), [1, 1, xs[3]], 2),
            ("fzn_diffn", xs[:2], [0, 0], [1, xs[2]], [2, 1]),
            ("array_int_maximum", xs[0], xs[1:]),
            ("array_int_minimum", xs[0], xs[1:]),
            ("array_int_element", xs[0], draw.integers(4, 0, 4), xs[1]),
        ]
    )
    problem.post(name, *arguments)
    return problem


def test_values_and_bounds_of_a_wide_variable_are_tied():
    problem = Problem()
    x = problem.int_var(range(100))
    values = [truth(problem, "int_eq", x, value) for value in (0, 50, 51, 99)]
    bounds = [truth(problem, "int_le", x, bound) for bound in (40, 60)]
    problem.post("array_bool_or", values + bounds)
    check_relaxation(problem, problem.text())
    assert least(problem, [(-1, values[1]), (-1, values[2]), (-1, bounds[0])]) == -1


def test_no_row_of_a_random_model_cuts_off_a_solution():
    for turn in range(scaled(150)):
        problem = random_rows(Draw(turn))
        with reporting(text := problem.text(), turn):
            check_relaxation(problem, text)
