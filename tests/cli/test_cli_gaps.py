"""The bound on the objective, the gaps that stop at it, and the table that shows it."""

import re

import pytest

COMPLETE = "==========\n"


def climbing(goal, kind="0..100"):
    """The search improves by one at a time from 100 or from 0; the optimum is 10 or 90."""
    choice = "indomain_max" if goal == "minimize" else "indomain_min"
    link = "int2float(x,y)" if "." in kind.replace("..", "") else "int_eq(x,y)"
    return (
        f"var 0..100: x;\nvar {kind}: y :: output_var;\nconstraint {link};\n"
        f"constraint {'int_le(10,x)' if goal == 'minimize' else 'int_le(x,90)'};\n"
        f"solve :: int_search([x],input_order,{choice},complete) {goal} y;\n"
    )


def figure(result, name):
    found = re.search(rf"mzn-stat: {name}=(\S+)", result.stdout)
    return found and float(found[1])


@pytest.mark.parametrize("kind", ["0..100", "0.0..100.0"])
@pytest.mark.parametrize(("goal", "optimum"), [("minimize", 10), ("maximize", 90)])
class TestBound:
    def test_proof_closes_the_gap(self, fzn_pysolver, goal, optimum, kind):
        result = fzn_pysolver("-s", model=climbing(goal, kind))
        assert COMPLETE in result.stdout
        assert figure(result, "objective") == figure(result, "objectiveBound") == optimum

    @pytest.mark.parametrize("flag", ["--absolute-gap=85.5", "--relative-gap=100"])
    def test_gap_stops_without_a_claim(self, fzn_pysolver, goal, optimum, kind, flag):
        result = fzn_pysolver("-s", flag, model=climbing(goal, kind))
        assert (result.returncode, result.stdout.count("----------")) == (0, 1)
        assert "=====" not in result.stdout
        best, bound = figure(result, "objective"), figure(result, "objectiveBound")
        assert bound == pytest.approx(optimum)
        assert 0 < abs(best - bound) <= (85.5 if "absolute" in flag else 100 * best)


def test_gap_that_only_the_optimum_meets_keeps_the_proof(fzn_pysolver):
    result = fzn_pysolver("--absolute-gap", "0.5", model=climbing("minimize"))
    assert result.stdout == "y = 10;\n----------\n" + COMPLETE


@pytest.mark.parametrize("rest", ["solve satisfy;", "constraint int_lt(x,1); solve minimize x;"])
def test_no_bound_without_an_optimum(fzn_pysolver, rest):
    result = fzn_pysolver("-s", "--relative-gap", "1", model=f"var 1..3: x :: output_var; {rest}")
    assert "mzn-stat" in result.stdout
    assert figure(result, "objectiveBound") is None


def test_table_keeps_up_with_a_flood(fzn_pysolver):
    result = fzn_pysolver("-v", "-a", model="var 1..20000: x :: output_var;\nsolve satisfy;\n")
    counts = re.findall(r"^% +[\d.]+ s +(\d+) ", result.stderr, re.MULTILINE)
    assert len(counts) < 1000
    assert (counts[0], counts[-1]) == ("1", "20000")


def test_minizinc_passes_a_float_gap(minizinc):
    model = "var 0..100: x; solve :: int_search([x],input_order,indomain_min) maximize x;"
    result = minizinc("--absolute-gap", "99.5", model=model)
    assert (result.returncode, result.stdout.count("----------")) == (0, 1)
    assert "=====" not in result.stdout
