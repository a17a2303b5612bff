# The table of the library's modules, which extensions.py writes, and how Python starts one.

cdef extern from "Python.h":
    ctypedef struct PyModuleDef
    PyModuleDef* PyModule_GetDef(object)
    object PyModule_FromDefAndSpec(PyModuleDef*, object)
    int PyModule_ExecDef(object, PyModuleDef*) except -1

cdef extern from *:
    """
    extern const int member_count;
    extern const char* const member_names[];
    extern PyModuleDef* (*const member_inits[])();
    """
    const int member_count
    const char* member_names[]
    PyModuleDef* (*member_inits[])()
