"""Branchers keep trailed state, so each must outlive its entries on the trail."""

from harness import Draw, solve
from harness.models import queens

from fzn_solver.search.enumeration import backtracking


def test_a_brancher_is_dropped_only_at_the_root(monkeypatch):
    """Deeper down the trail still points into it, and backtracking would write to freed memory."""
    plan, at_root = backtracking._plan, []

    def watched(space, annotated, visible):
        engine = space.engine
        for run in plan(space, annotated, visible):
            at_root.append(all(engine.bounds(x) == engine.root_bounds(x) for x in visible))
            yield run

    monkeypatch.setattr(backtracking, "_plan", watched)
    problem = Draw("restarting").problem
    xs = queens(problem, 6)
    text = problem.text(f":: int_search({[*xs]}, input_order, indomain_min) :: restart_constant(1)")
    assert len(solve(text, all_solutions=True, learning=False).rows) == 4
    assert len(at_root) > 4
    assert all(at_root)
