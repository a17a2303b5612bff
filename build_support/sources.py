"""Finds the modules that import `cython`, and all that each is made of."""

import os
import re
from functools import cache
from pathlib import Path

_CIMPORT = re.compile(
    rb"cython\.cimports\.([\w.]+)(?: import (\([^)]*|.*))?"
    rb"|^(?:from|cimport) (?!cython)([\w.]+)(?: cimport (\([^)]*|.*))?",
    re.MULTILINE,
)


def compiled_sources() -> list[Path]:
    only = os.environ.get("PYSOLVER_ONLY", "")
    return [
        path
        for path in sorted(Path("fzn_solver").rglob("*.py"))
        if re.search(only, path.as_posix())
        and re.search(rb"(?m)^(import|from) cython\b", read(path))
    ]


def name_of(source: Path) -> str:
    return ".".join(source.with_suffix("").parts)


def init_of(name: str) -> str:
    """The C function that starts a module."""
    return "init_" + name.replace(".", "__")


@cache
def read(path: Path) -> bytes:
    """Once, so that a key stands for one state of the tree."""
    return path.read_bytes()


def declarations_of(source: Path) -> list[Path]:
    """Our `.pxd` files that it reaches. Cython's version stands for Cython's own."""
    found = [source, *filter(Path.is_file, [source.with_suffix(".pxd")])]
    for path in found:
        found += [each for each in _cimported_by(path) if each not in found]
    return found[1:]


@cache
def _cimported_by(path: Path) -> list[Path]:
    names = set()
    for dotted, members, plain, plain_members in _CIMPORT.findall(read(path)):
        if module := dotted or (plain if path.suffix == ".pxd" else b""):
            words = re.findall(rb"\w+", members or plain_members)  # which may be modules
            names |= {module, *[module + b"." + word for word in words]}
    paths = [Path(*name.decode().split(".")).with_suffix(".pxd") for name in sorted(names)]
    return [*filter(Path.is_file, paths)]
