"""Constraints on the order of values in a sequence: soft automata, runs and windows."""
