# The C types that every compiled module shares. `native.pyi` mirrors this file for mypy.

ctypedef int Index
ctypedef unsigned long long Bits

cdef extern from *:
    # Cython is told that Value ranks below Wide, so that it infers Wide for their product.
    ctypedef long Value "long long"
    ctypedef long long Wide "__int128"
    int count_bits "__builtin_popcountll"(Bits) noexcept nogil
    int lowest_bit "__builtin_ctzll"(Bits) noexcept nogil
    void prefetch "__builtin_prefetch"(const void*) noexcept nogil

# Unlike libcpp's declarations these have no `except +`. With it, a function that cannot raise
# would swallow a failed allocation and carry on with a half-made change.
cdef extern from "<vector>" namespace "std" nogil:
    cdef cppclass vector[T]:
        cppclass iterator:
            T& operator*()
            iterator operator++()
            iterator operator+(size_t)
            bint operator!=(iterator)
        vector()
        T& operator[](size_t)
        T& back()
        T* data()
        iterator begin()
        iterator end()
        iterator erase(iterator)
        iterator insert(iterator, const T&)
        bint empty()
        Index size()
        size_t capacity()
        void assign(size_t, const T&)
        void clear()
        # For a struct in a hot loop, fill in this blank. `push_back` would write its fields to the
        # stack and read them back as one wide word, which stalls the processor.
        T& emplace_back()
        void pop_back()
        void push_back(const T&)
        void reserve(size_t)
        void resize(size_t)
        void resize(size_t, const T&)
        void shrink_to_fit()
        void swap(vector&)

# A sort key with the index that it belongs to; ordered by key, then index.
cdef extern from "<utility>" nogil:
    cdef cppclass Keyed "std::pair<long long, int>":
        Keyed()
        Keyed(Value, Index)
        Value key "first"
        Index index "second"

cdef extern from "<algorithm>" namespace "std" nogil:
    void sort[Iterator](Iterator, Iterator)

cdef inline Value floor_div(Value a, Value b) noexcept nogil:
    return a // b - (a % b != 0 and (a < 0) != (b < 0))

cdef inline Value ceil_div(Value a, Value b) noexcept nogil:
    return a // b + (a % b != 0 and (a < 0) == (b < 0))

cdef inline Wide wide(Value a) noexcept nogil:
    return a

# Saturates one step beyond the widest domain, so the result is always a valid bound.
cdef inline Value narrow(Wide a) noexcept nogil:
    return <Value>max(min(a, <Wide>0x7FFFFFFFFFFFFFFFLL), <Wide>-0x7FFFFFFFFFFFFFFFLL)
