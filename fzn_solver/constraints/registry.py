"""The one table from a FlatZinc name to its constraint.

Modules are imported only as names are asked for, likeliest first, to keep start-up short.
"""

from __future__ import annotations

import os
from _thread import RLock  # `threading` would slow the start

from fzn_solver.constraints.definition import LIT, Constraint, Type
from fzn_solver.standard import TYPE_CHECKING, Any, Callable, Iterator, NamedTuple

if TYPE_CHECKING:
    from fzn_solver.constraints.poster import Poster

POSTED, REIFIED, IMPLIED = range(3)

# Nearly every model needs these.
_COMMONEST = ("builtins.comparison", "builtins.boolean", "builtins.linear")


class Form(NamedTuple):
    constraint: Constraint
    context: int

    @property
    def signature(self) -> tuple[Type, ...]:
        return self.constraint.signature + (() if self.context == POSTED else (LIT,))


Lookup = Callable[[str], dict[int, Form]]  # `forms_named`, or one that also knows plugins

_forms: dict[str, dict[int, Form]] = {}
_imported: set[str] = set()
_lock = RLock()  # no thread may see a module half entered


def forms_named(name: str) -> dict[int, Form]:
    """The forms of a name or a synonym, by their number of arguments."""
    return own_forms_named(name) or _forms_of_synonym(name)


def own_forms_named(name: str) -> dict[int, Form]:
    with _lock:
        if name not in _forms:
            for module in _likeliest_modules(name):
                _register(module)
                if name in _forms:
                    break
        return _forms.get(name, {})


def all_forms() -> dict[str, dict[int, Form]]:
    with _lock:
        for module in _modules():
            _register(module)
    return _forms


def _forms_of_synonym(name: str) -> dict[int, Form]:
    from fzn_solver.constraints.synonyms import SYNONYMS  # few models need it

    for suffix, context in (("", POSTED), ("_reif", REIFIED), ("_imp", IMPLIED)):
        stem = name.removeprefix("fzn_").removesuffix(suffix)
        if synonym := SYNONYMS.get(stem):
            (target,) = own_forms_named(synonym.target).values()
            form = Form(synonym.constraint(stem, target.constraint), context)
            return {len(form.signature): form}
    return {}


def _modules(only: str = "") -> list[str]:
    folder = os.path.dirname(__file__)
    return sorted(
        f"{family.name}.{file.removesuffix('.py')}"
        for family in os.scandir(folder)
        if family.is_dir() and only in ("", family.name)
        for file in os.listdir(family.path)
        if file.endswith(".py") and not file.startswith("_")
    )


def _likeliest_modules(name: str) -> Iterator[str]:
    # These two families have namesakes of the integer builtins.
    is_of_sets = "set_" in name and not name.startswith("set_in_") and name != "set_in"
    family = "floats" if "float" in name else "sets" if is_of_sets else ""

    def unlikeliness(module: str) -> tuple[bool, int, bool, bool]:
        folder, _, stem = module.partition(".")
        is_foreign = folder != family if family else folder in ("floats", "sets")
        return (
            is_foreign,
            -len(stem) * (stem in name),
            module not in _COMMONEST,
            folder != "builtins",
        )

    if not family and name.startswith(("int_", "bool_")):  # which spares listing the other folders
        yield from sorted(_modules("builtins"), key=unlikeliness)
    yield from sorted(_modules(), key=unlikeliness)


def _register(module: str) -> None:
    if module in _imported:
        return
    imported = __import__(f"{__package__}.{module}", fromlist=["__name__"])
    for constraint in getattr(imported, "CONSTRAINTS", ()):
        _enter_contexts(constraint)
        _enter(constraint.name, Form(constraint, POSTED))
        if constraint.is_connective:
            _enter_contexts(_with_result(constraint))
            _enter(constraint.name, Form(constraint, REIFIED))
    _imported.add(module)  # last, so that an import that was interrupted is tried again


def _enter_contexts(constraint: Constraint) -> None:
    _enter(f"{constraint.name}_reif", Form(constraint, REIFIED))
    _enter(f"{constraint.name}_imp", Form(constraint, IMPLIED))


def _enter(name: str, form: Form) -> None:
    _forms.setdefault(name, {})[len(form.signature)] = form


def _with_result(constraint: Constraint) -> Constraint:
    """`constraint <-> result` as a constraint of its own, which can be reified in turn."""

    def meaning(*arguments: Any) -> bool:
        return bool(constraint.meaning(*arguments[:-1]) == arguments[-1])

    def post(p: Poster, *arguments: Any) -> None:
        p.equate(arguments[-1], constraint, *arguments[:-1])

    def negation(p: Poster, *arguments: Any) -> None:
        p.equate(arguments[-1] ^ 1, constraint, *arguments[:-1])

    return Constraint(constraint.name, (*constraint.signature, LIT), meaning, post, negation)
