"""circuit_opt(present, xs, first): the nodes that are present form a circuit, or there are none.

It is a subcircuit over fresh successors, in which the absent nodes are their own. It has
subcircuit's strengths, for one more literal on each possible arc.
"""

from __future__ import annotations

from fzn_solver.constraints.definition import INT, LITS, VARS, Constraint, require
from fzn_solver.constraints.graph.circuit import SUBCIRCUIT, is_subcircuit, require_numbering
from fzn_solver.model.intset import IntSet
from fzn_solver.standard import TYPE_CHECKING

if TYPE_CHECKING:
    from fzn_solver.constraints.poster import Poster


def is_optional_circuit(present: list[int], values: list[int], first: int) -> bool:
    nodes = list(enumerate(zip(present, values, strict=True), first))
    if any(is_present and value == node for node, (is_present, value) in nodes):
        return False
    return is_subcircuit([value if occurs else node for node, (occurs, value) in nodes], first)


def post_optional_circuit(p: Poster, present: list[int], xs: list[int], first: int) -> None:
    p.post(SUBCIRCUIT, _successors(p.unguarded(), present, xs, first), first)


def post_no_optional_circuit(p: Poster, present: list[int], xs: list[int], first: int) -> None:
    p.post_negation(SUBCIRCUIT, _successors(p.unguarded(), present, xs, first), first)


def _successors(p: Poster, present: list[int], xs: list[int], first: int) -> list[int]:
    """The number after the last node stands for every value that names no other node."""
    require(len(present) == len(xs), f"there are {len(present)} Booleans, but {len(xs)} nodes")
    require_numbering(xs, first)
    nowhere = first + len(xs)
    successors = []
    for node, (occurs, x) in enumerate(zip(present, xs, strict=True), first):
        heads = [head for head in range(first, nowhere) if head != node and p.contains(x, head)]
        successor = p.new_var(first, nowhere)
        p.restrict(successor, IntSet.of([*heads, node, nowhere]))
        p.encode(successor)
        p.same(p.eq(successor, node), occurs ^ 1)
        for head in heads:
            p.clause([p.eq(successor, head) ^ 1, p.eq(x, head)])
            p.clause([occurs ^ 1, p.eq(x, head) ^ 1, p.eq(successor, head)])
        p.clause([occurs ^ 1, p.eq(x, node) ^ 1, p.eq(successor, nowhere)])
        successors.append(successor)
    return successors


CONSTRAINTS = [
    Constraint(
        "pysolver_circuit_opt",
        (LITS, VARS, INT),
        is_optional_circuit,
        post_optional_circuit,
        post_no_optional_circuit,
    )
]
