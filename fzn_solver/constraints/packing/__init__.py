"""Constraints that fit boxes into space and items into bins."""
