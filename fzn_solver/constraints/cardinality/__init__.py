"""Constraints on how often each value occurs."""
