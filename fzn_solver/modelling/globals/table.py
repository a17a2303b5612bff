"""Each global: its names, its parameters in MiniZinc's order, and what it calls.

`forms.py` explains the notation. The first form that takes the arguments is chosen. An optional
form has the suffix `_opt`, and ends with a condition for each variable that says if it is present.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from fzn_solver.constraints.cardinality.covers import require_quotas
from fzn_solver.constraints.definition import require
from fzn_solver.model.intset import IntSet
from fzn_solver.modelling.expressions import Condition, Function, SetVariable, logical
from fzn_solver.modelling.globals import automata, compositions, graphs, optional
from fzn_solver.modelling.globals.automata import cells
from fzn_solver.modelling.globals.forms import Target, call

Row = tuple[str, str, Target]
Build = Callable[..., Condition]

X, XN = "x: [] var int", "x: [n] var int"
PRESENT = "present: [n] var bool"
QUOTAS = "cover: [m] int, lbound: [m] int, ubound: [m] int"
COST = "cost: var int"
FILTERED, COMPARED = ("bool", "int"), ("number", "set")  # the kinds with and without filters


def _builder(target: Target) -> Build:
    return partial(call, target) if isinstance(target, str) else target


def _arranged(target: Target, arrange: Callable[..., tuple[Any, ...]]) -> Build:
    build = _builder(target)
    return lambda *arguments: build(*arrange(*arguments))


def _checked(target: Target, check: Callable[..., object], start: int, stop: int | None) -> Build:
    """The check takes a slice of the arguments."""

    def build(*arguments: Any) -> Condition:
        check(*arguments[start:stop])
        return _builder(target)(*arguments)

    return build


def _distinct() -> Iterator[Row]:
    names = "all_different alldifferent"
    yield names, X, "fzn_all_different_int"
    yield names, "x: [] var set", compositions.all_different
    yield "all_different_opt alldifferent_opt", f"{XN}, {PRESENT}", optional.all_different
    name, zero = "fzn_alldifferent_except", IntSet.of([0])
    yield f"{names} all_different_except alldifferent_except", f"{X}, vs: set", name
    yield "all_different_except_0 alldifferent_except_0", X, lambda x: call(name, x, zero)
    yield "symmetric_all_different", f"{XN} in n", "pysolver_symmetric_all_different x first"
    yield "all_equal", X, "fzn_all_equal_int"
    yield "all_equal", "x: [] var set", compositions.all_equal
    yield "nvalue", f"k: var int, {X}", "fzn_nvalue"
    yield "nvalue_opt", f"k: var int, {XN}, {PRESENT}", optional.nvalue
    maps, taken = "f: [n] var int in m, invf: [m] var int in n", "f first invf first"
    yield "inverse", "f: [n] var int in n, invf: [n] var int in n", f"pysolver_inverse {taken}"
    yield "inverse_in_range", maps, f"pysolver_inverse_in_range {taken}"
    flags = "f_present: [n] var bool, invf_present: [m] var bool"
    yield "inverse_opt", f"{maps}, {flags}", optional.inverse
    yield "circuit", f"{XN} in n", "pysolver_circuit x first"
    yield "circuit_opt", f"{XN} in n, {PRESENT}", "pysolver_circuit_opt present x first"
    yield "subcircuit", f"{XN} in n", "pysolver_subcircuit x first"
    yield "all_disjoint", "x: [] var set", "fzn_all_disjoint"
    yield "disjoint", "s: var set, t: var set", lambda s, t: call("fzn_all_disjoint", [s, t])
    yield "partition_set", "x: [] var set, universe: set", "fzn_partition_set"


def _counting() -> Iterator[Row]:
    relations = {"eq": "eq", "neq": "ne", "leq": "le", "lt": "lt", "geq": "ge", "gt": "gt"}
    synonyms = {"eq": "exactly", "leq": "at_least atleast", "geq": "at_most atmost"}
    for suffix, relation in relations.items():
        names, name = f"count_{suffix}" + " count" * (suffix == "eq"), f"fzn_count_{suffix}"
        compared = partial(compositions.count, getattr(operator, relation))
        targets: list[Target] = [f"{name}_bool", name, compared, compared]
        for kind, target in zip(FILTERED + COMPARED, targets, strict=True):
            counted = f"x: [] var {kind}, y: var {kind}"
            yield names, f"{counted}, c: var int", target
            count_last = _arranged(target, lambda c, x, y: (x, y, c))
            yield synonyms.get(suffix, ""), f"c: var int, {counted}", count_last
        names = " ".join(f"{each}_opt" for each in names.split())
        yield names, f"{XN}, y: var int, c: var int, {PRESENT}", partial(optional.count, name)
    for kind in FILTERED + COMPARED:
        target = f"fzn_member_{kind}" if kind in FILTERED else compositions.member
        yield "member", f"x: [] var {kind}, y: var {kind}", target
    yield "member", "x: var set, y: var int", lambda x, y: compositions.is_among(y, x)
    yield "among", f"k: var int, {X}, v: set", "fzn_among"
    window = "low: int, up: int, seq: nat"
    yield "sliding_sum", f"{window}, {X}", "fzn_sliding_sum"
    yield "sliding_among", f"{window}, {X}, v: set", compositions.sliding_among
    yield "sliding_among", f"{window}, x: [] var bool, v: bool", compositions.sliding_among
    name, exact = "global_cardinality", "cover: [m] int, counts: [m] var int"
    for closed in ("", "_closed"):
        on_sets = partial(compositions.cardinality, bool(closed))
        on_options = partial(optional.cardinality, bool(closed))
        for form, counts in ("", exact), ("_low_up", QUOTAS):
            names = " ".join({name + closed, name + form + closed})
            yield names, f"{X}, {counts}", f"fzn_{name}{form}{closed}"
            yield names, f"x: [] var set, {counts}", on_sets
            yield f"{name}{closed}_opt", f"{XN}, {counts}, {PRESENT}", on_options


def _ordering() -> Iterator[Row]:
    for strictly, less, greater in ("", "lesseq", "greatereq"), ("strictly_", "less", "greater"):
        for kind in FILTERED + COMPARED:
            rising: Target = partial(compositions.increasing, bool(strictly))
            lex: Target = partial(compositions.lex_less, bool(strictly))
            if kind in FILTERED:
                rising, lex = f"fzn_{strictly}increasing_{kind}", f"fzn_lex_{less}_{kind}"
            x, y = f"x: [] var {kind}", f"y: [] var {kind}"
            yield f"{strictly}increasing", x, rising
            yield f"{strictly}decreasing", x, _arranged(rising, lambda x: (x[::-1],))
            yield f"lex_{less} {'lex_lt' if strictly else 'lex_leq'}", f"{x}, {y}", lex
            yield f"lex_{greater}", f"{x}, {y}", _arranged(lex, lambda x, y: (y, x))
            if isinstance(lex, str):
                matrix = f"x: [n,m] var {kind}"
                names = f"lex_chain_{less}" + " lex_chain" * (not strictly)
                yield names, matrix, partial(compositions.lex_chain, lex, 1)
                yield f"lex_chain_{greater}", matrix, partial(compositions.lex_chain, lex, -1)
                names = "lex2_strict strict_lex2" if strictly else "lex2"
                yield names, matrix, partial(compositions.lex2, lex)
        name = f"pysolver_{strictly}increasing_opt"
        yield f"{strictly}increasing_opt", f"{XN}, {PRESENT}", f"{name} present x"
        falling = _arranged(name, lambda x, present: (present[::-1], x[::-1]))
        yield f"{strictly}decreasing_opt", f"{XN}, {PRESENT}", falling
    for kind in ("int", "set"):
        x = f"x: [] var {kind}"
        yield "value_precede", f"s: int, t: int, {x}", f"fzn_value_precede_{kind}"
        yield "value_precede_chain", f"c: [] int, {x}", f"fzn_value_precede_chain_{kind}"
    name = "pysolver_value_precede_chain_opt"
    yield "value_precede_chain_opt", f"c: [] int, {XN}, {PRESENT}", f"{name} c present x"
    pair = _arranged(name, lambda s, t, x, present: ([s, t], present, x))
    yield "value_precede_opt", f"s: int, t: int, {XN}, {PRESENT}", pair
    yield "seq_precede_chain", X, "fzn_seq_precede_chain_int"
    yield "seq_precede_chain", "x: [] var set", _growing_sets
    yield "sort", f"{XN}, y: [n] var int", "fzn_sort"
    order = "p: [n] var int in n"
    yield "arg_sort", f"{XN}, {order}", "pysolver_arg_sort x first p"
    ranked = partial(compositions.on_ranks, "pysolver_arg_sort")
    yield "arg_sort", f"x: [n] var number, {order}", ranked
    for pick in (max, min):
        names, name = f"{pick.__name__}imum", f"pysolver_arg_{pick.__name__}"
        yield names, "m: var number, x: [] var number", partial(_extreme, pick)
        for kind in FILTERED:
            x = f"x: [n] var {kind}, i: var int in n"
            yield f"{names}_arg", x, f"{name}_{kind} x first i"
            among_present = partial(optional.best_place, f"{name}_{kind}_opt")
            yield f"{names}_arg_opt", f"{x}, {PRESENT}", among_present
        ranked = partial(compositions.on_ranks, f"{name}_int")
        yield f"{names}_arg", "x: [n] var number, i: var int in n", ranked


def _growing_sets(sets: list[Any]) -> Condition:
    universes = [s._universe if isinstance(s, SetVariable) else s for s in sets]
    may_start_empty = any(universe.ranges[0][0] < 1 for universe in universes if universe)
    return call("pysolver_seq_precede_chain_set", sets, may_start_empty)


def _extreme(pick: Callable[..., Any], result: Any, xs: list[Any]) -> Condition:
    require(bool(xs), "`x` needs at least one value")
    return logical(Function(pick, xs) == result)


def _extensional() -> Iterator[Row]:
    for kind in FILTERED:
        yield "table", f"x: [n] var {kind}, t: [m,n] {kind}", partial(automata.table, kind)
    yield "table", f"{XN}, t: [m,n] opt int", automata.table_opt
    yield "table_opt", f"{XN}, t: [m,n] opt int, {PRESENT}", automata.table_opt
    for name, move, costs in (
        ("regular", "int", ""),
        ("regular_nfa", "set", ""),
        ("cost_regular", "int", ", c: [Q,S] int, C: var int"),
        ("soft_regular_var", "int", f", {COST}"),
        ("soft_regular_edit", "int", f", {COST}"),
    ):
        for letters in ("int", "set"):
            machine = f"Q: int, S: {letters}, d: [Q,S] {move}, q0: int, F: set"
            yield name, f"{X}, {machine}{costs}, first", partial(automata.automaton, name)
    for name, move in ("regular", "opt int in Q"), ("regular_nfa", "set"):
        machine = f"d: [Q,S] {move}, q0: int in Q, F: set"
        yield name, f"{X} in S, {machine}", partial(automata.indexed_automaton, name)
    edges = f"{X}, N: int, level: [N] int, E: int, from: [E] int, label: [E] set"
    yield "mdd mdd_nondet", f"{edges}, to: [E] int, first", automata.diagram
    yield (
        "cost_mdd",
        f"{edges}, cost: [E] int, to: [E] int, total: var int, first",
        automata.diagram,
    )


def _scheduling() -> Iterator[Row]:
    tasks = "s: [n] var extent, d: [n] var extent"
    for name in ("disjunctive", "disjunctive_strict"):
        yield name, tasks, f"fzn_{name}"
        yield f"{name}_opt", f"{tasks}, {PRESENT}", f"pysolver_{name}_opt"
    tasks += ", r: [n] var extent"
    yield "cumulative", f"{tasks}, b: var extent", "fzn_cumulative"
    name = "pysolver_cumulative_opt s d r present b"
    yield "cumulative_opt", f"{tasks}, b: var extent, {PRESENT}", name
    tasks += ", machine: [n] var int in m, b: [m] var extent"
    yield "cumulatives", tasks, _arranged("fzn_cumulatives", lambda *a: (*a[:-1], True, a[-1]))
    yield "cumulatives", f"{tasks}, is_upper: bool", "fzn_cumulatives"
    for side in ("", ", is_upper: bool"):
        yield "cumulatives_opt", f"{tasks}{side}, {PRESENT}", optional.cumulatives


def _packing() -> Iterator[Row]:
    items = "bin: [n] var int, w: [n] nat"
    yield "bin_packing", f"c: nat, {items}", "fzn_bin_packing"
    yield "bin_packing_opt", f"c: nat, {items}, {PRESENT}", optional.bin_packing
    for kind, limit in ("capa", "nat"), ("load", "var int"):
        name, bins = (
            f"bin_packing_{kind}",
            f"{kind}: [m] {limit}, bin: [n] var int in m, w: [n] nat",
        )
        yield name, bins, f"pysolver_{name} {kind} first bin w"
        yield f"{name}_opt", f"{bins}, {PRESENT}", partial(optional.numbered_bins, kind)
    yield "knapsack", f"w: [n] int, p: [n] int, {XN}, W: var int, P: var int", "fzn_knapsack"
    rectangles = ", ".join(f"{name}: [n] var extent" for name in ("x", "y", "dx", "dy"))
    boxes = "box_posn: [n,k] var extent, box_size: [n,k] var extent"
    for name in ("diffn", "diffn_nonstrict"):
        yield name, rectangles, f"fzn_{name}"
        yield f"{name}_k", boxes, partial(_boxes, f"pysolver_{name}_k")


def _boxes(name: str, origins: list[list[Any]], sizes: list[list[Any]]) -> Condition:
    if not origins or not origins[0]:
        return logical(len(origins) < 2)
    return call(name, len(origins[0]), cells(origins), cells(sizes))


def _piecewise() -> Iterator[Row]:
    def segments(*columns: list[float]) -> None:
        from fzn_solver.constraints.floats.segments import between_knots, over_intervals

        check: Callable[..., object] = between_knots if len(columns) == 2 else over_intervals
        check(*columns)

    for suffix, names in ("", "xi vi"), ("_non_continuous", "x_start x_end v_start v_end"):
        columns = ", ".join(f"{name}: [n] float" for name in names.split())
        build = _checked(f"fzn_piecewise_linear{suffix}", segments, 2, None)
        yield "piecewise_linear", f"x: var float, y: var float, {columns}", build


def _extras() -> Iterator[Row]:
    """Those of pysolver.mzn; its automata are with the others."""
    for name, parameters in {
        "soft_all_different_var": f"{X}, {COST}",
        "soft_all_different_dec": f"{X}, {COST}",
        "soft_same": f"{XN}, y: [n] var int, {COST}",
        "same": f"{XN}, y: [n] var int",
        "all_different_sum": f"{XN}, coefficient: [n] int, {COST}",
        "at_least_nvalue": f"k: var int, {X}",
        "at_most_nvalue": f"k: var int, {X}",
    }.items():
        yield name, parameters, f"pysolver_{name}"
    runs = "cover: [m] int, shortest: [m] int, longest: [m] int"
    for name, parameters in {
        "soft_global_cardinality_var": f"{X}, {QUOTAS}, {COST}",
        "soft_global_cardinality_val": f"{X}, {QUOTAS}, {COST}",
        "stretch": f"{X}, {runs}",
        "stretch_cyclic": f"{X}, {runs}",
    }.items():
        yield name, parameters, _checked(f"pysolver_{name}", require_quotas, 1, 4)
    name = "pysolver_global_cardinality_bc_plus"
    yield name, f"{X}, {QUOTAS}", name
    name = "cost_global_cardinality"
    priced = _arranged(f"pysolver_{name}", lambda *a: (*a[:4], cells(a[4]), a[5]))
    weights = f"weight: [n,m] int, {COST}"
    yield name, f"{XN}, {QUOTAS}, {weights}", _checked(priced, require_quotas, 1, 4)
    window = "values: set, q: int, least: nat, most: nat"
    sequence = _checked("pysolver_global_sequence", _require_windows, 2, None)
    yield "global_sequence", f"{X}, {window}, {QUOTAS}", sequence
    gaps = "left: [m] int in n, right: [m] int in n, gap: [m] int"
    yield "sum_with_inequalities", f"{XN}, {gaps}, total: var int", _sum_with_inequalities
    spaced = _checked("pysolver_min_distance", _require_distance, 1, None)
    yield "min_distance", "x: [] var extent, k: int", spaced
    yield "cycle", "k: var int, succ: [n] var int in n", "pysolver_cycle"


def _require_windows(width: int, least: int, most: int, *quotas: list[int]) -> None:
    require(width > 0, f"`q` must be at least 1, not {width}")
    require(least <= most, f"`least` is {least}, but `most` only {most}")
    require_quotas(*quotas)


def _require_distance(distance: int) -> None:
    require(abs(distance) <= 2**60, "`k` must lie within +-2^60")


def _sum_with_inequalities(
    xs: list[Any], left: list[int], right: list[int], *rest: Any
) -> Condition:
    gaps, total, first = rest
    sides = [[at - first + 1 for at in side] for side in (left, right)]
    return call("pysolver_sum_with_inequalities", xs, *sides, gaps, total)


TABLE: list[Row] = [
    *_distinct(),
    *_counting(),
    *_ordering(),
    *_extensional(),
    *_scheduling(),
    *_packing(),
    *graphs.rows(),
    *_piecewise(),
    *_extras(),
    ("xorall", "x: [] var bool", "array_bool_xor"),
]
