"""What run.py needs to measure and report experiments."""

from bench.definition import Case, Experiment, Result, Results, Variant

__all__ = ["Case", "Experiment", "Result", "Results", "Variant"]
