"""The calls of MiniZinc's `experimental/on_restart.mzn`, and the script that they make up.

As constraints they allow whatever a restart might set, so all that is inferred from the model holds
in every restart. `search/scripted/` assumes the values.
"""

from __future__ import annotations

from math import isclose, isfinite

from fzn_solver.constraints.definition import FLOAT, FVAR, INT, LIT, VAR, Constraint, Type
from fzn_solver.model.items import FloatSet, Ref
from fzn_solver.standard import TYPE_CHECKING, Any, NamedTuple

if TYPE_CHECKING:
    from fzn_solver.constraints.poster import Poster
    from fzn_solver.model.model import Model

START, UNKNOWN, UNSAT, SAT, OPT = range(1, 6)
_PREFIX = "fzn_on_restart_"

Term = Ref | int | float  # MiniZinc may have fixed any of the variables


class Copy(NamedTuple):
    source: Term
    target: Term


class Draw(NamedTuple):
    low: float  # both are `int`s for an integer
    high: float
    target: Term


class Script(NamedTuple):
    statuses: list[Term]
    last_values: list[Copy]
    draws: list[Draw]
    solution_values: list[Copy]
    markers: list[Term]  # of `complete`

    def targets(self) -> list[Term]:
        """What a restart sets."""
        copies = [each.target for each in self.last_values + self.solution_values]
        return [*self.statuses, *copies, *[draw.target for draw in self.draws]]

    def variables(self) -> list[int]:
        sources = [each.source for each in self.last_values + self.solution_values]
        return indices_of([*self.targets(), *sources, *self.markers])


def indices_of(terms: list[Any]) -> list[int]:
    return [term.variable for term in terms if isinstance(term, Ref)]


def read_script(model: Model) -> Script | None:
    """Of a model whose calls have been resolved. Loading checks the types of their variables."""
    script = Script([], [], [], [], [])
    for name in [name for name in model.predicates if name.startswith(_PREFIX)]:
        for at in model.calls_of(name):
            if complaint := _enter(script, name.removeprefix(_PREFIX), model.constraint(at)[1]):
                raise model.error(model.constraint_offset(at), f"in `{name}`, {complaint}")
    return script if any(script) else None


def _enter(script: Script, name: str, arguments: list[Any]) -> str | None:
    """Gives what is wrong with the call, if anything."""
    if name.endswith(("_reif", "_imp")):
        return "what a restart does cannot be reified"
    if name == "status":
        script.statuses.extend(arguments)
    elif name == "complete":
        script.markers.extend(arguments)
    elif name.startswith("last_val_"):
        script.last_values.append(Copy(*arguments))
    elif name.startswith("sol_"):
        script.solution_values.append(Copy(*arguments))
    elif name.startswith("uniform_"):
        kind = float if name == "uniform_float" else int
        for at in range(2):
            if type(arguments[at]) not in (int, kind):
                return f"argument {at + 1} must be `{kind.__name__}`"
        low, high = map(kind, arguments[:2])
        if not (isfinite(low) and isfinite(high) and low <= high):
            return f"no value can be drawn from {low}..{high}"
        script.draws.append(Draw(low, high, arguments[2]))
    return None


def _anything(*_: object) -> bool:
    return True


def _nothing(*_: object) -> None:
    """Neither a filter nor rows."""


def is_status(value: int) -> bool:
    return START <= value <= OPT


def post_status(p: Poster, x: int) -> None:
    p.bound(x, START, OPT)


def is_between(low: int, high: int, value: int) -> bool:
    return low <= value <= high


def post_between(p: Poster, low: int, high: int, x: int) -> None:
    p.bound(x, low, high)


def is_float_between(low: float, high: float, value: float) -> bool | None:
    if low <= value <= high:
        return True
    return None if any(isclose(value, end, rel_tol=1e-14) for end in (low, high)) else False


def post_float_between(p: Poster, low: float, high: float, x: int) -> None:
    from fzn_solver.constraints.floats.variables import Floats

    Floats.of(p).restrict(x, FloatSet(((low, high),)))


def _call(name: str, signature: tuple[Type, ...], *parts: Any) -> Constraint:
    meaning, post = parts or (_anything, _nothing)
    return Constraint(_PREFIX + name, signature, meaning, post, relax=_nothing)


CONSTRAINTS = [
    _call("status", (VAR,), is_status, post_status),
    _call("complete", (LIT,)),
    _call("uniform_int", (INT, INT, VAR), is_between, post_between),
    _call("uniform_float", (FLOAT, FLOAT, FVAR), is_float_between, post_float_between),
    *[_call(f"sol_{kind.element}", (kind, kind)) for kind in (LIT, VAR, FVAR)],
    *[_call(f"last_val_{kind.element}", (kind, kind)) for kind in (LIT, VAR, FVAR)],
]
