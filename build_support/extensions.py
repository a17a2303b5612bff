"""Builds the one library that holds every compiled module.

An object file is kept under a hash of all that went into it, which makes a build incremental.
ccache would save only the compiler's part of the time, and not Cython's.
"""

import compileall
import hashlib
import os
import pickle
import sys
import sysconfig
import tempfile
from collections.abc import Iterator
from concurrent.futures import Executor, Future, ProcessPoolExecutor, as_completed
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import NamedTuple

import Cython
from setuptools import Extension
from setuptools.command.build_ext import build_ext
from setuptools.errors import CompileError

from build_support import windows
from build_support.sources import compiled_sources, declarations_of, init_of, name_of, read
from build_support.toolchain import Toolchain

LIBRARY = "fzn_solver._compiled"
FINDER = Path("build_support/finder.py")
JOBS = os.cpu_count() or 1
_TERMINAL = "CONOUT$" if os.name == "nt" else "/dev/tty"
_SHAPING = ("rewriting", "sharing", "translation")  # the modules here that decide what C++ says


def extensions() -> list[Extension]:
    sources = [path.as_posix() for path in compiled_sources()]
    return [Extension(LIBRARY, sources)] if sources else []


class Unit(NamedTuple):
    source: Path
    name: str
    cpp: Path
    object: Path

    @property
    def needs(self) -> Path:
        """Where its list of utility code is kept."""
        return self.object.with_suffix(".needs")


class BuildExtensions(build_ext):
    def run(self) -> None:
        for root in (Path(), Path(self.build_lib)):  # as earlier releases built them
            for path in [*root.glob("fzn_solver/**/*.so")]:
                if not path.name.startswith("_compiled."):
                    path.unlink()
        super().run()
        if self.inplace:
            # As pip does; under PYTHONDONTWRITEBYTECODE every start would compile them again.
            compileall.compile_dir("fzn_solver", quiet=2)

    def get_ext_filename(self, name: str) -> str:
        if windows.PYTHON:
            return os.path.join(*name.split(".")) + windows.SUFFIX
        return super().get_ext_filename(name)

    def build_extension(self, library: Extension) -> None:
        base = Path(self.get_finalized_command("build").build_base)
        self.cpp = base / "cpp"
        self.cache = Path(os.environ.get("PYSOLVER_CACHE") or base / "cache").expanduser()
        self.cache.mkdir(parents=True, exist_ok=True)
        target = Path(self.get_ext_fullpath(library.name))
        target.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory() as scratch, ProcessPoolExecutor(JOBS) as pool:
            if windows.PYTHON:
                self.toolchain = windows.WindowsToolchain(Path(scratch))
            else:
                self.toolchain = Toolchain(self.compiler, Path(scratch))
            try:
                objects = self._make_objects([*map(Path, library.sources)], pool)
            finally:
                pool.shutdown(cancel_futures=True)
            with _whole(target) as partial:
                self.toolchain.link(objects, partial)

    def _make_objects(self, sources: list[Path], pool: Executor) -> list[Path]:
        """The library's own module is the largest, so it starts as soon as it can."""
        units = [self._unit(source, name_of(source)) for source in sources]
        stale = [unit for unit in units if self.force or not unit.object.is_file()]
        stale.sort(key=lambda unit: -len(read(unit.source)))
        prepare = cache(self.toolchain.prepare)
        if stale:
            prepare()
            _wait("Translating", [pool.submit(_translate, unit) for unit in stale])
        needs = [parts for unit in units for parts in pickle.loads(unit.needs.read_bytes())]
        everything, table = [*dict.fromkeys(needs)], _table_of(units)
        own = self._unit(FINDER, LIBRARY, [sorted(map(repr, everything)), table])
        jobs = []
        if self.force or not own.object.is_file():
            prepare()
            jobs.append(pool.submit(_make_own, self.toolchain, own, everything, table))
        _wait("Compiling", jobs + [pool.submit(_compile, self.toolchain, unit) for unit in stale])
        return [unit.object for unit in (own, *units)]

    def _unit(self, source: Path, name: str, more: object = None) -> Unit:
        shaping = [Path(f"build_support/{module}.py") for module in _SHAPING]
        python = sys.version, sysconfig.get_config_var("EXT_SUFFIX"), Cython.__version__
        digest = hashlib.sha256(repr([python, self.toolchain.identity(), more]).encode())
        for path in (source, *declarations_of(source), *shaping):
            digest.update(b"%b %d %b" % (path.as_posix().encode(), len(read(path)), read(path)))
        cpp = self.cpp / Path(*name.split(".")).with_suffix(".cpp")
        return Unit(source, name, cpp, self.cache / f"{digest.hexdigest()[:32]}.o")


def _translate(unit: Unit) -> None:
    from build_support.translation import translate

    needs = translate(unit.source, unit.name, unit.cpp)
    with _whole(unit.needs) as partial:
        partial.write_bytes(pickle.dumps(needs))


def _compile(toolchain: Toolchain, unit: Unit) -> None:
    if any(
        read(path) != path.read_bytes() for path in (unit.source, *declarations_of(unit.source))
    ):
        raise CompileError(f"{unit.source} or a .pxd has changed during the build; build again")
    with _whole(unit.object) as partial:
        toolchain.compile(unit.cpp, partial)


def _make_own(toolchain: Toolchain, unit: Unit, everything: list[object], table: str) -> None:
    from build_support.translation import translate

    translate(unit.source, unit.name, unit.cpp, everything)
    with unit.cpp.open("a", encoding="utf-8") as file:
        file.write(table)
    _compile(toolchain, unit)


def _table_of(units: list[Unit]) -> str:
    """What members.pxd declares."""
    inits = [init_of(unit.name) for unit in units]
    names = ", ".join(f'"{unit.name}"' for unit in units)
    entries = ", ".join(f"(PyModuleDef* (*)()) {init}" for init in inits)
    return (
        "".join(f"PyObject* {init}();\n" for init in inits)
        + f"const int member_count = {len(units)};\n"
        + f"const char* const member_names[] = {{{names}}};\n"
        + f"PyModuleDef* (*const member_inits[])() = {{{entries}}};\n"
    )


@contextmanager
def _whole(path: Path) -> Iterator[Path]:
    """Neither another build nor one that follows an interrupted one sees half a file."""
    partial = path.with_name(f"{os.getpid()}.{path.name}")
    try:
        yield partial
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def _wait(activity: str, jobs: list[Future[None]]) -> None:
    """pip hides what a build prints, so the count also goes straight to any terminal."""
    for count, job in enumerate(as_completed(jobs), 1):
        job.result()
        line = f"{activity} pysolver: {count} of {len(jobs)}"
        with suppress(OSError), open(_TERMINAL, "w") as terminal:
            terminal.write(f"\r{line if count < len(jobs) else ' ' * len(line)}\r")
        if count == len(jobs) or (count % 25 == 0 and not sys.stdout.isatty()):
            print(line, flush=True)
