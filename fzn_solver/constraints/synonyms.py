"""Other names for the globals, as FlatZinc from other compilers and libraries has them.

Before the prefix `fzn_`, MiniZinc wrote `all_different_int` or `cumulative`, and Savile Row still
does. The standard `fzn_` names that `mznlib/` rewrites are read too. All have the standard
library's arguments, with matrices row by row and arrays that count from 1.
"""

from __future__ import annotations

from fzn_solver.constraints.builtins.functional import rearranged
from fzn_solver.constraints.definition import (
    INT,
    INTS,
    LITS,
    SET,
    SETS,
    VAR,
    VARS,
    Constraint,
    Type,
    require,
)
from fzn_solver.model.intset import IntSet
from fzn_solver.standard import TYPE_CHECKING, Any, Callable, NamedTuple

if TYPE_CHECKING:
    from fzn_solver.constraints.poster import Poster


class Synonym(NamedTuple):
    """If the arguments differ, `arrange` makes the target's out of those of `signature`."""

    target: str
    signature: tuple[Type, ...] = ()
    arrange: Callable[..., tuple[Any, ...]] | None = None
    check: Callable[..., None] | None = None  # of the arguments that `arrange` drops

    def constraint(self, name: str, target: Constraint) -> Constraint:
        arrange, check = self.arrange, self.check
        if arrange is None:
            return target

        def checked(arguments: tuple[Any, ...]) -> tuple[Any, ...]:
            if check:
                check(*arguments)
            return arrange(*arguments)

        def post(p: Poster, *arguments: Any) -> None:
            p.post(target, *checked(arguments))

        def negation(p: Poster, *arguments: Any) -> None:
            p.post_negation(target, *checked(arguments))

        def meaning(*arguments: Any) -> bool | None:
            return target.meaning(*arrange(*arguments))

        other = rearranged(f"fzn_{name}", self.signature, target, arrange)
        return other._replace(meaning=meaning, post=post, negation=negation, simplify=None)


def _from_one(*arguments: Any) -> tuple[Any, ...]:
    """Tells where the first array begins."""
    return (arguments[0], 1, *arguments[1:])


def _both_from_one(xs: Any, ys: Any) -> tuple[Any, ...]:
    return (xs, 1, ys, 1)


def _reversed(xs: Any) -> tuple[Any, ...]:
    return (xs[::-1],)


def _swapped(one: Any, other: Any) -> tuple[Any, ...]:
    return (other, one)


def _count_last(n: Any, xs: Any, value: Any) -> tuple[Any, ...]:
    return (xs, value, n)


def _automaton(xs: Any, states: int, _letters: int, *rest: Any) -> tuple[Any, ...]:
    return (xs, states, 1, *rest)


def _check_automaton(_xs: Any, states: int, letters: int, moves: list[Any], *_: Any) -> None:
    require(len(moves) == states * letters, "there must be a transition for each state and letter")


def _diagram(xs: Any, _nodes: int, levels: Any, _edges: int, *rest: Any) -> tuple[Any, ...]:
    return (xs, levels, *rest)


def _weighted_diagram(*arguments: Any) -> tuple[Any, ...]:
    *front, costs, heads, total = _diagram(*arguments)
    return (*front, heads, costs, total)


def _check_diagram(_xs: Any, nodes: int, levels: Any, edges: int, tails: Any, *_: Any) -> None:
    require(len(levels) == nodes, "there must be a level for each node")
    require(len(tails) == edges, "there must be a tail for each edge")


_TYPED = "increasing strictly_increasing lex_less lex_lesseq member"
_PREFIXED = [
    *(f"{name}_{kind}" for name in _TYPED.split() for kind in ("int", "bool")),
    *(f"count_{relation}" for relation in ("eq", "neq", "leq", "lt", "geq", "gt")),
    *(f"global_cardinality{form}" for form in ("", "_closed", "_low_up", "_low_up_closed")),
    *("all_different_int", "alldifferent_except", "all_equal_int", "among", "nvalue", "sort"),
    *("value_precede_int", "value_precede_chain_int", "seq_precede_chain_int", "sliding_sum"),
    *("cumulative", "cumulatives", "disjunctive", "disjunctive_strict", "bin_packing"),
    *("diffn", "diffn_nonstrict", "all_disjoint", "partition_set"),
]
_AUTOMATON = (VARS, INT, INT, INTS, INT, SET)
_DIAGRAM = (VARS, INT, INTS, INT, INTS, SETS, INTS)
_EXCEPT_0 = Synonym("fzn_alldifferent_except", (VARS,), lambda xs: (xs, IntSet.between(0, 0)))

# Without the prefix `fzn_`.
SYNONYMS = {
    **{name: Synonym(f"fzn_{name}") for name in _PREFIXED},
    "all_different": Synonym("fzn_all_different_int"),
    "alldifferent": Synonym("fzn_all_different_int"),
    "alldifferent_except_0": _EXCEPT_0,
    "all_different_except_0": _EXCEPT_0,
    "count": Synonym("fzn_count_eq"),
    "at_least_int": Synonym("fzn_count_leq", (VAR, VARS, VAR), _count_last),
    "at_most_int": Synonym("fzn_count_geq", (VAR, VARS, VAR), _count_last),
    "exactly_int": Synonym("fzn_count_eq", (VAR, VARS, VAR), _count_last),
    "table_int": Synonym("pysolver_table_int"),
    "table_bool": Synonym("pysolver_table_bool"),
    "circuit": Synonym("pysolver_circuit", (VARS,), _from_one),
    "subcircuit": Synonym("pysolver_subcircuit", (VARS,), _from_one),
    "symmetric_all_different": Synonym("pysolver_symmetric_all_different", (VARS,), _from_one),
    "inverse": Synonym("pysolver_inverse", (VARS, VARS), _both_from_one),
    "inverse_in_range": Synonym("pysolver_inverse_in_range", (VARS, VARS), _both_from_one),
    "arg_sort_int": Synonym("pysolver_arg_sort", (VARS, VARS), _from_one),
    "bin_packing_capa": Synonym("pysolver_bin_packing_capa", (INTS, VARS, INTS), _from_one),
    "bin_packing_load": Synonym("pysolver_bin_packing_load", (VARS, VARS, INTS), _from_one),
    "regular": Synonym("pysolver_regular", _AUTOMATON, _automaton, _check_automaton),
    "regular_nfa": Synonym(
        "pysolver_regular_nfa", (VARS, INT, INT, SETS, INT, SET), _automaton, _check_automaton
    ),
    "cost_regular": Synonym(
        "pysolver_cost_regular", (*_AUTOMATON, INTS, VAR), _automaton, _check_automaton
    ),
    "mdd": Synonym("pysolver_mdd", _DIAGRAM, _diagram, _check_diagram),
    "mdd_nondet": Synonym("pysolver_mdd", _DIAGRAM, _diagram, _check_diagram),
    "cost_mdd": Synonym(
        "pysolver_cost_mdd", (*_DIAGRAM, INTS, VAR), _weighted_diagram, _check_diagram
    ),
}
for _relation in ("eq", "neq", "leq", "lt", "geq", "gt"):
    SYNONYMS[f"count_{_relation}_par"] = Synonym(f"fzn_count_{_relation}")
for _extreme in ("maximum", "minimum"):
    for _kind in ("int", "float"):
        SYNONYMS[f"{_extreme}_{_kind}"] = Synonym(f"array_{_kind}_{_extreme}")
for _kind, _array in (("int", VARS), ("bool", LITS)):
    SYNONYMS |= {
        f"maximum_arg_{_kind}": Synonym(f"pysolver_arg_max_{_kind}", (_array, VAR), _from_one),
        f"minimum_arg_{_kind}": Synonym(f"pysolver_arg_min_{_kind}", (_array, VAR), _from_one),
        f"decreasing_{_kind}": Synonym(f"fzn_increasing_{_kind}", (_array,), _reversed),
        f"strictly_decreasing_{_kind}": Synonym(
            f"fzn_strictly_increasing_{_kind}", (_array,), _reversed
        ),
        f"lex_greater_{_kind}": Synonym(f"fzn_lex_less_{_kind}", (_array, _array), _swapped),
        f"lex_greatereq_{_kind}": Synonym(f"fzn_lex_lesseq_{_kind}", (_array, _array), _swapped),
    }
