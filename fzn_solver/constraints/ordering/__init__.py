"""Constraints on the order of values: sorted arrays, and the breaking of symmetries."""
