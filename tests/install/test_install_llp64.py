"""The rewriting that keeps Windows's 32-bit `long` out of the compiled modules."""

import runpy
from pathlib import Path

import pytest

widened = runpy.run_path(Path(__file__).parents[2] / "build_support/llp64.py")["widened"]


@pytest.mark.parametrize(
    ("narrow", "wide"),
    [
        (
            "long a; unsigned long *b = (long)c;",
            "long long a; unsigned long long *b = (long long)c;",
        ),
        ("-1L * a + 0xFFL - (1UL << b)", "-1LL * a + 0xFFLL - (1ULL << b)"),
        ("std::labs(a) < LONG_MAX - ULONG_MAX", "std::llabs(a) < LLONG_MAX - ULLONG_MAX"),
        ("PyLong_FromUnsignedLong(a)", "PyLong_FromUnsignedLongLong(a)"),
        ("PyLong_AsLongAndOverflow(a, &b)", "PyLong_AsLongLongAndOverflow(a, &b)"),
        ("#if SIZEOF_LONG * 8 > 60", "#if SIZEOF_LONG_LONG * 8 > 60"),
        (
            "__builtin_smull_overflow(__builtin_clzl(a))",
            "__builtin_smulll_overflow(__builtin_clzll(a))",
        ),
        (
            "f('\"', (long)a, '\"'); /* it's */ long b;",
            "f('\"', (long long)a, '\"'); /* it's */ long long b;",
        ),
    ],
)
def test_each_form_of_long_is_widened_once(narrow, wide):
    assert widened(narrow) == wide == widened(wide)


def test_all_else_is_kept():
    text = r'long double along = 1.5L + __Pyx_PyLong_As_long("too \" long: 1L"); // long'
    assert widened(text) == text
