"""Two constraints of the catalogue over shared variables, against brute force.

Clauses are posted first, so that domains also shrink while a constraint is being posted.
"""

import pytest
from catalogue import entries
from harness import Draw, scaled
from harness.solving import check_all_solutions, random_search, reporting

ENTRIES = entries()
MOST_ASSIGNMENTS = 20_000


class SharingDraw(Draw):
    def __init__(self, seed):
        super().__init__(seed)
        self.is_wide = False
        self.shared = []

    def new_var(self, values):
        fitting = [
            x for x in self.shared if min(values) <= x.values[0] <= x.values[-1] <= max(values)
        ]
        return self.choice(fitting) if fitting and self.chance(0.8) else super().new_var(values)


def combine(draw, first):
    """False if the model is too large for brute force."""
    problem = draw.problem
    drawn = []
    for entry in (first, draw.choice(ENTRIES)):
        drawn.append((entry, entry.generate(draw)))
        draw.shared = [x for x in problem.variables if not x.is_bool]
    if not draw.shared or problem.size() > MOST_ASSIGNMENTS:
        return False
    for _ in range(draw.randint(0, 4)):
        problem.post("bool_clause", [draw.atom(draw.choice(draw.shared)) for _ in range(2)], [])
    for entry, arguments in drawn:
        suffix = draw.choice(("", "", "_reif", "_imp"))
        guard = [draw.atom(draw.choice(draw.shared))] if suffix else []
        problem.post(entry.name + suffix, *arguments, *guard, annotation=entry.annotation)
    return True


@pytest.mark.parametrize("part", range(8))
def test_two_constraints_together(part):
    tried = 0
    for entry in ENTRIES[part::8]:
        for turn in range(scaled(2)):
            seed = f"{entry}/{turn}"
            draw = SharingDraw(seed)
            if combine(draw, entry):
                text = draw.problem.text(random_search(draw, draw.problem.variables))
                with reporting(text, seed):
                    check_all_solutions(draw.problem, text)
                tried += 1
    assert tried >= len(ENTRIES) // 16
