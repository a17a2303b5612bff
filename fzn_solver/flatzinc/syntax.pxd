# An item's syntax tree, which the scanner or the grammar writes and the builder reads, and the
# helpers for raw text. `syntax.pyi` mirrors this file for mypy.

from cpython.bytes cimport PyBytes_AS_STRING, PyBytes_FromStringAndSize
from cpython.conversion cimport PyOS_string_to_double
from cpython.exc cimport PyErr_CheckSignals
from libc.string cimport memcmp, memcpy, strlen

from fzn_solver.native cimport Bits, Index, Value

ctypedef const unsigned char* Text  # ends with a zero byte
ctypedef const char* Word

cdef enum Tag:
    NOTHING      # `<>`, or at offset 0 a part that is left out
    TRUTH        # value: 0 or 1
    INTEGER      # value: the integer
    REAL         # value: the bits of the double; `infinity` is one too
    STRING       # value: the length of its text, with the quotes
    NAME         # value: the length of its text
    ACCESS       # NAME, INTEGER
    RANGE        # two numbers
    BRACES       # numbers
    UNION        # RANGEs and BRACES
    LIST         # expressions
    CALL         # NAME, then expressions
    BOOL_TYPE
    INT_TYPE
    FLOAT_TYPE
    STRING_TYPE
    ANN_TYPE
    SET_TYPE     # the type of its elements; a RANGE, BRACES or UNION is a type too
    VAR_TYPE     # a type
    PREDICATE
    DECLARATION  # index RANGE or NOTHING, type, NAME, LIST of annotations, value or NOTHING
    CONSTRAINT   # CALL, LIST of annotations
    SOLVE        # LIST of annotations, NAME of the method, objective or NOTHING

# A tree is laid out in prefix order, so a node's first child comes right after it.
cdef struct Node:
    Tag tag
    Index span    # the number of nodes in its subtree
    Value offset  # in the text
    Value value   # the number of children, unless the tag says otherwise

cdef inline Node* after(Node* node) noexcept nogil:
    return node + node.span

cdef inline Text text_of(bytes data) noexcept:
    return <Text>PyBytes_AS_STRING(data)

cdef inline bytes copy_text(Text text, Value length):
    return PyBytes_FromStringAndSize(<Word>text, length)

cdef inline Value append_text(unsigned char* out, Text text, Value length) noexcept nogil:
    memcpy(out, text, length)
    return length

cdef inline bint same_text(Text a, Text b, Value length) noexcept nogil:
    return memcmp(a, b, length) == 0

cdef inline Value word_length(Word word) noexcept nogil:
    return strlen(word)

cdef inline bint spells(Text text, Value length, Word word) noexcept nogil:
    return length == word_length(word) and memcmp(text, word, strlen(word)) == 0

cdef inline Bits eight_bytes(Text text) noexcept nogil:
    cdef Bits bits
    memcpy(&bits, text, sizeof(bits))
    return bits

# Unlike strtod it ignores the locale. The text must start with a well-formed number.
cdef inline double leading_float(Text text) noexcept:
    cdef char* end
    return PyOS_string_to_double(<Word>text, &end, NULL)

cdef inline int run_signal_handlers() except -1:
    return PyErr_CheckSignals()
