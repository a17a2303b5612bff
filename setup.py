"""Compiles every module that imports `cython`, and ships `mznlib/` inside the package.

`python setup.py build_ext --inplace` rebuilds what changed. PYSOLVER_ONLY, a regular expression
on paths, narrows that to some modules.
"""

import compileall
import gc
import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from Cython.Build import cythonize
from Cython.Compiler import Errors, Nodes
from setuptools import Extension, find_packages, setup
from setuptools.command.build_ext import build_ext
from setuptools.command.build_py import build_py
from setuptools.modified import newer_group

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
FLAGS = ["-DCYTHON_CLINE_IN_TRACEBACK=0"]
if sys.platform == "win32":
    FLAGS += ["/O2"]
else:
    FLAGS += ["-O2", "-g0", "-std=c++17", "-w", "-fvisibility=hidden"]
    # Packing a record's fields into one vector register costs more than the stores it saves.
    FLAGS += ["-fno-tree-slp-vectorize"]
    # Code that runs once, on import, is left unoptimised: it is a sixth of the compile time.
    FLAGS += ['-DCYTHON_SMALL_CODE=__attribute__((cold,optimize("O0")))']
COMMON_HEADERS = ["Python.h", "algorithm", "atomic", "cmath", "utility", "vector"]
WORTH_PRECOMPILING = 8  # modules; precompiling costs about what it saves on four
JOBS = os.cpu_count() or 1


def is_compiled(source: Path) -> bool:
    return source.is_file() and bool(
        re.search(r"^(import|from) cython\b", source.read_text("utf-8"), re.MULTILINE)
    )


def extensions() -> list[Extension]:
    only = os.environ.get("PYSOLVER_ONLY", "")
    return [
        Extension(
            ".".join(path.with_suffix("").parts),
            [path.as_posix()],
            language="c++",
            extra_compile_args=list(FLAGS),
        )
        for path in sorted(Path("fzn_solver").rglob("*.py"))
        if re.search(only, path.as_posix()) and is_compiled(path)
    ]


def remove_orphans(root: Path) -> None:
    """Deletes the binaries of modules that are gone or no longer compiled."""
    for path in list(root.glob("fzn_solver/**/*")):
        if path.suffix in (".so", ".pyd"):
            source = path.relative_to(root).with_name(path.name.partition(".")[0] + ".py")
            if not is_compiled(source):
                path.unlink(missing_ok=True)


def warn_unless_noexcept(position: object, message: str, level: int = 0) -> None:
    """`legacy_implicit_noexcept` would bury real warnings under one for each C function."""
    if not message.startswith("Implicit noexcept"):
        Errors.warning(position, message, level)


class BuildExtensions(build_ext):
    def run(self) -> None:
        super().run()
        if self.inplace:
            # As pip does; under PYTHONDONTWRITEBYTECODE every start would compile them again.
            compileall.compile_dir("fzn_solver", quiet=2)

    def build_extensions(self) -> None:
        remove_orphans(Path())
        remove_orphans(Path(self.build_lib))
        self.translate()
        stale = [
            module
            for module in self.extensions
            if self.force or newer_group(module.sources, self.get_ext_fullpath(module.name))
        ]
        with tempfile.TemporaryDirectory() as scratch:
            if sys.platform == "linux" and len(stale) >= WORTH_PRECOMPILING:
                flags = self.precompile(Path(scratch, "common.h"))
                for module in stale:
                    module.extra_compile_args += flags
            super().build_extensions()

    def translate(self) -> None:
        Nodes.warning = warn_unless_noexcept
        gc.set_threshold(200_000)  # by default a fifth of Cython's time goes on collections
        translated = cythonize(
            self.extensions,
            build_dir="build/cpp",
            compiler_directives=DIRECTIVES,
            force=self.force,
            nthreads=JOBS,
        )
        sources = {module.name: module.sources for module in translated}
        for module in self.extensions:
            module.sources = sources[module.name]

    def precompile(self, header: Path) -> list[str]:
        """Returns the flags that use the precompiled headers; none if the compiler cannot."""
        includes = "".join(f"#include <{name}>\n" for name in COMMON_HEADERS)
        header.write_text(f"#define PY_SSIZE_T_CLEAN\n{includes}")
        command = [*self.compiler.compiler_so_cxx, *FLAGS]
        command += [f"-I{folder}" for folder in self.include_dirs]
        command += ["-x", "c++-header", str(header), "-o", f"{header}.gch"]
        return ["-include", str(header)] if subprocess.call(command) == 0 else []


class BuildPackage(build_py):
    def run(self) -> None:
        super().run()
        if not self.editable_mode:
            library = Path(self.build_lib, "fzn_solver", "mznlib")
            shutil.rmtree(library, ignore_errors=True)
            shutil.copytree("mznlib", library)


if __name__ == "__main__":
    setup(
        packages=find_packages(include=["fzn_solver*"]),
        # Makes an editable install a plain path entry; an import hook would slow every start.
        package_dir={"": "."},
        ext_modules=extensions(),
        cmdclass={"build_ext": BuildExtensions, "build_py": BuildPackage},
        options={"build_ext": {"parallel": JOBS}},
    )
