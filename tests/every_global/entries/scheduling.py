"""Tasks and resources."""

from differential.vocabulary.structures import machines_cope, tasks

from every_global.cases import Named, integer, keyed, optional, several
from every_global.entries.family import Family, known

CASES = Family()
add = CASES.add


def cope(is_upper=None):
    def meaning(starts, durations, demands, machines, limits, is_upper=is_upper):
        columns = starts, durations, demands, machines
        return machines_cope(*columns, [*limits.values()], is_upper, min(limits))

    return meaning


def spans(start, duration, starts, durations):
    rows = tasks(starts, durations)
    if not rows:
        return start is None and duration == 0
    return start == min(rows)[0] and start + duration == max(map(sum, rows))


def is_one_of(start, duration, starts, durations):
    return len(tasks(starts, durations)) <= 1 and spans(start, duration, starts, durations)


for start in integer(0, 1), optional(integer(0, 1)):
    durations, demands = [integer(0, 2), 1, 2], [1, integer(1, 2), 1]
    add("cumulative", known("cumulative"), several(3, start), durations, demands, integer(2, 3))
    for name in ("disjunctive", "disjunctive_strict"):
        add(
            name,
            known(name),
            [integer(0, 3), *several(2, start)],
            [1, integer(0, 2), integer(0, 2)],
        )
    columns = several(2, start), [integer(0, 1), 2], [1, integer(-1, 1)], [integer(0, 1), 1]
    limits = keyed(0, [1, integer(0, 1)])
    for name, is_upper in {"upper_bound": True, "lower_bound": False}.items():
        add("cumulatives", cope(is_upper), *columns, Named(name, limits))
        add("cumulatives", cope(), *columns, limits, is_upper)

for name, meaning in {"span": spans, "alternative": is_one_of}.items():
    start, *starts = several(3, optional(integer(0, 1)))
    add(name, meaning, start, integer(0, 3), starts, [integer(0, 2), 1])
