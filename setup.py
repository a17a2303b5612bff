"""Compiles every module that imports `cython`, and ships `mznlib/` inside the package.

`python setup.py build_ext --inplace` rebuilds what changed. docs/contributing.md lists the
environment variables that steer it.
"""

import sys
from pathlib import Path

from setuptools import find_packages, setup

sys.path.insert(0, str(Path(__file__).parent))  # pip runs this file without its folder on the path

from build_support.extensions import BuildExtensions, extensions
from build_support.package import BuildPackage

if __name__ == "__main__":
    setup(
        packages=find_packages(include=["fzn_solver*"]),
        # Makes an editable install a plain path entry; an import hook would slow every start.
        package_dir={"": "."},
        ext_modules=extensions(),
        cmdclass={"build_ext": BuildExtensions, "build_py": BuildPackage},
    )
