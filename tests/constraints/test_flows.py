"""What the catalogue cannot reach: the paper's examples, long arrays, wide domains, bad input."""

from random import Random

import pytest
from catalogue.flows import ENTRIES
from harness import NONE, check_entry, solve
from harness.solving import load, read

from fzn_solver.constraints.flows import network
from fzn_solver.constraints.poster import Poster
from fzn_solver.engine.engine import Engine
from fzn_solver.model.items import InputError

HUGE = 10**18


def flatzinc(domains, call, rest="solve satisfy;"):
    """In `call`, XS stands for all variables but the last, which is Z; LEFT and RIGHT halve XS."""
    names = [f"x{at}" for at in range(len(domains) - 1)]
    half = len(names) // 2
    for word, part in (("XS", names), ("LEFT", names[:half]), ("RIGHT", names[half:])):
        call = call.replace(word, f"[{', '.join(part)}]")
    lines = [
        f"var {domain}: {name} :: output_var;"
        for name, domain in zip([*names, "Z"], domains, strict=True)
    ]
    return "\n".join([*lines, f"constraint pysolver_{call};", rest])


def propagated(domains, call):
    """The bounds after propagation at the root, or None if it fails."""
    model = read(flatzinc(domains, call))
    p = Poster(Engine())
    variables = load(model, p)
    if p.engine.propagate(2**62) != 0:
        return None
    return [(p.lb(variables.var(at)), p.ub(variables.var(at))) for at in range(len(domains))]


def violation(values, call):
    return propagated([f"{value}..{value}" for value in values] + ["0..99"], call)[-1][0]


def test_example_1_of_van_hoeve():
    assert violation([2, 2, 2, 2], "soft_all_different_var(XS, Z)") == 3
    assert violation([2, 2, 2, 2], "soft_all_different_dec(XS, Z)") == 6
    domains = ["1..2"] * 3 + ["2..3"]
    for call in ("soft_all_different_var(XS, Z)", "soft_all_different_dec(XS, Z)"):
        assert propagated([*domains, "0..0"], call) is None
        assert propagated([*domains, "0..1"], call) == [(1, 2)] * 3 + [(3, 3), (1, 1)]
        assert propagated([*domains, "0..2"], call) == [(1, 2)] * 3 + [(2, 3), (1, 2)]


def test_example_2_of_van_hoeve():
    by_variable = "soft_global_cardinality_var(XS, [1, 2], [1, 3], [2, 5], Z)"
    by_value = by_variable.replace("_var", "_val")
    assert violation([1, 1, 2, 1], by_variable) == 2
    assert violation([1, 1, 1, 1], by_value) == 5
    for call in (by_variable, by_value):
        found = propagated(["1..2", "1..1", "1..2", "1..1", "0..1"], call)
        assert found == [(2, 2), (1, 1), (2, 2), (1, 1), (1, 1)]


def test_example_4_of_van_hoeve():
    call = "soft_same(LEFT, RIGHT, Z)"
    assert violation([1, 3, 3, 1, 2, 3], call) == 1
    domains = ["1..3", "3..5", "3..5", "1..2", "1..2", "3..4"]
    assert propagated([*domains, "0..0"], "same(LEFT, RIGHT)") is None
    found = propagated([*domains, "0..1"], call)
    assert (found[0], found[-1]) == ((1, 2), (1, 1))


def test_the_larger_total_counts_when_no_assignment_meets_the_bounds():
    assert violation([1, 1, 1], "soft_global_cardinality_var(XS, [1, 2], [1, 4], [1, 4], Z)") == 4
    assert violation([1, 1, 2], "soft_global_cardinality_var(XS, [1, 2], [0, 0], [0, 0], Z)") == 3


@pytest.mark.parametrize(
    ("call", "expected"),
    [
        ("soft_all_different_var_reif([x0, x1, 1], 1, false)", (1, 1)),
        ("soft_all_different_dec_reif([x0, x1, 1], 2, false)", (1, 1)),
        ("soft_global_cardinality_var_reif(XS, [2], [0], [0], 1, false)", (2, 2)),
        ("soft_global_cardinality_val_reif(XS, [2], [0], [0], 1, false)", (2, 2)),
        ("soft_same_reif(XS, [1, 1], 1, false)", (2, 2)),
        (
            "cost_global_cardinality_reif(XS, [1, 2], [0, 0], [2, 2], [5, 0, 5, 0], 9, false)",
            (1, 1),
        ),
    ],
)
def test_a_negation_prunes_while_two_variables_are_open(call, expected):
    assert propagated(["1..2", "1..2", "0..0"], call)[:2] == [expected] * 2


@pytest.mark.parametrize("context", ["posted", "reified"])
@pytest.mark.parametrize("entry", [e for e in ENTRIES if "cardinality" not in e.name], ids=str)
def test_what_wide_domains_get_instead_of_the_flow(entry, context, monkeypatch):
    monkeypatch.setattr(network, "_LARGEST_DOMAIN", 0)
    check_entry(entry._replace(consistency=NONE, disentailment=NONE, effort=0.2), context)


def test_a_wide_gap_in_the_cover_is_stepped_over():
    call = f"soft_global_cardinality_val(XS, [{-HUGE // 2}, 7], [1, 1], [1, 1], 0)"
    text = flatzinc(["int", "int", "0..0"], call)
    assert sorted(solve(text, all_solutions=True).rows) == [(-HUGE // 2, 7, 0), (7, -HUGE // 2, 0)]


def test_an_unbounded_array_takes_the_values_of_the_other():
    found = propagated(["1..1", "2..3", "int", "2..5", "0..0"], "same(LEFT, RIGHT)")
    assert found[2:4] == [(1, 1), (2, 3)]


def test_sums_of_weights_may_pass_64_bits():
    weights = [8 * HUGE, 9 * HUGE] * 2 + [-8 * HUGE, -7 * HUGE] * 2
    call = f"cost_global_cardinality(XS, [1, 2], [0, 0], [4, 4], {weights}, Z)"
    assert propagated(["1..2"] * 4 + ["-5..5"], call) == [(1, 1)] * 4 + [(0, 5)]


def long_call(name, random, count):
    cover = list(range(1, 7))
    lower = [random.randint(0, 4) for _ in cover]
    upper = [least + random.randint(0, 2) for least in lower]
    if name == "soft_same":
        return "LEFT, RIGHT, Z"
    if name == "cost_global_cardinality":
        weights = [random.randint(-9, 9) for _ in range(count * len(cover))]
        return f"XS, {cover}, {[1] * 6}, {[4] * 6}, {weights}, Z"
    return f"XS, {cover}, {lower}, {upper}, Z" if "cardinality" in name else "XS, Z"


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    "name",
    [
        "soft_all_different_var",
        "soft_all_different_dec",
        "soft_global_cardinality_var",
        "soft_global_cardinality_val",
        "soft_same",
        "cost_global_cardinality",
    ],
)
def test_the_root_bound_of_a_long_array_is_its_optimum(name, seed):
    """Solutions are checked against the meaning, and every reason on the way."""
    random, count = Random(seed), 20
    domains = [str(set(random.sample(range(1, 8), 3))) for _ in range(count)] + ["-200..200"]
    call = f"{name}({long_call(name, random, count)})"
    run = solve(flatzinc(domains, call, "solve minimize Z;"))
    assert run.rows[-1][-1] == propagated(domains, call)[-1][0]


@pytest.mark.parametrize("form", ["{}({})", "{}_reif({}, false)"])
@pytest.mark.parametrize(
    ("name", "arguments", "complaint"),
    [
        ("soft_global_cardinality_var", "XS, [1, 1], [0, 0], [1, 1], Z", "repeats the value 1"),
        ("soft_global_cardinality_val", "XS, [1], [2], [1], Z", "0 <= 2 <= 1"),
        ("soft_global_cardinality_val", "XS, [1], [-1], [1], Z", "0 <= -1 <= 1"),
        ("soft_global_cardinality_val", "XS, [1], [0], [], Z", "0 upper bounds"),
        ("cost_global_cardinality", "XS, [1], [0], [2], [1], Z", "1 weights for 2 variables"),
        ("all_different_sum", "XS, [1], Z", "1 coefficients, but 2 variables"),
        ("same", "XS, [1]", "different lengths"),
        ("soft_same", "XS, [1], Z", "different lengths"),
    ],
)
def test_malformed_arguments_are_refused(name, arguments, complaint, form):
    call = form.format(name, arguments)
    with pytest.raises(InputError, match=complaint):
        propagated(["1..2", "1..2", "0..3"], call)
