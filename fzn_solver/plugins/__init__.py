"""Constraints that users write in plain Python. These four names are all that a plugin needs."""

from fzn_solver.plugins.view import Domain, Fact, Failure
from fzn_solver.plugins.writing import predicate

__all__ = ["Domain", "Fact", "Failure", "predicate"]
