"""The manual's table of standard globals, from what each case flattens to.

`make globals` writes it. A form that this MiniZinc lacks stays where the table has it.
"""

import os
import re
from collections import defaultdict
from pathlib import Path
from tempfile import TemporaryDirectory

from differential.flattening import Compiler, Refusal

from every_global.cases import CONTEXTS
from every_global.entries import CASES
from every_global.flattening import Model, flatten
from every_global.overloads import available, type_of

PAGE = Path(__file__).parents[2] / "docs" / "constraints.md"
_HEADER = "| Flattens to | Globals |\n|---|---|\n"
_TABLE = re.compile(rf"{re.escape(_HEADER)}((?:\|.*\n)*)")
_ENTRY = re.compile(r"`(\w+)`(?: \((.*?)\))?")
_GLOBAL = re.compile(r"^constraint (?:fzn|pysolver)_(?!\w*element)", re.MULTILINE)
_FLOAT_ORDER = re.compile(r"^constraint float_(lin_)?l[et]", re.MULTILINE)
_KINDS = _NATIVE, _MIXED, _BUILTINS = "One native global", "Other globals", "Builtins"
_REST = "; other forms on floats or sets"


def form_of(case):
    """The most telling type among its variables; nothing for plain integers and Booleans."""
    types = [each for each in map(type_of, case.arguments) if each.is_var]
    kind = next((each.kind for each in types if each.kind in ("set", "float")), "")
    return f"{'optional ' * any(each.is_optional for each in types)}{kind}".strip()


def _examples():
    """The first case of each name and form. A name's first form is its usual one."""
    examples = {}
    for case in sorted(CASES, key=lambda case: (case.name, len(form_of(case)))):
        if not (case.is_synonym or case.is_function):
            examples.setdefault(case.name, {}).setdefault(form_of(case), case)
    return examples


def _kind(flatzinc):
    assert not isinstance(flatzinc, Refusal), flatzinc.message
    count = len(_GLOBAL.findall(flatzinc))
    if count == 1 and not _FLOAT_ORDER.search(flatzinc):
        return _NATIVE
    return _MIXED if count else _BUILTINS


def _measured(compiler):
    """The row of each name and form."""
    cases = available([case for forms in _examples().values() for case in forms.values()], compiler)
    models = [Model(case, context) for case in cases for context in CONTEXTS]
    kinds = dict(zip(models, map(_kind, flatten(compiler, models)), strict=True))
    rows = {}
    for case in cases:
        row = posted = kinds[case, "posted"]
        for kind in _KINDS:
            contexts = [context for context in CONTEXTS if kinds[case, context] == kind != posted]
            row += f"; {kind.lower()} if {' or '.join(contexts)}" if contexts else ""
        rows[case.name, form_of(case)] = row
    return rows


def _implied_row(form, usual):
    """Of a form that the table does not name, given the row of the usual form."""
    return _BUILTINS if form.endswith(("float", "set")) else usual


def _documented(page):
    named = {}
    for line in _TABLE.search(page)[1].splitlines():
        _, row, entries, _ = map(str.strip, line.split("|"))
        for name, forms in _ENTRY.findall(entries):
            named.update({(name, form): row for form in forms.split(", ")})
    rows = {}
    for name, (usual, *others) in _examples().items():
        if row := named.get((name, "")):
            rows[name, usual] = row
            rows.update({(name, f): named.get((name, f), _implied_row(f, row)) for f in others})
    return rows


def renewed(page, compiler):
    rows, entries = _documented(page) | _measured(compiler), defaultdict(list)
    for name, (usual, *others) in _examples().items():
        assert all((name, form) in rows for form in (usual, *others)), (
            f"{name} needs a newer MiniZinc"
        )
        entries[rows[name, usual]].append(f"`{name}`")
        exceptions = defaultdict(list)
        for form in others:
            if rows[name, form] != _implied_row(form, rows[name, usual]):
                exceptions[rows[name, form]].append(form)
        for row, forms in exceptions.items():
            entries[row].append(f"`{name}` ({', '.join(forms)})")
    order = sorted(entries, key=lambda row: (_KINDS.index(row.partition(";")[0]), row))
    lines = [
        f"| {row} | {', '.join(entries[row])}{_REST * (row == _BUILTINS)} |\n" for row in order
    ]
    return _TABLE.sub(_HEADER + "".join(lines), page)


if __name__ == "__main__":
    with TemporaryDirectory() as folder:
        minizinc = Compiler(os.environ.get("MINIZINC") or "minizinc", Path(folder))
        PAGE.write_text(renewed(PAGE.read_text("utf-8"), minizinc), "utf-8")
