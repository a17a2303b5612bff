"""Compiles a module against this checkout's engine, as the build would."""

import subprocess
import sys
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path

import fzn_solver

_BUILD = """
from Cython.Build import cythonize
from setuptools import Extension, setup
from build_support.toolchain import SANITIZE, SANITIZER_FLAGS
module = Extension({name!r}, [{name!r} + ".py"], language="c++")
# It shares vectors with the engine, so both must check them or neither.
module.extra_compile_args = module.extra_link_args = SANITIZER_FLAGS if SANITIZE else ["-O0"]
directives = {{"language_level": 3, "auto_pickle": False, "legacy_implicit_noexcept": True}}
modules = cythonize([module], include_path=[{root!r}], compiler_directives=directives)
setup(ext_modules=modules, script_args=["build_ext", "--build-lib", "built"])
"""


def compiled(name, text, folder):
    (folder / f"{name}.py").write_text(text, "utf-8")
    script = _BUILD.format(name=name, root=str(Path(fzn_solver.__file__).parent.parent))
    built = subprocess.run([sys.executable, "-c", script], cwd=folder, capture_output=True)
    assert built.returncode == 0, built.stderr.decode()
    spec = spec_from_file_location(name, next((folder / "built").iterdir()))
    module = module_from_spec(spec)
    spec.loader.exec_module(module)
    return module
