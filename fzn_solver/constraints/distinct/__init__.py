"""Constraints that keep values apart."""
