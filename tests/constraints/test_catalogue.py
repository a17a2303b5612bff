"""Every constraint against its meaning, in every context. Those on floats are in `floats/`."""

import pytest
from catalogue import entries, is_scripted
from floats.reasons import has_floats
from harness import CONTEXTS, Draw, check_entry, check_rows
from harness.problem import Call

from fzn_solver.constraints.registry import POSTED, all_forms, forms_named

ENTRIES = entries()


@pytest.mark.parametrize("context", CONTEXTS)
@pytest.mark.parametrize("entry", ENTRIES, ids=str)
def test_against_brute_force(entry, context):
    check_entry(entry, context)


@pytest.mark.parametrize("context", CONTEXTS)
@pytest.mark.parametrize("entry", ENTRIES, ids=str)
def test_no_row_cuts_off_a_solution(entry, context):
    check_rows(entry, context)


def constraint_of(entry):
    return forms_named(entry.name)[len(entry.generate(Draw(0)))].constraint


@pytest.mark.parametrize("entry", [e for e in ENTRIES if constraint_of(e).interchangeable], ids=str)
def test_declared_symmetries_keep_the_meaning(entry):
    constraint = constraint_of(entry)
    group = constraint.interchangeable
    for seed in range(200):
        draw = Draw(seed, plain=True)
        call = Call(entry.name, tuple(entry.generate(draw)))
        row = [draw.choice(x.values) for x in draw.problem.variables]
        values = [read(row) for read in call._readers]
        changed = list(values)
        if isinstance(values[group[0]], list):
            order = draw.sample(range(len(values[group[0]])), len(values[group[0]]))
            for at in group:
                changed[at] = [values[at][place] for place in order]
        else:
            changed[group[0]], changed[group[1]] = values[group[1]], values[group[0]]
        if (at := constraint.nominal) is not None:
            names = {value: name for name, value in enumerate(changed[at])}
            changed[at] = [names[value] for value in changed[at]]
        assert bool(constraint.meaning(*changed)) == bool(constraint.meaning(*values)), values


def test_every_constraint_has_an_entry():
    registered = {
        (name, arity)
        for name, forms in all_forms().items()
        for arity, form in forms.items()
        if form.context == POSTED and not has_floats(form.constraint) and not is_scripted(name)
    }
    listed = {(entry.name, len(entry.generate(Draw(0)))) for entry in ENTRIES}
    assert sorted(registered - listed) == []
