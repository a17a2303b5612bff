"""Says in FlatZinc's own calls and annotations what a question adds to a model."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

from fzn_solver.model.editor import Editor
from fzn_solver.model.items import Annotation, Ref
from fzn_solver.model.question import Assumption, Value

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


def warm_start(values: Mapping[int, Value]) -> Annotation:
    return Annotation("warm_start", ([*map(Ref, values)], [*values.values()]))
