# What the watchdog needs from the system. `system.pyi` mirrors this file.

cdef extern from "Python.h" nogil:
    ctypedef void* Lock "PyThread_type_lock"
    Lock new_lock "PyThread_allocate_lock"()
    # Waits for at most so many microseconds, or for ever if that is negative.
    int acquire "PyThread_acquire_lock_timed"(Lock, long long, bint interruptible)
    void release "PyThread_release_lock"(Lock)

cdef extern from "Python.h":
    char* characters "PyBytes_AS_STRING"(bytes)

cdef extern from "<cerrno>" nogil:
    int errno
    const int EAGAIN, EINTR, EPIPE

cdef extern from "<cstdio>" nogil:
    ctypedef struct FILE
    FILE* stderr
    int fputs(const char*, FILE*)
    int snprintf(char*, size_t, const char*, ...)
    void perror(const char*)

cdef extern from "<cstring>" nogil:
    void* memcpy(void*, const void*, size_t)

cdef extern from "<new>" namespace "std" nogil:
    void set_new_handler(void (*)() noexcept nogil)

cdef extern from "<exception>" namespace "std" nogil:
    void set_terminate(void (*)() noexcept nogil)

ctypedef char Lines[256]

# A time in seconds that threads and signal handlers share.
cdef extern from "<atomic>" nogil:
    cdef cppclass Moment "std::atomic<double>":
        double load()
        void store(double)

cdef extern from "<chrono>" nogil:
    double now "std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count"()
