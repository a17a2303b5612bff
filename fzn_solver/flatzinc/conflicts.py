"""Why a model is unsatisfiable, as comments that MiniZinc passes on."""

from __future__ import annotations

from fzn_solver.flatzinc.labels import constraint_annotations
from fzn_solver.model.items import Annotation
from fzn_solver.model.model import Model


def format_core(model: Model, variables: list[int]) -> bytes:
    """MiniZinc turns the names back into the expressions that were assumed."""
    return f"%%%mzn-core: [{', '.join(map(model.variable_name, variables))}]\n".encode()


def format_conflict(model: Model, constraints: list[int], is_minimal: bool) -> bytes:
    """A line for each place in the source, with the FlatZinc constraints that came from it."""
    if not constraints:
        return b"% Unsatisfiable without any constraint: a variable has an empty domain.\n"
    places: dict[str, list[str]] = {}
    for at in constraints:
        places.setdefault(constraint_label(model, at), []).append(model.constraint(at)[0])
    verdict = "none can be left out" if is_minimal else "some may not be needed"
    lines = [f"% These constraints conflict, given the variables' domains; {verdict}:"]
    lines += [f"%   {label}: {_tally(names)}" for label, names in places.items()]
    return "".join(" ".join(line.splitlines()) + "\n" for line in lines).encode()


def constraint_label(model: Model, at: int) -> str:
    """The names that the model gave it, and its place."""
    texts: dict[str, list[str]] = {}
    for annotation in constraint_annotations(model, at):
        match annotation:
            case Annotation(name, (str(text),)):
                texts.setdefault(name, []).append(text)
    names = texts.get("mzn_constraint_name", []) + texts.get("mzn_expression_name", [])
    paths = [_spell_path(path) for path in texts.get("mzn_path", [])]
    place = next(filter(None, paths), None) or model.source.place(model.constraint_offset(at))
    return " ".join([*(f'"{name}"' for name in dict.fromkeys(names)), place])


def _spell_path(path: str) -> str:
    """The innermost place in the file of the constraint item, and the generators' values there.

    A path's steps are `file|line|column|last line|last column|kind|text`, or `i=3` at the end.
    """
    steps = [step.split("|") for step in path.split(";") if step.count("|") >= 5]
    place, bindings, pending = "", [], []
    for file, line, column, *_, text in steps:
        if "=" in text and text.partition("=")[0].isidentifier():
            pending.append(text)
        elif file == steps[0][0] and line != "0":
            place = f"{file}:{line}:{column}"
            bindings += pending
            pending = []
    return f"{place} ({', '.join(bindings)})" if bindings else place


def _tally(names: list[str]) -> str:
    counts = {name: names.count(name) for name in dict.fromkeys(names)}
    return ", ".join(name if count == 1 else f"{count} x {name}" for name, count in counts.items())
