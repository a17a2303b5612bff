"""Operators and functions. A `draw` here makes expressions; `d.total` ones are always defined."""

from differential.expressions import Array, Call, Undefined, define
from differential.vocabulary.entries import Natural, Open, measured, predicate


def quotient(x, y):
    if y == 0:
        raise Undefined
    return abs(x) // abs(y) * (1 if (x < 0) == (y < 0) else -1)


def remainder(x, y):
    return x - y * quotient(x, y)


def power(x, y):
    return x**y if y >= 0 else quotient(1, x**-y)


def element(array, *indices):
    for index in indices:
        if index not in array:
            raise Undefined
        array = array[index]
    return array


def within(x, values):
    if x not in values:
        raise Undefined
    return x


def several(part, count):
    return lambda d: [part(d) for _ in range(count)]


def array_of(part):
    def draw(d):
        # On `not forall(array1d(0..1, ...))` MiniZinc 2.6.4 crashes, and 2.10 goes wrong.
        first = 1 if part is formula else d.first()
        return [Array(tuple([part(d) for _ in range(d.randint(1, 4))]), first)]

    return draw


def lookup(part, dimensions):
    """An array and its indices, which may fall outside it."""

    def draw(d):
        indices = [d.index() for _ in range(dimensions)]
        *outer, (first, size) = [d.indices_for(index) for index in indices]

        def row():
            return Array(tuple([part(d) for _ in range(size)]), first, True)

        for start, count in outer:
            return Array(tuple([row() for _ in range(count)]), start, True), *indices
        return row(), *indices

    return draw


def integer(d):
    return d.integer()


def formula(d):
    return d.formula()


def a_set(d):
    return d.set()


def weighted(d):
    terms = [Call("times", (d.coefficient(), d.integer())) for _ in range(d.randint(2, 4))]
    return [Array(tuple(terms))]


def exponent(d):
    if d.chance(0.5):
        return d.randint(0, 3)
    return Call("min", (Call("abs", (d.index(),)), 3))


# Integers

define("negate", "int", "(-{})", "-{}", several(integer, 1))
define("abs", "int", "abs({})", "abs({})", several(integer, 1))
define("plus", "int", "({} + {})", "{} + {}", several(integer, 2))
define("minus", "int", "({} - {})", "{} - {}", several(integer, 2))
define("times", "int", "({} * {})", "{} * {}", several(integer, 2))
define("div", "int", "({} div {})", quotient, several(integer, 2), "partial")
define("mod", "int", "({} mod {})", remainder, several(integer, 2), "partial")
define("pow", "int", "pow({}, {})", power, lambda d: (d.integer(), exponent(d)), "partial ours")
define("min", "int", "min({}, {})", min, several(integer, 2))
define("max", "int", "max({}, {})", max, several(integer, 2))
define("least", "int", "min({})", min, array_of(integer))
define("greatest", "int", "max({})", max, array_of(integer))
define("sum", "int", "sum({})", sum, weighted)
define("bool2int", "int", "bool2int({})", "int({})", several(formula, 1))
define("count_true", "int", "count({})", sum, array_of(formula))
define("card", "int", "card({})", len, several(a_set, 1))
define(
    "occurrences",
    "int",
    "count({}, {})",
    lambda xs, value: xs.count(value),
    lambda d: (*array_of(integer)(d), d.integer()),
)
define(
    "distinct_values", "int", "nvalue({})", "len(set({}))", array_of(lambda d: d.leaf()), "recent"
)
define(
    "local",
    "int",
    "(let {{ var {1}: local = {0} }} in local)",
    within,
    lambda d: (x := d.total(), d.values_around(x)),
    "partial",
)

# Conditions and arrays, of each kind

for kind, part, entries in (
    ("int", integer, {"var": lambda d: d.total(), "par": lambda d: d.constant()}),
    ("bool", formula, {"var": formula, "par": lambda d: d.chance(0.5)}),
    ("set", a_set, {"var": lambda d: d.set_leaf(), "par": lambda d: d.constant_set()}),
):
    define(
        f"if_{kind}",
        kind,
        "(if {} then {} else {} endif)",
        "{1} if {0} else {2}",
        lambda d, part=part: (d.formula(), part(d), part(d)),
    )
    define(
        f"elseif_{kind}",
        kind,
        "(if {} then {} elseif {} then {} else {} endif)",
        "{1} if {0} else {3} if {2} else {4}",
        lambda d, part=part: (d.formula(), part(d), d.formula(), part(d), part(d)),
    )
    for mode, entry in entries.items():
        define(f"element_{mode}_{kind}", kind, "{}[{}]", element, lookup(entry, 1), "partial")
        define(f"matrix_{mode}_{kind}", kind, "{}[{}, {}]", element, lookup(entry, 2), "partial")

define("optional", "optional", "(if {} then {} else <> endif)", "{1} if {0} else None")

# Sets. MiniZinc orders them by their sorted elements.

for name, python in {"union": "|", "intersect": "&", "diff": "-", "symdiff": "^"}.items():
    define(name, "set", f"({{}} {name} {{}})", f"{{}} {python} {{}}", several(a_set, 2))

for name, (minizinc, python) in {
    "subset": ("subset", "{} <= {}"),
    "superset": ("superset", "{} >= {}"),
    "set_eq": ("=", "{} == {}"),
    "set_ne": ("!=", "{} != {}"),
    "set_lt": ("<", "sorted({}) < sorted({})"),
    "set_le": ("<=", "sorted({}) <= sorted({})"),
}.items():
    traits = "ours" if "sorted" in python else ""  # Gecode has another order
    define(name, "bool", f"({{}} {minizinc} {{}})", python, several(a_set, 2), traits)

define("in_set", "bool", "({} in {})", "{} in {}", lambda d: (d.integer(), d.set()))
define(
    "among_values", "bool", "({} in {})", "{} in {}", lambda d: (x := d.total(), d.values_around(x))
)

# Comparisons and connectives

COMPARISONS = {"eq": "==", "ne": "!=", "le": "<=", "lt": "<", "ge": ">=", "gt": ">"}
for name, symbol in COMPARISONS.items():
    define(name, "bool", f"({{}} {symbol} {{}})", f"{{}} {symbol} {{}}")

define("not", "bool", "(not {})", "not {}", several(formula, 1))
for name, (minizinc, python) in {
    "and": ("/\\", "and"),
    "or": ("\\/", "or"),
    "implies": ("->", "<="),
    "implied": ("<-", ">="),
    "iff": ("<->", "=="),
    "xor": ("xor", "!="),
    "bool_lt": ("<", "<"),
    "bool_le": ("<=", "<="),
    "bool_ne": ("!=", "!="),
}.items():
    define(name, "bool", f"({{}} {minizinc} {{}})", f"{{}} {python} {{}}", several(formula, 2))

define("forall", "bool", "forall({})", all, array_of(formula))
define("exists", "bool", "exists({})", any, array_of(formula))
define("xorall", "bool", "xorall({})", "sum({}) % 2 == 1", array_of(formula), "ours")
define("iffall", "bool", "iffall({})", "sum({}) % 2 == 0", array_of(formula), "ours")
define(
    "clause",
    "bool",
    "clause({}, {})",
    "any({}) or not all({})",
    lambda d: array_of(formula)(d) + array_of(formula)(d),
)

# FlatZinc's builtins, called directly, have reified forms of their own.


def pair(d):
    return d.values(2)


for name, measure in {
    "int_plus": lambda x, y: x + y,
    "int_times": lambda x, y: x * y,
    "int_div": lambda x, y: quotient(x, y) if y else None,
    "int_mod": lambda x, y: remainder(x, y) if y else None,
    "int_min": lambda x, y: min(x, y),
    "int_max": lambda x, y: max(x, y),
}.items():
    measured(name, pair, measure, traits="ours wide bare")

measured("int_abs", lambda d: d.values(1), lambda x: abs(x), traits="ours wide bare")
measured(
    "int_pow",
    lambda d: (*d.values(1), Natural(d.randint(0, 3))),
    lambda x, y: power(x, y) if x or y >= 0 else None,
    traits="ours bare",
)
predicate(
    "array_var_int_element",
    lambda d: (Open(at := d.randint(1, len(xs := d.values()))), tuple(xs), xs[at - 1]),
    lambda at, xs, y: 1 <= at <= len(xs) and xs[at - 1] == y,
    "ours wide bare",
)
for name, measure in {"minimum": lambda xs: min(xs), "maximum": lambda xs: max(xs)}.items():
    measured(name, lambda d: [d.values()], measure, traits="wide root", call=name + "({1}, {0})")
