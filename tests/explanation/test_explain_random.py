"""Conflicts and repairs of random MiniZinc models, against brute force."""

import json
from itertools import combinations, product
from random import Random

import pytest
from harness import scaled

from fzn_solver.search.explanation import oracle

ROWS = [*product(range(1, 4), repeat=4)]
HEAD = """include "globals.mzn";
enum K = {A, B, C, D}; array [K] of var 1..3: x; var int: total = sum(x);
"""
NAMES = "ABCD"


def item(random):
    """Its text, and the rows that each of its instances allows."""
    c, v, (a, b) = random.randint(1, 3), random.randint(1, 3), random.sample(range(4), 2)
    some = sorted(random.sample(range(4), random.randint(1, 3)))
    keys = "{" + ", ".join(NAMES[i] for i in some) + "}"

    def each(holds):
        return {f"i = {NAMES[i]}": lambda x, i=i: holds(x, i) for i in some}

    pairs = {
        f"i = {NAMES[i]}, j = {NAMES[j]}": lambda x, i=i, j=j: x[i] != x[j]
        for i, j in combinations(some, 2)
    }
    text, instances = random.choice(
        [
            (f"x[{NAMES[a]}] < x[{NAMES[b]}]", {"": lambda x: x[a] < x[b]}),
            (f"total <= {3 + 2 * c}", {"": lambda x: sum(x) <= 3 + 2 * c}),
            (f"count(x, {v}) >= {c}", {"": lambda x: x.count(v) >= c}),
            (f"exists (i in {keys}) (x[i] = {v})", {"": lambda x: v in [x[i] for i in some]}),
            ("all_different([x[A], x[B], x[D]])", {"": lambda x: len({x[0], x[1], x[3]}) == 3}),
            (f"forall (i in {keys}) (x[i] != {v})", each(lambda x, i: x[i] != v)),
            (f"forall ([x[i] >= {c} | i in {keys}])", each(lambda x, i: x[i] >= c)),
            (
                f"forall (i in K) (if i in {keys} then x[i] = x[{NAMES[a]}] endif)",
                {f"i = {NAMES[i]}": lambda x, i=i: x[i] == x[a] for i in some},
            ),
            (f"forall (i in {keys}) (forall (j in {keys} where i < j) (x[i] != x[j]))", pairs),
        ]
    )
    return text, {label: {*filter(holds, ROWS)} for label, holds in instances.items()}


def unsatisfiable_models(count):
    random = Random(0)
    while count:
        items = [item(random) for _ in range(random.randint(2, 7))]
        allowed = {
            (at, label): rows for at, (_, each) in enumerate(items) for label, rows in each.items()
        }
        if not set(ROWS).intersection(*allowed.values()):
            count -= 1
            lines = [f'constraint :: "{at}" {text};\n' for at, (text, _) in enumerate(items)]
            yield HEAD + "".join(lines), allowed


def members_of(culprits):
    return {(int(each["name"]), label) for each in culprits for label in each["instances"] or [""]}


def solutions(allowed, members):
    return set(ROWS).intersection(*[allowed[member] for member in members])


@pytest.mark.parametrize("means", ["_learn", "_relax", "_start_afresh"])
def test_a_conflict_is_minimal_in_its_items_and_in_their_iterations(explain, monkeypatch, means):
    monkeypatch.setattr(oracle, "STUBBORN", 0)
    if means != "_learn":
        monkeypatch.setattr(oracle.Oracle, "_learn", lambda *_: None)
    if means == "_start_afresh":
        monkeypatch.setattr(oracle.Oracle, "_relax", lambda *_: None)
    for text, allowed in unsatisfiable_models(scaled(12)):
        answer = json.loads(explain(text, "--json").out)
        members = members_of(answer["conflict"])
        assert answer["minimal"] and answer["instances_minimal"], text
        assert not solutions(allowed, members), text
        assert all(solutions(allowed, members - {member}) for member in members), text
        items = {at for at, _ in members}
        for left_out in items:
            assert solutions(allowed, [key for key in allowed if key[0] in items - {left_out}]), (
                text
            )


def test_a_repair_gives_up_the_fewest_items_and_then_the_fewest_iterations(explain):
    def cost(members):
        return len({at for at, _ in members}), len(members)

    for number, (text, allowed) in enumerate(unsatisfiable_models(scaled(20))):
        keep = ["--keep", "0"] * (number % 2)
        answer = json.loads(explain(text + "output [show(x)];", "--relax", "--json", *keep).out)
        broken = {row: {key for key in allowed if row not in allowed[key]} for row in ROWS}
        options = [keys for keys in broken.values() if not keep or all(at for at, _ in keys)]
        if not options:
            assert answer == {"repair": None, "status": "UNSATISFIABLE"}, text
            continue
        members = members_of(answer["repair"])
        assert members == broken[tuple(json.loads(answer["solution"]))], text
        assert members in options and cost(members) == min(map(cost, options)), text
        assert answer["minimal"] and answer["instances_minimal"], text
