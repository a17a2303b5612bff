"""Finds the numbers of enums' members, which MiniZinc prints by name and tells no solver.

Variables that had one member are equal, and those of an array that had different ones differ. A
short search of the model under those constraints takes the best numbering that is left.
"""

from __future__ import annotations

from collections.abc import Mapping

from fzn_solver.budget.budget import Budget
from fzn_solver.budget.steps import paced
from fzn_solver.flatzinc import writing
from fzn_solver.model.editor import Editor
from fzn_solver.model.items import Goal, Ref
from fzn_solver.model.model import Model, Solution
from fzn_solver.model.question import Value
from fzn_solver.options import Options
from fzn_solver.search.worker import Worker

_WORK = 10_000_000
_LOADS = 5  # and so many times the work of loading

Uses = list[list[tuple[Ref | int, str]]]  # for each array, its terms with the members they had


def number_members(
    model: Model, uses: Uses, known: Mapping[int, Value], options: Options, budget: Budget
) -> dict[str, int]:
    """`known` has the values of other variables. If the model no longer allows all the equalities,
    the numbering keeps as many as it can."""
    for is_strict in (True, False):
        editor = Editor(model.keeping([*range(model.constraint_count)]))
        numbers = _add_numbers(editor, uses)
        pairs = [[term, numbers[member]] for array in uses for term, member in array]
        if is_strict:
            for pair in paced(pairs):
                writing.add_equality(editor, pair)
            goal, start = model.goal._replace(annotations=()), known
        else:
            total, truths = writing.add_count_of_equal(editor, pairs)
            goal, start = Goal("maximize", total), {truth.variable: True for truth in truths}
        editor.model.goal = writing.resuming(goal, start)
        if (solution := _best(editor.model, options, budget)) is not None:
            return {member: solution[number.variable] for member, number in numbers.items()}
    return {}


def _add_numbers(editor: Editor, uses: Uses) -> dict[str, Ref]:
    numbers: dict[str, Ref] = {}
    for array in uses:
        ends = [end for term, _ in paced(array) for end in _ends(editor.model, term)]
        lo, hi = max(1, min(ends)), max(1, min(max(ends), 2**31))
        members = dict.fromkeys(member for _, member in array)
        for member in members:
            if member not in numbers:  # the enum may have lost some
                numbers[member] = editor.add_integer(1, max(hi, lo + len(members)), is_own=True)
        writing.add_distinct(editor, [numbers[member] for member in members])
    return numbers


def _ends(model: Model, term: Ref | int) -> list[int]:
    ranges = model.domain(term.variable).ranges if isinstance(term, Ref) else [(term, term)]
    return [ranges[0][0], ranges[-1][1]] if ranges else [1]


def _best(model: Model, options: Options, budget: Budget) -> Solution | None:
    plain = Options(plugin_files=options.plugin_files, predicates=options.predicates)
    worker = Worker(model, plain.replace(free_search=True), lambda _: None, budget)
    engine = worker.space.engine
    end = engine.work() + _WORK + _LOADS * worker.space.loading_work()
    worker.pause_when(lambda: engine.work() > end)
    best = None
    for solution in worker.solutions():
        best = solution
    return best
