"""The linear constraints of a model as it was read, over the indices of its variables."""

from __future__ import annotations

from fzn_solver.constraints.arguments import Signature
from fzn_solver.constraints.definition import SOME_INTEGER, ArgumentError, Linear
from fzn_solver.constraints.registry import POSTED, REIFIED
from fzn_solver.model.items import Ref, Row
from fzn_solver.model.model import Model
from fzn_solver.standard import NamedTuple


def sides(row: Row) -> tuple[Row, Row]:
    """The sum is below the limit, and above it."""
    opposite = {x: -a for x, a in row.terms.items()}
    return Row(row.terms, "<=", row.limit - 1), Row(opposite, "<=", -row.limit - 1)


def _negated(row: Row) -> Row:
    if row.relation == "<=":
        return sides(row)[1]
    return row._replace(relation="=" if row.relation == "!=" else "!=")


class Case(NamedTuple):
    """If the Boolean `switch` has this value, one of the rows holds."""

    switch: Ref | bool
    value: bool
    rows: list[Row]


def cases_of(model: Model, signature: Signature, at: int) -> list[Case] | None:
    """All that a constraint says, if that is linear. An index beyond the model's variables is an
    integer of the constraint's own. Of a reified piecewise one, only the positive half is given."""
    constraint = signature.constraint
    if constraint.linear is None and constraint.pieces is None:
        return None
    arguments = model.constraint(at)[1]
    switch = True if signature.context == POSTED else arguments.pop()
    assert isinstance(switch, Ref | bool)
    own = model.variable_count + at
    if constraint.linear is not None:
        row = _row(constraint.linear(*arguments), own)
        negation = [Case(switch, False, [_negated(row)])] if signature.context == REIFIED else []
        return [Case(switch, True, [row]), *negation]
    assert constraint.pieces is not None
    try:
        clauses = constraint.pieces(*arguments)
    except ArgumentError:  # the model failed before the call was posted
        return None
    if clauses is None:
        return None
    return [Case(switch, True, [_row(linear, own) for linear in clause]) for clause in clauses]


def _row(linear: Linear, own: int) -> Row:
    terms: dict[int, int] = {}
    limit = linear.limit
    for a, member in zip(linear.coefficients, linear.terms, strict=True):
        if isinstance(member, int):
            limit -= a * member
        else:
            index = own if member is SOME_INTEGER else member.variable
            terms[index] = terms.get(index, 0) + a
    assert linear.relation != "<"
    return Row({x: a for x, a in terms.items() if a}, linear.relation, limit)
