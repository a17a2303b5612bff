"""Checks of the solver itself: of solutions, and of reasons."""
