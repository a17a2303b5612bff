"""The C++ compiler: whether it can build pysolver, and with which commands."""

import os
import subprocess
import sysconfig
from pathlib import Path
from typing import Any

from setuptools.errors import CompileError, PlatformError

FLAGS = [
    "-O2",
    "-g0",
    "-std=c++17",
    "-w",
    "-pipe",
    "-fvisibility=hidden",
    "-fwrapv",  # as in Python's own flags, which CXXFLAGS replaces
    # Packing a record's fields into one vector register costs more than the stores it saves.
    "-fno-tree-slp-vectorize",
    # ARM must compute as x86-64 does: no fused multiply-add, and a `char` that has a sign.
    "-ffp-contract=off",
    "-fsigned-char",
]
# These follow FLAGS, and so override them.
SANITIZER_FLAGS = [
    "-O1",
    "-g1",
    "-fno-omit-frame-pointer",
    "-fno-wrapv",  # or a signed overflow would be defined, and go unreported
    "-fsanitize=address,undefined,float-cast-overflow",
    "-fno-sanitize=null,object-size,vptr",  # slow to compile, and `address` finds the same faults
    "-fno-sanitize-recover=all",
    "-D_GLIBCXX_ASSERTIONS",  # checks indices, `back` and `pop_back`
    "-D_GLIBCXX_SANITIZE_VECTOR",  # checks pointers into a vector's spare capacity
]
SANITIZE = bool(os.environ.get("PYSOLVER_SANITIZE"))

# Every module starts with this, precompiled.
PRELUDE = """\
#define PY_SSIZE_T_CLEAN
#define CYTHON_CLINE_IN_TRACEBACK 0
#define CYTHON_COMPRESS_STRINGS 0
#include <Python.h>
#include <algorithm>
#include <atomic>
#include <cmath>
#include <exception>
#include <utility>
#include <vector>
#ifdef __clang__
#define LIGHTLY __attribute__((optnone, noinline))
#else
#define LIGHTLY __attribute__((optimize("O0")))
#endif
#define CYTHON_SMALL_CODE LIGHTLY __attribute__((cold, no_sanitize("address", "undefined")))
inline PyTypeObject *__pyx_GeneratorType, *__pyx_CyFunctionType, *__pyx_CommonTypesMetaclassType;
"""

NEEDED = "pysolver needs GCC or Clang with C++17, for a 64-bit system (on Windows, MinGW-w64)"
PROBE = """\
#include <cstddef>
static_assert(sizeof(std::size_t) == 8, "the target must be 64-bit");
static_assert(sizeof(__int128) == 16, "sums are computed in 128 bits");
static_assert(__builtin_popcountll(7) == 3, "bits are counted by builtins");
"""


class Toolchain:
    """The commands that setuptools would use, with our flags. It is plain data, for the processes
    that do the work."""

    def __init__(self, compiler: Any, folder: Path) -> None:
        self.name = os.environ.get("CXX") or compiler.compiler_cxx[0]
        self.version = self._ask_version(compiler.compiler_cxx)
        flags = FLAGS + SANITIZER_FLAGS * SANITIZE
        self.compiling = [*compiler.compiler_so_cxx, *flags]
        self.linking = [*compiler.linker_so_cxx, *[f for f in flags if f.startswith("-fsanitize")]]
        self.includes = [f"-I{path}" for path in compiler.include_dirs]
        self.prelude = folder / "prelude.h"

    def identity(self) -> list[object]:
        """All that decides which object file comes of a given C++ file. It holds no path of a
        checkout, so that every copy finds the same objects."""
        return [self.version, self.compiling, PRELUDE, os.environ.get("MACOSX_DEPLOYMENT_TARGET")]

    def prepare(self) -> None:
        """Refuses, with the reason, a compiler that will not do."""
        if not any(Path(flag[2:], "Python.h").is_file() for flag in self.includes):
            raise PlatformError(
                f"pysolver needs Python's headers, but {sysconfig.get_path('include')} has no "
                "Python.h. Install python3-dev or its like."
            )
        self.prelude.write_text(PROBE + PRELUDE)
        header = ["-x", "c++-header", self.prelude, "-o", f"{self.prelude}.gch"]
        if self.compiling.count("-arch") > 1:  # Clang cannot precompile for a universal Python
            header = ["-x", "c++", "-fsyntax-only", self.prelude]
        try:
            run([*self.compiling, *self.includes, *header])
        except CompileError as error:
            raise PlatformError(
                f"{NEEDED}, but {self.name} fails a test of that:\n{error}"
            ) from None

    def compile(self, source: Path, target: Path) -> None:
        run([*self.compiling, *self.includes, "-include", self.prelude, "-c", source, "-o", target])

    def link(self, objects: list[Path], target: Path) -> None:
        run([*self.linking, *objects, "-o", target])

    def _ask_version(self, command: list[str]) -> str:
        environment = {**os.environ, "LC_ALL": "C"}
        try:
            return subprocess.check_output([*command, "--version"], env=environment, text=True)
        except (OSError, subprocess.CalledProcessError):
            raise PlatformError(
                f"{NEEDED}, but {self.name} does not run. "
                "Install g++ or clang++, name it in CXX, or install a wheel."
            ) from None


def run(command: list[Any]) -> str:
    done = subprocess.run(command, capture_output=True, text=True, errors="replace")
    if done.returncode:
        raise CompileError(done.stderr or f"{command[0]} has failed")
    return done.stdout
