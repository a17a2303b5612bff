"""Has Cython translate one module to C++."""

import gc
from collections.abc import Iterable
from pathlib import Path

from Cython.Compiler import Errors, Main, Nodes, Options, Symtab
from setuptools.errors import CompileError

from build_support.rewriting import rewritten
from build_support.sharing import Parts, share
from build_support.sources import init_of
from build_support.toolchain import SANITIZE

DIRECTIVES = {
    "language_level": 3,
    "auto_pickle": False,
    "binding": False,
    "boundscheck": False,
    "cdivision": True,
    "infer_types": True,
    "initializedcheck": False,
    "legacy_implicit_noexcept": True,
    "emit_code_comments": False,
}


def translate(
    source: Path, name: str, target: Path, everything: Iterable[Parts] | None = None
) -> list[Parts]:
    """Gives the utility code that it needs. The library's own module gets `everything`."""
    Nodes.warning = _warn_unless_noexcept
    # An eighth of Cython's time goes on looking for a kind of lock that we do not use.
    Symtab.Scope.find_shared_usages_of_type = lambda *_: False
    gc.set_threshold(200_000)  # by default a fifth of Cython's time goes on collections
    target.parent.mkdir(parents=True, exist_ok=True)
    target.unlink(missing_ok=True)
    options = Main.CompilationOptions(
        Options.default_options,
        cplus=True,
        compiler_directives=dict(DIRECTIVES),
        emit_linenums=SANITIZE,  # so that a report names lines of Python, not of C++
        include_path=["."],
        output_file=str(target),
    )
    needed = share(everything)
    if Main.compile_single(source.as_posix(), options, name).num_errors:
        raise CompileError(f"Cython cannot translate {source}")
    text = rewritten(target.read_text("utf-8"), init_of(name) if everything is None else None)
    target.write_text(text, "utf-8")
    return [*needed]


def _warn_unless_noexcept(position: object, message: str, level: int = 0) -> None:
    """`legacy_implicit_noexcept` would bury real warnings under one for each C function."""
    if not message.startswith("Implicit noexcept"):
        Errors.warning(position, message, level)
