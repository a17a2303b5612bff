"""`--check-reasons` proves the reasons of float rows and of both linear programmes."""

from fractions import Fraction

import pytest
from harness.relaxing import driver_for, optimise

from floats.linear_models import solve
from fzn_solver.constraints.definition import TRUE
from fzn_solver.constraints.floats import variables
from fzn_solver.constraints.floats.linear_filter import FloatInequality
from fzn_solver.constraints.floats.variables import LAST_ORDINAL
from fzn_solver.lp.certificate import Certificate, Summand
from fzn_solver.search.floats import cuts
from fzn_solver.verify import summation
from fzn_solver.verify.faults import SolverError

MIXED = """var 0..9: n; var float: f; var 0.0..9.0: x; var 0.0..9.0: y; var float: z;
    constraint int2float(n, f); constraint float_lin_le([2.0, 1.0, 0.7], [x, y, f], 10.0);
    constraint float_lin_le([1.0, 3.0, 0.4], [x, y, f], 12.0);
    constraint float_lin_eq([1.0, 1.0, 0.4, -1.0], [x, y, f, z], 0.0); solve maximize z;"""

KNAPSACKS = """array [1..8] of var 0..2: x; var 0..999: z;
    constraint int_lin_le([7, 19, 11, 23, 5, 17, 29, 13], x, 101);
    constraint int_lin_le([22, 3, 18, 9, 27, 14, 6, 21], x, 97);
    constraint int_lin_le([12, 25, 4, 16, 10, 28, 15, 8], x, 89);
    constraint int_lin_eq([31, 37, 26, 39, 30, 44, 38, 33, -1],
        [x[1], x[2], x[3], x[4], x[5], x[6], x[7], x[8], z], 0);
    solve maximize z;"""


def test_sound_float_reasons_pass():
    assert solve(MIXED, check_reasons=True).solver.exhausted


@pytest.mark.parametrize(
    ("module", "culprit", "excess"), [(variables, "FloatInequality", 1e-6), (cuts, "Referee", 0.1)]
)
def test_a_float_inequality_that_is_too_tight_is_caught(monkeypatch, module, culprit, excess):
    def too_tight(terms, limit, margin):
        return FloatInequality(terms, limit - excess, margin)

    monkeypatch.setattr(module, "FloatInequality", too_tight)
    with pytest.raises(SolverError, match=f"unsound: {culprit}.* can be met"):
        solve(MIXED, check_reasons=True)


def audit_relaxation(monkeypatch, alter):
    """The auditor's fault, and how many certificates it saw, each after `alter`."""
    seen, flaw = [], summation.flaw

    def altered_flaw(certificate, *box):
        seen.append(certificate)
        return flaw(Certificate([alter(each) for each in certificate.summands]), *box)

    monkeypatch.setattr(summation, "flaw", altered_flaw)
    driver = driver_for(KNAPSACKS, check_reasons=True)
    optimise(driver)
    return driver.space.auditor.fault, len(seen)


def test_sound_reasons_of_the_integer_relaxation_pass(monkeypatch):
    fault, count = audit_relaxation(monkeypatch, lambda summand: summand)
    assert fault is None
    assert count


def test_an_integer_relaxation_that_claims_more_than_its_rows_is_caught(monkeypatch):
    def loosened(summand):
        return summand._replace(limit=summand.limit + (summand.multiplier > 0))

    fault, _ = audit_relaxation(monkeypatch, loosened)
    assert fault.startswith("LpPropagator inferred")


X, Y = 2, 4


@pytest.mark.parametrize(
    ("second", "flaw"),
    [
        (Summand(1, {X: -1.0, Y: 1.0}, 0.0, TRUE), None),
        (Summand(Fraction(10), {X: -0.1, Y: 0.1}, 0.0, TRUE), None),
        (Summand(1, {X: -1.0, Y: 1.0000000000000002}, 0.0, TRUE), "without end"),
        (Summand(1, {X: -1.0, Y: 1.0}, 1.0, TRUE), "can be met"),
        (Summand(1, {X: -1.0, Y: 1.0}, 1.0, TRUE, is_strict=True), None),
        (Summand(1, {X: -1.0, Y: 1.0}, 0.0, TRUE ^ 1), "guard"),
        (Summand(-1, {X: 1.0, Y: -1.0}, 0.0, TRUE), "negative"),
    ],
)
def test_a_certificate_on_unbounded_floats_must_be_exact(second, flaw):
    certificate = Certificate([Summand(1, {X: 1.0, Y: -1.0}, -1.0, TRUE), second], {X, Y})

    found = summation.flaw(certificate, lambda _: -LAST_ORDINAL, TRUE.__eq__)
    assert found is None if flaw is None else flaw in found
