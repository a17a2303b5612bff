"""Expressions, and their two readings: as MiniZinc text and as Python source.

An expression is a `Call`, an `Array`, a constant (an integer, a Boolean or a frozenset) or the name
of a variable, whose first letter gives its kind.
"""

from collections.abc import Callable
from math import prod
from typing import NamedTuple

KINDS = {"b": "bool", "s": "set", "x": "int"}


class Call(NamedTuple):
    name: str
    args: tuple
    strength: str = ""


class Array(NamedTuple):
    items: tuple  # in two dimensions, the rows
    first: int = 1
    is_keyed: bool = False  # a meaning gets a dict by index, instead of a list


class Operator(NamedTuple):
    """The traits are these.

    partial  It may be undefined, which makes the nearest Boolean around it false.
    wide     A global that takes values of any size.
    root     The standard library cannot reify it, so it is only posted where Gecode is to try it.
    ours     MiniZinc's standard library lacks it or gets it wrong, so Gecode does not try it.
    recent   MiniZinc 2.6.4 lacks it, or cannot reify it.
    bare     A FlatZinc predicate, called directly.
    open     Its definition declares an integer without bounds.
    rigid    Its arrays make no sense with an item left out.
    """

    name: str
    kind: str
    template: str
    meaning: Callable | str  # a function, or a template of Python source
    draw: Callable | None
    traits: frozenset


OPERATORS = {}


class Undefined(Exception):
    pass


def holds(test):
    try:
        return test()
    except Undefined:
        return False


NAMESPACE = {"holds": holds}  # in which Python source is run


def define(name, kind, template, meaning, draw=None, traits=""):
    assert name not in OPERATORS, name
    OPERATORS[name] = Operator(name, kind, template, meaning, draw, frozenset(traits.split()))
    NAMESPACE[f"{name}_"] = meaning


def parts(expression):
    if isinstance(expression, Call):
        return expression.args
    return expression.items if isinstance(expression, Array) else ()


def with_parts(expression, new):
    field = "args" if isinstance(expression, Call) else "items"
    return expression._replace(**{field: tuple(new)})


def walk(expression):
    found = [expression]
    for each in found:
        found += parts(each)
    return found


def names_in(expression):
    return {each for each in walk(expression) if isinstance(each, str)}


def kind_of(expression):
    if isinstance(expression, Call):
        return OPERATORS[expression.name].kind
    if isinstance(expression, str):
        return KINDS[expression[0]]
    return {bool: "bool", int: "int", frozenset: "set", Array: "array"}[type(expression)]


def spell(expression, prefix=""):
    """MiniZinc text, with `prefix` before the name of each variable."""
    if isinstance(expression, str):
        return prefix + expression
    if isinstance(expression, Call):
        template = OPERATORS[expression.name].template
        text = template.format(*[spell(arg, prefix) for arg in expression.args])
        return f"({text} :: {expression.strength})" if expression.strength else text
    if isinstance(expression, Array):
        return _spell_array(expression, prefix)
    if isinstance(expression, frozenset):
        # `{}` has no element type, which makes some calls ambiguous.
        return "{" + ", ".join(map(str, sorted(expression))) + "}" if expression else "(1..0)"
    return f"({expression})" if expression < 0 else str(expression).lower()


def _spell_array(array, prefix):
    def indices(each):
        return f"{each.first}..{each.first + len(each.items) - 1}"

    def listed(items):
        return "[" + ", ".join([spell(item, prefix) for item in items]) + "]"

    if isinstance(row := array.items[0], Array):
        cells = [cell for each in array.items for cell in each.items]
        return f"array2d({indices(array)}, {indices(row)}, {listed(cells)})"
    if array.first == 1:
        return listed(array.items)
    return f"array1d({indices(array)}, {listed(array.items)})"


def source(expression):
    return _translate(expression)[0]


def _translate(expression):
    """Python source, and whether it may raise `Undefined`."""
    if isinstance(expression, str):
        return expression, False
    if not isinstance(expression, Call | Array):
        return f"({expression!r})", False
    texts, doubts = zip(*map(_translate, parts(expression)), strict=True)
    if isinstance(expression, Array):
        if expression.is_keyed:
            pairs = [f"{at}: {text}" for at, text in enumerate(texts, expression.first)]
            return "{" + ", ".join(pairs) + "}", any(doubts)
        return f"[{', '.join(texts)}]", any(doubts)
    operator = OPERATORS[expression.name]
    if isinstance(operator.meaning, str):
        text = f"({operator.meaning.format(*texts)})"
    else:
        text = f"{operator.name}_({', '.join(texts)})"
    is_partial = any(doubts) or "partial" in operator.traits
    if is_partial and operator.kind == "bool":
        return f"holds(lambda: {text})", False
    return text, is_partial


def is_partial(expression):
    return _translate(expression)[1]


def function(names, expression):
    return eval(f"lambda {', '.join(names)}: {source(expression)}", NAMESPACE)


def value_of(expression, assignment):
    """None if it is undefined."""
    if isinstance(expression, str):
        return assignment[expression]
    try:
        return eval(source(expression), NAMESPACE | assignment)
    except Undefined:
        return None


def reach(expression, domains):
    """A bound on the magnitudes that the compiler meets in working out its bounds."""
    if isinstance(expression, str):
        return max(map(abs, domains[expression]))
    if isinstance(expression, frozenset):
        return max(map(abs, expression), default=0)
    if isinstance(expression, int):
        return abs(expression)
    reaches = [reach(part, domains) for part in parts(expression)]
    match expression:
        case Call("times" | "int_times"):
            return max(prod(reaches), *reaches)
        case Call("pow" | "int_pow"):
            return max(max(reaches[0], 2) ** min(reaches[1], 64), *reaches)
        case Call("plus" | "minus"):
            return sum(reaches)
        case Call(name) if name.startswith("user_") or name.endswith("_imp"):
            return 3 * max(reaches) + 3
        case Call("sum", (array,)):
            return reaches[0] * len(array.items)
        case Call("eq" | "ne" | "le" | "lt" | "ge" | "gt", args) if any(map(parts, args)):
            return sum(reaches)
    return max(reaches)
