"""Makes a failing case as small as it can be while it fails in the same way."""

from itertools import islice
from math import prod

from differential.cases import Trial
from differential.expressions import (
    OPERATORS,
    Array,
    Call,
    is_partial,
    kind_of,
    names_in,
    parts,
    value_of,
    walk,
    with_parts,
)

_MOST_ASSIGNMENTS = 5000  # for brute force to take over from Gecode


def shrink(case, first_failing, width, most_tries=1500):
    """`first_failing` gets up to `width` cases at a time, and returns one of them or None."""
    tried = set()
    while len(tried) < most_tries:
        options = [each for each in map(_tidy, _simpler(case)) if size(each) < size(case)]
        options.sort(key=size)
        fresh = (each for each in options if _is_new(each, tried) and _is_sound(each))
        while (batch := [*islice(fresh, width)]) and not (found := first_failing(batch)):
            pass
        if not batch:
            break
        case = found
    return case


def _is_new(case, tried):
    key, count = repr(case), len(tried)
    tried.add(key)
    return len(tried) > count


def size(case):
    nodes = [node for each in (*case.constraints, case.objective) for node in walk(each)]
    weights = {Call: 3, str: 2}
    return (
        sum(weights.get(type(node), 1) + bool(getattr(node, "strength", "")) for node in nodes)
        + sum(getattr(node, "first", 1) != 1 for node in nodes)
        + sum(1 + len(domain) for domain in case.domains.values())
        + 5 * (len(case.searches) + (case.goal != "satisfy"))
        + sum(x != usual for x, usual in zip(case.trials[0], Trial(), strict=True))
    )


def _tidy(case):
    """Without the variables that nothing mentions."""
    used = set().union(*map(names_in, (*case.constraints, case.objective)))
    members = [x for search in case.searches for array in search.arrays for x in array]
    used.update(x for x in members if isinstance(x, str))
    domains = {name: domain for name, domain in case.domains.items() if name in used}
    case = case._replace(domains=domains, witness={name: case.witness[name] for name in domains})
    is_large = prod(len(case.values_of(name)) for name in domains) > _MOST_ASSIGNMENTS
    return case._replace(is_large=case.is_large and is_large)


def _is_sound(case):
    """Arrays that have lost an item may no longer fit together."""
    try:
        case.evaluator()(tuple(case.witness.values()))
        case.is_large or case.solutions()
    except (ValueError, LookupError, TypeError):
        return False
    return bool(case.domains) and (case.goal != "satisfy" or not case.is_large)


def _simpler(case):
    (trial,) = case.trials
    yield case._replace(trials=(Trial(),), searches=())
    for field, usual in Trial()._asdict().items():
        yield case._replace(trials=(trial._replace(**{field: usual}),))
    for at in range(len(case.searches)):
        yield case._replace(searches=_without(case.searches, at))
    yield case._replace(goal="satisfy", objective=0)
    for objective in _variants(case.objective, case):
        if not is_partial(objective):
            yield case._replace(objective=objective)
    for at, constraint in enumerate(case.constraints):
        yield case._replace(constraints=(constraint,))
        yield case._replace(constraints=_without(case.constraints, at))
        for variant in _variants(constraint, case):
            yield case._replace(constraints=_replaced(case.constraints, at, variant))
    for name, domain in case.domains.items():
        for at in range(len(domain) if len(domain) > 1 and name[0] != "b" else 0):
            smaller = case._replace(domains=case.domains | {name: _without(domain, at)})
            if case.witness[name] not in (values := smaller.values_of(name)):
                smaller = smaller._replace(witness=case.witness | {name: values[0]})
            yield smaller


def _variants(expression, case):
    """Each differs from `expression` in one place."""
    if isinstance(expression, Call | str):
        yield from _stand_ins(expression, case)
    if isinstance(expression, Call):
        if expression.strength:
            yield expression._replace(strength="")
        if "rigid" not in OPERATORS[expression.name].traits:
            yield from _with_other_arrays(expression)
    items = parts(expression)
    for at, part in enumerate(items):
        for variant in _variants(part, case):
            yield with_parts(expression, _replaced(items, at, variant))


def _stand_ins(expression, case):
    kind = kind_of(expression)
    inner = [node for node in walk(expression)[1:] if isinstance(node, Call | str)]
    yield from [node for node in inner if kind_of(node) == kind]
    if kind == "bool":
        yield from (False, True)
    elif kind != "optional" and (value := value_of(expression, case.witness)) is not None:
        yield value


def _with_other_arrays(call):
    """Arrays of one length usually belong together, so they also change together."""
    arrays = {at: arg for at, arg in enumerate(call.args) if isinstance(arg, Array)}

    def changed(places, change):
        return with_parts(
            call, [change(x) if at in places else x for at, x in enumerate(call.args)]
        )

    yield changed(arrays, lambda array: array if array.is_keyed else array._replace(first=1))
    for at, array in arrays.items():
        count = len(array.items)
        alike = [other for other in arrays if len(arrays[other].items) == count]
        for item in range(count if count > 1 else 0):
            for places in ([at], alike):
                yield changed(places, lambda x, item=item: with_parts(x, _without(x.items, item)))


def _without(items, at):
    return (*items[:at], *items[at + 1 :])


def _replaced(items, at, item):
    return (*items[:at], item, *items[at + 1 :])
