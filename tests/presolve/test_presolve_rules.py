"""Random models that trigger the rules, against brute force."""

import operator
import random
from collections import Counter
from itertools import combinations, product
from math import fmod

import pytest
from harness.solving import normalised, read, reporting, solve

from fzn_solver.model.items import InputError
from fzn_solver.presolve.pipeline import OPTIONAL_RULES

RELATIONS = {"le": operator.le, "eq": operator.eq, "ne": operator.ne}


class Sketch:
    """A model, and all of its solutions, which grow and shrink as it is written."""

    def __init__(self, seed):
        self.random = random.Random(seed)
        self.declarations, self.calls = [], []
        self.ints, self.bools = [], []
        self.rows = [{}]

    def chance(self, probability):
        return self.random.random() < probability

    def declare(self, kind, values, is_introduced=False):
        name = f"v{len(self.declarations)}"
        self.declarations.append((name, kind, is_introduced))
        (self.bools if kind == "bool" else self.ints).append(name)
        self.rows = [{**row, name: value} for row in self.rows for value in values]
        return name

    def boolean(self, is_introduced=True):
        return self.declare("bool", (0, 1), is_introduced)

    def integer(self, values, is_introduced=False):
        return self.declare("{" + ",".join(map(str, values)) + "}", values, is_introduced)

    def some(self, pool, fewest, most):
        count = self.random.randint(fewest, most)
        if self.chance(0.1):
            return self.random.choices(pool, k=count)
        return self.random.sample(pool, min(count, len(pool)))

    def post(self, name, arguments, holds, suffix="", guard=None):
        arguments = [*arguments, guard] if suffix else arguments
        text = ", ".join(map(str, arguments)).replace("'", "")
        self.calls.append(f"constraint {name}{suffix}({text});")
        test = {"": lambda _, truth: truth, "_reif": operator.eq, "_imp": operator.le}[suffix]
        self.rows = [row for row in self.rows if test(row.get(guard, guard == "true"), holds(row))]

    def guarded(self, body, suffixes=("_reif", "_imp")):
        """Returns the guard, which is usually new."""
        if self.bools and self.chance(0.1):
            guard = self.random.choice([*self.bools, "true", "false"])
        else:
            guard = self.boolean()
        self.post(*body, self.random.choice(suffixes), guard)
        return guard

    def define(self, evaluate, call):
        """An integer whose domain is usually wide enough."""
        image = sorted({evaluate(row) for row in self.rows} or {0})
        values = list(range(image[0] - self.chance(0.5), image[-1] + 1 + self.chance(0.5)))
        if self.chance(0.2):
            values = image
        if len(values) > 2 and self.chance(0.2):
            values.remove(self.random.choice(values))
        y = self.integer(values, is_introduced=True)
        self.post(*call(y), lambda row: row[y] == evaluate(row))
        return y

    def linear(self, relation, weights, xs, limit):
        def holds(row):
            return RELATIONS[relation](dot(weights, xs, row), limit)

        return f"int_lin_{relation}", [weights, xs, limit], holds

    def any_linear(self, fewest=1, most=3, relations=("le", "le", "eq", "ne")):
        xs = self.some(self.ints, fewest, most)
        weights = [self.random.choice([-7, -2, -1, -1, 1, 1, 2, 5]) for _ in xs]
        near = dot(weights, xs, self.random.choice(self.rows)) if self.rows else 0
        return self.random.choice(relations), weights, xs, near + self.random.randint(0, 1)

    def comparison(self):
        name = self.random.choice(["le", "lt", "eq", "ne"])
        x, y = self.random.choice(self.ints), self.random.choice([*self.ints, 0, 1, 2])
        test = getattr(operator, name)
        return f"int_{name}", [x, y], lambda row: test(row[x], row.get(y, y))

    def clause(self, positive, negative=()):
        def holds(row):
            return any(truths(positive, row)) or not all(truths(negative, row))

        return "bool_clause", [list(positive), list(negative)], holds

    def gate(self, xs):
        name, test = self.random.choice([("array_bool_or", any), ("array_bool_and", all)])
        return name, [xs], lambda row: test(truths(xs, row))

    def text(self, shown, goal):
        lines = [
            f"var {kind}: {name}{' :: var_is_introduced' * new}"
            f"{' :: output_var' * (name in shown)};"
            for name, kind, new in self.declarations
        ]
        return "\n".join([*lines, *self.calls, f"solve {goal};"])


def dot(weights, xs, row):
    return sum(a * row[x] for a, x in zip(weights, xs, strict=True))


def truths(xs, row):
    return [row.get(x, x == "true") for x in xs]


def add_sum(s):
    xs = s.some(s.ints, 1, 3)
    weights = [s.random.choice([-2, -1, 1, 1, 3]) for _ in xs]
    offset, sign = s.random.choice([-2, 0, 0, 1]), s.random.choice([-1, 1])
    signed = [sign * a for a in [*weights, -1]]
    y = s.define(
        lambda row: dot(weights, xs, row) + offset,
        lambda y: ("int_lin_eq", [signed, [*xs, y], -sign * offset]),
    )
    if s.chance(0.7):
        relation, weights, xs, limit = s.any_linear(1, 2, ("le", "le", "le", "eq", "ne"))
        s.post(*s.linear(relation, [*weights, s.random.choice([-2, -1, 1])], [*xs, y], limit))


def add_element(s):
    x = s.random.choice(s.ints[:3])
    a, b = s.random.choice([(1, 2), (2, 3), (-1, 4), (-2, 7), (2, 0)])
    y = s.define(lambda row: a * row[x] + b, lambda y: ("int_lin_eq", [[a, -1], [x, y], -b]))
    kind = s.random.choice(["int", "var_int"])
    array = s.random.choices([0, 1, 2, *(s.ints[:3] if kind == "var_int" else [])], k=10)
    first, result = s.random.choice([1, 1, 0, 2]), s.integer((0, 1, 2))

    def holds(row):
        entry = array[row[y] - first] if 0 <= row[y] - first < len(array) else None
        return row.get(entry, entry) == row[result]

    if first == 1:
        s.post(f"array_{kind}_element", [y, array, result], holds)
    else:
        s.post(f"pysolver_{kind}_element", [y, first, array, result], holds)


def add_extrema(s):
    pick = s.random.choice([max, min])
    xs = s.some(s.ints, 1, 1)
    for _ in range(2):
        xs = [xs[0], s.random.choice([*s.ints[:3], 1])]
        pick = s.random.choice([max, min, pick, pick])
        name, is_binary = pick.__name__, s.chance(0.5)

        def call(y, xs=xs, name=name, is_binary=is_binary):
            return (f"int_{name}", [*xs, y]) if is_binary else (f"array_int_{name}imum", [y, xs])

        xs = [s.define(lambda row, xs=xs, pick=pick: pick(row.get(x, x) for x in xs), call)]


def add_twins(s):
    x, y = s.random.choices(s.ints, k=2)
    for _ in range(2):
        s.define(lambda row: row[x] * row[y], lambda z: ("int_times", [x, y, z]))


def add_alias(s):
    if s.bools and s.chance(0.5):
        a, b = s.random.choice(s.bools), s.random.choice([*s.bools, "true"])
        s.post("bool_eq", [a, b], lambda row: len(set(truths([a, b], row))) == 1)
    else:
        x = s.random.choice(s.ints)
        s.define(lambda row: row[x], lambda y: ("int_eq", [y, x]))


def add_parallels(s):
    relation, weights, xs, limit = s.any_linear()
    guards = []
    for _ in range(s.random.randint(2, 3)):
        factor = s.random.choice([1, 1, 2, -1, -1])
        shift = s.random.choice([0, 0, 0, -1, 1])
        relation = relation if relation == "le" else s.random.choice(["eq", "ne"])
        body = s.linear(relation, [factor * a for a in weights], xs, factor * limit + shift)
        if s.chance(0.3):
            s.post(*body)
        else:
            guards.append(s.guarded(body))
    if guards:
        s.post(*s.clause([*guards[:2], s.guarded(s.comparison())], guards[2:]))


def add_logic(s):
    leaves = [s.guarded(s.comparison()) for _ in range(2)]
    if s.chance(0.3):
        leaves.append(s.random.choice([*s.bools, "true", "false"]))
    body = s.gate(leaves) if s.chance(0.8) else s.clause(leaves[1:], leaves[:1])
    tops = [s.guarded(body, ("_reif", "_reif", "_imp")) for _ in range(1 + s.chance(0.3))]
    if s.chance(0.4):
        tops[0] = s.guarded(s.gate([tops[0], s.guarded(s.comparison())]))
    other = s.guarded(s.comparison())
    s.post(*(s.clause([*tops, other]) if s.chance(0.6) else s.clause([other], tops)))


def add_clauses(s):
    while len(s.bools) < 3:
        s.guarded(s.comparison())
    positive, negative = s.some(s.bools, 1, 2), s.some(s.bools, 0, 1)
    s.post(*s.clause(positive, negative))
    s.post(*s.clause(positive + s.some(s.bools, 0, 2), negative if s.chance(0.8) else []))


def add_conversion(s):
    b = s.guarded(s.comparison())
    s.define(lambda row: int(truths([b], row)[0]), lambda y: ("bool2int", [b, y]))


def add_membership(s):
    x = s.random.choice(s.ints)
    for members in s.random.choices([{0, 2}, {1, 2}], k=2):
        s.guarded(("set_in", [x, members], lambda row, members=members: row[x] in members))


def add_row(s):
    s.post(*s.linear(*s.any_linear(3, 3, ("le",))))


STEPS = [add_sum, add_sum, add_extrema, add_twins, add_alias, add_parallels, add_logic]
STEPS += [add_clauses, add_conversion, add_membership, add_row, add_element]


def mixed(s):
    for _ in range(3):
        s.integer(s.random.choice([(0, 1), (0, 1, 2), (-1, 0, 1, 2), (0, 2, 3)]))
    for step in s.random.choices(STEPS, k=s.random.randint(1, 4)):
        if len(s.rows) < 200:
            step(s)


def conflicts(s):
    xs = [s.integer((0, 1)) for _ in range(7)]
    signs = {x: s.random.choice([1, 1, -1]) for x in xs}
    for x, y in combinations(xs, 2):
        if s.chance(0.8):
            weights = [signs[x] * (-1 if s.chance(0.05) else 1), signs[y] * s.random.randint(1, 2)]
            most = sum(a for a in weights if a > 0)
            s.post(*s.linear("le", weights, [x, y], most - 1 - s.chance(0.03)))


def exclusions(s):
    xs = [s.declare("bool", (0, 1)) for _ in range(7)]
    s.integer((0, 1))
    signs = {x: s.chance(0.3) for x in xs}
    for pair in combinations(xs, 2):
        if s.chance(0.8):
            positive = [x for x in pair if signs[x] != s.chance(0.05)]
            s.post(*s.clause(positive, [x for x in pair if x not in positive]))


def implications(s):
    xs = [s.boolean(is_introduced=s.chance(0.5)) for _ in range(5)]
    s.integer((0, 1))
    for _ in range(7):
        a, b = s.random.sample(xs, 2)
        s.post(*(s.clause([a], [b]) if s.chance(0.8) else s.clause([a, b])))


def choices(s):
    xs = [s.integer((0, 1)) for _ in range(9)]
    for _ in range(2):
        members = s.some(xs, 3, 9)
        weights = [s.random.choice([1, 1, -1]) for _ in members]
        limit = s.random.choice([1 - weights.count(-1), weights.count(1) - 1])
        s.post(*s.linear(s.random.choice(["le", "eq"]), weights, members, limit))


def differences(s):
    xs = [s.integer(sorted(s.random.sample(range(5), 3))) for _ in range(6)]
    for x, y in combinations(xs, 2):
        if s.chance(0.4):
            s.post("int_ne", [x, y], lambda row, x=x, y=y: row[x] != row[y])
        elif s.chance(0.8):
            s.post(*s.linear("ne", [1, -1], [x, y], int(s.chance(0.1))))


def orders(s):
    xs = [s.integer(range(-2, 3), is_introduced=s.chance(0.3)) for _ in range(4)]
    point = s.random.choice(s.rows)
    signs = {x: s.random.choice([1, 1, -1]) for x in xs}
    ring = s.random.sample(xs, s.random.randint(3, 4))
    for x, y in zip(ring, ring[1:] + ring[:1], strict=True):
        weights = [signs[x], -signs[y]]
        limit = dot(weights, [x, y], point) + s.chance(0.1) - s.chance(0.05)
        s.post(*s.linear("eq" if s.chance(0.15) else "le", weights, [x, y], limit))
    s.guarded(s.linear(*s.any_linear(2, 2)))


def comparisons(s):
    xs = [s.integer(range(-1, 3)) for _ in range(3)]
    weights = [s.random.choice([-1, 1, 2]) for _ in range(s.random.randint(2, 3))]
    for _ in range(s.random.randint(2, 6)):
        sign, limit = s.random.choice([-1, 1]), s.random.randint(-1, 2)
        relation = s.random.choice(["le", "le", "eq", "ne"])
        body = s.linear(relation, [sign * a for a in weights], xs[: len(weights)], sign * limit)
        s.guarded(body, ("_reif", "_reif", "_reif", "_imp"))


def add_remainder(s, x, divisor):
    point = s.random.choice(s.rows or [{x: 0}])
    rest = int(fmod(point[x], divisor)) + s.chance(0.05)
    s.post("int_mod", [x, divisor, rest], lambda row: fmod(row[x], divisor) == rest)


def residues(s):
    x = s.integer(range(s.random.choice([-120, 0]), 120))
    for divisor in s.random.sample([-13, -4, 6, 9, 10, 11], 2):
        if s.chance(0.5):
            add_remainder(s, x, divisor)
        else:
            a, b = s.random.choice([-2, 1, 3]), s.random.randint(-9, 9)
            y = s.integer(range(-120 // abs(divisor), 120 // abs(divisor)), True)
            s.post(*s.linear("eq", [a, divisor], [x, y], b))


def lattices(s):
    for _ in range(4):
        s.integer(range(-2, 3) if s.chance(0.8) else (-2, 0, 1, 4))
    for _ in range(s.random.randint(1, 2)):
        _, weights, xs, limit = s.any_linear(2, 4)
        s.post(*s.linear("eq", weights, xs, limit - s.chance(0.5)))
        for _ in range(2):  # parallel to one of its terms, on the lattice
            cut, factor = s.random.randint(1, 2), s.random.choice([-2, 1, 1, 3])
            part = [factor * a for a in weights[cut:]]
            near = dot(part, xs[cut:], s.random.choice(s.rows)) if s.rows else 0
            relation = s.random.choice(["le", "le", "eq", "ne"])
            body = s.linear(relation, part, xs[cut:], near + s.random.randint(-1, 1))
            s.post(*body) if s.chance(0.3) else s.guarded(body)


def check(build, seed):
    """Returns the statistics of listing the solutions."""
    s = Sketch(seed)
    build(s)
    names = [name for name, _, _ in s.declarations]
    shown = [name for name, _, new in s.declarations if s.chance(0.1 if new else 0.8)] or names[:1]
    places = [names.index(name) for name in shown]
    expected = sorted({tuple(row[name] for name in shown) for row in s.rows})
    text = s.text(shown, "satisfy")
    with reporting(text, seed):
        for is_on in (False, True):
            run = solve(text, all_solutions=True, presolve=is_on)
            assert sorted(tuple(row[at] for at in places) for row in run.rows) == expected
        assert set(run.rows) <= {tuple(row.values()) for row in s.rows}
    objective = s.random.choice(s.ints)
    text = s.text(shown, f"maximize {objective}")
    with reporting(text, seed):
        found = [row[names.index(objective)] for row in solve(text, presolve=True).rows]
        assert found[-1:] == sorted(row[objective] for row in s.rows)[-1:]
    order = s.some(s.ints, 1, 3)
    text = s.text(shown, f":: int_search({order}, input_order, indomain_min) satisfy")
    with reporting(text, seed):
        rows = solve(text.replace("'", ""), presolve=True).rows
        found = [[row[names.index(x)] for x in order] for row in rows]
        assert found == sorted([row[x] for x in order] for row in s.rows)[:1]
    return run.solver.statistics()


@pytest.mark.parametrize(
    ("build", "count", "rules"),
    [
        (
            mixed,
            400,
            "Aliases Duplicates Views Globals Restored Unused Sums Dominated Tightened Tests",
        ),
        (conflicts, 25, "Clauses Cliques"),
        (exclusions, 25, "Cliques"),
        (implications, 60, "Equivalences"),
        (choices, 60, "AtMostOne"),
        (differences, 25, "AllDifferent"),
        (orders, 60, "Cycles"),
        (comparisons, 80, "Related"),
        (residues, 20, "Congruences"),
        (lattices, 80, "Congruences"),
    ],
)
def test_the_answers_stay_the_same(build, count, rules):
    fired = Counter(key for seed in range(count) for key in check(build, seed))
    assert [rule for rule in rules.split() if fired[f"presolve{rule}"] < 3] == []


def test_a_view_that_indexes_an_array_becomes_a_slice():
    model = read(
        """var 0..2: x; var 1..6: y :: var_is_introduced; var 0..99: z;
        constraint int_lin_eq([2, 1], [x, y], 6);
        constraint array_int_element(y, [10, 20, 30, 40, 50, 60], z);
        solve satisfy;"""
    )
    smaller = normalised(model, OPTIONAL_RULES)
    assert (smaller.constraint_count, smaller.origin(1)) == (1, 1)
    assert smaller.global_at(1).arguments == [(1, 0, 0), 0, [60, 40, 20], (1, 2, 0)]


def test_a_slice_of_constant_booleans_keeps_their_type():
    text = """var 0..2: x :: output_var; var 1..3: y :: var_is_introduced;
        constraint int_lin_eq([1, -1], [x, y], -1);
        constraint array_bool_element(y, [true, false, true], true); solve satisfy;"""
    assert sorted(solve(text, all_solutions=True, presolve=True).rows) == [(0, 1), (2, 3)]


@pytest.mark.parametrize("rule", sorted(OPTIONAL_RULES))
def test_each_rule_can_be_switched_off(rule):
    rules = OPTIONAL_RULES - {rule}
    fired = set()
    builds = mixed, conflicts, implications, choices, differences, orders
    for build, seed in product(builds, range(12)):
        s = Sketch(seed)
        build(s)
        fired |= normalised(read(s.text([], "satisfy")), rules).counts.keys()
    assert rule not in fired
    assert len(fired & rules) >= 6


def test_opposed_rows_refute_the_model_or_become_an_equation():
    text = """var int: x; var int: y; var int: z; constraint int_lin_le([2, 4, 6], [x, y, z], 11);
        constraint int_lin_le([-3, -1, -2], [z, x, y], %d); solve satisfy;"""
    assert normalised(read(text % -6), OPTIONAL_RULES).is_refuted
    model = normalised(read(text % -5), OPTIONAL_RULES)
    assert (model.row(0), model.row(1)[:3]) == (None, ({2: -3, 0: -1, 1: -2}, "=", -5))


def test_the_original_is_untouched():
    for seed in range(30):
        s = Sketch(seed)
        mixed(s)
        model, copy = (read(s.text([], "satisfy")) for _ in range(2))
        normalised(model, OPTIONAL_RULES, keeps_outputs=False)
        for at in range(model.constraint_count):
            assert model.constraint(at) == copy.constraint(at)
        for index in range(model.variable_count):
            assert model.variable(index) == copy.variable(index)


@pytest.mark.parametrize(
    "call",
    [
        "int_lin_le([1, 1], [x], 3)",
        "int_lin_eq_reif([1], [x, y], 3, b)",
        "int_lin_le([x, 1], [x, y], 3)",
        "int_lin_le([1, 1], [x, y], y)",
        "int_eq(x, b)",
        "int_le_imp(x, y, y)",
        "bool_clause(b, [])",
        "array_bool_or([x], b)",
        "int_max(x, [y], y)",
        "pysolver_int_element2d(x, y, 0, 0, 2, [1, 2, 3], x)",
    ],
)
def test_a_bad_call_gets_the_same_error(call):
    text = (
        "var 0..5: x; var 0..5: y :: var_is_introduced; var bool: b;\n"
        f"constraint int_eq(x, y);\nconstraint {call};\nconstraint {call};\nsolve satisfy;"
    )
    messages = []
    for is_on in (False, True):
        with pytest.raises(InputError, match=r"model\.fzn:3:") as error:
            solve(text, presolve=is_on)
        messages.append(str(error.value))
    assert messages[0] == messages[1]


@pytest.mark.parametrize(("a", "b"), [*product([1, 2**19, 2**39, 2**61], repeat=2)])
def test_large_numbers_do_not_wrap(a, b):
    text = f"""var 0..2: x :: output_var; var 0..{2 * a}: y :: var_is_introduced;
        var 0..2: z :: output_var;
        constraint int_lin_eq([{a}, -1], [x, y], 0);
        constraint int_lin_le([{b}, -1], [y, z], {b});
        solve satisfy;"""
    expected = [(x, a * x, z) for x in range(3) for z in range(3) if b * a * x - z <= b]
    assert sorted(solve(text, all_solutions=True, presolve=True).rows) == expected


def test_unbounded_integers_floats_and_sets_pass_through():
    text = """var 1..3: x; var 1..3: y :: var_is_introduced; var int: u; var float: f;
        var set of 1..3: s; var bool: b; var 0..3: m; var 0..3: n;
        constraint int_eq(x, y); constraint int_lin_eq([2, -1], [y, u], 0);
        constraint int2float(u, f); constraint float_le(f, 4.5);
        constraint set_in_reif(y, s, b); constraint set_in(x, s);
        constraint set_card(s, m); constraint set_card(s, n); constraint int_le(n, 1);
        solve maximize u;"""
    run = solve(text, presolve=True)
    assert run.rows[-1][:3] == (2, 2, 4)
    assert run.rows[-1][-3:] == (1, 1, 1)
    assert run.solver.statistics()["presolveRemovedConstraints"] >= 2
