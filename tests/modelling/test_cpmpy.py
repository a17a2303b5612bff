"""The solver for CPMpy, against the values that CPMpy itself gives its expressions."""

import re
import subprocess
import sys
from itertools import product
from random import Random

import numpy as np
import pytest
from harness import scaled

cp = pytest.importorskip("cpmpy")

from cpmpy.exceptions import NotSupportedError  # noqa: E402
from cpmpy.expressions import globalconstraints, globalfunctions  # noqa: E402
from cpmpy.expressions.utils import argval  # noqa: E402
from cpmpy.solvers.solver_interface import ExitStatus  # noqa: E402
from cpmpy.tools import explain  # noqa: E402

from fzn_solver.cpmpy import CPM_pysolver  # noqa: E402


class Draw(Random):
    def __init__(self, seed):
        super().__init__(seed)
        self.ints = [cp.intvar(-1, 2), cp.intvar(0, 2), cp.intvar(-2, 1)]
        self.bools = [cp.boolvar(), cp.boolvar()]
        self.variables = self.ints + self.bools
        self.depth = 0

    def small(self, count=None):
        return self.randint(-1, 2) if count is None else [self.small() for _ in range(count)]

    def _nested(self, makers):
        self.depth += 1
        made = self.choice([*makers.values()])(self)
        self.depth -= 1
        return made

    def open(self):
        is_deep = self.depth < 2 and self.random() < 0.2
        return self._nested(NUMBERS) if is_deep else self.choice(self.ints)

    def number(self):
        return self.choices([self.open, self.small, self.truth], [8, 2, 1])[0]()

    def numbers(self, count=3):
        return [self.number() for _ in range(count)]

    def opens(self, count=3):
        return [self.open() for _ in range(count)]

    def truth(self):
        if self.depth < 2 and self.random() < 0.3:
            return self._nested(CONDITIONS)
        return self.choice([*self.bools, ~self.bools[0]])

    def truths(self, count=3):
        return [self.truth() if self.random() < 0.8 else self.random() < 0.7 for _ in range(count)]

    def rows(self, stars=0.0):
        return [["*" if self.random() < stars else self.small() for _ in "ab"] for _ in "abcd"]

    def tasks(self):
        return self.numbers(2), self.numbers(2), self.choice([None, None, self.numbers(2)])

    def moves(self):
        letters = self.choice([(0, 1, 2), (-1, 1, 99)])
        return [(s, v, self.choice("ab")) for s in "ab" for v in self.sample(letters, 2)]


NUMBERS = {
    "sum": lambda d: d.open() - d.number() + 1,
    "wsum": lambda d: cp.sum(np.array([2, 0, -1]) * cp.cpm_array(d.opens())),
    "min": lambda d: cp.Minimum(d.numbers()),
    "max": lambda d: cp.Maximum(d.numbers()),
    "abs": lambda d: cp.Abs(d.open()),
    "mul": lambda d: globalfunctions.Multiplication(d.number(), d.open()),
    "div": lambda d: globalfunctions.Division(d.number(), d.open()),
    "mod": lambda d: globalfunctions.Modulo(3 * d.open(), d.choice([d.open(), 2, -2])),
    "pow": lambda d: globalfunctions.Power(d.open(), d.randint(0, 3)),
    "element": lambda d: cp.Element(d.choice([d.small(2), d.ints[:2], d.bools]), d.open()),
    "nd_element": lambda d: globalfunctions.NDElement(
        np.array(d.small(8)).reshape(shape := d.choice([(2, 4), (2, 2, 2)])), d.ints[: len(shape)]
    ),
    "count": lambda d: cp.Count(d.numbers(), d.number()),
    "among": lambda d: cp.Among(d.numbers(), d.small(2)),
    "nvalue": lambda d: cp.NValue(d.numbers()),
    "nvalue_except": lambda d: cp.NValueExcept(d.numbers(), d.small()),
}
CONDITIONS = {
    "==": lambda d: d.open() == d.number(),
    "!=": lambda d: d.truth() != d.number(),
    "<": lambda d: d.open() < d.number(),
    "and": lambda d: d.truth() & ~(d.open() > 0),
    "or": lambda d: d.truth() | (d.open() <= 0) | cp.BoolVal(False),
    "->": lambda d: d.truth().implies(d.open() >= 1),
    "alldifferent": lambda d: cp.AllDifferent(d.numbers()),
    "alldifferent_except_n": lambda d: cp.AllDifferentExceptN(d.numbers(), d.small(2)),
    "alldifferent_except_0": lambda d: cp.AllDifferentExcept0(d.numbers()),
    "allequal": lambda d: cp.AllEqual(d.numbers()),
    "allequal_except_n": lambda d: cp.AllEqualExceptN(d.numbers(), d.small(d.randint(0, 2))),
    "circuit": lambda d: cp.Circuit(d.numbers(d.randint(2, 3))),
    "inverse": lambda d: cp.Inverse(d.numbers(2), d.numbers(2)),
    "table": lambda d: cp.Table(d.choice([d.numbers(2), d.bools]), d.rows()),
    "short_table": lambda d: cp.ShortTable(d.numbers(2), d.rows(0.3)),
    "negative_table": lambda d: cp.NegativeTable(d.numbers(2), d.rows()),
    "regular": lambda d: cp.Regular(d.opens(), d.moves(), "a", ["b"]),
    "mdd": lambda d: cp.MDD(
        d.opens(2), [("r", 0, "a"), ("r", 1, "b"), ("a", d.small(), "t"), ("b", d.small(), "t")]
    ),
    "ite": lambda d: cp.IfThenElse(*d.truths()),
    "indomain": lambda d: cp.InDomain(d.open(), d.small(2)),
    "xor": lambda d: cp.Xor(d.truths(d.randint(1, 3))),
    "cumulative": lambda d: cp.Cumulative(*d.tasks(), d.numbers(2), d.number()),
    "cumulative_optional": lambda d: cp.CumulativeOptional(
        *d.tasks(), d.numbers(2), abs(d.open()), d.truths(2)
    ),
    "no_overlap": lambda d: cp.NoOverlap(*d.tasks()),
    "no_overlap_optional": lambda d: cp.NoOverlapOptional(*d.tasks(), d.truths(2)),
    "precedence": lambda d: cp.Precedence(d.numbers(), d.small(d.randint(1, 3))),
    "gcc": lambda d: cp.GlobalCardinalityCount(
        d.numbers(), d.small(2), d.numbers(2), closed=d.random() < 0.5
    ),
    "increasing": lambda d: cp.Increasing(d.numbers()),
    "decreasing": lambda d: cp.Decreasing(d.numbers()),
    "strictly_increasing": lambda d: cp.IncreasingStrict(d.numbers()),
    "strictly_decreasing": lambda d: cp.DecreasingStrict(d.numbers()),
    "lex_less": lambda d: cp.LexLess(d.numbers(2), d.numbers(2)),
    "lex_lesseq": lambda d: cp.LexLessEq(d.numbers(2), d.numbers(2)),
    "lex_chain_less": lambda d: cp.LexChainLess([d.opens(2) for _ in range(d.randint(1, 3))]),
    "lex_chain_lesseq": lambda d: cp.LexChainLessEq([d.opens(2), d.opens(2)]),
}
if hasattr(cp, "Reservoir"):  # since CPMpy 1.1
    CONDITIONS |= {
        "reservoir": lambda d: cp.Reservoir(d.numbers(), d.small(3), d.randint(-1, 0), 2),
        "reservoir_optional": lambda d: cp.ReservoirOptional(
            d.numbers(), d.small(3), 0, d.randint(0, 2), d.truths()
        ),
    }


def listing(solver, variables):
    rows = []
    solver.user_vars.update(variables)
    count = solver.solveAll(display=lambda: rows.append(tuple(x.value() for x in variables)))
    assert count == len(rows)
    return sorted(rows)


def expected(condition, variables):
    rows = []
    for row in product(*[range(x.lb, x.ub + 1) for x in variables]):
        for x, value in zip(variables, row, strict=True):
            x._value = bool(value) if x.is_bool() else value
        rows += [row] * bool(argval(condition))
    return rows


def test_every_global_of_cpmpy_is_native_and_drawn():
    draw = Draw(0)
    made = [make(draw) for make in (NUMBERS | CONDITIONS).values()]
    bases = globalconstraints.GlobalConstraint, globalfunctions.GlobalFunction
    own = {
        kind
        for module in (globalconstraints, globalfunctions)
        for kind in vars(module).values()
        if isinstance(kind, type) and issubclass(kind, bases) and kind not in bases
    }
    names = {each.name for each in made if isinstance(each, bases)}
    assert names <= CPM_pysolver.supported_reified_global_constraints
    if tuple(map(int, cp.__version__.split(".")[:2])) <= (1, 1):  # a later one may have more
        assert own <= {*map(type, made)}


@pytest.mark.parametrize("name", [*NUMBERS, *CONDITIONS])
def test_posted_negated_and_reified(name):
    for seed in range(scaled(3)):
        draw = Draw(f"{name} {seed}")
        condition = CONDITIONS[name](draw) if name in CONDITIONS else NUMBERS[name](draw) >= 1
        for form in (condition, ~condition, condition == draw.bools[1]):
            solver = CPM_pysolver(cp.Model(form))
            assert listing(solver, draw.variables) == expected(form, draw.variables), form


class Twice(globalfunctions.GlobalFunction):
    """Its decomposition has a variable that the others do not determine."""

    def __init__(self, x):
        super().__init__("twice", (x,))

    def decompose(self):
        result, slack = cp.intvar(-10, 10), cp.boolvar()
        return result, [result == 2 * self.args[0], slack | (result > -9)]

    def value(self):
        return 2 * argval(self.args[0])


class Odd(globalconstraints.GlobalConstraint):
    def __init__(self, x):
        super().__init__("odd", (x,))

    def decompose(self):
        return [Twice(self.args[0]) % 4 != 0], []

    def value(self):
        return argval(self.args[0]) % 2 == 1


def test_a_global_of_the_user_is_decomposed():
    x, y = cp.intvar(-2, 3), cp.intvar(-1, 2)
    for form in (Odd(x + y), ~Odd(x // y), ~(Twice(x // y) > 0)):
        assert listing(CPM_pysolver(cp.Model(form)), [x, y]) == expected(form, [x, y])


def test_a_direct_constraint_is_a_global_by_its_minizinc_name():
    xs = cp.intvar(0, 2, shape=3)
    tour = cp.DirectConstraint("subcircuit", (xs,))
    assert cp.Model(tour).solveAll(solver="pysolver") == 6
    assert cp.Model(~tour).solveAll(solver="pysolver") == 27 - 6


def test_changes_objectives_and_statuses():
    x, y = cp.intvar(0, 9), cp.intvar(0, 3)
    s = cp.SolverLookup.get("pysolver")
    assert isinstance(s, CPM_pysolver) and s.status().exitstatus == ExitStatus.NOT_RUN
    s += [x + y <= 3, [x > 0]]
    assert s.solve() is True and s.status().exitstatus == ExitStatus.FEASIBLE
    assert s.solveAll(solution_limit=2) == 2 and s.status().exitstatus == ExitStatus.FEASIBLE
    assert s.solveAll() == 6 and s.status().exitstatus == ExitStatus.OPTIMAL
    s.maximize(x // y)  # which must be defined
    seen = []
    assert s.solve(display=lambda: seen.append(s.objective_value()), time_limit=600)
    assert s.objective_value() == seen[-1] == 2 and s.status().exitstatus == ExitStatus.OPTIMAL
    with pytest.raises(NotSupportedError):
        s.solveAll()
    s.minimize(globalfunctions.FloatSum([-0.5, 0.25], [x, y]))
    assert s.solve(parallel=2) and (x.value(), y.value()) == (3, 0)
    s += x > 3
    assert s.solve() is False and s.status().exitstatus == ExitStatus.UNSATISFIABLE
    assert x.value() is None and s.objective_value() is None


def test_a_time_limit_is_in_seconds(monkeypatch):
    s = CPM_pysolver(cp.Model(cp.boolvar()))
    stream, limits = s.native_model.stream, []
    monkeypatch.setattr(
        s.native_model, "stream", lambda **given: limits.append(given["time_limit"]) or stream()
    )
    assert s.solve(time_limit=1.5) and limits == [1500]
    with pytest.raises(ValueError, match="positive"):
        s.solve(time_limit=0)


def test_hints_assumptions_and_cores():
    x, (a, b, c) = cp.intvar(0, 99), cp.boolvar(shape=3)
    s = CPM_pysolver(cp.Model(a.implies(x > 50), b | (x < 9), c | (x != 7)))
    s.solution_hint([x, ~a, b, c], [77, False, True, False])
    assert s.solve() and [v.value() for v in (x, a, b, c)] == [77, True, True, False]
    assert not s.solve(assumptions=[a, c, ~b])
    assert {*map(str, s.get_core())} == {str(a), str(~b)}
    assert s.solve(assumptions=iter([~b])) and x.value() < 9
    with pytest.raises(AssertionError, match="unsatisfiable"):
        s.get_core()


@pytest.mark.parametrize("tool", ["mus", "quickxplain", "mus_naive", "smus"])
def test_the_tools_for_unsatisfiable_subsets(tool):
    xs = cp.intvar(0, 2, shape=3)
    soft = [xs[0] < 2, cp.AllDifferent(xs), xs[1] >= 0, cp.sum(xs) == 4]
    hitting = {"hs_solver": "pysolver"} if tool == "smus" else {}
    found = getattr(explain, tool)(soft, solver="pysolver", **hitting)
    assert {*map(str, found)} == {str(soft[1]), str(soft[3])}


def test_the_recipe(pytestconfig):
    """In a process of its own, where nothing else has registered the solver."""
    page = (pytestconfig.rootpath / "docs/problem.md").read_text("utf-8").partition("## CPMpy")[2]
    code = re.search(r"```python\n(.*?)```", page, re.DOTALL)[1]
    run = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=False)
    promised = re.findall(r"print\(.*\)  # (.*)", code)
    assert promised and run.stdout.splitlines() == promised, run.stderr
