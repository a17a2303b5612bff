"""pysolver: a learning FlatZinc solver for MiniZinc."""

__version__ = "0.1.0"
