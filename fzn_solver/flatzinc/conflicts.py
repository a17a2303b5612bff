"""Why a model is unsatisfiable, as comments that MiniZinc passes on."""

from __future__ import annotations

import re

from fzn_solver.flatzinc.labels import constraint_annotations
from fzn_solver.model.items import Annotation
from fzn_solver.model.model import Model
from fzn_solver.model.printing import printable

# A path's steps are `file|line|column|last line|last column|what;`, where `what` is a kind of
# expression, perhaps with `|text`, or a binding such as `i=3`. Nothing is escaped, so the numbers
# mark the steps: files and names may hold `;` and `|` themselves.
_STEP = re.compile(
    r"""\|(?P<line>\d+)\|(?P<column>\d+)\|\d+\|\d+\|
    (?: (?P<binding> (?:\w+|'[^']*') = (?:"(?:[^"\\]|\\.)*+" | '[^']*' | [^;])*+ )
      | stl\|"(?:[^"\\]|\\.)*+"
      | [a-z]+ (?=[|;]|$) )""",
    re.VERBOSE,
)


def format_core(model: Model, variables: list[int]) -> bytes:
    """MiniZinc turns the names back into the expressions that were assumed."""
    names = printable(", ".join(map(model.variable_name, variables)))
    return f"%%%mzn-core: [{names}]\n".encode()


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
    return "".join(printable(line) + "\n" for line in lines).encode()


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
    return printable(" ".join([*(f'"{name}"' for name in dict.fromkeys(names)), place]))


def _spell_path(path: str) -> str:
    """The innermost place in the file of the constraint item, and the generators' values there."""
    file, place, bindings, pending = None, "", [], []
    for step in _STEP.finditer(path):
        if file is None:
            file = path[: step.start()].lstrip(";")
        if step["binding"]:
            pending.append(step["binding"])
        elif step["line"] != "0" and f";{path[: step.start()]}".endswith(f";{file}"):
            place = f"{file}:{step['line']}:{step['column']}"
            bindings += pending
            pending = []
    return f"{place} ({', '.join(bindings)})" if bindings else place


def _tally(names: list[str]) -> str:
    counts = {name: names.count(name) for name in dict.fromkeys(names)}
    return ", ".join(name if count == 1 else f"{count} x {name}" for name, count in counts.items())
