"""What to try on each constraint: one file per family, each with a list `ENTRIES`.

    from harness import BOUNDS, DOMAIN, WIDEST, Entry, without_repeats

    def one_array(draw):
        return [draw.vars(draw.length(4), -2, 3, widest=WIDEST)]

    ENTRIES = [
        Entry("fzn_example", one_array),
        Entry("fzn_example", one_array, "bounds", without_repeats(BOUNDS)),
        Entry("fzn_example", one_array, "domain", DOMAIN, negation=DOMAIN, disentailment=DOMAIN),
    ]

An entry is tried posted, reified, implied and negated. All its solutions, under random search
with reasons checked, must be those of the constraint's meaning. After random decisions and
backtracks, propagation must have lost none and be as strong as the entry claims.

The generator returns the FlatZinc arguments: variables, ints, bools, `IntSet`s and lists of them.
`draw` is a seeded `random.Random` with more methods (harness/drawing.py): `var`, `vars`, `lit` and
`lits` mix in holes, constants and repeats; `new_var(values)` does not; `integer`, `integers`,
`boolean` and `int_set` are fixed; `length` is sometimes zero. Pass `widest` wherever huge values
make sense. `set_var` and `set_vars` draw sets, which are a Boolean for each element to a claim.
`values_of(x)` is the domain of whatever was drawn. Aim at a few hundred assignments, of which a
fair share are solutions.

Each annotation gets its own entry (harness/entry.py has all the fields). A claim is NONE, BOUNDS
(holes are ignored), DOMAIN, `without_repeats(claim)`, or a function from the arguments to a claim.

    pytest tests/constraints/test_catalogue.py -k fzn_example
    PYSOLVER_ROUNDS=20 pytest ...    # twenty times as many rounds

A failure shows its FlatZinc and seed. In the complaint about a reason, `v6` is the engine's
variable 6.
"""

from importlib import import_module
from pkgutil import iter_modules


def entries():
    families = [import_module(f"{__name__}.{module.name}") for module in iter_modules(__path__)]
    return [entry for family in families for entry in family.ENTRIES]


def is_scripted(name):
    """Such a call steers the search, so brute force cannot judge it, and it has no entry."""
    return name.startswith("fzn_on_restart_")
