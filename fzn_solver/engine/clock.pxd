# What the profiler's ticker needs from the system. `clock.pyi` mirrors this file.

from fzn_solver.budget.system cimport pthread_t

cdef extern from "<unistd.h>" nogil:
    int usleep(unsigned int)

cdef extern from "<pthread.h>" nogil:
    pthread_t pthread_self()
    int pthread_detach(pthread_t)

# A time in seconds that threads share.
cdef extern from "<atomic>" nogil:
    cdef cppclass Moment "std::atomic<double>":
        double load()
        void store(double)
