"""Predicates and functions that a user defines, and half reifications that a user calls."""

import re

from differential.expressions import OPERATORS, Array, Call, Undefined, define

_DEFINITIONS = {}
HALVED = []  # the names of predicates that have an `_imp` form
HALVES = []  # the names of direct calls of an `_imp` predicate, which are only ever posted


def definitions(text):
    """Of those that the text calls, each on one line."""
    called = sorted(set(re.findall(r"\b(user_[a-z]+)(?:_imp)?\(", text)))
    return "".join([_DEFINITIONS[name] + "\n" for name in called])


def users(name, kind, meaning, definition, traits=""):
    """Each takes two integers, `x` and `y`."""
    _DEFINITIONS[name] = " ".join(definition.replace("...", "var int: x, var int: y").split())
    define(name, kind, name + "({}, {})", meaning, lambda d: (d.leaf(), d.total()), traits)
    HALVED.extend([name] * (f"{name}_imp" in definition))


def guard(d):
    """Mostly a Boolean that another constraint defines."""
    if d.chance(0.4):
        return d.formula()
    name = d.choice(("element_var_bool", "element_par_bool", "if_bool", "xor"))
    return Call(name, tuple(OPERATORS[name].draw(d)))


def half(name, template, meaning, draw, traits=""):
    define(name, "bool", template, meaning, lambda d: (*draw(d), guard(d)), f"bare {traits}")
    HALVES.append(name)


def surplus(x, y):
    if x < y:
        raise Undefined
    return x - y


users(
    "user_near",
    "bool",
    "abs({} - {}) <= 1",
    "predicate user_near(...) = let { var int: gap = x - y } in gap <= 1 /\\ gap >= -1;",
)
users(
    "user_above",
    "bool",
    "1 <= {} - {} <= 3",
    """predicate user_above(...) =
    let { var 0..3: gap = x - y; constraint gap != 0 } in gap + y >= x;""",
)
users(
    "user_surplus",
    "int",
    surplus,
    "function var int: user_surplus(...) = let { constraint x >= y } in x - y;",
    "partial",
)
users(
    "user_larger",
    "int",
    max,
    """function var int: user_larger(...) :: promise_total = let { var int: z;
    constraint z >= x /\\ z >= y /\\ (z <= x \\/ z <= y) } in z;""",
    "open",
)
users(
    "user_apart",
    "bool",
    "abs({} - {}) >= 2",
    """predicate user_apart(...) = x + 2 <= y \\/ y + 2 <= x;
    predicate user_apart_reif(..., var bool: b) = (b <-> abs(x - y) >= 2);""",
)
users(
    "user_rising",
    "bool",
    "0 < {} <= {}",
    """predicate user_rising(...) = 0 < x /\\ x <= y;
    predicate user_rising_imp(..., var bool: b) = (b -> 0 < x) /\\ (b -> x <= y);""",
)
users(
    "user_falling",
    "bool",
    "2 >= {} > {}",
    """predicate user_falling(...) = 2 >= x /\\ x > y;
    predicate user_falling_reif(..., var bool: b) = (b <-> 2 >= x /\\ x > y);
    predicate user_falling_imp(..., var bool: b) = not b \\/ (2 >= x /\\ x > y);""",
)
users(
    "user_small",
    "bool",
    "max({}, {}) <= 1",
    """predicate user_small(...) = x <= 1 /\\ y <= 1;
    predicate user_small_imp(..., var bool: b) = (b -> x <= 1) /\\ (b -> y < 2);""",
)
PORTABLE = {"user_low": "user_small"}  # the same predicate, for the standard library
users(
    "user_low",
    "bool",
    "max({}, {}) <= 1",
    """predicate user_low(...) = x <= 1 /\\ y <= 1;
    predicate user_low_imp(..., var bool: b) = int_le_imp(x, 1, b) /\\ int_lt_imp(y, 2, b);""",
    "ours",
)


def two(d):
    return d.leaf(), d.total()


for name, symbol in {"eq": "==", "ne": "!=", "le": "<=", "lt": "<"}.items():
    meaning = f"{{0}} {symbol} {{1}} or not {{2}}"
    half(f"int_{name}_imp", f"int_{name}_imp({{}}, {{}}, {{}})", meaning, two, "ours")
half(
    "int_lin_le_imp",
    "int_lin_le_imp([2, -1], [{}, {}], 1, {})",
    "2 * {} - {} <= 1 or not {}",
    two,
    "ours",
)
half(
    "bool_clause_imp",
    "bool_clause_imp({}, {}, {})",
    "any({}) or not all({}) or not {}",
    lambda d: (Array((d.formula(),)), Array((d.formula(),))),
    "ours",
)
half("user_rising_imp", "user_rising_imp({}, {}, {})", "0 < {} <= {} or not {}", two)
half("user_low_imp", "user_low_imp({}, {}, {})", "max({}, {}) <= 1 or not {}", two, "ours")
