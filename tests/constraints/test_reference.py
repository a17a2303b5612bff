"""The reference page and the registry name the same constraints."""

import re
from pathlib import Path

from fzn_solver.constraints.registry import all_forms

PAGE = Path(__file__).parents[2] / "docs" / "constraints.md"


def documented():
    """The names in the FlatZinc column of every table."""
    names = set()
    for table in re.findall(r"(?:^\|.*\n)+", PAGE.read_text("utf-8"), re.MULTILINE):
        header, _, *rows = ([cell.strip() for cell in row.split("|")] for row in table.splitlines())
        if "FlatZinc" in header:
            for row in rows:
                names.update(re.findall(r"`(\w+)`", row[header.index("FlatZinc")]))
    return names


def test_the_reference_lists_exactly_the_registered_constraints():
    registered = {form.constraint.name for forms in all_forms().values() for form in forms.values()}
    assert documented() == registered
