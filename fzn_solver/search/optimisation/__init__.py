"""Tactics that work on the objective's bound."""
