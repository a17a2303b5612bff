"""The checks themselves: each kind of mistake must be caught."""

import operator
from pathlib import Path

import pytest
from compiling import compiled
from harness import BOUNDS, CONTEXTS, DOMAIN, Entry, check_entry, solve

from fzn_solver.api import SolverError
from fzn_solver.constraints import registry
from fzn_solver.constraints.builtins.comparison import INT_GE, INT_LE, INT_LT
from fzn_solver.constraints.definition import VAR, Constraint


@pytest.fixture(scope="module")
def faulty_less(tmp_path_factory):
    text = Path(__file__).with_name("faulty_less.py").read_text("utf-8")
    return compiled("faulty_less", text, tmp_path_factory.mktemp("faulty"))


@pytest.fixture
def register(monkeypatch):
    """Registers `less`, which means x < y, for the length of a test."""

    def enter(post, negation=INT_GE.post):
        constraint = Constraint("less", (VAR, VAR), operator.lt, post, negation)
        contexts = {"": registry.POSTED, "_reif": registry.REIFIED, "_imp": registry.IMPLIED}
        for suffix, context in contexts.items():
            form = registry.Form(constraint, context)
            monkeypatch.setitem(registry._forms, f"less{suffix}", {len(form.signature): form})

    return enter


@pytest.fixture
def register_filter(register, faulty_less):
    return lambda mistake: register(lambda p, x, y: p.add(faulty_less.Less(x, y, mistake)))


def less(**claims):
    def generate(draw):
        return [draw.new_var(draw.sample(range(9), 6)) for _ in range(2)]

    return Entry("less", generate, **claims)


@pytest.mark.parametrize("context", CONTEXTS)
def test_a_right_filter_passes(register_filter, context):
    register_filter("none")
    check_entry(less(consistency=DOMAIN, disentailment=DOMAIN), context)


@pytest.mark.parametrize(
    ("mistake", "context", "complaint"),
    [
        ("forgets a premise", "posted", r"inferred v\d+ >= \d from nothing, but the arguments"),
        ("names a false premise", "posted", "which did not hold"),
        ("looks ahead", "posted", "which did not hold"),
        ("weakens too far", "posted", r"inferred v\d+ <= \d from .*, but the arguments"),
        ("ignores the guard", "implied", "pruned while its guard was open"),
        ("oversleeps", "posted", "not bounds consistent"),
    ],
)
def test_a_wrong_propagator_fails(register_filter, mistake, context, complaint):
    register_filter(mistake)
    with pytest.raises((SolverError, AssertionError), match=complaint):
        check_entry(less(consistency=BOUNDS), context)


@pytest.mark.parametrize(
    ("mistake", "first"), [("forgets a premise", "x"), ("weakens too far", "y")]
)
def test_a_wrong_reason_is_found_in_wide_domains(register_filter, mistake, first):
    text = f"""var 0..{10**15}: x; var 0..{10**15}: y; constraint less(x, y);
        solve :: int_search([{first}], input_order, indomain_split_random) satisfy;"""
    register_filter("none")
    assert len(solve(text).rows) == 1
    register_filter(mistake)
    with pytest.raises(SolverError, match=r"a reason is unsound: Less for `less` at \S+ inferred"):
        solve(text)


def test_a_reason_must_name_the_guard(register):
    register(lambda p, x, y: INT_LT.post(p.unguarded(), x, y))
    with pytest.raises(SolverError, match="the guard may be false"):
        check_entry(less(), "implied")


def test_lost_solutions_are_shown_with_the_model_and_seed(register):
    def post(p, x, y):
        p.post(INT_LT, x, y)
        p.clause([p.eq(x, 3) ^ 1])

    register(post)
    with pytest.raises(AssertionError, match="lost") as caught:
        check_entry(less(), "posted")
    assert "seed less/posted/" in caught.value.__notes__[0]
    assert "constraint less(x0, x1);" in caught.value.__notes__[0]


def test_a_wrong_negation_fails(register):
    register(INT_LT.post, lambda p, x, y: p.post(INT_LT, y, x))
    check_entry(less(), "implied")
    with pytest.raises(AssertionError, match="lost"):
        check_entry(less(), "negated")


@pytest.mark.parametrize(
    ("claim", "complaint"),
    [("negation", "negation is not bounds consistent"), ("entailment", "entailment is not")],
)
def test_too_strong_a_claim_fails(register, claim, complaint):
    register(INT_LT.post, None)
    with pytest.raises(AssertionError, match=complaint):
        check_entry(less(**{claim: BOUNDS}), "reified")


@pytest.mark.parametrize("context", ["reified", "negated"])
def test_the_default_negation_is_right(register, context):
    register(INT_LT.post, None)
    check_entry(Entry("less", lambda draw: draw.vars(2, -1, 3, widest=10**18)), context)


@pytest.mark.parametrize("call", ["less(x, y)", "less_imp(x, y, true)", "less_reif(x, y, true)"])
def test_the_final_check_refuses_a_bad_solution(register, call):
    register(lambda p, x, y: p.post(INT_LE, x, y))
    text = f"""var 1..2: x :: output_var;
        var 1..2: y :: output_var;
        constraint {call};
        solve satisfy;"""
    with pytest.raises(SolverError, match=r"model\.fzn:3:\d+: `less\w*` is violated"):
        solve(text, all_solutions=True, check_reasons=False)
