# What the watchers of memory need from the system. `system.pyi` mirrors this file.

ctypedef char Page[8192]
ctypedef char Path[64]
ctypedef const char* Text
ctypedef void (*Handler)() noexcept nogil

cdef extern from "Python.h" nogil:
    int getpid()

    ctypedef struct Allocator "PyMemAllocatorEx":
        void* ctx
        void* (*malloc)(void*, size_t) noexcept nogil
        void* (*calloc)(void*, size_t, size_t) noexcept nogil
        void* (*realloc)(void*, void*, size_t) noexcept nogil
    ctypedef enum Domain "PyMemAllocatorDomain":
        RAW "PYMEM_DOMAIN_RAW"
    void get_allocator "PyMem_GetAllocator"(Domain, Allocator*)
    void set_allocator "PyMem_SetAllocator"(Domain, Allocator*)

cdef extern from "<cstdio>" nogil:
    int snprintf(char*, size_t, const char*, ...)

cdef extern from "<cstdlib>" nogil:
    long long atoll(const char*)

cdef extern from "<cstring>" nogil:
    const char* strstr(const char*, const char*)
    size_t strlen(const char*)

cdef extern from "<new>" namespace "std" nogil:
    Handler get_new_handler()

# A thread's first exception allocates, and aborts the process if it cannot.
cdef extern from "<exception>" nogil:
    """
    static inline void prepare_exceptions() { volatile int used = std::uncaught_exceptions(); }
    """
    void prepare_exceptions()

# A number that threads share.
cdef extern from "<atomic>" nogil:
    cdef cppclass Cell "std::atomic<int>":
        int load()
        void store(int)
        int exchange(int)
        int fetch_add(int)

ctypedef Cell Cells[1024]

cdef extern from "<chrono>" nogil:
    double now "std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count"()

cdef extern from "<pthread.h>" nogil:
    ctypedef struct pthread_t:
        pass
    ctypedef struct pthread_attr_t:
        pass
    int pthread_attr_init(pthread_attr_t*)
    int pthread_attr_setstacksize(pthread_attr_t*, size_t)
    int pthread_attr_destroy(pthread_attr_t*)
    int pthread_create(pthread_t*, pthread_attr_t*, void* (*)(void*) noexcept nogil, void*)

# Returns the number of the error, or 0. A thread of Python's would cost 72 MiB of `ulimit -v`:
# a full stack, and an arena for `malloc`.
cdef inline int start_small_thread(void* (*run)(void*) noexcept nogil) noexcept:
    cdef pthread_t thread
    cdef pthread_attr_t attributes
    pthread_attr_init(&attributes)
    pthread_attr_setstacksize(&attributes, 1 << 18)
    cdef int error = pthread_create(&thread, &attributes, run, NULL)
    pthread_attr_destroy(&attributes)
    return error
