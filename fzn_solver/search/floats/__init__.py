"""Finds values for the floats."""
