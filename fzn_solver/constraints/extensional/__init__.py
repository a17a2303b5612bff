"""Constraints given by their solutions: tables, automata and decision diagrams."""
