# The C library's functions of doubles, and intervals of them. `libm.pyi` mirrors this file.

ctypedef double (*Function)(double) noexcept

cdef struct Interval:  # empty if lo > hi
    double lo
    double hi

cdef extern from "<math.h>" nogil:
    const double INFINITY
    double acos(double) noexcept
    double acosh(double) noexcept
    double asin(double) noexcept
    double asinh(double) noexcept
    double atan(double) noexcept
    double atanh(double) noexcept
    double ceil(double) noexcept
    double cos(double) noexcept
    double cosh(double) noexcept
    double exp(double) noexcept
    double exp2(double) noexcept
    double fabs(double) noexcept
    double floor(double) noexcept
    double log(double) noexcept
    double log10(double) noexcept
    double log2(double) noexcept
    double sin(double) noexcept
    double sinh(double) noexcept
    double sqrt(double) noexcept
    double tan(double) noexcept
    double tanh(double) noexcept
    double atan2(double, double) noexcept
    double fma(double, double, double) noexcept
    double fmod(double, double) noexcept
    double nextafter(double, double) noexcept
    double raised "pow"(double, double) noexcept
