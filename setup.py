"""Compiles every module that imports `cython`.

`python setup.py build_ext --inplace` rebuilds what changed. PYSOLVER_ONLY, a regular expression
on paths, narrows that to some modules.
"""

import os
import re
import sys
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, find_packages, setup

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
FLAGS = ["/O2"] if sys.platform == "win32" else ["-O2", "-g0", "-std=c++17", "-w"]
JOBS = os.cpu_count() or 1


def extensions() -> list[Extension]:
    only = os.environ.get("PYSOLVER_ONLY", "")
    return [
        Extension(
            ".".join(path.with_suffix("").parts),
            [path.as_posix()],
            language="c++",
            extra_compile_args=FLAGS,
            define_macros=[("CYTHON_CLINE_IN_TRACEBACK", "0")],
        )
        for path in sorted(Path("fzn_solver").rglob("*.py"))
        if re.search(only, path.as_posix())
        and re.search(r"^(import|from) cython\b", path.read_text("utf-8"), re.MULTILINE)
    ]


if __name__ == "__main__":
    setup(
        packages=find_packages(include=["fzn_solver*"]),
        # Makes an editable install a plain path entry; an import hook would slow every start.
        package_dir={"": "."},
        ext_modules=cythonize(
            extensions(), build_dir="build/cpp", compiler_directives=DIRECTIVES, nthreads=JOBS
        ),
        options={"build_ext": {"parallel": JOBS}},
    )
