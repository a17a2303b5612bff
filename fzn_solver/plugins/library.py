"""Runs the plugins of one solve, and turns the predicates that its model calls into constraints."""

from __future__ import annotations

import inspect
import os
import sys
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from types import ModuleType

from fzn_solver.budget.checkpoints import checkpoint
from fzn_solver.constraints import registry
from fzn_solver.constraints.definition import Type
from fzn_solver.constraints.registry import IMPLIED, POSTED, REIFIED, Form
from fzn_solver.constraints.sets.variable import LARGEST_UNIVERSE
from fzn_solver.model.intset import IntSet
from fzn_solver.model.items import Ref
from fzn_solver.model.model import Model
from fzn_solver.plugins.gate import Gate
from fzn_solver.plugins.posting import constraint_of
from fzn_solver.plugins.referee import Referee, as_plugin_error
from fzn_solver.plugins.writing import Predicate
from fzn_solver.verify.faults import PluginError

_SUFFIXES = {POSTED: "", REIFIED: "_reif", IMPLIED: "_imp"}
_ELEMENTS = {bool: "bool", int: "int", float: "float", IntSet: "set of int"}
_WAIT_SECONDS = 0.01
_importing = threading.RLock()


class Library:
    """A plugin gives no types: they are read off the model's calls."""

    def __init__(
        self, files: Iterable[tuple[str, bytes]], model: Model, given: Iterable[Predicate] = ()
    ) -> None:
        self.referee = Referee()
        self._forms: dict[str, dict[int, Form]] = {}
        for predicate in given:
            self.referee.paths[predicate.name] = model.source.name
        for predicate in [*_predicates_in(files, self.referee), *given]:
            for arity, signature in _signatures(predicate, model).items():
                constraint = constraint_of(predicate, signature, self.referee)
                for context, suffix in _SUFFIXES.items():
                    forms = self._forms.setdefault(predicate.name + suffix, {})
                    forms[arity + (context != POSTED)] = Form(constraint, context)

    def forms_named(self, name: str) -> dict[int, Form]:
        return self._forms.get(name) or registry.forms_named(name)


def _predicates_in(files: Iterable[tuple[str, bytes]], referee: Referee) -> list[Predicate]:
    found: dict[str, Predicate] = {}
    for path, text in files:
        names = vars(_run(path, text, referee.gate))
        predicates = [value for value in names.values() if isinstance(value, Predicate)]
        if not predicates:
            raise PluginError(
                f"{path}: the plugin has no predicate; decorate a function with "
                "`@predicate`, from `fzn_solver.plugins`"
            )
        for predicate in predicates:
            name = predicate.name
            if name.endswith(("_reif", "_imp")):
                raise PluginError(f"{path}: `{name}` is not needed; reified forms come for free")
            if registry.own_forms_named(name):
                raise PluginError(f"{path}: `{name}` is one of the solver's own constraints")
            if found.setdefault(name, predicate) is not predicate:
                raise PluginError(f"{path}: `{name}` is defined twice")
            referee.paths[name] = path
    return list(found.values())


def _run(path: str, text: bytes, gate: Gate) -> ModuleType:
    module = ModuleType(f"pysolver_plugin_{os.path.splitext(os.path.basename(path))[0]}")
    module.__file__ = path
    try:
        with _turn_to_import(), _as_if_imported(module, os.path.dirname(path)):
            gate.call(exec, compile(text, path, "exec", dont_inherit=True), vars(module))
    except BaseException as error:
        raise as_plugin_error(error, f"{path}: cannot load the plugin") from error
    return module


@contextmanager
def _turn_to_import() -> Iterator[None]:
    """Another thread's plugin may never finish loading."""
    while not _importing.acquire(timeout=_WAIT_SECONDS):
        checkpoint()
    try:
        yield
    finally:
        _importing.release()


@contextmanager
def _as_if_imported(module: ModuleType, folder: str) -> Iterator[None]:
    """The file can import its neighbours. Like itself they are then forgotten, so that another
    solve gets its own."""
    before = set(sys.modules)
    is_foreign = folder not in sys.path
    sys.modules[module.__name__] = module
    sys.path.insert(0, folder)
    try:
        yield
    finally:
        sys.path.remove(folder)
        sys.path_importer_cache.pop(folder, None)
        for name in set(sys.modules) - before:
            top = os.path.join(folder, name.partition(".")[0])
            file = getattr(sys.modules[name], "__file__", None) or ""
            is_neighbour = is_foreign and file.startswith((top + ".py", top + os.sep))
            if is_neighbour or name == module.__name__:
                del sys.modules[name]


def _signatures(predicate: Predicate, model: Model) -> dict[int, tuple[Type, ...]]:
    """By the number of arguments. Calls that disagree are left for the loader to report."""
    found: dict[int, list[Type]] = {}
    for context, suffix in _SUFFIXES.items():
        for at in model.calls_of(predicate.name + suffix):
            arguments = model.constraint(at)[1][: None if context == POSTED else -1]
            if len(arguments) not in found:
                _check_arity(predicate, len(arguments), model, at)
            kinds = [_type_of(argument, model, at) for argument in arguments]
            known = found.setdefault(len(kinds), kinds)
            known[:] = [old if old.element else new for old, new in zip(known, kinds, strict=True)]
    return {
        arity: tuple(kind._replace(element=kind.element or "int") for kind in kinds)
        for arity, kinds in found.items()
    }


def _check_arity(predicate: Predicate, arity: int, model: Model, at: int) -> None:
    for role, function in (("check", predicate.check), ("filter", predicate.own_filter)):
        try:
            if function is not None:
                inspect.signature(function).bind(*range(arity))
        except TypeError as error:
            complaint = f"the {role} of `{predicate.name}` cannot take {arity} arguments: {error}"
            raise model.error(model.constraint_offset(at), complaint) from None
        except ValueError:  # a builtin function that does not tell
            pass


def _type_of(argument: object, model: Model, at: int) -> Type:
    """An empty array has no element type."""
    is_array = isinstance(argument, list)
    elements = set()
    for member in argument if isinstance(argument, list) else [argument]:
        is_variable = isinstance(member, Ref)
        element = model.type_of(member[0]) if isinstance(member, Ref) else None
        element = element or _ELEMENTS.get(type(member))
        if element is None or (element == "float" and is_variable):
            raise model.error(
                model.constraint_offset(at),
                f"a plugin's predicate, such as `{model.constraint_name(at)}`, takes integers, "
                "Booleans, sets of integers, fixed floats, and arrays of those",
            )
        if isinstance(member, IntSet) and member.size() > LARGEST_UNIVERSE:
            complaint = f"for a plugin, a set may have at most {LARGEST_UNIVERSE} elements"
            raise model.error(model.constraint_offset(at), complaint)
        elements.add(element)
    element = "float" if "float" in elements else min(elements, default="")
    return Type(element, element != "float", is_array)
