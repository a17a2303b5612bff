"""What models are made of. The meanings follow MiniZinc's documentation and docs/constraints.md,
and share nothing with the solver's."""

from differential.vocabulary import (
    builtins,
    counting,
    graphs,
    piecewise,
    sequences,
    structures,
    users,
)

__all__ = ["builtins", "counting", "graphs", "piecewise", "sequences", "structures", "users"]
