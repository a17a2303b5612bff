"""Spells the entries of FlatZinc-JSON as the items of FlatZinc text that mean the same.

Only shapes are checked here. Names, types and ranges are left to the reader of the text.
"""

from __future__ import annotations

import math

from fzn_solver.budget.steps import announce, paced
from fzn_solver.flatzinc.json_document import Constant
from fzn_solver.standard import Any

_VARIABLE_TYPES = ("bool", "int", "float", "set of int")
_METHODS = ("satisfy", "minimize", "maximize")
_LITERAL_WORDS = frozenset(("true", "false", "infinity"))
_ESCAPES = {"\\": "\\\\", '"': '\\"', "\n": "\\n", "\r": "\\r", "\0": "\\000"}
_SHAPES = {str: "a string", list: "a list", bool: "true or false"}


class Misfit(Exception):
    """A value of the wrong shape; with a `key`, it is that member of the value."""

    def __init__(self, message: str, value: object, key: str | None = None) -> None:
        super().__init__(message)
        self.message = message
        self.value = value
        self.key = key


def variable(name: str, entry: Any) -> str:
    kind = _member(entry, "type", str, "a variable")
    if kind not in _VARIABLE_TYPES:
        message = 'the type must be "bool", "int", "float" or "set of int"'
        raise Misfit(message, entry, "type")
    name = identifier(name)
    value = f" = {expression(entry['rhs'])}" if "rhs" in entry else ""
    restrictions = ""
    if "domain" in entry:
        ranges = _member(entry, "domain", list, "a variable")
        if kind != "bool":
            kind = _domain(kind, ranges)
        else:
            forced = _forced_truths(ranges)
            if forced and not value:
                value = f" = {forced.pop()}"
            restrictions = "".join([f" constraint bool_eq({name}, {truth});" for truth in forced])
    return f"var {kind}: {name}{_flags(entry)}{_annotations(entry)}{value};{restrictions}"


def array(name: str, entry: Any, variable_types: dict[str, str]) -> str:
    """JSON gives an array no type, so it takes that of its elements."""
    elements = _member(entry, "a", list, "an array")
    values = expression(elements)
    kinds = dict.fromkeys([_type_of(element, variable_types) for element in paced(elements)])
    wider = [kind for kind in ("ann", "set of float", "float") if kind in kinds]
    kind = [*wider, *kinds, "int"][0]
    declared = f"array [1..{len(elements)}] of {'var ' * (kind in _VARIABLE_TYPES)}{kind}"
    return f"{declared}: {identifier(name)}{_flags(entry)}{_annotations(entry)} = {values};"


def constraint(entry: Any) -> str:
    item = f"constraint {_call(entry, 'a constraint')}{_annotations(entry)}"
    if "defines" in entry:
        item += f"::defines_var({identifier(_member(entry, 'defines', str, 'a constraint'))})"
    return item + ";"


def solve(entry: Any) -> str:
    method = _member(entry, "method", str, '"solve"')
    if method not in _METHODS:
        raise Misfit('the method must be "satisfy", "minimize" or "maximize"', entry, "method")
    if method != "satisfy":
        if "objective" not in entry:
            raise Misfit(f'"{method}" needs an "objective"', entry)
        method += " " + expression(entry["objective"])
    return f"solve{_annotations(entry)} {method};"


def identifier(name: str) -> str:
    if name.isidentifier() and name.isascii() and name not in _LITERAL_WORDS:
        return name
    bare = name[1:-1] if name.startswith("'") and name.endswith("'") else name
    if not bare or "'" in bare or not bare.isprintable():
        raise Misfit("a name cannot be empty, or hold a quote or a control character", name)
    return f"'{bare}'"


def expression(value: Any) -> str:
    shape = type(value)
    if shape is str:
        return identifier(value)
    if shape is int:
        return str(value)
    if shape is list:
        return f"[{','.join(map(expression, paced(value)))}]"
    if shape is bool:
        return "true" if value else "false"
    if isinstance(value, float):
        return _float(value)
    if shape is dict:
        if "set" in value:
            return _set(_member(value, "set", list, "a set"), (int, float), "numbers")
        if "string" in value:
            return _string(_member(value, "string", str, "a string"))
        if "id" in value:
            return _call(value, "an annotation")
        raise Misfit('an object here needs "set", "string" or "id"', value)
    raise Misfit("expected a value, found null", value)


def _member(entry: Any, key: str, shape: type, owner: str) -> Any:
    if type(entry) is not dict:
        raise Misfit(f'{owner} must be an object with "{key}"', entry)
    if key not in entry:
        raise Misfit(f'{owner} needs "{key}"', entry)
    if type(entry[key]) is not shape:
        raise Misfit(f'"{key}" must be {_SHAPES[shape]}', entry, key)
    return entry[key]


def _call(entry: Any, what: str) -> str:
    name = identifier(_member(entry, "id", str, what))
    arguments = _member(entry, "args", list, what)
    return f"{name}({','.join(map(expression, paced(arguments)))})"


def _annotations(entry: Any) -> str:
    if "ann" not in entry:
        return ""
    notes = _member(entry, "ann", list, "an item")
    return "".join(["::" + expression(note) for note in paced(notes)])


def _flags(entry: Any) -> str:
    flags = ""
    for key, note in (("introduced", "::var_is_introduced"), ("defined", "::is_defined_var")):
        if key in entry and _member(entry, key, bool, "a declaration"):
            flags += note
    return flags


def _string(text: str) -> str:
    for character, escape in _ESCAPES.items():
        announce(2 * len(text))
        text = text.replace(character, escape)
    return f'"{text}"'


def _float(value: float) -> str:
    if math.isfinite(value):
        return repr(value)
    if math.isnan(value):
        raise Misfit("NaN is not a FlatZinc value", value)
    if type(value) is not Constant:
        raise Misfit("this float does not fit in 64 bits", value)
    return "infinity" if value > 0 else "-infinity"


def _check_ranges(ranges: list[Any], shapes: tuple[type, ...], what: str) -> None:
    for pair in paced(ranges):
        if type(pair) is not list or len(pair) != 2:
            raise Misfit(f"a range must be a list of two {what}, [lowest, highest]", pair)
        for bound in pair:
            if type(bound) not in shapes:
                raise Misfit(f"the bounds of this range must be {what}", pair)


def _set(ranges: list[Any], shapes: tuple[type, ...], what: str) -> str:
    _check_ranges(ranges, (*shapes, Constant), what)
    return (
        " union ".join([f"{expression(lo)}..{expression(hi)}" for lo, hi in paced(ranges)]) or "{}"
    )


def _domain(kind: str, ranges: list[Any]) -> str:
    if kind == "float":
        # The empty range makes it a set of floats, however its bounds are written.
        return _set(ranges, (int, float), "numbers") + " union 1.0..0.0"
    return kind.removesuffix("int") + _set(ranges, (int,), "integers")


def _forced_truths(ranges: list[Any]) -> list[str]:
    """The opposite of each truth value that the domain lacks."""
    _check_ranges(ranges, (bool, int), "Booleans")
    lacking = [truth for truth in (False, True) if not any(lo <= truth <= hi for lo, hi in ranges)]
    return [expression(not truth) for truth in lacking]


def _type_of(element: Any, variable_types: dict[str, str]) -> str:
    if type(element) is str:
        return variable_types.get(element, "int")
    if type(element) is not dict:
        return "float" if isinstance(element, float) else "bool" if type(element) is bool else "int"
    if "set" in element:
        has_floats = any(type(bound) is float for pair in paced(element["set"]) for bound in pair)
        return "set of float" if has_floats else "set of int"
    return "string" if "string" in element else "ann"
