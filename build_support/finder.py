"""Becomes `fzn_solver._compiled`, the library's own module. It lets Python import the others."""

import os
import sys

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
    """A module's file is its source, which is what a traceback needs."""

    def find_spec(self, name, path=None, target=None):
        if name not in MEMBERS:
            return None
        origin = path[0] + os.sep + name.rpartition(".")[2] + ".py"
        spec = type(sys.__spec__)(name, self, origin=origin)
        spec.has_location = True
        return spec

    def create_module(self, spec):
        at: cython.int = MEMBERS[spec.name]
        return PyModule_FromDefAndSpec(member_inits[at](), spec)

    def exec_module(self, module):
        PyModule_ExecDef(module, PyModule_GetDef(module))


sys.meta_path.insert(0, Finder())
