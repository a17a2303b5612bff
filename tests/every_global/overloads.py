"""The overloads with variables that `globals.mzn` offers, read from the library's text."""

import re
from functools import cache
from typing import NamedTuple

from constraints.declarations import brought_in, code_of

from every_global.cases import Named, Text, Variable, is_array, items_of, leaves

_DEFINITION = re.compile(r"\b(predicate|function[^;(]*?:)\s*(\w+)\s*\(([^()]*)\)")
_PARAMETER = re.compile(
    r"\s*(?:array\s*\[(?P<indices>[^]]*)]\s*of\s+)?(?P<var>var\s+)?(?P<opt>opt\s+)?"
    r"(?P<kind>[^:]+?)\s*:\s*(?P<name>\w+)(?P<default>\s*=[^,]*)?\s*(?:,|$)"
)
_INTERNAL = re.compile(r"fzn_.*|.*_reif|.*_helper|analyse_.*")
_KINDS = {int: "int", bool: "bool", float: "float", set: "set", frozenset: "set"}


class Type(NamedTuple):
    dimensions: int | None  # None for an array of any shape
    is_var: bool
    is_optional: bool
    kind: str

    def takes(self, given, is_exact):
        if self.dimensions != given.dimensions and not (
            self.dimensions is None and given.dimensions
        ):
            return False
        if is_exact:
            return self[1:] == given[1:]
        is_coercible = self.kind == given.kind or (self.kind, given.kind) == ("int", "bool")
        return (
            is_coercible and self.is_var >= given.is_var and self.is_optional >= given.is_optional
        )


class Overload(NamedTuple):
    name: str
    is_function: bool
    types: tuple[Type, ...]
    parameters: tuple[str, ...]
    required: int  # the others have defaults

    def takes(self, case, is_exact=False):
        """Unless `is_exact`, defaults may be left out and arguments coerced."""
        arguments = case.arguments[:-1] if case.is_function else case.arguments
        least = len(self.types) if is_exact else self.required
        return (
            (self.name, self.is_function) == (case.name, case.is_function)
            and least <= len(arguments) <= len(self.types)
            and all(
                wanted.takes(type_of(given), is_exact)
                and (not isinstance(given, Named) or given.name == name)
                for wanted, name, given in zip(self.types, self.parameters, arguments, strict=False)
            )
        )


def type_of(argument):
    cells = leaves(argument)
    dimensions, argument = 0, argument.value if isinstance(argument, Named) else argument
    while is_array(argument):
        dimensions, argument = dimensions + 1, next(iter(items_of(argument)), None)
    variables = [cell for cell in cells if isinstance(cell, Variable)]
    is_optional = None in cells or any(None in variable.values for variable in variables)
    sample = next((cell for cell in cells if cell is not None), 0)
    kind = sample.kind if isinstance(sample, Variable | Text) else _KINDS[type(sample)]
    return Type(dimensions, bool(variables), is_optional, kind)


def _declared_type(parameter):
    indices, kind = parameter["indices"], parameter["kind"]
    if indices is None:
        dimensions = 0
    else:
        dimensions = None if re.fullmatch(r"\$\w+", indices) else indices.count(",") + 1
    kind = "set" if kind.startswith("set") else "int" if kind.startswith("$$") else kind
    return Type(dimensions, bool(parameter["var"]), bool(parameter["opt"]), kind)


@cache
def offered(standard):
    """The comparisons of `count` need no include: the compiler itself writes calls of them."""
    files = brought_in(["globals.mzn", *[path.name for path in standard.glob("count_*")]], standard)
    found = []
    for file in sorted(name for name in files if not name.startswith("fzn_")):
        for keyword, name, inside in _DEFINITION.findall(code_of(standard / file)):
            inside = re.sub(r"::\s*\w+", "", inside)
            parameters = [*_PARAMETER.finditer(inside)]
            assert len(parameters) == inside.count(":"), f"cannot read {name}({inside})"
            types = tuple(map(_declared_type, parameters))
            if any(each.is_var for each in types) and not _INTERNAL.fullmatch(name):
                names = tuple(parameter["name"] for parameter in parameters)
                required = sum(not parameter["default"] for parameter in parameters)
                found.append(Overload(name, keyword != "predicate", types, names, required))
    return found


def available(cases, compiler):
    """Those that this MiniZinc has, less two that no solver's library gets to see."""
    standard = compiler.standard.folder
    return [
        case
        for case in cases
        if any(each.takes(case) for each in offered(standard))
        and not _is_misdirected(case, standard)
        and (type_of(case.arguments[-1]).kind != "string" or _reads_expressions(compiler))
    ]


def _is_misdirected(case, standard):
    """In 2.6, the function `arg_min` on optional Booleans calls that of `arg_max`."""
    return (
        case.name == "arg_min"
        and type_of(case.arguments[0])[2:] == (True, "bool")
        and "arg_max_total" in code_of(standard / "arg_min.mzn")
    )


@cache
def _reads_expressions(compiler):
    """Only a MiniZinc that was built with Gecode has a parser for regular expressions."""
    model = 'include "globals.mzn"; var 1..2: x; constraint regular([x], "1");'
    return "without built-in Gecode" not in compiler.run(["-c"], model).stderr
