"""Expressions that MiniZinc itself gets wrong, or cannot flatten, whatever the solver; and those
that pass a documented limit."""

from differential.expressions import (
    OPERATORS,
    Array,
    Call,
    is_partial,
    kind_of,
    names_in,
    parts,
    reach,
    value_of,
    walk,
)

NARROW = 1000
_LIMITS = {"cumulative": 2**61, "disjunctive": 2**61, "min_distance": 2**61, "diffn": 2**60}
_MAKES_HOLES = ("div", "mod", "pow", "element", "matrix", "if", "elseif", "local", "in", "among")


def is_avoided(expression, domains, is_recent):
    calls = [node for node in walk(expression) if isinstance(node, Call)]
    if not is_recent and any(map(_folds_the_undefined, calls)):
        return True
    if any(_divides_by_constant_zero(call) or _passes_the_undefined(call) for call in calls):
        return True
    if any(_passes_a_limit(call, domains) for call in calls):
        return True
    is_wide = reach(expression, domains) > NARROW
    if is_wide and not is_recent and any(map(_holes_an_extremum, calls)):
        return True
    return is_wide and any(_lists_a_wide_domain(call, domains) for call in calls)


def _passes_a_limit(call, domains):
    """The solver would refuse it, as docs/limits.md says. Any other refusal is a fault."""
    limit = next((limit for word, limit in _LIMITS.items() if word in call.name), None)
    return limit is not None and reach(call, domains) > limit


def _divides_by_constant_zero(call):
    """Whether that is an error or merely undefined depends on the order of flattening."""
    return call.name in ("div", "mod") and not names_in(call) and value_of(call, {}) is None


def _folds_the_undefined(call):
    """In `b \\/ 2 * a[i] >= 0`, MiniZinc 2.6.4 forgets that `i` may miss the array; likewise
    in `a[i] mod 1`. The constant may also be one that it works out."""
    return call.name in ("times", "div", "mod") and any(map(is_partial, call.args))


def _passes_the_undefined(call):
    """MiniZinc demands defined arguments of a predicate without a body, in every context."""
    return "bare" in OPERATORS[call.name].traits and any(map(is_partial, call.args))


def _holes_an_extremum(call):
    """MiniZinc 2.6.4 lets a native minimum range over all its operands' values, and lists those
    if the other side turns out to be fixed."""
    is_extremum = [isinstance(arg, Call) and arg.name in ("least", "greatest") for arg in call.args]
    return call.name in ("eq", "ne") and any(is_extremum)


def _lists_a_wide_domain(call, domains):
    """FlatZinc has no unions, so a domain with a hole is written out value by value."""
    is_unary = call.name in ("eq", "ne") and not all(map(parts, call.args))
    return (is_unary or call.name.split("_")[0] in _MAKES_HOLES) and any(
        isinstance(node, Call) and kind_of(node) == "int" and reach(node, domains) > NARROW
        for arg in call.args
        for node in (walk(arg) if isinstance(arg, Array) else [arg])
    )
