"""Expressions in Python, and their flattening into calls."""
