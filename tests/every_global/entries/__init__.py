"""The cases, by family. Domains reach past what a constraint allows, unless MiniZinc asserts."""

from every_global.entries import (
    arrays,
    automata,
    counting,
    floats,
    graphs,
    ordering,
    packing,
    scheduling,
)

FAMILIES = {
    module.__name__.rpartition(".")[2]: module.CASES
    for module in (arrays, automata, counting, floats, graphs, ordering, packing, scheduling)
}
CASES = [case for family in FAMILIES.values() for case in family]
