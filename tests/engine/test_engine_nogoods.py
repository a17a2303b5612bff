"""The nogood that a conflict gives, and restarts by the LBD of nogoods."""

import random
from itertools import combinations, product

import pytest
from harness import scaled

from fzn_solver.constraints.poster import Poster
from fzn_solver.engine.engine import Engine
from fzn_solver.engine.log import Listener
from fzn_solver.search.branching.brancher import Sequence
from fzn_solver.search.branching.labelling import Labelling
from fzn_solver.search.search import Outcome, Search

FOREVER = 10**12


class Formula(Listener):
    """Clauses over named Booleans, as in "a -b". `nogoods` are the clauses learnt since."""

    def __init__(self, clauses, seed=0):
        self.engine = Engine()
        poster = Poster(self.engine)
        names = sorted({word.lstrip("-") for clause in clauses for word in clause.split()})
        self.xs = [poster.new_var(0, 1) for _ in names]
        self.bounds = {}
        for name, x in zip(names, self.xs, strict=True):
            self.bounds |= {name: (x, 1), f"-{name}": (x ^ 1, 0)}
        for clause in clauses:
            poster.clause([poster.ge(*self.bounds[word]) for word in clause.split()])
        poster.finish()
        self.search = Search(self.engine, seed)
        self.nogoods = []
        self.engine.log.listen(self)

    def learn(self, clause, owner):
        self.nogoods.append({word for word, bound in self.bounds.items() if bound in clause})

    def run(self, assumed, is_focused=False):
        self.search.assume([self.bounds[word] for word in assumed.split()])
        rest = Labelling(self.xs, "input_order", "indomain_min", self.search.experience)
        self.search.branch_by(Sequence([], [self.search.vsids, rest]), is_focused)
        return self.search.run(FOREVER, FOREVER)


CONFLICT = ["-b -c -d e", "-b -c -d -e"]


@pytest.mark.parametrize(
    ("reasons", "decisions", "nogood"),
    [
        (["-b c"], "b d", "-b -d"),  # minimised
        (["-a b", "-a c"], "a d", "-a -d"),  # shrunk to a decision
        (["-z a", "-a b", "-a c"], "z d", "-a -d"),  # to the first UIP, and no further
        (["-a b", "-a -z c"], "z a d", "-b -c -d"),  # shrinking would bring in another level
    ],
)
def test_the_nogood(reasons, decisions, nogood):
    formula = Formula(reasons + CONFLICT)
    assert formula.run(decisions) == Outcome.refuted
    assert formula.nogoods == [set(nogood.split())]


def test_a_level_is_shrunk_over_a_lower_one_that_the_nogood_has():
    formula = Formula(["-a b", "-a -z c", "-z -b -c -d e", "-b -c -d -e"])
    assert formula.run("z a d") == Outcome.refuted
    assert formula.nogoods == [{"-z", "-a", "-d"}]


def pigeons(holes, seed):
    """One pigeon too many, unless it is let `off`."""
    birds = range(holes + 1)
    clauses = [" ".join(["off", *(f"p{i}h{h}" for h in range(holes))]) for i in birds]
    pairs = product(combinations(birds, 2), range(holes))
    clauses += [f"-p{i}h{h} -p{j}h{h}" for (i, j), h in pairs]
    random.Random(seed).shuffle(clauses)
    return Formula(clauses, seed)


@pytest.mark.parametrize("seed", range(scaled(3)))
def test_restarts_by_lbd_change_the_search_and_keep_its_assumptions(seed):
    plain, focused = pigeons(6, seed), pigeons(6, seed)
    assert plain.run("-off") == focused.run("-off", is_focused=True) == Outcome.refuted
    assert plain.nogoods[:10] == focused.nogoods[:10]
    assert plain.nogoods != focused.nogoods
    assert focused.run("", is_focused=True) == Outcome.solved
