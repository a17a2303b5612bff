"""Moves the domains of a FlatZinc model into constraints, which keeps its solutions."""

import re
from random import Random

from differential.exact import literal

PLAIN = ("bounds", "shift")  # propagation at the root finds the domains again
HIDDEN = ("disjunction", "implication")  # only search does
_DECLARATION = re.compile(r"var (\{[-\d,]+\}|-?\d+\.\.-?\d+): (\w+)([^=]*)")
_OFFSETS = (10**18 - 2, 2 * 10**18, 2**62)


def unbound(flatzinc, way, seed):
    random, lines, constraints = Random(seed), [], []
    for line in flatzinc.splitlines():
        if line.startswith("solve"):
            lines += [f"constraint {each};" for each in constraints]
        found = _DECLARATION.fullmatch(line)
        if found and isinstance(domain := literal(found[1]), frozenset) and random.random() < 0.6:
            more, moved = _moved(found[2], sorted(domain), way, random)
            lines += [f"var {each};" for each in more]
            constraints += moved
            line = f"var int: {found[2]}{found[3]}"
        lines.append(line)
    return "\n".join([*lines, ""])


def _moved(x, values, way, random):
    """New declarations, and the constraints that keep `x` among the values."""

    def listed(some):
        return "{" + ",".join(map(str, some)) + "}"

    if not values:
        return [], [f"set_in({x}, {{}})"]
    low, high, middle = values[0], values[-1], len(values) // 2
    has_holes = high - low >= len(values)
    within = [f"set_in({x}, {listed(values)})"] * has_holes
    p, q, y = f"{x}_p", f"{x}_q", f"{x}_y"
    if way in PLAIN and (way == "bounds" or max(-low, high) > 2**61):
        return [], [f"int_le({low}, {x})", f"int_lin_le([1], [{x}], {high})", *within]
    if way == "shift":
        offset = random.choice(_OFFSETS) * random.choice((1, -1))
        bounds = [f"int_le({low + offset}, {y})", f"int_le({y}, {high + offset})"]
        return [f"int: {y}"], [*bounds, f"int_lin_eq([1, -1], [{y}, {x}], {offset})", *within]
    if way == "implication" and not has_holes:
        sides = [f"int_le_reif({x}, {values[middle]}, {p})", f"bool_not({p}, {q})"]
        moved = [*sides, f"int_le_imp({low}, {x}, {p})", f"int_le_imp({x}, {high}, {q})"]
    else:
        moved = [
            f"set_in_reif({x}, {listed(values[:middle])}, {p})",
            f"set_in_reif({x}, {listed(values[middle:])}, {q})",
            f"bool_clause([{p}, {q}], [])",
        ]
    return [f"bool: {p}", f"bool: {q}"], moved
