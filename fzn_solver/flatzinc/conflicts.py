"""Why a model is unsatisfiable, as comments that MiniZinc passes on."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator, Sequence

from fzn_solver.budget.steps import paced
from fzn_solver.flatzinc.labels import constraint_annotations
from fzn_solver.model.culprits import Culprit, Instance, listed
from fzn_solver.model.items import Annotation
from fzn_solver.model.model import Model
from fzn_solver.model.printing import printable
from fzn_solver.standard import NamedTuple

# A path's steps are `file|line|column|last line|last column|what;`, where `what` is a kind of
# expression, perhaps with `|text`, or a binding such as `i=3`. Nothing is escaped, so the numbers
# mark the steps: files and names may hold `;` and `|` themselves.
_STEP = re.compile(
    r"""\|(?P<line>\d+)\|(?P<column>\d+)\|\d+\|\d+\|
    (?: (?P<name> \w+|'[^']*') = (?P<value> (?:"(?:[^"\\]|\\.)*+" | '[^']*' | [^;])*+ )
      | stl\|"(?:[^"\\]|\\.)*+"
      | [a-z]+ (?=[|;]|$) )""",
    re.VERBOSE,
)
_PLACE = re.compile(rb"""mzn_path\(\s*"(?:[^"\\]|\\.)*?\|\d+\|\d+\|\d+\|\d+\|""")
_NAME = re.compile(rb"""mzn_constraint_name\(\s*"(?:[^"\\]|\\.)*+""")

_MORE = (
    "`pysolver explain MODEL DATA` also sees what MiniZinc has folded into domains. In the IDE it "
    "is a solver, and gives links."
)

HEIGHT = 22  # lines, so that with the words around them they fit on a screen


def format_core(model: Model, variables: list[int]) -> bytes:
    """MiniZinc turns the names back into the expressions that were assumed."""
    names = printable(", ".join(map(model.variable_name, variables)))
    return f"%%%mzn-core: [{names}]\n".encode()


def format_conflict(
    model: Model, places: list[int], is_minimal: bool, has_minimal_groups: bool
) -> bytes:
    if not places:
        return b"% Unsatisfiable without any constraint: a variable has an empty domain.\n"
    culprits = culprits_of(model, places)
    lines = [verdict_on(len(culprits), has_minimal_groups, ", given the variables' domains")]
    lines += [f"  {line}" for line in listed(culprits, HEIGHT)]
    lines += ["Some of these iterations may not be needed."] * (has_minimal_groups > is_minimal)
    lines.append(_MORE)
    return "".join(f"% {line}\n" for line in lines).encode()


def verdict_on(count: int, is_minimal: bool, proviso: str = "") -> str:
    if count == 1 and is_minimal:
        return f"This constraint cannot hold{proviso}:"
    verdict = "none can be left out" if is_minimal else "some may not be needed"
    return f"These constraints conflict{proviso}; {verdict}:"


def item_keys(model: Model, places: Sequence[int]) -> Iterator[object]:
    """Equal for the calls that came from one constraint item, as far as the text tells."""
    text = model.source.text() or b""
    for at in paced(places):
        start = model.constraint_offset(at)
        is_last = at + 1 == model.constraint_count or model.constraint_offset(at + 1) < 0
        end = len(text) if is_last else model.constraint_offset(at + 1)
        found = start >= 0 and (_PLACE.search(text, start, end) or _NAME.search(text, start, end))
        yield found[0] if found else start


def culprits_of(model: Model, places: list[int]) -> list[Culprit]:
    items: dict[object, list[int]] = {}
    for at, key in zip(places, item_keys(model, places), strict=True):
        items.setdefault(key, []).append(at)
    culprits = []
    for members in items.values():
        origins = [_origin(model, at) for at in members]
        name = next(filter(None, [origin.name for origin in origins]), None)
        instances = dict.fromkeys(Instance(origin.bindings, origin.part) for origin in origins)
        if name is None and len(parts := {each.part for each in instances}) == 1:
            name = parts.pop() or None
            instances = dict.fromkeys(Instance(each.bindings) for each in instances)
        text = _tally([model.constraint_name(at) for at in members])
        shown = [each for each in instances if each.bindings or each.part]
        culprits.append(Culprit(name, origins[0].item, text, shown))
    return culprits


def constraint_label(model: Model, at: int) -> str:
    """The names that the model gave it, and its place."""
    origin = _origin(model, at)
    names = [f'"{name}"' for name in dict.fromkeys(filter(None, [origin.name, origin.part]))]
    bindings = ", ".join(map("=".join, origin.bindings))
    return printable(" ".join([*names, origin.place, *[f"({bindings})"] * bool(bindings)]))


class _Origin(NamedTuple):
    name: str | None
    part: str  # the name of an expression within the item
    item: str  # its place
    place: str  # the innermost in the item's file
    bindings: tuple[tuple[str, str], ...]  # of the generators there


def _origin(model: Model, at: int) -> _Origin:
    texts: dict[str, str] = {}
    for annotation in constraint_annotations(model, at):
        match annotation:
            case Annotation(name, (str(text),)):
                texts.setdefault(name, text)
    places, bindings = _read_path(texts.get("mzn_path", ""))
    places = places or [model.source.place(model.constraint_offset(at))]
    names = texts.get("mzn_constraint_name"), texts.get("mzn_expression_name", "")
    return _Origin(*names, places[0], places[-1], tuple(bindings))


def _read_path(path: str) -> tuple[list[str], list[tuple[str, str]]]:
    """The places in the file of the constraint item, and the generators' values at the last."""
    file, places, bindings, pending = None, [], [], []
    for step in _STEP.finditer(path):
        if file is None:
            file = path[: step.start()].lstrip(";")
        if step["name"]:
            pending.append((step["name"], step["value"]))
        elif step["line"] != "0" and f";{path[: step.start()]}".endswith(f";{file}"):
            places.append(f"{file}:{step['line']}:{step['column']}")
            bindings += pending
            pending = []
    return places, bindings


def _tally(names: list[str]) -> str:
    counts = Counter(names)
    return ", ".join(name if count == 1 else f"{count} x {name}" for name, count in counts.items())
