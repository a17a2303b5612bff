"""The invariant graph after many moves, against evaluation from scratch and the meanings."""

from math import prod

import pytest
from catalogue import entries
from harness import Draw, scaled
from harness.relaxing import driver_for
from harness.rounds import CONTEXTS, _post
from harness.solving import reporting

from fzn_solver.model.items import InputError
from fzn_solver.search.local import tables
from fzn_solver.search.local.annealer import Annealer
from fzn_solver.search.local.expression import Operation
from fzn_solver.search.local.landscape import Landscape
from fzn_solver.search.local.snapshot import Snapshot
from fzn_solver.search.local.translation import Translation

# The graph has all that these say, so it must agree with their meanings.
EXACT = (
    "int_ bool_eq bool_le bool_lin bool_clause array_bool_and array_int array_var_int element"
    " fzn_all_different_int pysolver_inverse nvalue fzn_among sliding_sum regular table_int"
    " precede_chain_int fzn_increasing_int"
).split()
LOOSE = "int_pow in_range regular_nfa soft_ set_element float".split()


def is_exact(name):
    return any(part in name for part in EXACT) and not any(part in name for part in LOOSE)


def from_scratch(expressions, assignment, objective):
    """The cost, and the number of violated expressions."""
    inputs, values, cost, violations = iter(assignment), [], 0, 0
    for at, each in enumerate(expressions):
        children = [values[child[0]] for child in each.children]
        total = each.offset + sum(values[child[0]] * child[1] for child in each.children)
        match each.operation:
            case Operation.INPUT:
                exact = next(inputs)
            case Operation.SUM:
                exact = total
            case Operation.LOOKUP:
                exact = each.table.entries[total]
            case Operation.TEST:
                exact = int(each.limits[0] <= total <= each.limits[1])
            case Operation.CELL:
                items = expressions[at - each.limits[0]].children
                exact = sum(w for x, w, offset in items if values[x] + offset == each.limits[0])
            case Operation.ELEMENT:
                exact = children[1 + max(0, min(total, len(children) - 2))]
            case Operation.MAXIMUM:
                exact = max(children)
            case Operation.PRODUCT:
                exact = prod(children)
            case Operation.QUOTIENT:
                x, y = children
                exact = y and abs(x) // abs(y) * (1 if x * y > 0 else -1)
        values.append(max(each.lo, min(exact, each.hi)))
        violations += values[-1] != exact
        cost = exact if at == objective else cost
    return cost, violations


def landscapes(entry, monkeypatch):
    """Every other one has no tables but the model's own, so that each kind of node occurs."""
    translations, translate = [], Translation.translate
    monkeypatch.setattr(Translation, "translate", lambda t: translations.append(t) or translate(t))
    for turn in range(scaled(10)):
        monkeypatch.setattr(tables, "_MOST_ENTRIES", 0 if turn // len(CONTEXTS) % 2 else 1000)
        draw = Draw(seed := f"{entry}/{turn}")
        context = CONTEXTS[turn % len(CONTEXTS)]
        _post(draw, entry, context, entry.generate(draw), [])
        goal = f"minimize {draw.problem.int_var(range(3))}"
        if integers := [x for x in draw.problem.variables if getattr(x, "is_bool", True) is False]:
            goal = f"{draw.choice(('minimize', 'maximize'))} {draw.choice(integers)}"
        try:
            driver = driver_for(text := draw.problem.text(goal=goal))
        except InputError:
            continue
        if driver.settle():
            with reporting(text, seed):
                landscape = Landscape(driver)
                sum(landscape.survey())
                if len(landscape):
                    yield driver, landscape, translations[-1], context, reporting(text, seed)


@pytest.mark.parametrize("entry", entries(), ids=str)
def test_the_graph_is_right_after_any_moves(entry, monkeypatch):
    for driver, landscape, translation, context, report in landscapes(entry, monkeypatch):
        graph, expressions = landscape.graph, translation.algebra.expressions
        annealer = Annealer(graph, landscape.moves)
        is_whole = is_exact(entry.name) and context == "posted" and " 0 constr" in landscape.summary
        with report:
            for temperature in 100, 1, 0.01:
                annealer.begin(temperature == 1, 10.0)
                annealer.run(10_000, temperature)
                assignment = Snapshot(graph).assignment()
                expected = from_scratch(expressions, assignment, translation.objective)
                assert (graph.cost, graph.violations) == expected
                if is_whole and not graph.violations:
                    assert landscape.offer(assignment, graph.cost)
                    assert not driver.search.conflicts
                    assert 1 - driver.space.next_bound() == graph.cost
                    driver.return_to_root()
                    assert landscape.incumbent() == assignment
