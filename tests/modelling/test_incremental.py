"""Random sequences of changes and questions, against brute force and against a fresh problem."""

from contextlib import ExitStack

import pytest
from harness import scaled
from random_problems import Draw, defined

from fzn_solver.solver import answering, incremental, repair

_STEPS = 25


class Story:
    def __init__(self, seed):
        self.draw = Draw(seed)
        self.problem = self.draw.problem
        self.posted, self.aim, self.scopes = [], None, []
        self.result = None

    def step(self):
        draw = self.draw
        draw.choices(
            (self.add, self.new_variable, self.push, self.pop, self.change_aim, self.ask),
            (4, 1.5, 2, 2.5, 2, 5),
        )[0]()

    def add(self):
        twin = self.draw.condition()
        if self.draw.rows([*self.posted, twin]) or self.scopes or self.draw.random() < 0.02:
            self.problem.add(twin.expression)
            self.posted = [*self.posted, twin]

    def new_variable(self):
        if len(self.draw.variables) < 5:
            self.draw.new_variable(self.draw.random() < 0.3)

    def push(self):
        stack = ExitStack()
        stack.enter_context(self.problem.scope())
        self.scopes.append((stack, self.posted, self.aim))

    def pop(self):
        if self.scopes:
            stack, self.posted, self.aim = self.scopes.pop()
            stack.close()

    def change_aim(self):
        pick = self.draw.choice((min, max, min, max, None))
        self.aim = pick and (pick, self.draw.number())
        if pick is None:
            self.problem.satisfy()
        else:
            getattr(self.problem, f"{pick.__name__}imize")(self.aim[1].expression)

    def feasible(self, assumed):
        rows = self.draw.rows(self.posted + assumed)
        if self.aim is None:
            return rows
        return [*filter(defined(lambda row: self.aim[1].value(row) is not None), rows)]

    def ask(self):
        draw = self.draw
        assumed = [draw.condition(draw.choice((0, 0, 1))) for _ in range(draw.choice((0, 0, 1, 3)))]
        assume, rows = [twin.expression for twin in assumed], self.feasible(assumed)
        if draw.random() < 0.15:
            xs = [x.expression for x in draw.variables]
            values = self.problem.possible_values(xs, assume=assume)
            assert [values[x] for x in xs] == [
                sorted({row[at] for row in rows}) for at in range(len(xs))
            ]
        elif self.aim is None and draw.random() < 0.2:
            result = self.problem.solve(assume=assume, all_solutions=True)
            assert sorted(map(draw.row_of, result.solutions)) == rows
        else:
            self.result = self.problem.solve(assume=assume, hint=self.hint())
            self.judge(self.result, assumed, rows)

    def hint(self):
        draw = self.draw
        pairs = zip(draw.variables, draw.domains, strict=True)
        some = {x.expression: draw.choice(domain) for x, domain in pairs if draw.random() < 0.5}
        return draw.choice((None, None, None, self.result, some))

    def judge(self, result, assumed, rows):
        if not rows:
            assert (result.status, result.solutions) == ("UNSATISFIABLE", [])
            assert (result.core is None) == (not assumed)
            assert not self.feasible([twin for twin in assumed if twin.expression in result.core])
            return
        solution = result.solutions[-1]
        assert self.draw.row_of(solution) in rows
        assert all(solution[twin.expression] for twin in self.posted + assumed)
        if self.aim is None:
            assert (result.status, result.objective) == ("SATISFIED", None)
            return
        pick, objective = self.aim
        assert (result.status, result.objective) == (
            "OPTIMAL_SOLUTION",
            pick(map(objective.value, rows)),
        )
        assert solution[objective.expression] == result.objective
        assert result.statistics["objectiveBound"] == result.objective


def never_patient(patch):
    patch.setattr(answering, "_WORK_PER_CALL", -(10**9))


def always_repairing(patch):
    patch.setattr(repair, "SHARE", 5.0)


def soon_cluttered(patch):
    patch.setattr(incremental, "_LEAST_DEAD", -(10**9))


def always_fresh(patch):
    patch.setattr(incremental.Incremental, "admits", lambda *_: False)


@pytest.mark.parametrize(
    "way", [None, never_patient, always_repairing, soon_cluttered, always_fresh]
)
def test_every_answer_is_that_of_brute_force(way, monkeypatch):
    """Each way tells the same stories, so a fresh solve gives the same answers too."""
    if way is not None:
        way(monkeypatch)
    for seed in range(scaled(120)):
        story = Story(seed)
        try:
            for _ in range(_STEPS):
                story.step()
        except Exception as error:
            error.add_note(f"seed {seed}: {[twin.expression for twin in story.posted]}")
            raise
