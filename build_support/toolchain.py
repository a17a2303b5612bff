"""The C++ compiler: whether it can build pysolver, and with which flags."""

import os
import subprocess
import sysconfig
from pathlib import Path
from typing import Any

from setuptools.errors import CompileError, PlatformError

FLAGS = [
    "-DCYTHON_CLINE_IN_TRACEBACK=0",
    "-O2",
    "-g0",
    "-std=c++17",
    "-w",
    "-fvisibility=hidden",
    "-fwrapv",  # as in Python's own flags, which CXXFLAGS replaces
    # Packing a record's fields into one vector register costs more than the stores it saves.
    "-fno-tree-slp-vectorize",
    # ARM must compute as x86-64 does: no fused multiply-add, and a `char` that has a sign.
    "-ffp-contract=off",
    "-fsigned-char",
]
# Code that runs once, on import, is left unoptimised: it is a sixth of the compile time.
GCC_FLAGS = ['-DCYTHON_SMALL_CODE=__attribute__((cold,optimize("O0")))']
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
    '-DCYTHON_SMALL_CODE=__attribute__((cold,optimize("O0"),no_sanitize("address","undefined")))',
]
SANITIZE = bool(os.environ.get("PYSOLVER_SANITIZE"))
COMMON_HEADERS = ["Python.h", "algorithm", "atomic", "cmath", "utility", "vector"]

NEEDED = "pysolver needs GCC or Clang with C++17, on 64-bit Linux or macOS"
PROBE = """\
#include <cstddef>
static_assert(sizeof(std::size_t) == 8, "the target must be 64-bit");
static_assert(sizeof(__int128) == 16, "sums are computed in 128 bits");
static_assert(__builtin_popcountll(7) == 3, "bits are counted by builtins");
"""


class Toolchain:
    """Wraps the compiler that setuptools chose. Refuses, with the reason, one that will not do."""

    def __init__(self, compiler: Any, scratch: Path) -> None:
        if compiler.compiler_type != "unix":
            raise PlatformError(
                f"{NEEDED}; it cannot be built with {compiler.compiler_type}. On Windows, use WSL."
            )
        self.compiler = compiler
        self.name = os.environ.get("CXX") or compiler.compiler_cxx[0]
        self.scratch = scratch
        self.version = self._ask_version()
        self.flags = FLAGS if "clang" in self.version else FLAGS + GCC_FLAGS
        if SANITIZE:
            self.flags = FLAGS + SANITIZER_FLAGS
        self._probe()

    def identity(self) -> list[object]:
        """All that decides which binary comes of a given C++ file."""
        return [
            self.version,
            self.compiler.compiler_so_cxx,
            self.compiler.linker_so_cxx,
            self.compiler.macros,
            self.flags,
            [os.environ.get(name) for name in ("ARCHFLAGS", "MACOSX_DEPLOYMENT_TARGET")],
        ]

    def precompile_headers(self) -> list[str]:
        """Returns the flags that use the precompiled headers; none if the compiler cannot."""
        header = self.scratch / "common.h"
        includes = "".join(f"#include <{name}>\n" for name in COMMON_HEADERS)
        header.write_text(f"#define PY_SSIZE_T_CLEAN\n{includes}")
        command = [*self.compiler.compiler_so_cxx, *self.flags]
        command += [f"-I{folder}" for folder in self.compiler.include_dirs]
        command += ["-x", "c++-header", str(header), "-o", f"{header}.gch"]
        return ["-include", str(header)] if subprocess.call(command) == 0 else []

    def _ask_version(self) -> str:
        command = [*self.compiler.compiler_cxx, "--version"]
        try:
            return subprocess.check_output(command, env={**os.environ, "LC_ALL": "C"}, text=True)
        except (OSError, subprocess.CalledProcessError):
            raise PlatformError(
                f"{NEEDED}, but {self.name} does not run. "
                "Install g++ or clang++, name it in CXX, or install a wheel."
            ) from None

    def _probe(self) -> None:
        if not any(Path(folder, "Python.h").is_file() for folder in self.compiler.include_dirs):
            raise PlatformError(
                f"pysolver needs Python's headers, but {sysconfig.get_path('include')} has no "
                "Python.h. Install python3-dev or its like."
            )
        probe = self.scratch / "probe.cpp"
        probe.write_text(PROBE)
        try:
            self.compiler.compile([str(probe)], str(self.scratch), extra_postargs=self.flags)
        except CompileError:
            raise PlatformError(
                f"{NEEDED}, but {self.name} cannot compile a test of that; its message is above."
            ) from None
