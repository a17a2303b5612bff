"""Every constraint against its meaning, in every context. Those on floats are in `floats/`."""

import pytest
from catalogue import entries, is_scripted
from floats.reasons import has_floats
from harness import CONTEXTS, Draw, check_entry, check_rows

from fzn_solver.constraints.registry import POSTED, all_forms

ENTRIES = entries()


@pytest.mark.parametrize("context", CONTEXTS)
@pytest.mark.parametrize("entry", ENTRIES, ids=str)
def test_against_brute_force(entry, context):
    check_entry(entry, context)


@pytest.mark.parametrize("context", CONTEXTS)
@pytest.mark.parametrize("entry", ENTRIES, ids=str)
def test_no_row_cuts_off_a_solution(entry, context):
    check_rows(entry, context)


def test_every_constraint_has_an_entry():
    registered = {
        (name, arity)
        for name, forms in all_forms().items()
        for arity, form in forms.items()
        if form.context == POSTED and not has_floats(form.constraint) and not is_scripted(name)
    }
    listed = {(entry.name, len(entry.generate(Draw(0)))) for entry in ENTRIES}
    assert sorted(registered - listed) == []
