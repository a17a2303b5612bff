"""FlatZinc that is large in one way each: every global, and every phase of a solve."""

from __future__ import annotations

import json
import math
import random
import re
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import Any

from fzn_solver.constraints.definition import Type
from fzn_solver.constraints.registry import POSTED, all_forms

Case = tuple[str, Callable[[], str], dict[str, Any]]  # a name, the text, and keywords of `solve`

# The number of variables, and of values.
SHAPES = {"square": (300, 300), "wide": (3000, 3000), "long": (100_000, 10), "vast": (10**5, 10**5)}
CONTEXTS = {"posted": "{}({})", "reified": "{}_reif({}, guard)", "negated": "{}_reif({}, false)"}
STATES = 50

# Arguments by the names of `declarations`, where their types alone would not give sensible ones.
ARGUMENTS = {
    "fzn_bin_packing": "roomy, x, w",
    "fzn_cumulative": "x, s, t, capacity",
    "fzn_cumulatives": "x, s, t, u, [capacity, capacity, capacity], true, 1",
    "fzn_diffn(_nonstrict)?": "x, y, s, t",
    "fzn_disjunctive(_strict)?": "starts, s",
    "fzn_global_cardinality(_closed)?": "x, cover, counts",
    "fzn_global_cardinality_low_up(_closed)?": "x, cover, zeros, shares",
    "fzn_sliding_sum": "window, heavy, window, x",
    "fzn_value_precede_chain_int": "cover, x",
    "fzn_value_precede_int": "1, 2, x",
    "(bool|int|float)_lin_.*": "*, *, roomy",
    "pysolver_.*element2d": "v, k, 1, 1, 100, *, *",
    "pysolver_(subgraph|d?connected|dag)": "nodes, others, 1, b, c",
    "pysolver_d?(reachable|tree)": "nodes, others, 1, b, c, v",
    "pysolver_d?path": "nodes, others, 1, b, c, v, k",
    "pysolver_bounded_d?path": "nodes, others, 1, b, c, 1, 2, w, v",
    "pysolver_steiner": "nodes, others, 1, b, c, w, v",
    "pysolver_dsteiner": "nodes, others, 1, b, c, k, w, v",
    "pysolver_network_flow": "nodes, ring, 1, balances, x",
    "pysolver_network_flow_cost": "nodes, ring, 1, balances, x, w, v",
    "pysolver_bin_packing_capa": "rooms, 1, x, w",
    "pysolver_bin_packing_load": "counts, 1, x, w",
    "pysolver_cost_global_cardinality": "x, cover, zeros, shares, matrix, v",
    "pysolver_cost_mdd": "x, levels, tails, labels, heads, tails, v",
    "pysolver_cost_regular": f"x, {STATES}, 1, moves, 1, 1..{STATES // 2}, moves, v",
    "pysolver_cumulative_opt": "x, s, t, b, capacity",
    "pysolver_diffn(_nonstrict)?_k": "2, x, s",
    "pysolver_disjunctive(_strict)?_opt": "starts, s, b",
    "pysolver_global_sequence": "x, odd, window, 1, window, cover, zeros, shares",
    "pysolver_mdd": "x, levels, tails, labels, heads",
    "pysolver_min_distance": "starts, 2",
    "pysolver_regular": f"x, {STATES}, 1, moves, 1, 1..{STATES // 2}",
    "pysolver_regular_nfa": f"x, {STATES}, 1, choices, 1, 1..{STATES // 2}",
    "pysolver_soft_global_cardinality_va.": "x, cover, zeros, shares, v",
    "pysolver_soft_regular_.*": f"x, {STATES}, width, moves, 1, 1..{STATES // 2}, v",
    "pysolver_stretch(_cyclic)?": "x, cover, ones, shares",
    "pysolver_sum_with_inequalities": "x, lefts, rights, gaps, v",
    "pysolver_table_bool": "b, bits",
    "pysolver_table_int": "x, cells",
    "pysolver_table_opt": "b, x, bits, cells",
    "pysolver_value_precede_chain_opt": "cover, b, x",
}
# Otherwise the arguments of one type take these in turn.
BY_TYPE = {
    "array of var int": ["x", "y"],
    "array of var bool": ["b", "c"],
    "array of var float": ["f"],
    "array of var set of int": ["sets"],
    "array of int": ["w"],
    "array of bool": ["flags"],
    "array of float": ["reals"],
    "array of set of int": ["spans"],
    "var int": ["v", "k"],
    "var bool": ["truth"],
    "var float": ["real"],
    "var set of int": ["one", "two", "three"],
    "int": ["1"],
    "bool": ["true"],
    "set of int": ["odd"],
}


def array(kind: str, members: Iterable[object]) -> str:
    texts = [str(member).lower() for member in members]
    return f"array [1..{len(texts)}] of {kind}: {{}} = [{','.join(texts)}];"


def variables(count: int, domain: str) -> str:
    return f"array [1..{count}] of var {domain}: {{}};"


def declarations(n: int, d: int) -> dict[str, Callable[[], str]]:
    """Each has `{}` for its name. Tables of constants stop at about a million cells."""
    rng = random.Random(0)
    share, rows = 2 * n // d + 1, max(3, 10**6 // n)
    layers = range(1, 2 * n + 1)  # two nodes a level

    def drawn(count: int, lo: int, hi: int) -> list[int]:
        return rng.choices(range(lo, hi + 1), k=count)

    def spans(count: int, most: int) -> str:
        return array("set of int", [f"{lo}..{min(lo + 3, most)}" for lo in drawn(count, 1, most)])

    return {
        **dict.fromkeys(["x", "y"], lambda: variables(n, f"1..{d}")),
        **dict.fromkeys(["s", "t", "u"], lambda: variables(n, "1..3")),
        **dict.fromkeys(["b", "c"], lambda: variables(n, "bool")),
        **dict.fromkeys(["v", "k"], lambda: f"var 0..{n * d}: {{}};"),
        **dict.fromkeys(["guard", "truth"], lambda: "var bool: {};"),
        **dict.fromkeys(["one", "two", "three"], lambda: f"var set of 1..{n}: {{}};"),
        "f": lambda: variables(n, f"0.0..{d}.0"),
        "real": lambda: f"var 0.0..{d}.0: {{}};",
        "sets": lambda: variables(min(n, 10**6 // d), f"set of 1..{d}"),
        "starts": lambda: variables(n, f"1..{3 * n}"),
        "counts": lambda: variables(d, f"0..{9 * share}"),
        "capacity": lambda: f"var 3..{4 * share}: {{}};",
        "width": lambda: f"int: {{}} = {min(d, 10_000)};",
        "roomy": lambda: f"int: {{}} = {6 * n};",
        "window": lambda: f"int: {{}} = {n // 3};",
        "heavy": lambda: f"int: {{}} = {n * d // 6};",
        "odd": lambda: f"set of int: {{}} = {{{','.join(map(str, range(1, d, 2)))}}};",
        "w": lambda: array("int", drawn(n, 1, 9)),
        "flags": lambda: array("bool", map(bool, drawn(n, 0, 1))),
        "reals": lambda: array("float", map(float, drawn(n, 1, d))),
        "spans": lambda: spans(n, d),
        "cover": lambda: array("int", range(1, d + 1)),
        "zeros": lambda: array("int", [0] * d),
        "ones": lambda: array("int", [1] * d),
        "shares": lambda: array("int", [share] * d),
        "rooms": lambda: array("int", [5 * share] * d),
        "matrix": lambda: array("int", drawn(min(n * d, 10**6), 0, 9)),
        "cells": lambda: array("int", drawn(rows * n, 1, d)),
        "bits": lambda: array("bool", map(bool, drawn(rows * n, 0, 1))),
        "moves": lambda: array("int", drawn(STATES * min(d, 10_000), 0, STATES)),
        "choices": lambda: spans(STATES * min(d, 3000), STATES),
        "levels": lambda: array("int", [(node + 1) // 2 for node in layers]),
        "tails": lambda: array("int", [node for node in layers for _ in range(2)]),
        "heads": lambda: array(
            "int",
            [
                (to + 2 + (node - 1) // 2 * 2) * (node < 2 * n - 1)
                for node in layers
                for to in (1, 2)
            ],
        ),
        "labels": lambda: array("set of int", [f"1..{d // 2}", f"{d // 2 + 1}..{d}"] * 2 * n),
        "nodes": lambda: array("int", range(1, n + 1)),
        "others": lambda: array("int", drawn(n, 1, n)),
        "ring": lambda: array("int", [*range(2, n + 1), 1]),
        "balances": lambda: array("int", [0] * n),
        "lefts": lambda: array("int", range(1, n)),
        "rights": lambda: array("int", range(2, n + 1)),
        "gaps": lambda: array("int", [0] * (n - 1)),
    }


def arguments_of(name: str, signature: tuple[Type, ...]) -> str:
    given = next((ARGUMENTS[key] for key in ARGUMENTS if re.fullmatch(key, name)), "*")
    if "*" not in given:
        return given
    chosen = given.split(", ") if given != "*" else ["*"] * len(signature)
    for at, kind in enumerate(signature):
        if chosen[at] == "*":
            names = BY_TYPE[str(kind)]
            chosen[at] = names[signature[:at].count(kind) % len(names)]
    return ", ".join(chosen)


def model_of(call: str, n: int, d: int) -> str:
    known = declarations(n, d)
    names = [name for name in dict.fromkeys(re.findall(r"\w+", call)) if name in known]
    lines = [known[name]().replace("{}", name, 1) for name in names]
    return "\n".join([*lines, f"constraint {call};", "solve satisfy;"])


def global_cases(shapes: dict[str, tuple[int, int]] = SHAPES) -> Iterator[Case]:
    for name, forms in sorted(all_forms().items()):
        for form in forms.values():
            is_large = any(kind.is_array or "set of int" in kind for kind in form.signature)
            if form.context == POSTED and is_large:
                arguments = arguments_of(name, form.signature)
                for shape, (n, d) in shapes.items():
                    for context, pattern in CONTEXTS.items():
                        call = pattern.format(name, arguments)
                        yield f"{name}/{shape}/{context}", partial(model_of, call, n, d), {}


def lines(pattern: str, count: int) -> str:
    """`{0}` counts from 1, and `{1}` is one ahead."""
    return "".join([pattern.format(at, at + 1) + "\n" for at in range(1, count + 1)])


def numbers(count: int, step: int = 1) -> str:
    values = list(range(1, step * count + 1, step))
    random.Random(0).shuffle(values)
    return ",".join(map(str, values))


def hard_equations() -> str:
    """Keeps the search busy, so that each tactic gets its turn."""
    rng = random.Random(0)
    rows = [rng.choices(range(100), k=41) for _ in range(5)]
    equations = [f"constraint int_lin_eq({row}, p, {sum(row) // 2});\n" for row in rows]
    return "array [1..41] of var 0..1: p;\n" + "".join(equations)


def knapsacks(n: int, rows: int, length: int, most: int) -> str:
    rng = random.Random(0)
    text = [f"array [1..{n}] of var 0..{most}: x;\nvar 0..{10 * n * most}: total;\n"]
    for _ in range(rows):
        terms = ",".join(f"x[{at}]" for at in rng.sample(range(1, n + 1), length))
        weights = rng.choices(range(1, 10), k=length)
        text.append(f"constraint int_lin_le({weights}, [{terms}], {2 * length * most});\n")
    terms = ",".join(f"x[{at}]" for at in range(1, n + 1))
    profits = [*rng.choices(range(1, 10), k=n), -1]
    return "".join(text) + f"constraint int_lin_eq({profits}, [{terms},total], 0);\n"


def as_json(**members: object) -> str:
    empty = {"variables": {}, "constraints": [], "solve": {"method": "satisfy"}}
    return json.dumps(empty | members)


def phase_cases(n: int = 10**6) -> Iterator[Case]:
    """Each has about `n` parts, or ten times as many if they are small."""
    x = f"array [1..{n + 1}] of var 0..9: x;\n"
    b = f"array [1..{n + 1}] of var bool: b;\n"
    side, tenth = math.isqrt(n), n // 10
    shown = f"array [1..{3 * n}] of var 0..0: x :: output_array([1..{3 * n}]);"
    integer = {"type": "int", "domain": [[0, 9]]}
    texts: dict[str, Callable[[], str]] = {
        "array": lambda: f"array [1..{10 * n}] of int: a = [{'7,' * (10 * n - 1)}7];",
        "array_for_grammar": lambda: f"array [1..{n}] of int: a = [{'0x7,' * (n - 1)}7];",
        "comment": lambda: f"/*{' * ' * 30 * n}*/",
        "comments_for_grammar": lambda: "int: a = 0x1" + " % no\n" * 10 * n + ";",
        "string": lambda: 'string: s = "' + "a\\n" * 3 * n + '";',
        "name": lambda: f"var 0..1: {'a' * 50 * n} :: output_var;",
        "set": lambda: f"set of int: s = {{{numbers(3 * n, 2)}}};",
        "domain": lambda: f"var {{{numbers(2 * n, 2)}}}: v;",
        "float_domain": lambda: f"var {{0.5,{numbers(n, 2)}}}: v;",
        "shared_domain": lambda: f"array [1..{10 * side}] of var {{{numbers(10 * side, 2)}}}: v;",
        "narrowed_domains": lambda: (
            f"array [1..{10 * side}] of var int: v;\n"
            f"array [1..{10 * side}] of var {{{numbers(10 * side, 2)}}}: w = v;"
        ),
        "renamed_array": lambda: x + lines(f"array [1..{n + 1}] of var 0..8: y{{0}} = x;", side),
        "late_declarations": lambda: lines("var 0..9: v{0} = v{1};", n) + f"var 0..9: v{n + 1};",
        "integers": lambda: f"array [1..{10 * n}] of var 0..9: x;",
        "booleans": lambda: f"array [1..{10 * n}] of var bool: x;",
        "unbounded": lambda: f"array [1..{2 * n}] of var int: x;",
        "floats": lambda: f"array [1..{n}] of var 0.0..9.0: x;",
        "sets": lambda: f"array [1..16] of var set of 1..{n}: x;",
        "small_sets": lambda: f"array [1..{n}] of var set of 1..2: x;",
        "outputs": lambda: shown,
        "scalar_outputs": lambda: lines("var 0..0: v{0} :: output_var;", n),
        "set_outputs": lambda: lines(f"set of int: s{{0}} :: output_var = 1..{tenth};", side),
        "aliases": lambda: x + lines("constraint int_eq(x[{0}], x[{1}]);", n),
        "inequalities": lambda: x + lines("constraint int_le(x[{0}], x[{1}]);", n),
        "disequalities": lambda: x + lines("constraint int_ne(x[{0}], x[{1}]);", n),
        "sums": lambda: x + lines("constraint int_lin_eq([1,1,-1], [x[{0}],x[{1}],x[1]], 0);", n),
        "products": lambda: x + lines("constraint int_times(x[{0}], x[1], x[{1}]);", tenth),
        "clauses": lambda: b + lines("constraint bool_clause([], [b[{0}],b[{1}]]);", n),
        "shared_array": lambda: b + lines("constraint bool_clause(b, [b[{0}]]);", side),
        "falling_bounds": lambda: (
            f"{b}var -{n}..0: v;\n" + lines("constraint int_le_reif(v, -{0}, b[{0}]);", n)
        ),
        "falling_values": lambda: (
            f"{b}var -{n}..0: v;\n" + lines("constraint int_eq_reif(v, -{0}, b[{0}]);", n)
        ),
        "clique": lambda: (
            x
            + "".join(
                lines(f"constraint int_ne(x[{{0}}], x[{last}]);", last - 1)
                for last in range(2, side)
            )
        ),
    }
    for name, text in texts.items():
        yield f"text/{name}", lambda text=text: text() + "\nsolve satisfy;", {}
    documents: dict[str, Callable[[], str]] = {
        "array": lambda: as_json(arrays={"a": {"a": [7] * 10 * n}}),
        "string": lambda: as_json(arrays={"a": {"a": [{"string": "é\n" * 3 * n}]}}),
        "ignored": lambda: as_json(notes=[[{}]] * 5 * n),
        "domain": lambda: as_json(
            variables={"v": {"type": "int", "domain": [[2 * at, 2 * at] for at in range(n)]}}
        ),
        "variables": lambda: as_json(
            variables={f"v{at}": integer for at in range(n // 3)},
            output=[f"v{at}" for at in range(n // 3)],
        ),
        "constraint": lambda: as_json(
            constraints=[{"id": "bool_clause", "args": [[True] * 5 * n, []]}]
        ),
    }
    for name, text in documents.items():
        yield f"json/{name}", text, {}
    phases = ",".join(["int_search(x, first_fail, indomain_min)"] * 100)
    goals = {
        "first_fail": x + "solve :: int_search(x, first_fail, indomain_median) satisfy;",
        "phases": x + f"solve :: seq_search([{phases}]) satisfy;",
        "warm_start": x + "solve :: warm_start(x, x) satisfy;",
    }
    for name, goal in goals.items():
        yield f"search/{name}", goal.__str__, {}
    yield (
        "search/listing",
        lambda: shown.replace("0..0", "0..1") + "solve satisfy;",
        {"all_solutions": True},
    )
    rows = {
        "wide": (tenth // 9, 1, tenth // 9, 4000),
        "sparse": (tenth, tenth, 5, 9),
        "dense": (side, side, side // 2, 1),
    }
    for name, sizes in rows.items():
        for goal, busy in (("maximize total", ""), ("satisfy", hard_equations())):
            text = partial(
                lambda *parts: knapsacks(*parts[0]) + parts[1], sizes, f"{busy}solve {goal};"
            )
            yield f"tactics/{name}/{goal.split()[0]}", text, {"free_search": True}
    chain = (
        lines("constraint int_lt(v[{0}], v[{1}]);", tenth) + f"constraint int_lt(v[{tenth}], v[1]);"
    )
    cycle = f"array [1..{tenth + 1}] of var 0..{n}: v;\n{chain}\nsolve satisfy;"
    yield "explain/cycle", cycle.__str__, {"explain": True}
