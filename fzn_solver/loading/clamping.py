"""Posts a relaxation in which an integer at an assumed edge stands for every value from there on.

Move each value of a solution that lies beyond an edge to that edge, and the result satisfies all
that is posted here. So whatever the relaxation excludes, the model excludes over all the integers.
A variable at its edge is *saturated*. A constraint holds while none of its variables is, and some
hold further: an inequality is lost only to a term that is saturated downwards.
"""

from __future__ import annotations

from contextlib import suppress

from fzn_solver.algorithms import diophantine
from fzn_solver.constraints.arguments import Signature
from fzn_solver.constraints.builtins.linear import LINEAR_LE
from fzn_solver.constraints.definition import TRUE, ArgumentError, Span
from fzn_solver.constraints.poster import Poster
from fzn_solver.constraints.registry import POSTED, forms_named
from fzn_solver.loading.loader import Loader
from fzn_solver.loading.rows import cases_of, sides
from fzn_solver.loading.variables import Variables
from fzn_solver.model.intset import IntSet
from fzn_solver.model.items import InputError, Ref, Row
from fzn_solver.model.model import Model
from fzn_solver.presolve.pipeline import prepare_clamped
from fzn_solver.presolve.ranges import edges_of, integers_of

UNHELD = 2**32  # from here on a variable of a row is not the engine's


class Clamping:
    """`model` is the `whole` one less the constraints on variables with an edge, so that nothing
    which reads a model takes those as they stand. `post` posts them."""

    def __init__(
        self, whole: Model, signatures: list[Signature], spans: dict[int, Span], reach: int
    ) -> None:
        self.whole = whole
        self._signatures = signatures
        cut = {index for index, span in spans.items() if any(edges_of(span, reach))}
        self._taken = {
            at: signature
            for at, signature in enumerate(signatures)
            if not cut.isdisjoint(integers_of(whole, at))
        }
        kept = [at for at in range(len(signatures)) if at not in self._taken]
        self.model = prepare_clamped(whole, signatures, kept, spans, reach)
        self.edges: dict[int, int] = {}  # the upper one of each signed engine variable
        # What holds of the true values: rows over the engine's unsigned variables, whose premises
        # are literals, and other constraints by their places, with the literal that enforces them.
        self.rows: list[diophantine.Row] = []
        self.others: list[tuple[int, Signature, int]] = []

    def post(self, loader: Loader, p: Poster) -> None:
        variables = loader.variables
        for index, (lo, hi) in self.model.assumed.items():
            x = variables.var(index)
            self.edges |= {x ^ sign: edge for sign, edge in enumerate((hi, lo and -lo)) if edge}
        for at, signature in self._taken.items():
            xs = [variables.var(index) for index in integers_of(self.whole, at)]
            if not any(x in self.edges or x ^ 1 in self.edges for x in xs):
                loader.post_call(p, self.whole, at, signature)
                continue
            for switch, value, rows in cases_of(self.whole, signature, at) or ():
                enforced = p.under(_literal(variables, p, switch) ^ (not value))
                self._post_either(variables, enforced, rows)
            if signature.constraint.linear is None:
                self._post_other(loader, p, at, xs)

    def _unsaturated(self, p: Poster, xs: list[int]) -> Poster:
        return p.under(p.all_of([p.le(x, self.edges[x] - 1) for x in xs if x in self.edges]))

    def _post_either(self, variables: Variables, p: Poster, rows: list[Row]) -> None:
        rows = [side for row in rows for side in (sides(row) if row.relation == "!=" else [row])]
        picks = [TRUE] if len(rows) == 1 else [p.new_lit() for _ in rows]
        p.clause(picks)
        for pick, row in zip(picks, rows, strict=True):
            self._post_row(variables, p.under(pick), row)

    def _post_row(self, variables: Variables, p: Poster, row: Row) -> None:
        terms: dict[int, int] = {}
        for index, a in row.terms.items():
            x = variables.var(index) if index < self.whole.variable_count else UNHELD + index
            terms[x] = terms.get(x, 0) + a
        is_equation = row.relation == "="
        self.rows.append(diophantine.Row(terms, row.limit, is_equation, frozenset([p.guard])))
        if max(terms, default=0) >= UNHELD:
            return
        for sign in (1, -1) if is_equation else (1,):
            weights = [sign * a for a in terms.values()]
            falling = [x ^ (a > 0) for x, a in zip(terms, weights, strict=True) if a]
            with suppress(ArgumentError):  # a relaxation may leave out what does not fit
                self._unsaturated(p, falling).post(LINEAR_LE, weights, [*terms], sign * row.limit)

    def _post_other(self, loader: Loader, p: Poster, at: int, xs: list[int]) -> None:
        signature = self._signatures[at]
        constraint = signature.constraint
        arguments = self.whole.constraint(at)[1]
        enforced = p
        if signature.context != POSTED:
            enforced = p.under(_literal(loader.variables, p, arguments.pop()))
        self.others.append((at, signature, enforced.guard))
        signed = [x ^ sign for x in xs for sign in (0, 1)]
        edge = max(self.edges.get(x, 0) for x in signed)
        rest = _magnitude(arguments) + sum(max(p.ub(x), 0) for x in signed if x not in self.edges)
        rest **= 1 + constraint.multiplies
        is_dwarfed = 4 * rest * len(xs) < edge and all(
            self.edges.get(x, edge) == edge for x in signed
        )
        # Our globals only compare, count, weigh and add, so one huge value is as good as another.
        is_lone = len({x >> 1 for x in signed if x in self.edges}) == 1
        is_ours = signature.is_global and forms_named(constraint.name)
        is_exact = is_dwarfed and is_lone and is_ours
        with suppress(InputError):
            loader.post_call(
                p if is_exact else self._unsaturated(p, signed),
                self.whole,
                at,
                signature,
            )
        if is_dwarfed and not is_exact:
            with suppress(ArgumentError):
                converted = loader.arguments_of(self.whole, at, signature)
                if constraint.survives_clamping:
                    enforced.post(constraint, *converted)
                elif constraint.clamped is not None:
                    constraint.clamped(enforced, edge, *converted)


def _literal(variables: Variables, p: Poster, switch: object) -> int:
    return p.ge(variables.var(switch.variable), 1) if isinstance(switch, Ref) else int(bool(switch))


def _magnitude(argument: object) -> int:
    """The sum of the sizes of the integer constants."""
    if isinstance(argument, IntSet):
        return _magnitude([end for part in argument.ranges for end in part])
    if isinstance(argument, list):
        return sum(map(_magnitude, argument))
    return abs(argument) if isinstance(argument, int) else 0
