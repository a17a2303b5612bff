"""Says in FlatZinc's own calls and annotations what a question adds to a model."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

from fzn_solver.model.editor import Editor
from fzn_solver.model.items import Annotation, Goal, Ref
from fzn_solver.model.question import Assumption, Value
from fzn_solver.model.resuming import RESUMING

_SUFFIXES = {"=": "eq", "!=": "ne", "<=": "le", ">=": "le"}


def call_of(editor: Editor, assumption: Assumption) -> tuple[str, list[object]]:
    index, relation, value = assumption
    kind = editor.model.type_of(index)
    if kind == "bool":
        truths = [truth for truth in (False, True) if assumption.is_met_by(truth)]
        return "bool_clause", [[Ref(index)] * (truth in truths) for truth in (True, False)]
    sides: list[object] = [Ref(index), float(value) if kind == "float" else value]
    return f"{kind}_{_SUFFIXES[relation]}", sides[::-1] if relation == ">=" else sides


def add_fact(editor: Editor, assumption: Assumption) -> None:
    editor.add_call(*call_of(editor, assumption))


def add_truth(editor: Editor, assumption: Assumption) -> Ref:
    """A new Boolean that says whether it holds."""
    name, arguments = call_of(editor, assumption)
    truth = editor.add_boolean()
    editor.add_call(f"{name}_reif", [*arguments, truth])
    return truth


def add_clause(editor: Editor, assumptions: Iterable[Assumption]) -> None:
    """At least one of them holds."""
    editor.add_call("bool_clause", [[add_truth(editor, each) for each in assumptions], []])


def add_assumed(editor: Editor, assumptions: Iterable[Assumption]) -> list[Ref]:
    """Gives the variables of which a core will be made."""
    truths = [add_truth(editor, each) for each in assumptions]
    editor.add_call("fzn_assume", [truths])
    return truths


def add_equality(editor: Editor, pair: list[Ref | int]) -> None:
    editor.add_call("int_eq", pair)


def add_distinct(editor: Editor, integers: list[Ref]) -> None:
    editor.add_call("fzn_all_different_int", [integers])


def add_count_of_equal(editor: Editor, pairs: list[list[Ref | int]]) -> tuple[Ref, list[Ref]]:
    """How many pairs of integers are equal, and whether each is."""
    truths = [editor.add_boolean() for _ in pairs]
    counts = [editor.add_integer(0, 1) for _ in pairs]
    for pair, truth, count in zip(pairs, truths, counts, strict=True):
        editor.add_call("int_eq_reif", [*pair, truth])
        editor.add_call("bool2int", [truth, count])
    total = editor.add_integer(0, len(pairs))
    editor.add_call("int_lin_eq", [[1] * len(counts) + [-1], [*counts, total], 0])
    return total, truths


def warm_start(values: Mapping[int, Value]) -> Annotation:
    return Annotation("warm_start", ([*map(Ref, values)], [*values.values()]))


def resuming(goal: Goal, values: Mapping[int, Value]) -> Goal:
    """With a warm start that is nearly a solution, and so worth mending before any other search."""
    start = warm_start(values)._replace(name=RESUMING)
    return goal._replace(annotations=(start, *goal.annotations))


def add_implication(editor: Editor, *booleans: Ref | bool) -> None:
    """If all the others are true, so is the last."""
    editor.add_call("bool_clause", [[booleans[-1]], [*booleans[:-1]]])


def add_cost_of_falsity(editor: Editor, costs: list[tuple[int, Ref]]) -> Ref:
    """A new integer: the sum of the weights of the Booleans that are false."""
    weights, numbers = [weight for weight, _ in costs], []
    for _, truth in costs:
        numbers.append(editor.add_integer(0, 1))
        editor.add_call("bool2int", [truth, numbers[-1]])
    total = editor.add_integer(0, sum(weights))
    editor.add_call("int_lin_eq", [[*weights, 1], [*numbers, total], sum(weights)])
    return total
