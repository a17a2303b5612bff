"""Hierarchies, Pareto fronts and pools: each a series of questions to an incremental model."""
