# What the lifeline and the exchange need from the system. `system.pyi` mirrors this file.

cdef extern from "Python.h":
    char* characters "PyBytes_AS_STRING"(bytes)
    bytes bytes_of "PyBytes_FromStringAndSize"(const char*, Py_ssize_t)

cdef extern from "<cstring>" nogil:
    void* memcpy(void*, const void*, size_t)

cdef extern from "<new>" namespace "std" nogil:
    void set_new_handler(void (*)() noexcept nogil)

cdef extern from "<exception>" namespace "std" nogil:
    void set_terminate(void (*)() noexcept nogil)
