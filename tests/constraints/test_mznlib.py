"""What `mznlib/` promises MiniZinc, the registry must provide."""

import re

import pytest
from declarations import LIBRARY, declarations, without_comments

from fzn_solver.constraints.definition import LIT, SET, VARS, Type
from fzn_solver.constraints.registry import forms_named


def bodyless_predicates(text):
    """The name and argument types of each."""
    for each in declarations(without_comments(text)):
        if not each.has_body:
            yield each.name, tuple(map(_type, each.types))


def _type(text):
    pattern = r"(array of )?(var |par )?(.*)"
    array, instantiation, element = re.fullmatch(pattern, text).groups()
    return Type(element, instantiation == "var ", bool(array))


DECLARED = [
    pytest.param(name, signature, id=f"{path.relative_to(LIBRARY).as_posix()}:{name}")
    for path in sorted(LIBRARY.rglob("*.mzn"))
    for name, signature in bodyless_predicates(path.read_text("utf-8"))
]


@pytest.mark.parametrize(("name", "signature"), DECLARED)
def test_a_predicate_without_a_body_is_registered(name, signature):
    assert signature in [form.signature for form in forms_named(name).values()]


def test_declarations_are_recognised():
    text = """predicate defined(var int: x) = x > 0; % predicate comment(int: x);
        predicate bare(array[int, int] of var int: xs,
                       set of int: s, var bool: b) :: promise_total;"""
    assert list(bodyless_predicates(text)) == [("bare", (VARS, SET, LIT))]
    assert DECLARED
