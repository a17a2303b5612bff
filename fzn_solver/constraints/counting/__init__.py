"""Constraints that count, compare or add up the members of an array."""
