"""The toolchain for Windows: MinGW-w64's GCC, there or on Linux. MSVC has no 128-bit integers."""

import os
import shlex
import sys
from pathlib import Path

from build_support import llp64
from build_support.toolchain import FLAGS, Toolchain, run

# The folder of the Python that is built for, if that is Windows's. Its version must be ours.
PYTHON = os.environ.get("PYSOLVER_WINDOWS_PYTHON") or (sys.base_prefix if os.name == "nt" else "")
_VERSION = f"{sys.version_info.major}{sys.version_info.minor}"
SUFFIX = f".cp{_VERSION}-win_amd64.pyd"

# We share descriptors with Python, and so must share its C library, the UCRT, whichever is the
# compiler's default. All else is linked in, so that the wheel needs no DLL of MinGW's.
_DEFINITIONS = ["-DMS_WIN64", "-D_UCRT", "-D__MSVCRT_VERSION__=0xE00"]
_RUNTIME = ["stdc++", "mingw32", "gcc", "gcc_eh", "mingwex", "winpthread", "ucrt", "kernel32"]
# MinGW has its own of these, partly in x87 code: its `fma` rounds twice, and its `sin` is far out
# near multiples of pi. The UCRT's are also those of `math`, which judges solutions.
_MATHS = """acos acosh asin asinh atan atan2 atanh cbrt ceil cos cosh exp exp2 expm1 floor fma fmod
frexp ldexp log log10 log1p log2 modf nextafter pow rint round sin sinh sqrt tan tanh trunc"""
_SETJMP = "_setjmp == __intrinsic_setjmp"  # for a winpthreads that was built for the older library


class WindowsToolchain(Toolchain):
    def __init__(self, folder: Path) -> None:
        self.name = os.environ.get("CXX") or "g++"
        self.version = self._ask_version([self.name])
        self.compiling = [self.name, *shlex.split(os.environ.get("CXXFLAGS", ""))]
        self.compiling += [*FLAGS, "-DNDEBUG", *_DEFINITIONS]
        self.includes = [f"-I{Path(PYTHON, 'include')}"]
        self.prelude = folder / "prelude.h"
        self._folder = folder

    def identity(self) -> list[object]:
        return [*super().identity(), Path(llp64.__file__).read_bytes()]

    def compile(self, source: Path, target: Path) -> None:
        source.write_text(llp64.widened(source.read_text("utf-8")), "utf-8")
        super().compile(source, target)

    def link(self, objects: list[Path], target: Path) -> None:
        listing = self._folder / "objects.txt"  # too long for a command line
        listing.write_text("".join(f'"{path.as_posix()}"\n' for path in objects))
        python = Path(PYTHON, "libs", f"python{_VERSION}.lib")
        libraries = [python, self._imports(), *[f"-l{name}" for name in _RUNTIME]]
        inputs = [f"@{listing}", "-Wl,--start-group", *libraries, "-Wl,--end-group"]
        run([self.name, "-shared", "-static", "-nodefaultlibs", "-s", *inputs, "-o", target])

    def _imports(self) -> Path:
        """An import library, which the linker meets before MinGW's functions."""
        exports, library = self._folder / "imports.def", self._folder / "imports.a"
        lines = ["LIBRARY ucrtbase.dll", "EXPORTS", *_MATHS.split(), _SETJMP]
        exports.write_text("\n".join(lines) + "\n")
        dlltool = run([self.name, "-print-prog-name=dlltool"]).strip()
        run([dlltool, "-d", exports, "-l", library, "--temp-prefix", self._folder / "imports"])
        return library
