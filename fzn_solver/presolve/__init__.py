"""Rewrites a model into a smaller one with the same answers."""
