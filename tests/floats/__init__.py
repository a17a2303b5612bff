"""Tests the float constraints against exact arithmetic.

Brute force is out of reach, so each round plants a point of exact reals and draws domains around
it. To add a constraint, give `entries.py` its exact meaning and a way to draw such a point.
"""
