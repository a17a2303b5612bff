"""How a global is entered.

Its `draw` makes plain values for the arguments, and is repeated until they satisfy the meaning.
Those of the `Open` types then become expressions that have that value in the planted solution. A
list becomes an array whose indices may be shifted, a tuple one that starts at 1, and a dict one
with just those indices.
"""

from differential.expressions import define

GLOBALS = []


class Open(int):
    pass


class Natural(Open):
    """Its expression is never negative."""


class OpenBool(int):
    pass


class OpenSet(frozenset):
    pass


class Optional(int):
    """Present. An absent value is None."""


def predicate(name, draw, meaning, traits="", *, call=None):
    """`call` is its MiniZinc name, or a whole template, if `name` is that of a variant."""
    call = call or name
    if "{" not in call:
        call += "(" + ", ".join(["{}"] * meaning.__code__.co_argcount) + ")"
    define(name, "bool", call, meaning, draw, traits)
    GLOBALS.append(name)


def measured(name, draw, measure, relation=int.__eq__, traits="", *, call=None):
    """The last argument stands in `relation` to a `measure` of the others, unless that is None."""

    def meaning(*args):
        value = measure(*args[:-1])
        return value is not None and relation(int(value), int(args[-1]))

    def draw_all(d):
        args = draw(d)
        return *args, Open((measure(*args) or 0) + d.choice((0, 0, 0, 1, -1)))

    call = call or name
    if "{" not in call:
        call += "(" + ", ".join(["{}"] * (measure.__code__.co_argcount + 1)) + ")"
    predicate(name, draw_all, meaning, traits, call=call)


def present(xs):
    return [x for x in xs if x is not None]


def distinct(xs):
    return len(set(xs)) == len(xs)
