"""FlatZinc with only builtins, read and evaluated in exact arithmetic, without the solver."""

import operator
import re
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from differential.expressions import Undefined
from differential.vocabulary.builtins import element, power, quotient, remainder

_MOST_VALUES = 2000  # that are tried for one variable
_TOKEN = re.compile(r"\{[^}]*\}|\w+\[\d+\]|[][]|[^][,\s]+")
_DECLARATION = re.compile(r"(?:array \[.*?\] of )?(var )?(.*?): (\w+)[^=]*?(?:= *(.*))?;")
_CALL = re.compile(r"constraint (\w+)\((.*?)\)")


class Unknown(Exception):
    """A constraint that is no builtin, or a search that is too long."""


class Variable(str):
    pass


class Program(NamedTuple):
    domains: dict  # by variable; None is every integer, or any float
    calls: list  # of a name and its arguments


def read(flatzinc):
    terms, domains, calls = {}, {}, []
    for line in flatzinc.splitlines():
        if call := _CALL.match(line):
            calls.append((call[1], _arguments(call[2], terms)))
        elif not line.startswith(("solve", "%")) and (found := _DECLARATION.fullmatch(line)):
            is_variable, kind, name, value = found.groups()
            if value is None:
                terms[name], domains[name] = Variable(name), _domain(kind)
                continue
            (terms[name],) = _arguments(value, terms)
            if is_variable and kind[0] in "{-0123456789" and not line.startswith("array"):
                calls.append(("set_in", [terms[name], literal(kind)]))
    return Program(domains, calls)


def _arguments(text, terms):
    stack = [[]]
    for token in _TOKEN.findall(text):
        if token == "[":
            stack.append([])
        elif token == "]":
            items = stack.pop()
            stack[-1].append(items)
        elif indexed := re.fullmatch(r"(\w+)\[(\d+)\]", token):
            stack[-1].append(terms[indexed[1]][int(indexed[2]) - 1])
        else:
            stack[-1].append(terms[token] if token in terms else literal(token))
    return stack[0]


def literal(word):
    """A float is the double that it spells, exactly. A wide set of integers is a range."""
    if word in ("true", "false"):
        return word == "true"
    if word[0] == "{":
        return frozenset(map(literal, re.findall(r"[^{}, ]+", word)))
    if ".." in word:
        low, high = map(int, word.split(".."))
        members = range(low, high + 1)
        return frozenset(members) if high - low < _MOST_VALUES else members
    return int(word) if word.lstrip("-").isdigit() else Fraction(float(word))


class _Interval(NamedTuple):
    low: Fraction
    high: Fraction

    def __contains__(self, value):
        return self.low <= value <= self.high


def _domain(kind):
    if kind in ("int", "float", "set of int"):
        return None
    if kind == "bool":
        return (False, True)
    if kind.startswith("set of "):
        subsets = [frozenset()]
        for member in literal(kind.removeprefix("set of ")):
            if len(subsets := subsets + [each | {member} for each in subsets]) > _MOST_VALUES:
                return None
        return subsets
    if ".." in kind and not re.fullmatch(r"-?\d+\.\.-?\d+", kind):
        return _Interval(*map(literal, kind.split("..")))
    return literal(kind)


def _dot(weights, xs):
    return sum(map(operator.mul, weights, xs))


def _entry(at, array):
    return element(dict(enumerate(array, 1)), at)


def tolerance(count):
    """What docs/limits.md lets `=` and `<=` miss by, relative to the size of the row."""
    return Fraction(4 * (count + 4), 2**53)


def _float_row(relation):
    """Whether it holds, and whether its negation does. Rounding can make both so."""

    def truths(weights, xs, side):
        excess = _dot(weights, xs) - side
        slack = tolerance(len(xs)) * (_dot(map(abs, weights), map(abs, xs)) + abs(side))
        equal, different = abs(excess) <= slack, excess != 0
        return {
            "le": (excess <= slack, excess > 0),
            "lt": (excess < 0, excess >= -slack),
            "eq": (equal, different),
            "ne": (different, equal),
        }[relation]

    return truths


def _piecewise(x, y, xs, ys):
    """Like `_float_row`, for segments that are neither level nor upright."""
    is_near = is_on = False
    for ends in pairwise(zip(xs, ys, strict=True)):
        (left, first), (right, last) = ends
        run, rise = right - left, last - first
        # Each coordinate is a row, with two terms for each segment.
        errors = [
            2 * tolerance(2 * len(xs)) * max(map(abs, each)) for each in zip(*ends, strict=True)
        ]
        shares = (x - left) / run, (y - first) / rise
        reaches = errors[0] / abs(run), errors[1] / abs(rise)
        earliest = max(0, *map(operator.sub, shares, reaches))
        is_near |= earliest <= min(1, *map(operator.add, shares, reaches))
        is_on |= 0 <= shares[0] == shares[1] <= 1
    return is_near, not is_on


_ORDERS = {name: getattr(operator, name) for name in ("eq", "ne", "le", "lt")}
_FLOAT_ROWS = {f"float_lin_{name}": _float_row(name) for name in _ORDERS}
_RELATIONS = {
    **{f"{kind}_{name}": test for kind in ("int", "bool") for name, test in _ORDERS.items()},
    **{
        f"{kind}_lin_{name}": lambda weights, xs, side, test=test: test(_dot(weights, xs), side)
        for kind in ("int", "bool")
        for name, test in _ORDERS.items()
    },
    "bool_clause": lambda ps, qs: any(ps) or not all(qs),
    "array_bool_xor": lambda ps: sum(ps) % 2 == 1,
    "set_in": lambda x, values: x in values,
    "set_eq": operator.eq,
    "set_ne": operator.ne,
    "set_subset": operator.le,
    "set_superset": operator.ge,
    "set_le": lambda s, t: sorted(s) <= sorted(t),
    "set_lt": lambda s, t: sorted(s) < sorted(t),
}
_FUNCTIONS = {  # each gives the last argument
    **{
        f"array_{mode}{kind}_element": _entry
        for mode in ("", "var_")
        for kind in ("int", "bool", "set")
    },
    "int_plus": operator.add,
    "int_times": operator.mul,
    "int_div": quotient,
    "int_mod": remainder,
    "int_pow": power,
    "int_abs": abs,
    "int_min": min,
    "int_max": max,
    "int2float": Fraction,
    "bool2int": int,
    "bool_not": operator.not_,
    "bool_and": operator.and_,
    "bool_or": operator.or_,
    "bool_xor": lambda p, q=True: p != q,
    "array_bool_and": all,
    "array_bool_or": any,
    "set_card": len,
    "set_union": operator.or_,
    "set_intersect": operator.and_,
    "set_diff": operator.sub,
    "set_symdiff": operator.xor,
}


def holds(name, arguments):
    stem, _, suffix = name.rpartition("_")
    if suffix in ("reif", "imp"):
        *arguments, guard = arguments
        return _truths(stem, arguments)[not guard] or (suffix == "imp" and not guard)
    return _truths(name, arguments)[0]


def _truths(name, arguments):
    if name in _FLOAT_ROWS:
        return _FLOAT_ROWS[name](*arguments)
    if name == "fzn_piecewise_linear":
        return _piecewise(*arguments)
    try:
        if name == "array_var_float_element":
            return _FLOAT_ROWS["float_lin_eq"]([1, -1], [_entry(*arguments[:2]), arguments[2]], 0)
        if name in _FUNCTIONS:
            truth = _FUNCTIONS[name](*arguments[:-1]) == arguments[-1]
        elif name in _RELATIONS:
            truth = _RELATIONS[name](*arguments)
        else:
            raise Unknown(name)
    except Undefined:
        truth = False
    return truth, not truth


def filled(term, values):
    if isinstance(term, list):
        return [filled(each, values) for each in term]
    return values.get(term, term) if isinstance(term, Variable) else term


def _variables(term):
    if isinstance(term, list):
        return set().union(*map(_variables, term))
    return {term} if isinstance(term, Variable) else set()


def violation(program, values):
    """Words for what an assignment of every variable breaks, if anything."""
    for name, domain in program.domains.items():
        if domain is not None and values[name] not in domain:
            return f"the domain of {name}"
    for number, (name, arguments) in enumerate(program.calls, 1):
        if not holds(name, filled(arguments, values)):
            return f"constraint {number}, {name}"
    return None


def is_satisfiable(program, most_steps=3000):
    """By forward checking, which suffices once the model's own variables are fixed."""
    steps = iter(range(most_steps))

    def search(values, calls):
        if next(steps, None) is None:
            raise Unknown("too long a search")
        waiting, options = [], {}
        for name, arguments, scope in calls:
            free = scope - values.keys()
            if not free:
                if not holds(name, filled(arguments, values)):
                    return False
                continue
            x, *others = free
            fits = None if others else _fitting(name, arguments, values, x, program.domains[x])
            if fits == []:
                return False
            if fits and len(fits) == 1:
                values = values | {x: fits[0]}
                continue
            waiting.append((name, arguments, scope))
            options |= {x: fits} if fits else {}
        if len(waiting) < len(calls):
            return search(values, waiting)
        if not waiting:
            return True
        free = {x: program.domains[x] for _, _, scope in waiting for x in scope - values.keys()}
        listed = {x: domain for x, domain in free.items() if _is_listed(domain)} | options
        if not listed:
            raise Unknown("only wide domains are left")
        x = min(sorted(listed), key=lambda each: len(listed[each]))
        return any(search(values | {x: value}, waiting) for value in listed[x])

    is_empty = any(domain is not None and not domain for domain in program.domains.values())
    return not is_empty and search({}, [(*call, _variables(call[1])) for call in program.calls])


def _is_listed(domain):
    return isinstance(domain, tuple | list | frozenset)


def _fitting(name, arguments, values, x, domain):
    """The values of the one open variable that satisfy a call; None if they cannot be listed."""
    known = filled(arguments, values)
    if name.endswith("_reif") and known[-1] is True:
        return _fitting(name.removesuffix("_reif"), arguments[:-1], values, x, domain)
    if _is_listed(domain):
        candidates = domain
    elif name in ("int_eq", "set_eq") and known != [x, x]:
        candidates = [each for each in known if not isinstance(each, Variable)]
    elif name == "int_lin_eq" and (slope := _dot(known[0], [each == x for each in known[1]])):
        candidates = [(known[2] - _dot(known[0], filled(known[1], {x: 0}))) // slope]
    elif name in _FUNCTIONS and not _variables(known[:-1]):
        try:
            candidates = [_FUNCTIONS[name](*known[:-1])]
        except Undefined:
            candidates = []
    else:
        return None
    inside = [each for each in candidates if domain is None or each in domain]
    return [each for each in inside if holds(name, filled(known, {x: each}))]
