"""Only a constraint knows its FlatZinc name, so a new one is never invisible to the rest."""

import ast
from pathlib import Path

import fzn_solver
from fzn_solver.constraints.registry import all_forms

PACKAGE = Path(fzn_solver.__file__).parent
MAY_MATCH = ("constraints", "flatzinc", "verify", "modelling")  # the last only writes them
PREFIXES = ("fzn_", "pysolver_", "int_lin_", "bool_lin_", "float_lin_", "array_")


def names_in(source):
    """The words of string constants that name a constraint or a family of them."""
    tree = ast.parse(source)
    docstrings = {id(node.value) for node in ast.walk(tree) if isinstance(node, ast.Expr)}
    texts = [
        node.value
        for node in ast.walk(tree)
        if isinstance(node, ast.Constant)
        and isinstance(node.value, str)
        and id(node) not in docstrings
    ]
    known = {*all_forms(), *PREFIXES}
    return [word for text in texts for word in text.split() if word in known]


def test_no_other_package_names_a_constraint():
    found = {
        str(path.relative_to(PACKAGE)): names
        for path in PACKAGE.rglob("*.py")
        if path.relative_to(PACKAGE).parts[0] not in MAY_MATCH
        and (names := names_in(path.read_text("utf-8")))
    }
    assert found == {}


def test_the_check_sees_names_and_prefixes():
    source = '"""About int_eq."""\nx = {"int_le int_lt": 1}\nname.startswith("fzn_")'
    assert sorted(names_in(source)) == ["fzn_", "int_le", "int_lt"]
