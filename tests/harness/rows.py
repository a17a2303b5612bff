"""Holds the rows of the linear relaxation against the solutions that brute force finds."""

from fzn_solver.search.driver import Driver
from fzn_solver.search.relaxation.columns import AT_LEAST, EQUALS, EXCESS, VARIABLE
from fzn_solver.search.relaxation.reading import Reading
from fzn_solver.search.relaxation.rows import Rows
from fzn_solver.search.search import Outcome
from fzn_solver.search.workspace import Workspace
from harness.solving import normalised, read


def relaxation_of(driver, xs=()):
    """The columns and the rows. Each of the engine's `xs` gets a column, even if no row has it."""
    reading = Reading(driver.space)
    for x in xs:
        reading.columns.of_variable(x)
    assert reading.advance(10**12)
    rows = Rows(reading.columns)
    for fact in reading.facts:
        rows.add(fact)
    rows.link()
    return reading.columns, rows


def check_relaxation(problem, text, samples=25):
    """No row cuts off a solution, and the engine gives each column the value that it should."""
    driver = Driver(Workspace(normalised(read(text))))
    if not driver.settle():
        return
    columns, rows = relaxation_of(driver)
    if not rows.rows:
        return
    xs = [columns.in_engine(column) for column in range(len(columns.keys))]
    variables = [driver.space.variables.var(x.index) for x in problem.variables]
    solutions = problem.solutions()
    for solution in solutions[:: 1 + len(solutions) // samples]:
        _hold(driver, variables, solution)
        values = [driver.engine.bounds(x)[0] for x in xs]
        for column, (lo, hi) in enumerate(columns.ranges):
            assert lo <= values[column] == _defined(columns, column, values) <= hi, solution
        for row in rows.rows:
            total = sum(a * values[column] for column, a in row.terms.items())
            holds = total == row.limit if row.is_equation else total <= row.limit
            assert holds, f"{row} over {columns.keys} cuts off {solution}"


def _hold(driver, xs, values):
    driver.search.assume([])
    pairs = zip(xs, values, strict=True)
    driver.search.assume([bound for x, v in pairs for bound in [(x, v), (x ^ 1, -v)]])
    driver.search.branch_by(driver.space.brancher())
    assert driver.run(10**6) == Outcome.solved, f"{values} is lost"


def _defined(columns, column, values):
    kind, subject, value = columns.keys[column]
    if kind == VARIABLE:
        return values[column]
    if kind in (EQUALS, AT_LEAST):
        return values[subject] == value if kind == EQUALS else values[subject] >= value
    definition = columns.definitions[subject]
    if kind == EXCESS:
        return max(0, sum(a * values[at] for at, a in definition) - value)
    return all(any(a * values[at] + b for a, at, b in truths) for truths in definition)
