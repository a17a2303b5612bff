"""Tactics that see a model as linear rows: a relaxation, and a local search."""
