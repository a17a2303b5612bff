"""The inference log reports each step with its owner, and listening changes nothing."""

from collections import Counter

import pytest
from harness.solving import normalised, read

from fzn_solver.api import Options, Solver
from fzn_solver.constraints.builtins.linear import LINEAR_LE
from fzn_solver.constraints.poster import Poster
from fzn_solver.engine.engine import Engine
from fzn_solver.engine.log import Justification, Listener, justified
from fzn_solver.parallel.exchange import Exchange
from fzn_solver.search.search import Outcome
from fzn_solver.search.workspace import Workspace

FOREVER = 10**9


class Recorder(Listener):
    def __init__(self, engine):
        self.calls, self.learnt, self.deleted = Counter(), [], []
        engine.log.listen(self)

    def infer(self, index, first_event, consistent):
        self.calls["infer"] += 1

    def learn(self, clause, owner):
        self.learnt.append((owner, set(clause)))

    def delete(self, clause):
        self.deleted.append(set(clause))

    def solution(self):
        self.calls["solution"] += 1

    def conclude(self):
        self.calls["conclude"] += 1

    def owners(self):
        return Counter(owner for owner, _ in self.learnt)


def pigeons(count, holes, goal="satisfy"):
    names = [f"x{at}" for at in range(count)]
    lines = [f"var 1..{holes}: {x} :: output_var;" for x in names]
    lines += [f"constraint int_ne({x}, {y});" for x in names for y in names if x < y]
    lines += [f"constraint int_lin_le([1, -1, -1], [{x}, x0, x1], -1);" for x in names[2:]]
    return read("\n".join([*lines, f"solve {goal};"]))


def test_a_search_is_reported_in_full_and_is_the_same_unheard():
    heard, unheard = (Solver(pigeons(7, 12, "minimize x0"), Options(), print) for _ in range(2))
    recorder = Recorder(heard.engine)
    found = [len(list(solver.solutions(lambda: False))) for solver in (heard, unheard)]
    assert (found[0], heard.engine.work()) == (found[1], unheard.engine.work())
    counts = heard.statistics()
    assert recorder.calls == {"infer": counts["propagations"], "solution": found[0], "conclude": 1}


def test_only_clauses_that_were_learnt_are_deleted():
    space = Workspace(normalised(pigeons(8, 7)))
    recorder, search = Recorder(space.engine), space.search
    search.learnts.capacity = 10
    search.branch_by(space.brancher())
    assert search.run(FOREVER, 60) == Outcome.interrupted
    assert recorder.owners() == {Justification.learnt: search.analyser.learnt_clauses}
    assert any(clause == learnt for clause in recorder.deleted for _, learnt in recorder.learnt)


def test_a_stopped_search_concludes_nothing():
    solver = Solver(pigeons(8, 7), Options(), print)
    recorder = Recorder(solver.engine)
    assert not list(solver.solutions(lambda: True))
    assert not recorder.calls["conclude"]


def test_the_nogoods_of_a_neighbourhood_are_local_and_the_others_can_be_imported():
    source, target = (Workspace(normalised(pigeons(6, 5))) for _ in range(2))
    exchanges = [Exchange(space.search, [], []) for space in (source, target)]
    source.search.analyser.export_size = 20
    for space in (source, target):
        space.search.branch_by(space.brancher())
    source.search.run(FOREVER, 5)
    recorder = Recorder(target.engine)
    exchanges[1].import_facts(exchanges[0].export_facts())
    assert set(recorder.owners()) == {Justification.imported}
    recorder.learnt.clear()
    target.search.settle(FOREVER)
    target.search.confine()
    target.search.run(FOREVER, 5)
    assert set(recorder.owners()) == {Justification.local}
    owner, clause = recorder.learnt[-1]
    assert any(owner in target.engine.clauses.owners(*bound) for bound in clause)
    target.search.assume([])
    assert recorder.learnt[-1][0] == Justification.confinement


def test_propagators_and_clauses_know_their_constraint():
    space = Workspace(
        normalised(
            read(
                """var 0..9: x; var 0..9: y; var 0..9: z; var bool: a; var bool: b; var bool: c;
                constraint bool_clause([a, b, c], []);
                constraint int_lin_le([1, 2, 3], [x, y, z], 20);
                constraint bool_clause([], [a, b]);
                solve satisfy;"""
            )
        )
    )
    engine, origin = space.engine, space.model.origin
    assert [origin(engine.owner_of(at)) for at in range(len(engine.propagators))] == [1]
    assert space.poster.describe(0).endswith(" at model.fzn:3:28")
    a, b, c = map(space.variables.var, (3, 4, 5))
    assert engine.definer_of(a) == Justification.declared
    for _ in range(2):  # a reduction moves the clauses
        assert [origin(at) for x in (a, b, c) for at in engine.clauses.owners(x, 1)] == [0, 0]
        assert [*map(origin, engine.clauses.owners(a ^ 1, 0))] == [2]
        space.search.learnts.capacity = -2
        space.search.branch_by(space.brancher())
        space.search.run(FOREVER, FOREVER)
        space.search.assume([])
        assert space.search.learnts.reductions


@pytest.mark.parametrize("owner", [0, 7, Justification.core])
def test_a_postponed_posting_keeps_its_owner(owner):
    p, made = Poster(Engine()), []

    def attempt():
        made.extend(p.new_var(0, 9) for _ in range(3))
        p.post(LINEAR_LE, [1, 2, 3], made, 20)
        return True

    with justified(p.d, owner):
        p.postpone(attempt)
    assert p.d.owner == Justification.declared
    p.finish()
    assert p.engine.owner_of(0) == p.engine.definer_of(made[0] ^ 1) == owner
