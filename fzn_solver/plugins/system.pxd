# What the gate needs from Python's runtime. `system.pyi` mirrors this file.

cdef extern from "Python.h":
    unsigned long this_thread "PyThread_get_thread_ident"()
    # The thread raises it when it next runs Python code.
    int raise_in "PyThreadState_SetAsyncExc"(unsigned long thread, object kind)
