"""Plugins' constraints against brute force, in every context, with their reasons checked."""

from itertools import product
from zlib import crc32

import pytest
from harness import CONTEXTS, DOMAIN, WIDEST, Entry, check_entry, solve
from harness.solving import read

from fzn_solver.api import Options, Solver
from fzn_solver.constraints import registry
from fzn_solver.constraints.definition import LITS, SETVAR, VAR, VARS
from fzn_solver.plugins import Failure, predicate
from fzn_solver.plugins.posting import constraint_of
from fzn_solver.plugins.referee import Referee


def arbitrary(xs, bs, salt):
    """A relation with no structure."""
    assert all(type(b) is bool for b in bs)
    return crc32(repr((xs, bs, salt)).encode()) % 3 == 0


def draw_arbitrary(draw):
    return (
        draw.vars(draw.length(3), -3, 4, widest=WIDEST),
        draw.lits(draw.length(2)),
        draw.randint(0, 99),
    )


def prune_by_brute_force(xs, bs, salt):
    """Uses each kind of change, and reads the domains in between."""
    domains = [*xs, *bs]
    for at, x in enumerate(domains):
        if any(y.size > 8 for y in domains):
            return None
        assert all(list(y) == sorted(y) and len(list(y)) == y.size for y in domains)
        assert all(y.min in y and y.max in y for y in domains)
        kept = {
            row[at]
            for row in product(*domains)
            if arbitrary(list(row[: len(xs)]), [*map(bool, row[len(xs) :])], salt.value)
        }
        if not kept:
            return False
        if len(kept) == 1:
            x.fix(*kept)
        elif salt.value % 2:
            x.set_min(min(kept))
            x.set_max(max(kept))
        for value in x:
            if value not in kept:
                x.remove(value)
    return None


def is_spread(xs, total):
    return len(set(xs)) == len(xs) and sum(xs) <= total


def draw_spread(draw):
    return draw.vars(draw.length(4), -2, 4, widest=WIDEST), draw.var(-3, 8, widest=WIDEST)


def prune_with_reasons(xs, total):
    for x, y in product(xs, xs):
        if x is not y and x.is_fixed:
            if y == x.value:
                raise Failure([x == x.value, y == x.value])
            y.remove(x.value, because=x == x.value)
    for x in xs:
        others = [y for y in xs if y is not x]
        most = total.max - sum(y.min for y in others)
        because = [total < total.max + 1, *(y > y.min - 1 for y in others)]
        if most not in x:
            most, because = most - 1, [*because, x != most]
        x.set_max(most, because)


def is_odd_member(members, x):
    assert type(members) is frozenset
    return x in members and len(members) % 2 == 1


def prune_members(members, x):
    if x.is_fixed:
        if x.value not in members:
            return False
        members[x.value].fix(1, [x == x.value])
    return None


@pytest.fixture
def register(monkeypatch):
    def enter(check, signature, own_filter=None, **options):
        declared = predicate(name="mine", **options)(check)
        if own_filter:
            declared.filter(own_filter)
        constraint = constraint_of(declared, signature, Referee())
        for context, suffix in enumerate(("", "_reif", "_imp")):
            form = registry.Form(constraint, context)
            monkeypatch.setitem(registry._forms, f"mine{suffix}", {len(form.signature): form})

    return enter


@pytest.mark.parametrize("context", CONTEXTS)
class TestInEachContext:
    def test_a_check_alone_is_domain_consistent(self, register, context):
        register(arbitrary, (VARS, LITS, VAR))
        levels = dict.fromkeys(("consistency", "negation", "disentailment", "entailment"), DOMAIN)
        check_entry(Entry("mine", draw_arbitrary, **levels), context)

    @pytest.mark.parametrize("work_limit", [1, 3])
    def test_a_tiny_work_limit_loses_no_solution(self, register, context, work_limit):
        register(arbitrary, (VARS, LITS, VAR), work_limit=work_limit)
        check_entry(Entry("mine", draw_arbitrary), context)

    def test_a_filter_without_reasons(self, register, context):
        register(arbitrary, (VARS, LITS, VAR), prune_by_brute_force)
        check_entry(Entry("mine", draw_arbitrary), context)

    def test_a_filter_with_reasons(self, register, context):
        register(is_spread, (VARS, VAR), prune_with_reasons)
        check_entry(Entry("mine", draw_spread), context)

    @pytest.mark.parametrize("own_filter", [None, prune_members])
    def test_set_variables(self, register, context, own_filter):
        register(is_odd_member, (SETVAR, VAR), own_filter)
        check_entry(Entry("mine", lambda draw: (draw.set_var(0, 4), draw.var(0, 5))), context)


def test_a_wide_domain_is_trimmed_at_its_ends(register):
    register(lambda x: x % 1000 == 7, (VAR,))
    run = solve("var 0..1000000000000: x; constraint mine(x); solve maximize x;")
    assert run.rows[-1] == (999_999_999_007,)
    assert run.solver.exhausted


def test_one_run_keeps_to_the_work_limit(register):
    tried = []
    register(lambda xs: tried.append(xs) or xs[0] == 0, (VARS,), work_limit=150)
    declarations = "".join(f"var 0..9: {name};" for name in "abc")
    text = f"{declarations} constraint mine([a, b, c]); solve satisfy;"
    engine = Solver(read(text), Options(presolve=False), print).engine
    engine.propagate(10**9)
    # Refuting one value of `a` takes 100 tuples, so each run can afford one.
    assert engine.propagations >= 9
    assert len(tried) <= 3 * 150 * engine.propagations
