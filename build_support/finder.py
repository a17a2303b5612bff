"""Becomes `fzn_solver._compiled`, the library's own module. It lets Python import the others."""

import os
import sys
from _frozen_importlib import ModuleSpec  # `importlib.machinery` would take longer than it all
from _frozen_importlib_external import SourceFileLoader

import cython
from cython.cimports.build_support.members import (
    PyModule_ExecDef,
    PyModule_FromDefAndSpec,
    PyModule_GetDef,
    member_count,
    member_inits,
    member_names,
)

MEMBERS = {}
for at in range(member_count):
    MEMBERS[member_names[at].decode("ascii")] = at


@cython.cclass
class Finder:
    """A compiled module's file is its source, which is what a traceback needs. It finds the plain
    ones too, since Python would first list each folder."""

    def find_spec(self, name, path=None, target=None):
        if not name.startswith("fzn_solver."):
            return None
        stem = path[0] + os.sep + name.rpartition(".")[2]
        origin, folders = stem + ".py", None
        if name not in MEMBERS and not os.access(origin, os.F_OK):
            origin, folders = stem + os.sep + "__init__.py", [stem]
            if not os.access(origin, os.F_OK):
                return None
        loader = self if name in MEMBERS else SourceFileLoader(name, origin)
        spec = ModuleSpec(name, loader, origin=origin)
        spec.has_location, spec.submodule_search_locations = True, folders
        return spec

    def create_module(self, spec):
        at: cython.int = MEMBERS[spec.name]
        return PyModule_FromDefAndSpec(member_inits[at](), spec)

    def exec_module(self, module):
        PyModule_ExecDef(module, PyModule_GetDef(module))


sys.meta_path.insert(0, Finder())
