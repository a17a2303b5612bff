"""Finds the modules that import `cython`, translates them to C++ and compiles them."""

import compileall
import gc
import os
import re
import sys
import tempfile
from pathlib import Path

from Cython.Build import cythonize
from Cython.Compiler import Errors, Nodes
from setuptools import Extension
from setuptools.command.build_ext import build_ext
from setuptools.modified import newer_group

from build_support import unwinding
from build_support.cache import ModuleCache
from build_support.toolchain import SANITIZE, Toolchain

DIRECTIVES = {
    "language_level": 3,
    "auto_pickle": False,
    "binding": False,
    "boundscheck": False,
    "cdivision": True,
    "infer_types": True,
    "initializedcheck": False,
    "legacy_implicit_noexcept": True,
}
WORTH_PRECOMPILING = 8  # modules; precompiling costs about what it saves on four
JOBS = os.cpu_count() or 1


def is_compiled(source: Path) -> bool:
    return source.is_file() and bool(
        re.search(r"^(import|from) cython\b", source.read_text("utf-8"), re.MULTILINE)
    )


def extensions() -> list[Extension]:
    only = os.environ.get("PYSOLVER_ONLY", "")
    return [
        Extension(".".join(path.with_suffix("").parts), [path.as_posix()], language="c++")
        for path in sorted(Path("fzn_solver").rglob("*.py"))
        if re.search(only, path.as_posix()) and is_compiled(path)
    ]


def source_of(module: Extension) -> str:
    return module.name.replace(".", "/") + ".py"


def remove_orphans(root: Path) -> None:
    """Deletes the binaries of modules that are gone or no longer compiled."""
    for path in list(root.glob("fzn_solver/**/*.so")):
        source = path.relative_to(root).with_name(path.name.partition(".")[0] + ".py")
        if not is_compiled(source):
            path.unlink(missing_ok=True)


def warn_unless_noexcept(position: object, message: str, level: int = 0) -> None:
    """`legacy_implicit_noexcept` would bury real warnings under one for each C function."""
    if not message.startswith("Implicit noexcept"):
        Errors.warning(position, message, level)


class BuildExtensions(build_ext):
    """Decides what to rebuild by contents if PYSOLVER_CACHE names a folder, otherwise by dates."""

    cache: ModuleCache | None = None

    def run(self) -> None:
        super().run()
        if self.inplace:
            # As pip does; under PYTHONDONTWRITEBYTECODE every start would compile them again.
            compileall.compile_dir("fzn_solver", quiet=2)

    def build_extensions(self) -> None:
        remove_orphans(Path())
        remove_orphans(Path(self.build_lib))
        with tempfile.TemporaryDirectory() as scratch:
            toolchain = Toolchain(self.compiler, Path(scratch))
            self.stale = self.translate(self.restore(toolchain))
            flags = toolchain.flags
            if sys.platform == "linux" and len(self.stale) >= WORTH_PRECOMPILING:
                flags = flags + toolchain.precompile_headers()
            for module in self.stale:
                module.extra_compile_args = flags
                module.extra_link_args = [flag for flag in flags if flag.startswith("-fsanitize")]
            super().build_extensions()

    def build_extension(self, module: Extension) -> None:
        if module not in self.stale:
            return
        self.binary_of(module).unlink(missing_ok=True)
        super().build_extension(module)
        key = self.keys.get(module.name)
        # A file that was edited during the build may or may not be in the binary.
        if self.cache and key == self.cache.key(source_of(module)):
            self.cache.store(key, self.binary_of(module))

    def binary_of(self, module: Extension) -> Path:
        return Path(self.get_ext_fullpath(module.name))

    def restore(self, toolchain: Toolchain) -> list[Extension]:
        """Takes what it can from the cache, and returns the other modules."""
        self.keys: dict[str, str] = {}
        folder = os.environ.get("PYSOLVER_CACHE")
        if not folder:
            return self.extensions
        rewriter = Path(unwinding.__file__).read_bytes()
        settings = [DIRECTIVES, rewriter, bool(self.debug), toolchain.identity()]
        self.cache = ModuleCache(Path(folder).expanduser(), settings)
        self.keys = {module.name: self.cache.key(source_of(module)) for module in self.extensions}
        return [
            module
            for module in self.extensions
            if self.force or not self.cache.restore(self.keys[module.name], self.binary_of(module))
        ]

    def translate(self, modules: list[Extension]) -> list[Extension]:
        """Gives the modules their C++ sources, and returns those that must be compiled."""
        Nodes.warning = warn_unless_noexcept
        gc.set_threshold(200_000)  # by default a fifth of Cython's time goes on collections
        # Dates know nothing of flags, so the cache takes only what is built afresh.
        afresh = bool(self.force or self.cache)
        translated = cythonize(
            modules,
            build_dir=os.path.join(self.get_finalized_command("build").build_base, "cpp"),
            compiler_directives=DIRECTIVES,
            emit_linenums=SANITIZE,  # so that a report names lines of Python, not of C++
            force=afresh,
            nthreads=JOBS,
        )
        sources = {module.name: module.sources for module in translated}
        for module in modules:
            module.sources = sources[module.name]
            unwinding.rewrite(Path(module.sources[0]))
        return [
            module
            for module in modules
            if afresh or newer_group(module.sources, self.binary_of(module))
        ]
