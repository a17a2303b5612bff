"""Every FlatZinc builtin of the installed MiniZinc reaches a constraint of the registry."""

import re

from fzn_solver.compiler.library import find_library
from fzn_solver.constraints.definition import VAR, VARS, Type
from fzn_solver.constraints.registry import forms_named

STRINGS_AND_COMMENTS = re.compile(r'"(\\.|[^"\\])*"|%[^\n]*|/\*.*?\*/', re.DOTALL)
PREDICATE = re.compile(r"\bpredicate\s+(\w+)\s*\(([^()]*)\)[^;=]*([;=])")
INCLUDE = re.compile(r'^\s*include\s+"([^"]+)"', re.MULTILINE)
# MiniZinc 2.6 has these with integer parameters too, by mistake; its library never calls those.
MISDECLARED = {("array_float_maximum", (VAR, VARS)), ("array_float_minimum", (VAR, VARS))}


def predicates(text):
    """The name and argument types of each, and whether it has a body."""
    for name, parameters, ending in PREDICATE.findall(STRINGS_AND_COMMENTS.sub("", text)):
        parts = re.sub(r"\[[^]]*]", " ", parameters).split(",")
        yield name, tuple(type_of(part) for part in parts if part.strip()), ending == "="


def type_of(parameter):
    text = " ".join(re.sub(r"\$\$\w+", "int", parameter.partition(":")[0]).split())
    array, instantiation, element = re.fullmatch(r"(array of )?(var |par )?(.*)", text).groups()
    return Type(element, instantiation == "var ", bool(array))


def included(name, folders, texts):
    """Adds the file and all that it includes; an earlier folder hides a later one."""
    path = next((folder / name for folder in folders if (folder / name).is_file()), None)
    if path and path not in texts:
        texts[path] = path.read_text("utf-8")
        for other in INCLUDE.findall(texts[path]):
            included(other, folders, texts)
    return texts


def emitted(standard, *overriding):
    """The builtins that no file in use gives a body, so that flattening leaves them as they are."""
    folders = [*overriding, standard]
    texts = included("solver_redefinitions.mzn", folders, included("stdlib.mzn", folders, {}))
    declared, defined = set(), set()
    for path, text in texts.items():
        for name, signature, has_body in predicates(text):
            if has_body:
                defined.add((name, signature))
            elif path.name == "flatzinc_builtins.mzn" or path.name.startswith("redefinitions"):
                declared.add((name, signature))
    return declared - defined - MISDECLARED


def accepts(parameter, argument):
    """A constant may stand where a variable is expected."""
    return parameter in (argument, argument._replace(is_variable=True))


def unregistered(builtins):
    return sorted(
        f"{name}({', '.join(map(str, signature))})"
        for name, signature in builtins
        if not (form := forms_named(name).get(len(signature)))
        or not all(map(accepts, form.signature, signature))
    )


def test_every_builtin_is_registered_or_redefined(standard):
    assert unregistered(emitted(standard, find_library())) == []


def test_every_builtin_that_the_standard_library_leaves_is_registered(standard):
    assert unregistered(emitted(standard)) == []


def test_the_builtins_are_found(standard):
    names = {name for name, _ in emitted(standard)}
    assert {"int_lin_eq", "bool_clause", "set_card", "float_sin", "int2float"} <= names
    assert "array_int_maximum" not in names  # the standard library decomposes it
    assert "array_int_maximum" in {name for name, _ in emitted(standard, find_library())}


def test_a_wrong_name_arity_or_type_is_noticed():
    text = """predicate int_le(var int: a, int: b); % predicate comment(int: a);
        predicate int_le(var int: a);
        predicate int_le(var float: a, var int: b,) :: promise_total;
        predicate int_lin_le(array [int] of var int: a, array [$$E] of var int: b, int: c);
        predicate int_novel(var int: a);"""
    assert unregistered((name, signature) for name, signature, _ in predicates(text)) == [
        "int_le(var float, var int)",
        "int_le(var int)",
        "int_lin_le(array of var int, array of var int, int)",
        "int_novel(var int)",
    ]
